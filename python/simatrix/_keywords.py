"""Refuses the keywords that a function has no use for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._errors import wrong


def only(kind: Any, given: Mapping[str, object], **more: object) -> dict[str, object]:
    """`given` and `more` together, if the TypedDict `kind` has every key of `given`."""
    for key in given.keys() - kind.__optional_keys__:
        known = ", ".join(sorted({*kind.__optional_keys__, *more}))
        raise wrong(key, f"there is no such keyword here; expected one of {known}")
    return {**given, **more}
