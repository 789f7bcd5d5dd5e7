"""Usage: sheets.py EXPRESS DATA

Takes every public export to a sheet and back, also by way of LibreOffice, and reads edits back with
IfcOpenShell.
"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.util.element
import openpyxl

# Delimiter, quote, encoding and first row; and for opening, the language.
SAVINGS = {
    "comma": "csv:Text - txt - csv (StarCalc):44,34,76,1",
    "semicolon-1252": "csv:Text - txt - csv (StarCalc):59,34,1,1",
    "tab-utf16": "csv:Text - txt - csv (StarCalc):9,34,65535,1",
    "workbook": "xlsx",
}


class Tools:
    def __init__(self, express: str, data: Path, scratch: Path) -> None:
        self.express = express
        self.data = data
        self.scratch = scratch

    def properties(self, model: Path, *options: str | Path) -> str:
        later = ["--exp", self.data / "schemas/later"] if "RC2" in model.name else []
        command = [self.express, "properties", model, *later, *options]
        ran = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, check=False
        )
        # That one refers to sets that it lacks.
        is_damaged = model.name == "example.ifc" and ran.returncode == 1
        is_done = ran.returncode == 0 or is_damaged and "nothing was" not in ran.stderr
        assert is_done, (command, ran.stderr[:2000])
        return ran.stdout

    def assert_unchanged(self, model: Path, sheet: Path) -> None:
        out = self.scratch / "out.ifc"
        said = self.properties(model, "--apply", sheet, "--out", out)
        assert said == "0 values changed\n", (sheet, said[:2000])
        assert out.read_bytes() == model.read_bytes(), sheet

    def resave(self, sheets: list[Path], saving: str) -> list[Path]:
        folder = self.scratch / f"{sheets[0].suffix[1:]}-{saving}"
        opening = ["--infilter=CSV:44,34,76,1"] if sheets[0].suffix == ".csv" else []
        profile = f"-env:UserInstallation={(self.scratch / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", *opening, "--convert-to"]
        command += [SAVINGS[saving], "--outdir", str(folder), *map(str, sheets)]
        subprocess.run(command, capture_output=True, check=True)
        ending = SAVINGS[saving].partition(":")[0]
        return [folder / f"{sheet.stem}.{ending}" for sheet in sheets]


def edited(value: Any) -> Any:
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return 1 if 0 <= value < 1 else value * 2
    return f'{value[:200]} =é;"中'


def all_values(model: Any) -> dict[tuple[int, str], Any]:
    found = {}
    for owner in model.by_type("IfcObjectDefinition"):
        sets: Any = ifcopenshell.util.element.get_psets(owner)
        for set_name, values in sets.items():
            is_predefined = model.by_id(values["id"]).is_a().endswith("Properties")
            for name, value in values.items():
                if name != "id" and not is_predefined and not isinstance(value, dict):
                    found[owner.id(), f"{set_name}.{name}"] = value
    return found


def check_edits(tools: Tools, model: Path, sheet: Path) -> int:
    """Changes every seventh plain value of an occurrence, and no other may change."""
    old: Any = ifcopenshell.open(model)
    expected = all_values(old)
    workbook = openpyxl.load_workbook(sheet)
    header, *rows = workbook.worksheets[0].iter_rows()
    headings = [str(cell.value) for cell in header]
    count = 0
    for row in rows:
        number: Any = row[0].value
        for heading, cell in zip(headings, row, strict=True):
            name = (
                heading
                if (number, heading) in expected
                else heading.rpartition(" [")[0]
            )
            value = expected.get((number, name))
            is_plain = type(value) in (bool, int, float, str) and value == cell.value
            if is_plain and old.by_id(number).is_a("IfcObject"):
                count += 1
                if count % 7 == 0 and value != "UNKNOWN" and value != 1:
                    expected[number, name] = edited(value)
                    cell.value = expected[number, name]
                    cell.data_type = "s" if isinstance(value, str) else cell.data_type
    workbook.save(sheet)
    out = tools.scratch / "edited.ifc"
    said = tools.properties(model, "--apply", sheet, "--out", out)

    found = all_values(ifcopenshell.open(out))
    assert found.keys() == expected.keys(), (model, found.keys() ^ expected.keys())
    for key, value in expected.items():
        is_near = isinstance(found[key], float) and math.isclose(value, found[key])
        assert is_near or str(found[key]) == str(value), (model, key, found[key], value)
    return len(said.splitlines()) - 1


def main(express: str, folder: str) -> None:
    data = Path(folder)
    folders = ["models/ifc/exports", "models/libraries", "migration"]
    models = sorted(path for name in folders for path in (data / name).glob("*.ifc"))
    assert len(models) >= 15
    with tempfile.TemporaryDirectory() as scratch:
        tools = Tools(express, data, Path(scratch))
        for ending in ("csv", "xlsx"):
            sheets = [tools.scratch / f"{model.stem}.{ending}" for model in models]
            for model, sheet in zip(models, sheets, strict=True):
                tools.properties(model, "--wide", "--out", sheet)
                tools.assert_unchanged(model, sheet)
            for saving in SAVINGS:
                for model, sheet in zip(
                    models, tools.resave(sheets, saving), strict=True
                ):
                    tools.assert_unchanged(model, sheet)

        edits = 0
        for model, sheet in zip(models, sheets, strict=True):
            if "RC2" not in model.name:
                with sheet.with_suffix(".csv").open(
                    encoding="utf-8-sig", newline=""
                ) as text:
                    rows = sum(1 for _ in csv.DictReader(text))
                objects = ifcopenshell.open(model).by_type("IfcObjectDefinition")
                assert rows == len(objects), model
                edits += check_edits(tools, model, sheet)
        assert edits > 1000, edits
        print(f"{len(models)} models come back unchanged, and {edits} edits read back")


if __name__ == "__main__":
    main(*sys.argv[1:])
