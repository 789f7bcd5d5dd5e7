"""Usage: well_formed.py EXPRESS

Changes a small ifcXML file at random. Whatever lxml refuses must be refused or get a finding, and
what lxml takes must not be called ill-formed.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from lxml import etree

SOUND = """<?xml version="1.0" encoding="UTF-8"?>
<!-- before --><?note a?>
<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/final"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<header><name>a &amp; b</name><author><![CDATA[c]]></author></header>
<IfcOrganization id="i1" Name="d&#233;" Description='e'/><!-- between -->
<IfcPerson id="i2" FamilyName="f" xmlns:p="urn:p" p:id="i2"></IfcPerson>
<IfcPersonAndOrganization id="i3"><ThePerson ref="i2" xsi:nil="true"/>
<TheOrganization ref="i1" xsi:nil="true"/></IfcPersonAndOrganization>
</ifcXML>
<!-- after -->
"""

PIECES = [
    *"<>&\"'=:/?!-; \t\x00\x01\x0b\x1a\ufffe\u00a0\u00d71x#%[]",
    *[
        "",
        "--",
        "]]>",
        "<![CDATA[x]]>",
        "&#1;",
        "&#xD800;",
        "&#x110000;",
        "&#X41;",
        "&#+65;",
    ],
    *[
        "&x;",
        "&amp;",
        "<?xml version='1.0'?>",
        "<?XML ?>",
        "<??>",
        "<!DOCTYPE a>",
        "<a/>",
        "</a>",
    ],
    *[
        ' id="i9"',
        " q:id='i9'",
        ' xmlns:q=""',
        ' xmlns:xml="urn:x"',
        ' xmlns=""',
        "<!---->",
    ],
    *[
        ' xmlns:q="urn:p" q:id="i2"',
        ' standalone="maybe"',
        ' standalone="no"',
        "<!x>",
        "xmlns:",
    ],
]


def changed(chance: random.Random) -> bytes:
    start = chance.randrange(len(SOUND) + 1)
    end = start + chance.choice([0, 0, 0, 1, 2, 7])
    return (SOUND[:start] + chance.choice(PIECES) + SOUND[end:]).encode()


def is_well_formed(text: bytes) -> bool:
    try:
        etree.fromstring(text, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError:
        return False
    return True


def main(express: str, count: int) -> None:
    chance = random.Random(10303)
    texts = [SOUND.encode(), *(changed(chance) for _ in range(count))]
    with tempfile.TemporaryDirectory() as folder:
        for number, text in enumerate(texts):
            Path(folder, str(number)).write_bytes(text)
        names = map(str, range(len(texts)))
        command = [str(Path(express).resolve()), "validate", "--format", "json", *names]
        ran = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert ran.returncode in (0, 1, 2), ran.stderr[-500:]
    reports = {
        int(report["file"]): report
        for report in map(json.loads, ran.stdout.splitlines())
    }
    assert not reports[0]["findings"]

    wrong = []
    for number, report in reports.items():
        found = [
            finding for finding in report["findings"] if finding["kind"] == "syntax"
        ]
        errors = {
            finding["code"] for finding in found if finding["severity"] == "error"
        }
        if "bad-xml" in errors if is_well_formed(texts[number]) else not found:
            wrong.append((texts[number], found))
    assert not wrong, (len(wrong), wrong[:3])
    refused = sum(not is_well_formed(text) for text in texts)
    print(f"each of {refused} files that lxml refuses is refused or has a finding")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 3000)
