"""What every method has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar

from hybrid_wdp.search.run import Run


@dataclass(frozen=True)
class Method(ABC):
    name: ClassVar[str]

    @abstractmethod
    def search(self, run: Run, backend: str) -> None:
        """Improve the run's allocation and bound, until it should stop or the method ends."""

    def __str__(self) -> str:
        """The spelling that `as_method` reads back. Defaults are left out."""
        given = [
            f"{field.name}={getattr(self, field.name)}"
            for field in fields(self)
            if getattr(self, field.name) != field.default
        ]
        return f"{self.name}:{','.join(given)}" if given else self.name
