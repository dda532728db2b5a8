"""Methods by name, for Python and the command line alike."""

from hybrid_wdp.methods.auto import Auto
from hybrid_wdp.methods.method import Method
from hybrid_wdp.model.errors import InputError, quote, unknown_choice

METHODS: dict[str, type[Method]] = {method.name: method for method in (Auto,)}


def as_method(given: Method | str) -> Method:
    if isinstance(given, Method):
        return given
    name, _, parameters = str(given).partition(":")
    name = name.strip().lower()
    if name not in METHODS:
        raise unknown_choice("method", name, METHODS)
    if parameters.strip():
        raise InputError(f"the method {name} has no parameters, but was given {quote(parameters)}")
    return METHODS[name]()
