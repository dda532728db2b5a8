"""The base class of all methods."""

from dataclasses import dataclass
from typing import ClassVar

from hybrid_wdp.backends.dispatch import BACKENDS, chosen_backend
from hybrid_wdp.model.errors import InputError, unknown_choice
from hybrid_wdp.model.settings import Settings


@dataclass(frozen=True)
class Method(Settings):
    """An algorithm's parameters. `algorithms.py` names the code that runs for each method."""

    backends: ClassVar[tuple[str, ...]] = ("auto", "native")

    @property
    def needs_single_units(self) -> bool:
        return False

    def check_backend(self, backend: str) -> None:
        if not isinstance(backend, str) or backend not in BACKENDS:
            raise unknown_choice("backend", backend, BACKENDS)
        if backend not in self.backends:
            raise InputError(
                f"the method {self.name} is a search of its own, so its backend is auto or native; "
                f"{backend} works with the methods auto and lsmu"
            )

    def check_takes(self, beyond_packing: str) -> None:
        """Refuse an auction that is no packing problem, unless this method takes any."""
        if self.name != "auto":
            raise InputError(
                f"the method {self.name} takes only a sale whose rules are all caps, and this is "
                f"{beyond_packing}; the method auto takes it"
            )

    def solver(self, backend: str) -> str:
        """The back end that a result names when `backend` is asked for."""
        return chosen_backend(backend)
