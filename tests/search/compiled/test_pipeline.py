"""What the decorators spare the compiler."""

import numba
import numpy as np
import pytest

from hybrid_wdp.search.compiled.kernel import inlined, kernel
from hybrid_wdp.search.compiled.pipeline import pipeline

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setattr("hybrid_wdp.search.compiled.cache.keep", lambda name, data: None)


@pytest.mark.skipif(numba.version_info.short < (0, 62), reason="it compiles in Numba's own way")
def test_only_the_kernel_becomes_machine_code():
    @inlined
    def total(numbers):
        return numbers[0] + numbers[1]

    @kernel
    def twice(numbers):
        return 2 * total(numbers)

    assert pipeline() is not numba.core.compiler.Compiler
    assert twice(np.array([3, 4])) == 14
    (inner,), (outer,) = total.overloads.values(), twice.overloads.values()
    assert not inner.library.get_pointer_to_function(inner.fndesc.mangled_name)
    assert outer.library.get_pointer_to_function(outer.fndesc.mangled_name)


@pytest.mark.parametrize("decorator", [inlined, kernel])
def test_a_function_is_compiled_once_for_all_the_constants_that_it_is_called_with(decorator):
    @decorator
    def scaled(number, factor):
        return number * factor

    @kernel
    def both(number):
        return scaled(number, 2) + scaled(number, 3)

    assert both(7) == 35
    assert len(scaled.signatures) == 1
