"""Where compiled code is kept. Looking there does not import Numba."""

import contextlib
import functools
import hashlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
#: Files that shape compiled code even where they define no kernel.
KERNEL_SUPPORT = ("model/problem.py", "search/branch_and_cut/state.py", "search/compiled/*.py")
#: Where kernels may be defined. Editing a file here that defines none recompiles nothing.
KERNEL_PLACES = (
    "search/**/*.py",
    "methods/**/*.py",
    "live/kernels/*.py",
    "certificates/proving/*.py",
)
DECORATORS = (b"\n@kernel", b"\n@inlined")


def kernel_sources() -> dict[Path, bytes]:
    """The text of every file that a kernel can take a function, a constant or a type from."""
    sources = {}
    for pattern in KERNEL_SUPPORT + KERNEL_PLACES:
        for path in sorted(PACKAGE.glob(pattern)):
            text = path.read_bytes()
            if pattern in KERNEL_SUPPORT or any(mark in text for mark in DECORATORS):
                sources[path] = text
    return sources


def folders() -> Iterator[Path]:
    """The places for this version's kernels, best first. With none writable, they run uncached."""
    name = f"kernels-{_fingerprint()}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "hybrid-wdp", name)
    else:
        yield PACKAGE / "__pycache__" / name
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    with contextlib.suppress(RuntimeError):  # There may be no home folder.
        yield Path(home or Path.home() / ".cache", "hybrid-wdp", name)


def kept() -> list[str]:
    """The full name of the function in each file of compiled code, for whichever processor."""
    names: list[str] = []
    for folder in folders():
        with contextlib.suppress(OSError):
            names += [name.rpartition("-")[0] for name in os.listdir(folder) if "-" in name]
    return names


def keep(name: str, data: bytes) -> Path | None:
    """Write a file, whole or not at all, in the first folder that takes it."""
    for folder in folders():
        with contextlib.suppress(OSError):
            _store(folder / name, data)
            return folder / name
    return None


@functools.cache
def _fingerprint() -> str:
    return hashlib.sha256(b"".join(kernel_sources().values())).hexdigest()[:16]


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
