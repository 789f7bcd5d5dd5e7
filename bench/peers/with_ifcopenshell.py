"""IfcOpenShell doing the work of one row: open, read or properties FILE, or rewrite FILE OUT."""

import sys
from typing import Any

import ifcopenshell
import ifcopenshell.util.element


def main(command: str, file: str, out: str = "") -> None:
    model: Any = ifcopenshell.open(file)
    if command == "rewrite":
        model.write(out)
    elif command == "properties":
        objects = model.by_type("IfcObjectDefinition")
        print(sum(len(ifcopenshell.util.element.get_psets(item)) for item in objects))
    elif command == "read":
        points = model.by_type("IfcCartesianPoint")
        coordinates = [value for point in points for value in point.Coordinates]
        names = sum(rooted.Name is not None for rooted in model.by_type("IfcRoot"))
        print(len(coordinates), f"{sum(coordinates):.0f}", names)


if __name__ == "__main__":
    main(*sys.argv[1:])
