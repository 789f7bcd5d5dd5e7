"""Usage: ifc_layer.py EXPRESS DATA

Holds `express properties` and `express library import` against IfcOpenShell.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.api.context
import ifcopenshell.api.root
import ifcopenshell.api.unit
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.unit
import ifcopenshell.validate
from against_ifcopenshell import open_with_peer, run

Values = dict[tuple[int, str | None, str], object]

BOUNDS = {
    "lower": "LowerBoundValue",
    "upper": "UpperBoundValue",
    "set_point": "SetPointValue",
}
COLUMNS = {"defining": "DefiningValues", "defined": "DefinedValues"}


def as_ours(value: Any) -> object:
    if isinstance(value, dict):
        names = BOUNDS if value["type"] == "IfcPropertyBoundedValue" else COLUMNS
        return {ours: as_ours(value.get(theirs)) for ours, theirs in names.items()}
    if isinstance(value, list | tuple):
        return [as_ours(element) for element in value]
    if hasattr(value, "is_a"):
        return {"ref": value.id()} if value.id() else as_ours(value[0])
    return value


def peer_values(model: Any) -> Values:
    values: Values = {}
    for element in model.by_type("IfcObjectDefinition"):
        for name, members in ifcopenshell.util.element.get_psets(element).items():
            pending = [(key, value) for key, value in members.items() if key != "id"]
            while pending:
                path, value = pending.pop()
                if isinstance(value, dict) and "properties" in value:
                    parts = value["properties"].items()
                    pending += [(f"{path}.{key}", part) for key, part in parts]
                else:
                    values[element.id(), name, path] = as_ours(value)
    return values


def compare_properties(express: str, export: Path, scratch: Path) -> int:
    override = ["--schema", "IFC4X3"] if "RC2" in export.name else []
    ours: Values = {}
    printed = run(express, "properties", "--format", "json", export, *override)
    for row in map(json.loads, printed.split("\n")[:-1]):
        if isinstance(row["value"], dict):
            row["value"].pop("defining_unit", None)
        ours[row["instance"], row["set"], row["property"]] = row["value"]
    theirs = peer_values(open_with_peer(export, scratch))
    differ = [
        key for key in ours | theirs if ours.get(key, ...) != theirs.get(key, ...)
    ]
    assert not differ, (export, [(k, ours.get(k), theirs.get(k)) for k in differ[:5]])
    return len(ours)


def size_in_metres(model: Any, name: str) -> list[float]:
    door = next(door for door in model.by_type("IfcDoorType") if door.Name == name)
    shape = door.RepresentationMaps[0].MappedRepresentation
    settings = ifcopenshell.geom.settings()  # type: ignore[no-untyped-call]
    mesh: Any = ifcopenshell.geom.create_shape(settings, shape)
    axes = [mesh.verts[axis::3] for axis in range(3)]
    return [max(axis) - min(axis) for axis in axes]


def faults(express: str, path: Path) -> Counter[str]:
    logger = ifcopenshell.validate.json_logger()  # type: ignore[no-untyped-call]
    # Its rules take minutes on a real export.
    is_small = path.stat().st_size < 100_000
    ifcopenshell.validate.validate(ifcopenshell.open(path), logger, is_small)
    ours = json.loads(run(express, "validate", "--format", "json", path))["findings"]
    return Counter(
        [str(statement["message"])[:80] for statement in logger.statements]
        + [f"{finding['rule']} {finding['code']}" for finding in ours]
    )


def write_empty_house(scratch: Path, in_feet: bool = False) -> Path:
    model = ifcopenshell.file(schema="IFC4")
    api: Any = ifcopenshell.api
    api.root.create_entity(model, ifc_class="IfcProject", name="House")
    if in_feet:
        names = ["foot", "square foot", "degree"]
        units = [api.unit.add_conversion_based_unit(model, name) for name in names]
    else:
        kinds = ["LENGTHUNIT", "PLANEANGLEUNIT"]
        units = [api.unit.add_si_unit(model, kind) for kind in kinds]
    api.unit.assign_unit(model, units)
    api.context.add_context(model, context_type="Model")
    path = scratch / ("feet.ifc" if in_feet else "metres.ifc")
    model.write(path)
    return path


def shapes_in_metres(model: Any) -> dict[tuple[str, int], list[float]]:
    """The extent of each body of each type."""
    settings = ifcopenshell.geom.settings()  # type: ignore[no-untyped-call]
    # Its own scaling overlooks the units of a file that has a library.
    settings.set("convert-back-units", True)
    scale = ifcopenshell.util.unit.calculate_unit_scale(model)
    shapes = {}
    for kind in model.by_type("IfcTypeProduct"):
        bodies = [held.MappedRepresentation for held in kind.RepresentationMaps or []]
        bodies = [body for body in bodies if body.RepresentationIdentifier == "Body"]
        for place, body in enumerate(bodies):
            mesh: Any = ifcopenshell.geom.create_shape(settings, body)
            # The body in a plan has only curves.
            axes = [mesh.verts[axis::3] or [0] for axis in range(3)]
            extent = [(max(axis) - min(axis)) * scale for axis in axes]
            shapes[kind.GlobalId, place] = extent
    return shapes


def check_library(express: str, library: Path, house: Path, scratch: Path) -> int:
    """Every type comes, with its size and with no error that the house did not have."""
    out = scratch / "imported.ifc"
    command = [express, "library", "import", str(library), str(house), str(out)]
    subprocess.run([*command, "--all"], check=True, capture_output=True)
    source = ifcopenshell.open(library)
    model = ifcopenshell.open(out)
    ids = [
        {kind.GlobalId for kind in file.by_type("IfcTypeObject")}
        for file in (source, model)
    ]
    assert ids[0] == ids[1], library
    sizes = shapes_in_metres(model)
    for key, size in shapes_in_metres(source).items():
        assert math.dist(size, sizes[key]) < 1e-4, (library, key, size, sizes[key])
    assert faults(express, out) == faults(express, house), (library, house)
    return len(ids[0])


def check_import(express: str, house: Path, scratch: Path) -> None:
    """The library is in millimetres and degrees, and the house in metres."""
    library = Path(__file__).parents[2] / "ifc/tests/main/doors.ifc"
    out = scratch / "imported.ifc"
    command = [express, "library", "import", str(library), str(house), str(out)]
    subprocess.run([*command, "Plain", "Round"], check=True, capture_output=True)
    model = ifcopenshell.open(out)
    for name, size in [("Plain", [0.9, 0.04, 2.1]), ("Round", [0.82, 0.82, 0.04])]:
        measured = size_in_metres(model, name)
        assert math.dist(measured, size) < 0.002, (name, measured)
    assert faults(express, out) == faults(express, house)


def main(express: str, data: Path) -> None:
    exports = data / "models/ifc/exports"
    with tempfile.TemporaryDirectory() as scratch:
        files = sorted(exports.glob("*.ifc"))
        count = sum(
            compare_properties(express, model, Path(scratch)) for model in files
        )
        assert count > 0
        for house in [exports / "AC20-FZK-Haus.ifc", write_empty_house(Path(scratch))]:
            check_import(express, house, Path(scratch))
        houses = [write_empty_house(Path(scratch), feet) for feet in (False, True)]
        types = sum(
            check_library(express, library, house, Path(scratch))
            for library in sorted((data / "models/libraries").glob("*.ifc"))
            for house in houses
        )
        assert types > 0
    print(f"{count} values equal IfcOpenShell's, and {types} imports have their size")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
