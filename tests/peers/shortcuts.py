"""Usage: shortcuts.py EXPRESS DATA

Validates every public model with the rewrites, proofs and glances, and without them. Writes
the IFC exports as XML both ways too.
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

MODELS = (".ifc", ".ifczip", ".ifcxml", ".stp", ".step", ".p21")


class Finding(NamedTuple):
    instance: int | None
    code: str
    rule: str | None
    attribute: str | None


def findings(
    express: str, schemas: Path, model: Path, *more: str
) -> set[Finding] | None:
    """None for a file that is of no schema in the folder."""
    command = [
        express,
        "validate",
        "--format",
        "json",
        "--exp",
        str(schemas),
        *more,
        str(model),
    ]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if ran.returncode == 2:
        return None
    assert ran.returncode in (0, 1), ran.stderr
    found = json.loads(ran.stdout)["findings"]
    return {
        Finding(*(finding[field] for field in Finding._fields)) for finding in found
    }


def compare(express: str, data: Path, model: Path) -> tuple[int, int]:
    """Counts the model, and its rules that come to no end as they are written."""
    schemas = data / "schemas" / ("ifc" if "ifc" in model.suffix.lower() else "step")
    quick = findings(express, schemas, model)
    plain = findings(express, schemas, model, "--no-shortcuts")
    if quick is None or plain is None:
        assert quick == plain, model
        return 0, 0

    unfinished = {
        finding.rule for finding in plain - quick if finding.code == "not-evaluated"
    }
    for finding in quick - plain:
        assert finding.rule in unfinished, f"{model}: only with shortcuts: {finding}"
    # A derived value that hands on a bad one is faulted again, unless it is proven.
    faults = {(finding.code, finding.rule) for finding in quick if finding.attribute}
    for finding in plain - quick:
        is_handed_on = (
            finding.attribute is not None and (finding.code, finding.rule) in faults
        )
        assert finding.code == "not-evaluated" or is_handed_on, (
            f"{model}: only without: {finding}"
        )
    return 1, len(unfinished)


def as_xml(express: str, data: Path, model: Path, *more: str) -> list[bytes]:
    """What is said and written, but for the time of writing."""
    with tempfile.TemporaryDirectory() as scratch:
        schemas = data / "schemas/ifc"
        options = ["--accept-loss", "--exp", str(schemas), *more]
        command = [express, "rewrite", *options, str(model), "out.ifcxml"]
        ran = subprocess.run(command, capture_output=True, check=True, cwd=scratch)
        lines = Path(scratch, "out.ifcxml").read_bytes().splitlines()
    return [ran.stderr, *(line for line in lines if b"time_stamp>" not in line)]


def main(express: str, data: Path) -> None:
    paths = [*(data / "models").rglob("*"), *(data / "xml/models").rglob("*")]
    models = sorted(path for path in paths if path.suffix.lower() in MODELS)
    with ThreadPoolExecutor(2) as pool:
        counts = list(pool.map(lambda model: compare(express, data, model), models))
    for export in (data / "models/ifc/exports").glob("*.ifc"):
        if "RC2" not in export.name:
            plain = as_xml(express, data, export, "--no-shortcuts")
            assert as_xml(express, data, export) == plain, export
    compared = sum(count for count, _ in counts)
    unfinished = sum(count for _, count in counts)
    assert compared > 0.9 * len(models), (compared, len(models))
    print(
        f"{compared} models have one verdict both ways; {unfinished} rules end only one way"
    )


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()), Path(sys.argv[2]).resolve())
