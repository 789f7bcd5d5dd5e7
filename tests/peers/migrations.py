"""Usage: migrations.py EXPRESS DATA

Takes every public export to IFC4X3 or AP242, and the specification's samples to IFC4.
It holds the results against IfcOpenShell.
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate

# What only the author can mend: the data is kept, and the rule reported.
AUTHORS_CHOICES = {
    "UniquePropertySetNames",
    "UniqueQuantityNames",
    "MaxOneMaterialAssociation",
    "AllowedElements",
    "CorrectTypeAssigned",
}
# IfcOpenShell's rules and geometry take minutes on larger files.
SMALL = 700_000


def migrate(express: str, old: Path, new: Path, *options: str | Path) -> list[Any]:
    arguments = ["migrate", old, new, "--accept-loss", "--format", "json", *options]
    ran = subprocess.run([express, *arguments], capture_output=True, check=False)
    assert ran.returncode < 2 and new.exists(), (old, ran.stderr)
    findings: list[Any] = json.loads(ran.stdout)["findings"]
    return findings


def faulty(model: Any, with_rules: bool) -> dict[int | None, str]:
    logger = ifcopenshell.validate.json_logger()  # type: ignore[no-untyped-call]
    ifcopenshell.validate.validate(model, logger, express_rules=with_rules)
    found: dict[int | None, str] = {}
    for statement in logger.statements:
        rule = str(statement.get("attribute"))
        if rule.rpartition(".")[2] not in AUTHORS_CHOICES:
            instance: Any = statement.get("instance")
            number = instance.id() if hasattr(instance, "id") else None
            found[number] = f"{rule}: {statement['message']}"
    return found


def values(value: Any) -> Any:
    """Without what names an entity or an attribute, since releases differ in those."""
    if isinstance(value, dict):
        renamed = ("type", "Description", "Specification")
        kept = ((key, part) for key, part in value.items() if key not in renamed)
        return {key: values(part) for key, part in kept if part is not None}
    if isinstance(value, list | tuple):
        return [values(part) for part in value]
    if hasattr(value, "is_a"):
        return value.id() or value[0]
    return value


def properties(instance: Any) -> Any:
    try:
        return values(ifcopenshell.util.element.get_psets(instance))
    except (AttributeError, IndexError, RuntimeError):
        return "a damaged record"


def boxes(model: Any) -> dict[int, list[float]]:
    geometry: Any = ifcopenshell.geom
    settings = geometry.settings()
    settings.set("use-world-coords", True)
    found = {}
    for shape in geometry.iterate(settings, model):
        axes = [shape.geometry.verts[axis::3] for axis in range(3)]
        found[shape.id] = [end(axis) for axis in axes for end in (min, max)]
    return found


def check_ifc(express: str, path: Path, out: Path) -> str:
    findings = migrate(express, path, out, "--to", "ifc4x3")
    errors = [finding for finding in findings if finding["severity"] == "error"]
    rules = {str(error["rule"]).rpartition(".")[2] for error in errors}
    assert rules <= AUTHORS_CHOICES, (path, rules)

    old: Any = ifcopenshell.open(path)
    new: Any = ifcopenshell.open(out)
    assert new.schema == "IFC4X3"
    is_small = path.stat().st_size < SMALL
    brought = faulty(new, is_small)
    for number in faulty(old, is_small) if brought else ():
        brought.pop(number, None)
    assert not brought, (path, list(brought.items())[:3])

    for rooted in old.by_type("IfcRoot"):
        assert new.by_id(rooted.id()).GlobalId == rooted.GlobalId, (path, rooted)
    for definition in old.by_type("IfcObjectDefinition"):
        same = new.by_id(definition.id())
        assert same.is_a("IfcElement") == definition.is_a("IfcElement")
        # Values that have no attribute any more are in sets of their own.
        sets = properties(same)
        if isinstance(sets, dict):
            sets.pop("StyleProperties", None)
        assert sets == properties(definition), (path, definition)

    before, after = (boxes(old), boxes(new)) if is_small else ({}, {})
    assert before.keys() == after.keys(), (path, before.keys() ^ after.keys())
    for number, box in before.items():
        pairs = zip(box, after[number], strict=True)
        assert all(math.isclose(*pair, abs_tol=1e-9) for pair in pairs), (path, number)
    assert not [finding for finding in findings if finding["code"] == "loss"], path
    return f"{len(errors)} left to the author, {len(before)} boxes"


def check_going_down(express: str, path: Path, out: Path) -> None:
    findings = migrate(express, path, out, "--to", "ifc4")
    assert not [each for each in findings if each["severity"] == "error"], path
    old: Any = ifcopenshell.open(path)
    new: Any = ifcopenshell.open(out)
    for product in old.by_type("IfcProduct"):
        same = new.by_id(product.id())
        assert same.GlobalId == product.GlobalId, (path, product)
        assert same.is_a("IfcElement") == product.is_a("IfcElement"), (path, product)
        assert properties(same) == properties(product), (path, product)


def main(express: str, folder: str) -> None:
    data = Path(folder)
    folders = ["migration", "models/ifc/exports", "models/libraries"]
    paths = sorted(path for name in folders for path in (data / name).glob("*.ifc"))
    assert len(paths) >= 15
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out.ifc")
        for path in paths:
            if "RC2" in path.name:
                schema = data / "schemas/later/IFC4X3_RC2.exp"
                assert not migrate(express, path, out, "--exp", schema, "--to=ifc4x3")
                assert not faulty(ifcopenshell.open(out), with_rules=False)
            else:
                print(f"{path.name}: {check_ifc(express, path, out)}")

        samples = sorted(data.glob("models/ifc/samples/*.ifc"))
        for path in samples:
            check_going_down(express, path, out)
        print(f"{len(samples)} samples of IFC4X3 reach IFC4 with every product")

        duplex = data / "models/ifc/exports/duplex.ifc"
        plain = Path(scratch, "plain.ifc")
        slowly = ["--exp", str(data / "schemas/ifc"), "--no-shortcuts"]
        migrate(express, duplex, out, "--to=ifc4")
        migrate(express, duplex, plain, "--to=ifc4", *slowly)
        assert out.read_bytes() == plain.read_bytes()

        step = data / "schemas/step"
        parts = [
            *data.glob("models/step/ap2[01][34]/*"),
            *data.glob("models/step-exports/sw*"),
        ]
        for path in [*parts, data / "models/step-exports/creo2019.stp"]:
            for target in (step / "ap242.exp", data / "schemas/later/ap242e4.exp"):
                found = migrate(
                    express,
                    path,
                    Path(scratch, "out.stp"),
                    "--exp",
                    step,
                    "--to",
                    target,
                )
                faults = [
                    each
                    for each in found
                    if each["kind"] == "structure" and not each["waiver"]
                ]
                assert not faults, (path, target, faults[0])
        print(f"{len(parts) + 1} STEP files reach both editions of AP242 with no loss")


if __name__ == "__main__":
    main(*sys.argv[1:])
