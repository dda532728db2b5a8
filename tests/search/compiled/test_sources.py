"""The digest that names the kernels' cache must change whenever compiled code would."""

import ast
import functools

import pytest

from hybrid_wdp.search.compiled.folders import PACKAGE, kernel_sources

COMPILERS = {"kernel", "inlined", "intrinsic", "njit"}
#: It only gives names to NumPy's array types, for annotations.
ALIASES = PACKAGE / "model" / "arrays.py"


@functools.cache
def tree_of(path):
    return ast.parse(path.read_text())


def names_in(node):
    return {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}


def kernels_in(path):
    functions = (node for node in ast.walk(tree_of(path)) if isinstance(node, ast.FunctionDef))
    return [f for f in functions if any(names_in(d) & COMPILERS for d in f.decorator_list)]


def file_of(module):
    path = PACKAGE.parent.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def files_behind(path, names, seen):
    """The files that define these global names of a file, and whatever those are made from."""
    names = {name for name in names if (path, name) not in seen}
    seen |= {(path, name) for name in names}
    for node in tree_of(path).body:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hybrid_wdp"):
            for alias in (a for a in node.names if (a.asname or a.name) in names):
                if (module := file_of(f"{node.module}.{alias.name}")).exists():
                    yield module
                else:
                    yield file_of(node.module)
                    yield from files_behind(file_of(node.module), {alias.name}, seen)
        elif getattr(node, "name", None) in names:
            yield from files_behind(path, names_in(node) - COMPILERS, seen)
        elif isinstance(node, ast.Assign) and any(names_in(t) & names for t in node.targets):
            yield from files_behind(path, names_in(node.value), seen)


@pytest.mark.slow
def test_the_digest_covers_the_files_that_kernels_are_made_from_and_no_others():
    needed, seen = set((PACKAGE / "search" / "compiled").glob("*.py")), set()
    for path in PACKAGE.rglob("*.py"):
        if kernels := kernels_in(path):
            needed |= {path, *files_behind(path, {kernel.name for kernel in kernels}, seen)}
    assert set(kernel_sources()) == needed - {ALIASES}
