"""Usage: xml_forms.py EXPRESS DATA

Holds our XSDs against buildingSMART's and against lxml, and takes models to XML and back.
"""

import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import ifcopenshell
from against_ifcopenshell import plain, run
from lxml import etree

DEFAULTS = {("minOccurs", "1"), ("maxOccurs", "1")}

# As an independent reader counts them.
INSTANCES = {
    "cafm-cipse-templates": 559,
    "cafm-cobie-classification": 37,
    "gg-ParametricFooting": 84,
    "gg-surfaceMember": 90,
    "xbim-4walls1floorSite": 579,
    "xbim-Dimensions": 21,
    "xbim-IfcDerivedUnit": 7,
    "xbim-IkeaKitchenCabinets": 154,
    "xbim-ImplicitPropertyTyping": 39,
    "xbim-InvalidNan": 468,
    "xbim-QuantityTest": 7,
    "xbim-RefWithContent": 9,
}


def tree(element: Any) -> object:
    children = [tree(child) for child in element if isinstance(child.tag, str)]
    return element.tag, sorted(set(element.items()) - DEFAULTS), children


def declarations(root: Any) -> dict[tuple[str, str], object]:
    named = (node for node in root if isinstance(node.tag, str))
    return {(node.tag, node.get("name")): tree(node) for node in named}


def xsd(express: str, *arguments: str | Path) -> Any:
    return etree.fromstring(run(express, "xsd", *arguments).encode())


def check_official_xsd(express: str, data: Path) -> None:
    theirs = declarations(etree.parse(data / "xml/xsd/IFC4_ADD2_TC1.xsd").getroot())
    schema = data / "schemas/ifc/IFC4_ADD2_TC1.exp"
    configured = [schema, "--config", data / "xml/xsd/IFC4_conf.xml"]
    for ours in [xsd(express, "ifc4"), xsd(express, *map(str, configured))]:
        mine = declarations(ours)
        differ = {key[1] for key in mine | theirs if mine.get(key) != theirs.get(key)}
        assert not differ, sorted(differ)
    print(f"all {len(theirs)} declarations equal the official ones")


def contents(path: Path, digits: int = 17) -> dict[int, list[object]]:
    """As IfcOpenShell reads it, with each SET in order."""

    def value(instance: Any, index: int) -> object:
        held = plain(instance[index])
        declared = instance.declaration.all_attributes()[index].type_of_attribute()
        aggregate = declared.as_aggregation_type()
        if held and aggregate and aggregate.type_of_aggregation_string() == "set":
            held = sorted(map(repr, held if isinstance(held, tuple) else ()))
        real = r"-?\d+\.\d+(e[-+]\d+)?"
        return re.sub(
            real, lambda found: f"{float(found[0]) + 0.0:.{digits}g}", repr(held)
        )

    return {
        instance.id(): [
            instance.is_a(),
            *(value(instance, index) for index in range(len(instance))),
        ]
        for instance in ifcopenshell.open(path)
    }


def check_reading(express: str, models: Path, scratch: Path) -> None:
    for name, count in INSTANCES.items():
        path = models / f"{name}.ifcxml"
        info = json.loads(run(express, "info", "--format", "json", path))
        assert (info["instances"], info["complete"]) == (count, True), (name, info)
        run(express, "rewrite", path, scratch / "same.ifcxml")
        assert (scratch / "same.ifcxml").read_bytes() == path.read_bytes(), name
    pair = models / "xbim-4walls1floorSite"
    run(express, "rewrite", pair.with_suffix(".ifcxml"), scratch / "pair.ifc")
    assert contents(scratch / "pair.ifc", 9) == contents(pair.with_suffix(".ifc"), 9)


def there_and_back(express: str, model: Path, scratch: Path) -> tuple[str, bool] | None:
    """Its schema and whether it should be valid against that XSD, unless XML cannot hold it."""
    report = json.loads(run(express, "validate", "--format", "json", model))
    is_sound = all(finding["kind"] != "structure" for finding in report["findings"])
    there = scratch / f"{model.parent.name}-{model.stem}.ifcxml"
    command = [express, "rewrite", "--accept-loss", str(model), str(there)]
    said = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    losses = [line for line in said.splitlines() if "XML cannot hold" in line]
    for loss in losses if is_sound else []:
        assert "\ufffd" in loss, loss
    if losses:
        return None
    run(express, "rewrite", there, there.with_suffix(".ifc"))
    is_beyond = "the XSD" in said
    assert not (is_beyond and report["schema"] == "IFC2X3"), said
    return report["schema"], is_sound and not is_beyond


def old_xsd(data: Path) -> Any:
    """It imports the other from an address, and a copy of that lies beside it."""
    path = data / "xml/xsd/IFC2X3.xsd"
    document = etree.parse(path)
    for imported in document.iter("{*}import"):
        imported.set("schemaLocation", path.with_name("ex.xsd").as_uri())
    return etree.XMLSchema(document)


def check_writing(express: str, data: Path, scratch: Path) -> None:
    validators = {
        "IFC2X3": old_xsd(data),
        "IFC4": etree.XMLSchema(file=str(data / "xml/xsd/IFC4_ADD2_TC1.xsd")),
        "IFC4X3_ADD2": etree.XMLSchema(xsd(express, "ifc4x3")),
    }
    models = sorted(
        model for model in data.glob("models/**/*.ifc") if "RC2" not in model.name
    )
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(
            lambda model: there_and_back(express, model, scratch), models
        )
        held = [(model, result) for model, result in zip(models, results) if result]
    for model, (schema, is_valid) in held:
        there = scratch / f"{model.parent.name}-{model.stem}.ifcxml"
        assert contents(there.with_suffix(".ifc")) == contents(model), model
        if is_valid:
            document = etree.parse(there, etree.XMLParser(huge_tree=True))
            validators[schema].assertValid(document)
    valid = sum(is_valid for _, (_, is_valid) in held)
    assert valid > len(models) / 2
    print(
        f"XML holds {len(held)} of {len(models)} models; {valid} are valid against their XSD"
    )


def check_other_schemas(express: str, data: Path, scratch: Path) -> None:
    bundled = Path(__file__).parents[2] / "schemas/template_library"
    for schema, model in [
        (bundled.with_suffix(".exp"), bundled.with_suffix(".stp")),
        (data / "schemas/step/ap214.exp", data / "models/step/ap214/as1-oc-214.stp"),
    ]:
        there = scratch / "other.xml"
        subprocess.run([express, "rewrite", "--exp", schema, model, there], check=True)
        etree.XMLSchema(xsd(express, schema)).assertValid(etree.parse(there))


def main(express: str, data: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        check_official_xsd(express, data)
        check_reading(express, data / "xml/models", Path(scratch))
        check_other_schemas(express, data, Path(scratch))
        check_writing(express, data, Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
