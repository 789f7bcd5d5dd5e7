"""IfcOpenShell doing the work of one row: COMMAND FILE, and an OUT or an IDS."""

import importlib
import sys
from typing import Any

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.util.schema


def main(command: str, file: str, out: str = "") -> None:
    model: Any = ifcopenshell.open(file)
    if command == "rewrite":
        model.write(out)
    elif command == "migrate":
        schema: Any = ifcopenshell.util.schema
        migrator = schema.Migrator()
        result = ifcopenshell.file(schema="IFC4")
        for instance in model:
            migrator.migrate(instance, result)
        result.write(out)
    elif command == "ids":
        requirements = importlib.import_module("ifctester.ids").open(out)
        requirements.validate(model)
        print([each.status for each in requirements.specifications])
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
