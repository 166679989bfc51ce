"""The zip file of linked parts that a Word document is. The same content always gives the same bytes."""

import hashlib
import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lxml import etree

from .markup import NAMESPACES, OFFICE, Xml
from .seal import sealed

WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.{}+xml"
PICTURE_TYPES = {
    **{suffix: f"image/{suffix}" for suffix in ("png", "jpeg", "gif", "tiff", "bmp")},
    "jpg": "image/jpeg",
    "tif": "image/tiff",
    "emf": "image/x-emf",
    "wmf": "image/x-wmf",
}
LINKS = f"{OFFICE}/package/2006/relationships"


@dataclass(eq=False)
class Part:
    path: str
    content_type: str
    content: Xml | bytes
    links: "list[tuple[str, Part | str]]" = field(default_factory=list)

    @property
    def root(self) -> Xml:
        assert not isinstance(self.content, bytes)
        return self.content

    def link(self, kind: str, target: "Part | str") -> str:
        """Gives the id by which this part names another, or an address."""
        self.links.append((kind if "/" in kind else f"{NAMESPACES['r']}/{kind}", target))
        return f"rId{len(self.links)}"


def word_part(kind: str, content: Xml, variant: str = "") -> Part:
    return Part(f"word/{kind}{variant}.xml", WORD_TYPE.format(kind), content)


def picture_part(content: bytes, suffix: str) -> Part:
    return Part(f"word/media/{hashlib.sha256(content).hexdigest()[:16]}.{suffix}", PICTURE_TYPES[suffix], content)


def links_path(path: str) -> str:
    folder, file = posixpath.split(path)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def parse(content: bytes) -> Xml:
    """Reads no other file."""
    parser = etree.XMLParser(resolve_entities="internal", remove_comments=True, remove_pis=True, huge_tree=True)  # type: ignore[arg-type]
    return etree.fromstring(content, parser)


def reached(part: Part) -> Iterator[Part]:
    for _, target in part.links:
        if isinstance(target, Part):
            yield target
            yield from reached(target)


def _as_bytes(content: Xml | bytes) -> bytes:
    if isinstance(content, bytes):
        return content
    return etree.tostring(content, xml_declaration=True, encoding="UTF-8", standalone=True)


def _listing(namespace: str, tag: str, entries: list[tuple[str, dict[str, str]]]) -> bytes:
    root = parse(f'<{tag} xmlns="{namespace}"/>'.encode())
    for kind, attributes in entries:
        etree.SubElement(root, f"{{{namespace}}}{kind}", attributes)
    return _as_bytes(root)


def _links_of(part: Part) -> bytes:
    def place(target: Part | str) -> dict[str, str]:
        if isinstance(target, str):
            return {"Target": target, "TargetMode": "External"}
        return {"Target": posixpath.relpath(f"/{target.path}", f"/{posixpath.dirname(part.path)}")}

    links = [{"Id": f"rId{at}", "Type": kind, **place(target)} for at, (kind, target) in enumerate(part.links, 1)]
    return _listing(LINKS, "Relationships", [("Relationship", each) for each in links])


def write_package(root: Part, path: Path) -> None:
    parts = {part.path: part for part in reached(root)}
    defaults = {"rels": "application/vnd.openxmlformats-package.relationships+xml", "xml": "application/xml"}
    types = [("Default", {"Extension": suffix, "ContentType": kind}) for suffix, kind in defaults.items()]
    types += [("Override", {"PartName": f"/{at}", "ContentType": part.content_type}) for at, part in parts.items()]
    files = {"[Content_Types].xml": _listing(f"{OFFICE}/package/2006/content-types", "Types", types)}
    files |= {links_path(part.path): _links_of(part) for part in (root, *parts.values()) if part.links}
    files |= {at: _as_bytes(part.content) for at, part in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for at, content in sealed(files).items():
            archive.writestr(zipfile.ZipInfo(at), content, zipfile.ZIP_DEFLATED)
