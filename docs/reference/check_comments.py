"""check_comments.py XML_FOLDER: fails if a public name in Doxygen's XML has no comment."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

NAMED_COMPOUNDS = {"class", "struct", "union", "concept", "namespace"}


class Name(NamedTuple):
    file: str
    line: int
    name: str
    documented: bool


def describe(element: Element, name: str, place: Element) -> Name:
    parts = [*element.findall("briefdescription"), *element.findall("detaileddescription")]
    location = place.find("location")
    where = {} if location is None else location.attrib
    return Name(where.get("file", "?"), int(where.get("line", 0)), name,
                any(text.strip() for part in parts for text in part.itertext()))


def is_public(member: Element) -> bool:
    """Doxygen calls every friend public, but one without a body only grants access."""
    if member.get("kind") == "friend":
        return (member.find("location[@bodystart]") is not None
                or "default" in member.findtext("argsstring", ""))
    return member.get("prot") != "private" and member.get("kind") != "define"


def public_names(compound: Element) -> Iterator[Name]:
    scope = compound.findtext("compoundname", "")
    if compound.get("kind") not in NAMED_COMPOUNDS or compound.get("prot") == "private":
        return
    if scope.split("::")[0] != "meniscus" or "detail" in scope.split("::"):
        return
    yield describe(compound, scope, compound)
    for member in filter(is_public, compound.iter("memberdef")):
        name = f"{scope}::{member.findtext('name')}"
        yield describe(member, name, member)
        for value in member.findall("enumvalue"):
            yield describe(value, f"{name}::{value.findtext('name')}", member)


def main(folder: Path) -> int:
    names = sorted(name
                   for path in folder.glob("*.xml")
                   for compound in ElementTree.parse(path).iter("compounddef")
                   for name in public_names(compound))
    if not names:
        print(f"{folder} has no public names: is it Doxygen's XML output?", file=sys.stderr)
        return 2
    missing = [name for name in names if not name.documented]
    for name in missing:
        print(f"include/{name.file}:{name.line}: {name.name} has no /// comment", file=sys.stderr)
    print(f"{len(names) - len(missing)} of {len(names)} public names have a comment.")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
