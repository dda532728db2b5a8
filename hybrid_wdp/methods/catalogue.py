"""The methods by name, each a frozen dataclass of its parameters."""

from dataclasses import dataclass
from typing import ClassVar

from hybrid_wdp.backends import BACKENDS
from hybrid_wdp.methods.method import Method
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.settings import FLAG, one_of, parse, real, setting, whole

#: Gonen and Lehmann's equations 1 to 7, as the power, the exponent and the normalising of
#: price / (sum of units ** power) ** exponent.
CRITERIA = {
    1: (1.0, 0.0, False),
    2: (1.0, 1.0, False),
    3: (1.0, 1.0, True),
    4: (2.0, 0.5, False),
    5: (2.0, 0.5, True),
    6: (1.0, 0.5, False),
    7: (1.0, 0.5, True),
}
#: Mito and Fujita's orderings, with the exponents of their Table 1.
ORDERS: dict[str, dict[str, float]] = {
    "nvg": {"alpha": 0.8},
    "nve": {"alpha": 1.0},
    "nver": {"alpha": 1.0},
    "nveb": {"alpha": 1.0},
    "nverb": {"alpha": 1.0},
    "wg": {"beta": 1.2},
    "wwg": {"beta": 1.6},
    "ew": {"alpha": 0.9},
    "ewvw": {"alpha": 0.7, "beta": 0.8},
    "pg": {"gamma": 0.7},
}
BASES = ("price", "nvg", "wg", "wwg", "ew", "ewvw")

_EXPONENT = real(0, 8)
_ORDER_PARAMETERS = ("alpha", "beta", "gamma", "base")
_CRITERION_PARAMETERS = ("criterion", "power", "exponent", "normalised")


@dataclass(frozen=True)
class Auto(Method):
    """Solve exactly, by whatever suits the auction's structure."""

    name = "auto"
    backends: ClassVar[tuple[str, ...]] = tuple(BACKENDS)


@dataclass(frozen=True)
class ITS(Method):
    """Nandy and Mahanti's ITS-Hybrid. Exact, except with the heuristic `h1-published`."""

    name = "its"
    needs_single_units = True

    heuristic: str = setting("h1", one_of("h1", "h1-published", "hsan", "hsan-dynamic"))
    #: Each threshold is at most this fraction of the last.
    factor: float = setting(1.0, real(0.01, 1))


@dataclass(frozen=True)
class CASS(Method):
    """The exact bin search of Fujishima, Leyton-Brown and Shoham."""

    name = "cass"
    needs_single_units = True

    #: The most sets of goods whose bounds are remembered.
    cache: int = setting(2**18, whole(0))


@dataclass(frozen=True)
class LSMU(Method):
    """Singh, Sen and Sarkar's local search over `beta` baskets. Exact with `beta=1`."""

    name = "lsmu"
    backends: ClassVar[tuple[str, ...]] = tuple(BACKENDS)

    beta: int | str = setting(3, whole(1, or_word="auto"))
    #: It ends after this many rounds in a row without an improvement.
    patience: int = setting(100, whole(1))

    def solver(self, backend: str) -> str:
        """Here `native` is the paper's own search, and so `auto` keeps its name."""
        return backend


@dataclass(frozen=True, kw_only=True)
class ByCriterion(Method):
    """Ranks bids by one of Gonen and Lehmann's equations, any part of which can be replaced."""

    criterion: int = setting(6, whole(1, len(CRITERIA)))
    power: float | None = setting(None, _EXPONENT)
    exponent: float | None = setting(None, _EXPONENT)
    #: Whether units count as fractions of the units left.
    normalised: bool | None = setting(None, FLAG)


@dataclass(frozen=True, kw_only=True)
class ByOrder(Method):
    """Ranks bids by one of Mito and Fujita's orderings. Unset exponents are their Table 1's."""

    order: str | None = setting(None, one_of(*ORDERS))
    alpha: float | None = setting(None, _EXPONENT)
    beta: float | None = setting(None, _EXPONENT)
    gamma: float | None = setting(None, _EXPONENT)
    #: The score that `pg` builds on; by default `ewvw`.
    base: str | None = setting(None, one_of(*BASES))

    def __post_init__(self) -> None:
        super().__post_init__()
        allowed = [*exponents_of(self), *(["base"] if self.order == "pg" else [])]
        for key in _ORDER_PARAMETERS:
            if getattr(self, key) is not None and key not in allowed:
                raise InputError(
                    f"{self.name}: the order {self.order} has no {key}; it has {', '.join(allowed)}"
                    if self.order
                    else f"{self.name}: {key} needs an order, one of {', '.join(ORDERS)}"
                )


@dataclass(frozen=True, kw_only=True)
class BnB(ByCriterion):
    """Gonen and Lehmann's exact branch and bound for several units."""

    name = "bnb"

    bound: str = setting("all", one_of("average", "projection", "lp", "all"))


@dataclass(frozen=True, kw_only=True)
class LDS(ByOrder):
    """Limited discrepancy search, as Mito and Fujita use it."""

    name = "lds"
    needs_single_units = True

    order: str = setting("ewvw", one_of(*ORDERS))
    discrepancy: int | str = setting(3, whole(0, or_word="auto"))
    #: Whether to skip what cannot beat the best so far. That changes the time, not the revenue.
    prune: bool = setting(True, FLAG)


@dataclass(frozen=True, kw_only=True)
class Greedy(ByCriterion, ByOrder):
    """Take the best bid that fits, again and again: by an `order`, or else by a `criterion`."""

    name = "greedy"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.order and any(
            getattr(self, key) != getattr(Greedy, key) for key in _CRITERION_PARAMETERS
        ):
            raise InputError("greedy: give an order or a criterion, not both")

    @property
    def needs_single_units(self) -> bool:
        return self.order is not None


METHODS: dict[str, type[Method]] = {
    method.name: method for method in (Auto, ITS, BnB, LSMU, CASS, LDS, Greedy)
}


def as_method(given: Method | str) -> Method:
    return given if isinstance(given, Method) else parse("method", given, METHODS)


def form_of(method: ByCriterion) -> tuple[float, float, bool]:
    """The power, the exponent and the normalising in force."""
    power, exponent, normalised = CRITERIA[method.criterion]
    return (
        power if method.power is None else method.power,
        exponent if method.exponent is None else method.exponent,
        normalised if method.normalised is None else method.normalised,
    )


def base_of(method: ByOrder) -> str:
    """The score that each bid gets by itself, before `pg` sets it against its rivals'."""
    return (method.base or "ewvw") if method.order == "pg" else method.order or "price"


def exponents_of(method: ByOrder) -> dict[str, float]:
    """The exponents in force, by name."""
    defaults = ORDERS.get(base_of(method), {}) | ORDERS.get(method.order or "", {})
    given = {key: getattr(method, key) for key in defaults}
    return defaults | {key: value for key, value in given.items() if value is not None}
