"""The exceptions. The compiled part finds them here by name, and sets their attributes."""

from __future__ import annotations

import reprlib


class Error(Exception):
    """The base of all that simatrix raises. Not reaching an answer is no error, but a verdict."""


class ArgumentError(Error, ValueError, TypeError):
    """An argument does not fit. `argument` is its name."""

    argument: str = ""


class InputError(Error, ValueError):
    """A file's content is wrong, in `file` and perhaps at `line`."""

    file: str = ""
    line: int | None = None


class FileError(Error, OSError):
    """The file at `path` could not be read or written."""

    path: str = ""


class MissingFileError(FileError, FileNotFoundError):
    """There is no file at `path`."""


class SolverError(Error):
    """A solver is missing, broke down, or does not suit the problem."""


class LimitError(Error):
    """Work that has no verdict to give reached its limit of time, memory or states."""


class Rejected(Error):
    """A certificate or a refutation does not show what it should. `link` is the one that fails."""

    link: int | None = None


def wrong(argument: str, cause: str) -> ArgumentError:
    error = ArgumentError(f"{argument}: {cause}")
    error.argument = argument
    return error


def expected(argument: str, what: str, value: object) -> ArgumentError:
    try:
        text = reprlib.repr(value)
    except ValueError:
        text = f"this {type(value).__name__}"
    return wrong(argument, f"expected {what}, not {text}")


def require_function(argument: str, value: object) -> None:
    if not callable(value):
        raise expected(argument, "a function", value)
