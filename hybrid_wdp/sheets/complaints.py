"""Errors, warnings and doubts about a sheet. Each is a place, a cause and remedies.

A complaint is also the text that a terminal shows. Python and the browser word it from its parts.
"""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple, TypeVar

from hybrid_wdp.model.errors import InputError, printable, quote

MOST_COMPLAINTS = 1000
#: The roles that the option `--column` has a word for.
OPTION_ROLES = (
    *("price", "bidder", "goods", "group", "id", "quantity", "least", "currency", "rate"),
    *("measure", "package", "basis", "good", "supply", "reserve"),
)

Setting = str | bool | tuple[str, ...] | None


class Remedy(NamedTuple):
    """A change to the mapping: `key` gets `value`.

    Under `columns` and `rows`, the value is the role of the `subject`. Under `bundles`,
    `spellings` and `measures` it is what the subject stands for. A value or a subject that is
    `None` is the user's to choose. The key `file` asks for a further file, such as `lots`.
    """

    key: str
    value: Setting = None
    subject: str | None = None
    #: When it is the right one, such as "if it is a bidder".
    when: str = ""


class Complaint(str):
    place: str
    cause: str
    remedies: tuple[Remedy, ...]
    #: For a doubt, what it is about, such as `column Tooling`. A mapping settles it by this.
    about: str | None

    def in_python(self) -> "Complaint":
        """The same, with the arguments of `read` beside the options."""
        return _worded(self.place, self.cause, self.remedies, self.about, python=True)


class SheetError(InputError):
    """A mistake that has remedies. Whoever catches it knows the place."""

    def __init__(self, cause: str, *remedies: Remedy) -> None:
        super().__init__(complaint("", cause, *remedies))


class SeveralErrors(InputError):
    """The error that lists several complaints."""

    complaints: Sequence[str] = ()


def complaint(place: str, cause: object, *remedies: Remedy, about: str | None = None) -> Complaint:
    """`cause` may be an error, which brings along its remedies, and any place that it knows."""
    inner = cause.args[0] if isinstance(cause, InputError) else cause
    if isinstance(inner, Complaint):
        place, cause, remedies = inner.place or place, inner.cause, (*inner.remedies, *remedies)
    return _worded(place, str(cause), remedies, about, python=False)


def refusal(errors: Sequence[str]) -> InputError:
    if len(errors) == 1:
        return InputError(errors[0])
    lines = [f"{len(errors)} things need mending:", *errors[:MOST_COMPLAINTS]]
    if len(errors) > MOST_COMPLAINTS:
        lines.append(f"... and {len(errors) - MOST_COMPLAINTS} more")
    error = SeveralErrors("\n".join(lines))
    error.complaints = errors
    return error


def complaints_in(error: InputError) -> list[str]:
    return list(error.complaints if isinstance(error, SeveralErrors) else error.args[:1])


@dataclass
class Complaints:
    """Everything that is wrong with a file, so that it can all be mended at once."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[Complaint] = field(default_factory=list)

    def error(self, place: str, cause: object, *remedies: Remedy) -> None:
        self.errors.append(complaint(place, cause, *remedies))

    def warn(self, place: str, cause: str, *remedies: Remedy) -> None:
        self.warnings.append(complaint(place, cause, *remedies))

    def doubt(self, about: str, place: str, cause: object, *remedies: Remedy) -> None:
        self.doubts.append(complaint(place, cause, *remedies, about=about))

    def raise_any(self) -> None:
        if self.errors:
            raise refusal(distinct(self.errors))


Text = TypeVar("Text", bound=str)


def distinct(texts: Iterable[Text]) -> list[Text]:
    return list(dict.fromkeys(texts))


def as_toml(value: object) -> str:
    """A value as a mapping's file spells it."""
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{toml_key(k)} = {as_toml(v)}' for k, v in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(key: str) -> str:
    return key if re.fullmatch("[A-Za-z0-9_-]+", key) else as_toml(key)


def option_for(remedy: Remedy) -> tuple[str, str] | None:
    """The option that applies a remedy, and the argument of `read`, if there are such."""
    key, value, subject, _ = remedy
    heading = subject or "HEADING"
    if heading in ("#sheet", "#file"):
        return None
    if key == "measures":
        key, value, heading = "columns", "measure", str(value or "HEADING")
    if key == "columns" and value == "ignore":
        return f"--ignore-column {_for_a_shell(heading)}", f"ignore_columns=[{quote(heading)}]"
    if key == "columns" and value in OPTION_ROLES:
        option = f"--column {_for_a_shell(f'{value}={heading}')}"
        return option, f"columns={{{quote(value)}: {quote(heading)}}}"
    if key == "side":
        return f"--{value}", f"side={quote(value)}"
    if key in ("xor", "split"):
        return f"--{key}", f"{key}=True"
    if key == "file":
        return f"--{(name := 'supply' if value == 'lots' else value)} FILE", f"{name}=FILE"
    if key == "sheets":
        names = value if isinstance(value, tuple) else ("NAME",)
        return " ".join(f"--sheet {_for_a_shell(n)}" for n in names), f"sheets={as_toml(names)}"
    if key == "turned":
        key, value = "rows", "bidders" if value else "lots"
    elif key == "per" and value in ("unit", "lot"):
        key = "prices"
    elif key not in ("decimal", "encoding", "format"):
        return None
    return f"--{key} {value or 'NAME'}", f"{key}={quote(value or 'NAME')}"


def _for_a_shell(text: str) -> str:
    return text if re.fullmatch("[A-Za-z0-9=]+", text) else quote(text, 200)


def _line_for(remedy: Remedy) -> str:
    """The line of a mapping that applies a remedy."""
    key, value, subject, _ = remedy
    if key in ("columns", "rows"):
        return f"{key}.{value} = {as_toml(subject or '...')}"
    path = key if subject is None else f"{key}.{toml_key(subject)}"
    return f"{path} = {as_toml('...' if value is None else value)}"


def _advice(remedy: Remedy, *, python: bool) -> str:
    if option := option_for(remedy):
        return f"give {option[1]} ({option[0]})" if python else f"give {option[0]}"
    return f"write {printable(_line_for(remedy))} in a mapping"


def _worded(
    place: str, cause: str, remedies: Sequence[Remedy], about: str | None, *, python: bool
) -> Complaint:
    clauses = [f"{place}: {cause}" if place else cause]
    for when, alike in groupby(remedies, key=lambda remedy: remedy.when):
        advice = " or ".join(_advice(remedy, python=python) for remedy in alike)
        clauses.append(f"{when}, {advice}" if when else advice)
    message = Complaint("; ".join(clauses))
    message.place, message.cause = place, cause
    message.remedies, message.about = tuple(remedies), about
    return message
