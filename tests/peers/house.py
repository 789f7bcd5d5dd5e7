"""Holds the example's house against IfcOpenShell's validator and geometry.

Usage: house.py HOUSE
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate


def main(house: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([Path(house).resolve()], cwd=scratch, check=True)
        model: Any = ifcopenshell.open(Path(scratch, "house.ifc"))
    logger = ifcopenshell.validate.json_logger()  # type: ignore[no-untyped-call]
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    if logger.statements:
        sys.exit(f"IfcOpenShell finds {logger.statements}")

    geometry: Any = ifcopenshell.geom
    shape = geometry.create_shape(geometry.settings(), model.by_type("IfcWall")[0])
    axes = [shape.geometry.verts[axis::3] for axis in range(3)]
    size = [round(max(values) - min(values), 6) for values in axes]
    if size != [5, 0.2, 3]:
        sys.exit(f"the wall measures {size}")
    print("IfcOpenShell passes the house, and its wall has the right size")


if __name__ == "__main__":
    main(*sys.argv[1:])
