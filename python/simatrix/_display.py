"""Tables and pictures for a notebook."""

from __future__ import annotations

import html
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from . import _disk, _native
from ._errors import Error
from ._repr import rounded
from ._types import Path

SHOWN_ROWS = 30
LONGEST_FRACTION_BITS = 64
# A notebook should not wait longer for a picture that it did not ask for.
DRAWING_SECONDS = 5


def cell(value: object) -> str:
    """The value as HTML, with a long fraction as a rounded decimal."""
    if isinstance(value, Fraction):
        value = rounded(value, LONGEST_FRACTION_BITS) or value
    return html.escape(str(value))


def table(caption: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table of the first rows, or nothing if there are none."""

    def line(tag: str, values: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{cell(value)}</{tag}>" for value in values) + "</tr>"

    shown = list(itertools.islice(rows, SHOWN_ROWS + 1))
    if len(shown) > SHOWN_ROWS:
        shown[-1] = ["…"] * len(head)
    body = "".join(line("td", row) for row in shown)
    return body and f"<table><caption>{cell(caption)}</caption>{line('th', head)}{body}</table>"


@dataclass(frozen=True)
class Picture:
    """A drawing. Turning it into an image needs Graphviz's program `dot`."""

    source: str = field(repr=False)
    """Its Graphviz source."""

    def save(self, path: Path, *, timeout: float | None = None) -> None:
        """Write an .svg, .png or .pdf image, or the source under any other name."""
        image = _native.render(self.source, path, {"timeout": timeout})
        _disk.store(path, self.source.encode() if image is None else image)

    def _repr_svg_(self) -> str | None:
        try:
            image = _native.render(self.source, "picture.svg", {"timeout": DRAWING_SECONDS})
        except Error:
            return None
        return image[image.index(b"<svg") :].decode() if image else None
