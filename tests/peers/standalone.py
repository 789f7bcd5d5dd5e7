"""Usage: standalone.py EXPRESS DATA

Extracts elements and products, and holds them against IfcOpenShell and Open CASCADE.
"""

import importlib
import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element

ENTITIES = ["IfcDoor", "IfcWindow", "IfcWall", "IfcStair", "IfcBeam", "IfcSpace"]
ASSEMBLIES = ["models/step/ap214/as1-oc-214.stp", "models/step/ap214/dm1-id-214.stp"]
PARTS = ["onshape_ap242", "shapr3d_ap242", "sw2014_ap203", "nist_ctc_01_ap242-e1"]


def extract(express: str, model: Path, out: Path, number: int, *options: str) -> None:
    command = [express, "extract", "--standalone", *options, str(model), str(out)]
    subprocess.run([*command, str(number)], capture_output=True, check=True)


def errors(express: str, model: Path, *options: str) -> set[tuple[Any, ...]]:
    command = [express, "validate", "--format", "json", *options, str(model)]
    ran = subprocess.run(command, capture_output=True, check=False)
    findings = json.loads(ran.stdout)["findings"]
    return {
        (finding["instance"], finding["code"], finding["rule"])
        for finding in findings
        if finding["severity"] == "error"
    }


def as_seen(element: Any) -> tuple[list[float], Any]:
    """Its bounding box, and its colours, place, type, material and properties."""
    geometry: Any = ifcopenshell.geom
    util: Any = ifcopenshell.util.element
    settings = geometry.settings()
    settings.set("use-world-coords", True)
    shape = geometry.create_shape(settings, element).geometry
    box = [end(shape.verts[axis::3]) for axis in range(3) for end in (min, max)]
    colours = sorted(str(style.diffuse.components) for style in shape.materials)
    related = [util.get_container, util.get_type, util.get_material]
    numbers = [found and found.id() for found in (get(element) for get in related)]
    return box, (colours, numbers, repr(util.get_psets(element)))


def check_ifc(express: str, path: Path, out: Path) -> int:
    model: Any = ifcopenshell.open(path)
    known = errors(express, path)
    shaped = [
        next((found for found in model.by_type(entity) if found.Representation), None)
        for entity in ENTITIES
    ]
    for element in filter(None, shaped):
        extract(express, path, out, element.id())
        assert errors(express, out) <= known, (
            path,
            element,
            errors(express, out) - known,
        )
        alone: Any = ifcopenshell.open(out)
        box, rest = as_seen(alone.by_id(element.id()))
        expected_box, expected = as_seen(element)
        assert rest == expected, (path, element, rest, expected)
        pairs = zip(box, expected_box, strict=True)
        assert all(math.isclose(*pair, abs_tol=1e-9) for pair in pairs), (path, element)
        assert len(alone.by_type("IfcProject")) == 1
        assert len(alone.by_type(element.is_a())) == 1 or element.IsDecomposedBy
    return sum(element is not None for element in shaped)


def products(path: Path) -> dict[str, tuple[float, int]]:
    """By name: the volume, and how many colours the file has. The whole is named ``."""
    ocp: Any = importlib.import_module("OCP")
    ocp.Message.Message.DefaultMessenger_s().ChangePrinters().Clear()
    text = ocp.TCollection.TCollection_ExtendedString("XCAF")
    document = ocp.TDocStd.TDocStd_Document(text)
    reader = ocp.STEPCAFControl.STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    assert reader.Transfer(document), path
    shapes = ocp.XCAFDoc.XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colours = (
        ocp.XCAFDoc.XCAFDoc_DocumentTool.ColorTool_s(document.Main())
        .BaseLabel()
        .NbChildren()
    )
    found = {"": (0.0, colours)}
    for tag in range(1, shapes.Label().NbChildren() + 1):
        label = shapes.Label().FindChild(tag)
        name = ocp.TDataStd.TDataStd_Name()
        label.FindAttribute(name.GetID_s(), name)
        mass = ocp.GProp.GProp_GProps()
        ocp.BRepGProp.BRepGProp.VolumeProperties_s(shapes.GetShape_s(label), mass)
        found[name.Get().ToExtString() or "unnamed"] = (mass.Mass(), colours)
        if shapes.IsFree_s(label):
            found[""] = (found[""][0] + mass.Mass(), colours)
    return found


def check_step(express: str, path: Path, out: Path, schemas: str) -> int:
    whole = products(path)
    known = errors(express, path, "--exp", schemas)
    pattern = r"#(\d+)\s*=\s*PRODUCT\s*\(\s*'[^']*'\s*,\s*'([^']*)'"
    named = re.findall(pattern, path.read_text(encoding="latin-1"))
    assert named, path
    for number, name in named:
        extract(express, path, out, int(number), "--exp", schemas)
        new = errors(express, out, "--exp", schemas) - known
        assert not new, (path, name, new)
        if len(named) == 1 or name and name in whole:
            volume, colours = whole[name if len(named) > 1 else ""]
            found_volume, found_colours = products(out)[""]
            assert math.isclose(found_volume, volume), (
                path,
                name,
                found_volume,
                volume,
            )
            assert bool(found_colours) == bool(colours), (path, name)
    return sum(len(named) == 1 or name in whole.keys() - {""} for _, name in named)


def main(express: str, folder: str) -> None:
    data = Path(folder)
    with tempfile.TemporaryDirectory() as scratch:
        exports = sorted((data / "models/ifc/exports").glob("*.ifc"))
        exports = [path for path in exports if "RC2" not in path.name]
        out = Path(scratch, "out.ifc")
        elements = sum(check_ifc(express, path, out) for path in exports)
        paths = [data / name for name in ASSEMBLIES]
        paths += [data / f"models/step-exports/{name}.stp" for name in PARTS]
        schemas = str(data / "schemas/step")
        out = Path(scratch, "out.stp")
        count = sum(check_step(express, path, out, schemas) for path in paths)
    assert elements >= 15 and count >= 15, (elements, count)
    print(f"{elements} elements and {count} products are the same on their own")


if __name__ == "__main__":
    main(*sys.argv[1:])
