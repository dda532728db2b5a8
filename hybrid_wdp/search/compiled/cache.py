"""Compiled kernels on disk.

Numba's own cache keeps stale code when a function in another file changes, ignores the
bounds-check setting, fails where no folder is writable and raises on a damaged file. This one
names each file by everything that its code depends on, and treats any trouble as a miss.
"""

import contextlib
import hashlib
import pickle
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize

from hybrid_wdp.search.compiled.folders import folders, keep
from hybrid_wdp.search.control import current_control

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], options: Mapping[str, object]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._options = sorted(options)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        name = self._file_name(signature, target_context.codegen())
        for folder in folders():
            with contextlib.suppress(Exception):
                data = (folder / name).read_bytes()
                checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(payload).digest():
                    parts = pickle.loads(payload)
                    return compiler.CompileResult._rebuild(target_context, *parts)  # noqa: SLF001
        if control := current_control.get():
            control.before_compiling(self._name)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        # The annotated source is slow to write out, and only serves debugging.
        payload = serialize.dumps(compiled._replace(type_annotation="")._reduce())  # noqa: SLF001
        name = self._file_name(signature, compiled.codegen)
        keep(name, hashlib.sha256(payload).digest() + payload)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        key = (
            [str(argument) for argument in signature],
            self._options,
            codegen.magic_tuple(),
            (sys.version, numba.__version__, np.__version__),
            (numba.config.BOUNDSCHECK, numba.config.OPT),
        )
        return f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}"
