"""Holds what we read and write against IfcOpenShell.

Usage: against_ifcopenshell.py EXPRESS PROPERTY_TEMPLATES DATA_DIR
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.validate

COMPARED_IN_FULL = {"exports", "samples", "templates"}


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode > 1:
        sys.exit(f"{command} failed: {done.stderr}")
    return done.stdout


def plain(value: Any) -> object:
    """A value with each reference as its number, and each typed value as a pair."""
    if hasattr(value, "is_a"):
        return ("#", value.id()) if value.id() else (value.is_a(), plain(value[0]))
    if isinstance(value, tuple):
        return tuple(plain(element) for element in value)
    return value


def contents(model: Any) -> dict[int, object]:
    return {
        one.id(): (one.is_a(), [plain(one[index]) for index in range(len(one))])
        for one in model
    }


def open_with_peer(path: Path, scratch: Path) -> Any:
    """IfcOpenShell has no override, so a release candidate is renamed for it."""
    copy = scratch / "for-the-peer.ifc"
    copy.write_bytes(path.read_bytes().replace(b"'IFC4X3_RC2'", b"'IFC4X3_ADD2'"))
    return ifcopenshell.open(copy)


def model_faults(express: str, path: Path, scratch: Path) -> Iterator[str]:
    override = ["--schema", "IFC4X3"] if "RC2" in path.name else []
    info = json.loads(run(express, "info", "--format", "json", path, *override))
    original = open_with_peer(path, scratch)
    # IfcOpenShell drops an instance whose entity its schema lacks. We keep it.
    schema: Any = ifcopenshell.schema_by_name(info["schema"])
    known = {entity.name().upper() for entity in schema.entities()}
    dropped = sum(n for name, n in info["counts"].items() if name.upper() not in known)
    count = sum(1 for _ in original) + dropped
    if info["instances"] != count:
        yield f"{info['instances']} instances, where IfcOpenShell leads to {count}"
    if path.parent.name in COMPARED_IN_FULL:
        out = scratch / "normalized.ifc"
        run(express, "rewrite", "--normalize", path, out, *override)
        before, after = contents(original), contents(open_with_peer(out, scratch))
        for number in before.keys() | after.keys():
            if before.get(number) != after.get(number):
                yield f"#{number} was {before.get(number)}, and is {after.get(number)}"


def authored_faults(tool: str, schema: str, scratch: Path) -> Iterator[str]:
    out = scratch / "authored.ifc"
    run(tool, "new", out, "--schema", schema)
    log: Any = ifcopenshell.validate.json_logger()  # type: ignore[no-untyped-call]
    ifcopenshell.validate.validate(str(out), log, express_rules=True)
    yield from map(str, log.statements)


def main(express: str, tool: str, data: str) -> int:
    paths = sorted(Path(data, "models/ifc").glob("*/*.ifc"))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        faults = {str(p): list(model_faults(express, p, scratch)) for p in paths}
        for schema in ("IFC4", "IFC4X3"):
            faults[f"new {schema}"] = list(authored_faults(tool, schema, scratch))
    failed = {name: found for name, found in faults.items() if found}
    for name, found in failed.items():
        print(name, *found[:5], sep="\n  ")
    print(f"ifcopenshell: {len(faults) - len(failed)} passed, {len(failed)} failed")
    return int(bool(failed) or not paths)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
