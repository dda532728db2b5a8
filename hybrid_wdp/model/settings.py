"""The parameters of methods and distributions, and the parser for `name:key=value,...`."""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, TypeVar

from hybrid_wdp.model.errors import InputError, quote, unknown_choice

Named = TypeVar("Named", bound="Settings")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Requirement:
    #: Completes the sentence "it must be ...".
    wording: str
    #: Converts text to a value. For invalid text it returns `None` or raises `ValueError`.
    read: Callable[[str], Any]

    def apply(self, name: str, given: object) -> Any:
        with contextlib.suppress(ValueError):
            if (value := self.read(str(given).strip().lower())) is not None:
                return value
        raise InputError(f"{name} must be {self.wording}, not {quote(given)}")


def one_of(*names: str) -> Requirement:
    return Requirement(f"one of {', '.join(names)}", lambda text: text if text in names else None)


def whole(least: int, most: float = math.inf, *, or_word: str | None = None) -> Requirement:
    def read(text: str) -> int | str | None:
        if text == or_word:
            return text
        return int(text) if least <= int(text) <= most else None

    upper = "" if most == math.inf else f" to {most}"
    return Requirement(
        f"a whole number from {least}{upper}{f' or {or_word}' if or_word else ''}", read
    )


def real(least: float, most: float) -> Requirement:
    return Requirement(
        f"a number from {least:g} to {most:g}",
        lambda text: float(text) if least <= float(text) <= most else None,
    )


FLAG = Requirement("true or false", _FLAGS.get)


def setting(default: Any, requirement: Requirement) -> Any:
    """A dataclass field that accepts a value, or the value as text. `None` means unset."""
    return field(default=default, metadata={"requirement": requirement})


@dataclass(frozen=True)
class Settings:
    name: ClassVar[str]

    def __post_init__(self) -> None:
        for parameter in fields(self):
            given = getattr(self, parameter.name)
            if given is not parameter.default:
                value = parameter.metadata["requirement"].apply(
                    f"{self.name}: {parameter.name}", given
                )
                object.__setattr__(self, parameter.name, value)

    def __str__(self) -> str:
        """The text that `parse` reads back. Parameters with their default values are left out."""
        given = [
            f"{parameter.name}={getattr(self, parameter.name)}".lower().removesuffix(".0")
            for parameter in fields(self)
            if getattr(self, parameter.name) != parameter.default
        ]
        return f"{self.name}:{','.join(given)}" if given else self.name


def parse(
    kind: str,
    spelling: object,
    known: Mapping[str, type[Named]],
    more: Mapping[str, object] | None = None,
) -> Named:
    """Build the `known` class that `spelling` names, with its parameters and those in `more`."""
    word, _, listing = str(spelling).partition(":")
    name = word.strip().lower().replace("_", "-")
    if name not in known:
        raise unknown_choice(kind, word.strip(), known)
    allowed = [parameter.name for parameter in fields(known[name])]
    pairs = [item.partition("=")[::2] for item in listing.split(",") if item.strip()]
    parameters: dict[str, object] = {}
    for written, value in [*pairs, *(more or {}).items()]:
        key = written.strip().lower().replace("-", "_")
        if key not in allowed:
            raise unknown_choice(f"parameter of {name}", written.strip(), allowed)
        if key in parameters:
            raise InputError(f"{name}: {key} is given twice")
        parameters[key] = value
    return known[name](**parameters)
