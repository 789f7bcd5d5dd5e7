"""Invariant: the command gives the same status, output and files on Windows as on Linux.

Usage: windows.py EXPRESS EXPRESS_EXE DATA_DIR

The Windows build runs under Wine. Each build works in its own copy of the inputs.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WINE = os.environ.get("WINE", "wine").split()

OWN_FILES = [
    "schemas/template_library.exp",
    "docs/sheets/house.ifc",
    "docs/sheets/edits.csv",
    "docs/ids/doors.ids",
    "examples/updating/v1.exp",
    "examples/updating/v2.exp",
    "examples/updating/v1-to-v2.map",
    "examples/updating/old.stp",
]

# The second has a name that is not ASCII, and a space.
PUBLIC_FILES = {
    "schemas/ifc/IFC4X3_ADD2.exp": "ifc4x3.exp",
    "models/ifc/exports/AC20-FZK-Haus.ifc": "Häus 家.ifc",
    "models/ifc/exports/duplex.ifc": "duplex.ifc",
    "schemas/step/ap214.exp": "ap214.exp",
    "cases/step/plain-ap214.stp": "part.stp",
}

# The expected status, and the arguments. HOUSE is the real export.
JOBS = [
    (0, "generate template_library.exp --out made"),
    (0, "generate template_library.exp --out made --check"),
    (1, "generate template_library.exp --out made --check --rules off"),
    (0, "generate ifc4x3.exp --out deep/ifc4x3 --runtime made/express-runtime"),
    (0, "generate ifc4x3.exp --out deep/ifc4x3 --runtime made/express-runtime --check"),
    (1, "validate HOUSE --all"),
    (1, "validate HOUSE house.ifc --format html --out report.html"),
    (
        0,
        "validate --exp ap214.exp part.stp --waive ap214 --waive practice --format json",
    ),
    (1, "ids doors.ids house.ifc"),
    (
        0,
        "migrate old.stp new.stp --exp v1.exp --to v2.exp --map v1-to-v2.map --accept-loss",
    ),
    (0, "migrate duplex.ifc later.ifc --to ifc4x3 --accept-loss"),
    (0, "properties house.ifc --apply edits.csv --out edited.ifc"),
    (0, "properties HOUSE --wide --out sheet.csv"),
    (0, "properties HOUSE --apply sheet.csv --out from-csv.ifc"),
    (0, "properties HOUSE --wide --out sheet.xlsx"),
    (0, "properties HOUSE --apply sheet.xlsx --out from-xlsx.ifc"),
    (0, "rewrite house.ifc house.ifcxml"),
    (0, "rewrite house.ifc house.ifc --normalize"),
    (0, "rewrite house.ifc -"),
]
HOUSE = "Häus 家.ifc"

GLOBAL_ID = re.compile(rb"'[0-3][0-9A-Za-z_$]{21}'")


def prepare(folder: Path, data: Path) -> None:
    folder.mkdir()
    for path in OWN_FILES:
        shutil.copy(ROOT / path, folder)
    for path, name in PUBLIC_FILES.items():
        shutil.copyfile(data / path, folder / name)


def contents(path: Path) -> bytes:
    """The bytes of a file, without what differs between two runs on one system."""
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as workbook:
            names = [
                name for name in workbook.namelist() if name != "docProps/core.xml"
            ]
            return b"".join(workbook.read(name) for name in names)
    if path.name == "edited.ifc":
        # New instances get random GlobalIds.
        return GLOBAL_ID.sub(b"''", path.read_bytes())
    return path.read_bytes()


def files(folder: Path) -> dict[Path, bytes]:
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): contents(path) for path in paths}


def run(command: list[str], folder: Path, job: str) -> tuple[int, bytes, bytes]:
    arguments = [HOUSE if word == "HOUSE" else word for word in job.split()]
    ran = subprocess.run(
        [*command, *arguments],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=600,
        check=False,
    )
    return ran.returncode, ran.stdout, ran.stderr


def main(express: str, exe: str, data: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        linux, windows = Path(scratch, "linux"), Path(scratch, "windows")
        prepare(linux, Path(data))
        prepare(windows, Path(data))
        for status, job in JOBS:
            expected = run([str(Path(express).resolve())], linux, job)
            found = run([*WINE, str(Path(exe).resolve())], windows, job)
            if expected[0] != status:
                sys.exit(
                    f"{job}: expected status {status} on Linux: {expected!r:.2000}"
                )
            if found != expected:
                sys.exit(f"{job}:\nLinux: {expected!r:.2000}\nWindows: {found!r:.2000}")

        ours, theirs = files(linux), files(windows)
        different = [
            path for path in ours | theirs if ours.get(path) != theirs.get(path)
        ]
        if different:
            sys.exit(f"these files differ: {', '.join(map(str, different))}")
        for name in ("from-csv.ifc", "from-xlsx.ifc"):
            if theirs[Path(name)] != theirs[Path(HOUSE)]:
                sys.exit(f"{name}: an untouched sheet changed the model")
    print(f"{len(JOBS)} commands and {len(ours)} files are the same on both systems")


if __name__ == "__main__":
    main(*sys.argv[1:])
