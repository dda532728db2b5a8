"""The traps of Numba, on a copy of the package with two small kernels of the tests' own."""

import shutil

import pytest

from tests.auctions import ROOT
from tests.processes import python

pytestmark = pytest.mark.slow

HELPER = """
from hybrid_wdp.search.compiled.kernel import inlined
@inlined
def identity(number):
    return number
@inlined
def offset():
    return identity({})
"""
KERNEL = """
from hybrid_wdp.search.helper import offset
from hybrid_wdp.search.compiled.kernel import kernel
@kernel
def peek(numbers, position):
    return numbers[position] + offset()
"""
SCRIPT = """
import numpy as np
{prelude}
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.probe import peek
control, compiled = Control(), []
control.on_compile = lambda: compiled.append(1)
with control.running():
    try:
        answer = peek(np.zeros(9, np.int64)[:4], {position})
    except IndexError:
        answer = "caught"
print(answer, "compiled" if compiled else "cached", control.seconds < control.startup_seconds)
"""


class Installation:
    def __init__(self, folder):
        self.folder = folder
        self.package = folder / "hybrid_wdp"
        shutil.copytree(ROOT / "hybrid_wdp", self.package, ignore=shutil.ignore_patterns("__py*"))
        (self.package / "search" / "probe.py").write_text(KERNEL)
        self.set_offset(1)

    def set_offset(self, offset):
        (self.package / "search" / "helper.py").write_text(HELPER.format(offset))

    def run(self, position=0, prelude="", **variables):
        defaults = {"XDG_CACHE_HOME": self.folder / "home", "NUMBA_CACHE_DIR": ""}
        variables = {**defaults, "NUMBA_BOUNDSCHECK": 0, "PYTHONDONTWRITEBYTECODE": 1, **variables}
        script = SCRIPT.format(position=position, prelude=prelude)
        answer, origin, off_the_clock = python(script, cwd=self.folder, **variables).split()
        assert off_the_clock == "True"
        return answer, origin


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


def test_code_is_cached_until_a_function_in_another_file_changes(installed):
    assert [installed.run(), installed.run()] == [("1", "compiled"), ("1", "cached")]
    installed.set_offset(2)
    assert installed.run() == ("2", "compiled")
    assert len(list(installed.package.glob("__pycache__/kernels-*"))) == 1


def test_a_function_that_only_kernels_call_is_kept_and_serves_a_later_compiler(installed):
    installed.run()
    (kernel,) = installed.package.glob("__pycache__/kernels-*/*.peek-*")
    (helper,) = installed.package.glob("__pycache__/kernels-*/*.offset-*")
    kernel.unlink()
    written = helper.stat().st_ino
    assert installed.run() == ("1", "compiled")
    assert helper.stat().st_ino == written


def test_bounds_checks_fire_although_unchecked_code_is_cached(installed):
    assert installed.run(position=5) == ("1", "compiled")
    assert installed.run(position=5, NUMBA_BOUNDSCHECK=1) == ("caught", "compiled")


def test_a_damaged_file_is_compiled_afresh(installed):
    installed.run()
    (file,) = installed.package.glob("__pycache__/kernels-*/*.peek-*")
    file.write_bytes(file.read_bytes()[:-99] + bytes(99))
    assert [installed.run(), installed.run()] == [("1", "compiled"), ("1", "cached")]


def test_an_unwritable_package_caches_at_home_or_else_runs_uncached(installed):
    # A file in the folder's place stops even root, whom permissions do not.
    blocked = installed.package / "__pycache__"
    blocked.touch()
    assert [installed.run(), installed.run()] == [("1", "compiled"), ("1", "cached")]
    assert installed.run(XDG_CACHE_HOME=blocked) == ("1", "compiled")


def test_kernels_work_without_numbas_private_options(installed):
    prelude = "from hybrid_wdp.search.compiled import kernel; kernel._OPTIONS.pop('_nrt')"
    assert installed.run(prelude=prelude) == ("1", "compiled")


def test_kernels_compile_in_numbas_own_way_where_a_private_part_is_missing(installed):
    prelude = (
        "from hybrid_wdp.search.compiled import pipeline\n"
        "pipeline._NEEDED[object] = ['_gone']\n"
        "assert pipeline.pipeline() is pipeline.compiler.Compiler"
    )
    assert [installed.run(prelude=prelude), installed.run()] == [("1", "compiled"), ("1", "cached")]
