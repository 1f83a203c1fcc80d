"""The parts of an .xlsx workbook, and the relationships that lead from one to the next."""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile


class Link(NamedTuple):
    key: str
    kind: str  # such as "worksheet"
    part: str


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._parts = {_plain(name): name for name in archive.namelist()}

    def part(self, name: str) -> str | None:
        """Returns a part's name in the archive, which may differ in case and in its slashes."""
        return self._parts.get(_plain(name))

    def xml(self, part: str) -> Element:
        return fromstring(self.archive.read(part))

    def links(self, source: str = "") -> Iterator[Link]:
        """Yields the links to parts that exist, from a part or else from the package."""
        folder, name = posixpath.split(_plain(source))
        listing = self.part(f"{folder}/_rels/{name}.rels")
        for link in self.xml(listing) if listing else ():
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            if part := self.part(target):
                yield Link(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], part)

    def linked(self, source: str, kind: str, usual: str) -> str | None:
        links = (link.part for link in self.links(source) if link.kind == kind)
        return next(links, None) or self.part(usual)


def _plain(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/")).lstrip("/").lower()
