"""Usage: step_exports.py EXPRESS DATA

Runs the command on what CAD systems export, with the schemas loaded from their text.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

LISTS = [f"--waive={name}" for name in ["ap203", "ap214", "ap242", "practice"]]

# docs/step.md says what the others break.
PASSING = {
    "creo2019",
    "fusion_ap242",
    "fusion_arm_assembly",
    "kicad_lib_hotswap",
    "occt75_alma",
    "onshape_ap242",
    "shapr3d_ap242",
    "sw2014_ap203",
}


def validate(express: str, *arguments: str | Path) -> dict[str, Any]:
    command = [express, "validate", "--format", "json", *arguments]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ran.returncode in (0, 1), ran.stderr
    report: dict[str, Any] = json.loads(ran.stdout)
    assert report["complete"] and report["rules"] == "compiled"
    for finding in report["findings"]:
        assert "limit" not in finding["message"], (arguments, finding)
    return report


def check_export(express: str, export: Path, schemas: Path, later: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "saved.stp")
        command = [express, "rewrite", "--exp", str(schemas), str(export), str(saved)]
        subprocess.run(command, check=True, capture_output=True)
        assert saved.read_bytes() == export.read_bytes(), export
    report = validate(express, "--exp", schemas, export)
    if report["schema"].upper().startswith("AP242"):
        validate(express, "--exp", later / "ap242e4.exp", export)


def check_waivers_name_rules(express: str, data: Path) -> None:
    """As a file, a list of waivers is refused if it names what its schema lacks."""
    shipped = (Path(__file__).parents[2] / "catalogue/protocols").glob("*.waivers")
    lists = [f"--waive={path}" for path in shipped]
    model = data / "cases/step/plain-ap214.stp"
    for schema in [
        "step/ap203",
        "step/ap203e2",
        "step/ap214",
        "step/ap242",
        "later/ap242e4",
    ]:
        name = Path(schema).name.removesuffix("e4")
        validate(
            express,
            "--exp",
            data / f"schemas/{schema}.exp",
            "--schema",
            name,
            *lists,
            model,
        )


def damaged(text: str) -> list[str]:
    """With the first face out of a shell, and with the first point gone."""
    shell = r"(=\s*CLOSED_SHELL\s*\(\s*(?:'[^']*'|\$)\s*,\s*\()\s*#\d+\s*,"
    point = re.search(r"=\s*VERTEX_POINT\s*\([^#]*(#\d+)", text)
    assert point
    gone = re.sub(point[1] + r"\s*=[^;]*;", "", text, count=1)
    return [re.sub(shell, r"\1", text, count=1), gone]


def check_verdicts(express: str, exports: list[Path], schemas: Path) -> None:
    def passes(model: Path) -> bool:
        report = validate(express, "--exp", schemas, *LISTS, model)
        return all(finding["severity"] != "error" for finding in report["findings"])

    passing = [export for export in exports if passes(export)]
    assert {export.stem for export in passing} == PASSING, passing
    with tempfile.TemporaryDirectory() as folder:
        for export in passing:
            for text in damaged(export.read_text("latin-1")):
                Path(folder, "damaged.stp").write_text(text, "latin-1")
                assert not passes(Path(folder, "damaged.stp")), export


def main(express: str, data: Path) -> None:
    later = data / "schemas/later"
    exports = sorted((data / "models/step-exports").glob("*.stp"))
    assert exports
    for export in exports:
        check_export(express, export, data / "schemas/step", later)
    check_waivers_name_rules(express, data)
    check_verdicts(express, exports, data / "schemas/step")

    candidate = data / "models/ifc/exports/KIT-Simple-Road-Test-Web-IFC4x3_RC2.ifc"
    report = validate(express, "--exp", later, candidate)
    assert report["schema"] == "IFC4X3_RC2"
    assert all(finding["code"] != "unknown-entity" for finding in report["findings"])
    print(f"{len(exports)} STEP exports save byte for byte, and reach no limit")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
