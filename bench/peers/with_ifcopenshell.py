"""IfcOpenShell doing the work of one row: open FILE, read FILE, or rewrite FILE OUT."""

import sys

import ifcopenshell


def main(command: str, file: str, out: str = "") -> None:
    model = ifcopenshell.open(file)
    if command == "rewrite":
        model.write(out)
    elif command == "read":
        points = model.by_type("IfcCartesianPoint")
        coordinates = [value for point in points for value in point.Coordinates]
        names = sum(rooted.Name is not None for rooted in model.by_type("IfcRoot"))
        print(len(coordinates), f"{sum(coordinates):.0f}", names)


if __name__ == "__main__":
    main(*sys.argv[1:])
