"""Compiled kernels on disk.

Numba's own cache keeps stale code when a function in another file changes, ignores the
bounds-check setting, fails where no folder is writable and raises on a damaged file. This one
names each file by everything that its code depends on, and treats any trouble as a miss.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize

from hybrid_wdp.search.control import current_control

PACKAGE = Path(__file__).parents[2]
#: Files that shape compiled code even where they define no kernel.
KERNEL_SUPPORT = ("model/problem.py", "search/compiled/*.py")
#: Where kernels may be defined. Editing a file here that defines none recompiles nothing.
KERNEL_PLACES = ("search/**/*.py", "methods/**/*.py", "live/kernels/*.py")

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], options: Mapping[str, object]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._options = sorted(options)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        name = self._file_name(signature, target_context.codegen())
        for folder in _folders():
            with contextlib.suppress(Exception):
                data = (folder / name).read_bytes()
                checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(payload).digest():
                    parts = pickle.loads(payload)
                    return compiler.CompileResult._rebuild(target_context, *parts)  # noqa: SLF001
        if control := current_control.get():
            control.on_compile()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        payload = serialize.dumps(compiled._reduce())  # noqa: SLF001
        name = self._file_name(signature, compiled.codegen)
        for folder in _folders():
            with contextlib.suppress(OSError):
                _store(folder / name, hashlib.sha256(payload).digest() + payload)
                return

    def _file_name(self, signature: Any, codegen: Any) -> str:
        key = (
            [str(argument) for argument in signature],
            self._options,
            codegen.magic_tuple(),
            (sys.version, numba.__version__, np.__version__),
            (numba.config.BOUNDSCHECK, numba.config.OPT),
        )
        return f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}"


def kernel_sources() -> dict[Path, bytes]:
    """The text of every file that a kernel can take a function, a constant or a type from."""
    sources = {}
    for pattern in KERNEL_SUPPORT + KERNEL_PLACES:
        for path in sorted(PACKAGE.glob(pattern)):
            text = path.read_bytes()
            if pattern in KERNEL_SUPPORT or b"\n@kernel" in text or b"\n@inlined" in text:
                sources[path] = text
    return sources


@functools.cache
def _fingerprint() -> str:
    return hashlib.sha256(b"".join(kernel_sources().values())).hexdigest()[:16]


def _folders() -> Iterator[Path]:
    """The places for this version's kernels, best first. With none writable, they run uncached."""
    name = f"kernels-{_fingerprint()}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "hybrid-wdp", name)
    else:
        yield PACKAGE / "__pycache__" / name
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    with contextlib.suppress(RuntimeError):  # There may be no home folder.
        yield Path(home or Path.home() / ".cache", "hybrid-wdp", name)


def _store(path: Path, data: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        _remove_outdated(path.parent)
    draft = path.with_name(secrets.token_hex(8))
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_outdated(current: Path) -> None:
    """Only the package's own folder is tidied: a shared one may serve other installations."""
    if current.is_relative_to(PACKAGE):
        for folder in current.parent.glob("kernels-*"):
            if folder != current:
                shutil.rmtree(folder, ignore_errors=True)
