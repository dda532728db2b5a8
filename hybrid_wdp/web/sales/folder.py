"""The folder of sales: which names it takes, and which sale a name or a token means."""

import asyncio
import contextlib
import os
import re
import secrets
import stat
from datetime import UTC, datetime
from pathlib import Path

from hybrid_wdp import live_requests
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.report.live_json import Fields
from hybrid_wdp.web import tokens
from hybrid_wdp.web.answers import Refusal
from hybrid_wdp.web.sales.callers import Caller
from hybrid_wdp.web.sales.sale import Sale

SUFFIX = ".db"
LONGEST_NAME = 60
_NAME = re.compile(r'[^\W_][^/\\:*?"<>|%#]*(?<![ .])')
#: On Windows these are devices, in any folder and with any suffix.
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\..*)?", re.I)


def is_name(name: str) -> bool:
    """Whether this can only mean a file in the folder itself, on any system."""
    plain = len(name) <= LONGEST_NAME and name.isprintable() and _NAME.fullmatch(name)
    return bool(plain) and not _DEVICE.fullmatch(name)


class Sales:
    def __init__(self, folder: Path, owner_token: str) -> None:
        self._folder, self._owner_token = folder, owner_token
        #: Each sale that has been asked for, with the inode of its file, by its mark.
        self._held: dict[str, tuple[Sale, int]] = {}

    def listing(self) -> list[Fields]:
        """The latest first. No file is opened, so one that is damaged spoils nothing."""
        changed = {name: file.st_mtime for name in self._names() if (file := self._file(name))}
        return [
            {"name": name, "changed": datetime.fromtimestamp(changed[name], UTC).isoformat()}
            for name in sorted(changed, key=changed.__getitem__, reverse=True)
        ]

    async def create(self, name: object, terms: Fields) -> Sale:
        if not isinstance(name, str) or not is_name(name):
            raise InputError(
                f"{quote(name)} cannot name a sale's file; give up to {LONGEST_NAME} characters "
                "that start with a letter or a digit, end in no full stop, and hold none of "
                '/ \\ : * ? " < > | % #'
            )
        if os.path.lexists(path := self._path(name)):
            raise Refusal(409, f"there is a sale named {quote(name)} already")
        await asyncio.to_thread(lambda: live_requests.create(path, terms).close())
        sale = self.named(name)
        # Otherwise a deleted sale's board would show a new sale of the same name.
        await sale.change_links(lambda live: live.set_board(token=secrets.token_hex(16)))
        return sale

    def named(self, name: str) -> Sale:
        sale = self._marked(tokens.sale_mark(name))
        if sale is None or sale.name != name:
            raise Refusal(404, f"there is no sale named {quote(name)}")
        return sale

    async def holder_of(self, token: str) -> Caller | None:
        sale = self._marked(token[: tokens.MARK_LENGTH])
        with contextlib.suppress(InputError):  # A stranger learns nothing of a damaged file.
            return await sale.guest(tokens.digest(token)) if sale else None
        return None

    def close(self, if_idle_for: float = 0) -> None:
        for sale, _ in self._held.values():
            sale.close(if_idle_for)

    def _marked(self, mark: str) -> Sale | None:
        if mark in self._held:
            sale, inode = self._held[mark]
            if (file := self._file(sale.name)) and file.st_ino == inode:
                return sale
            self._held.pop(mark)[0].retire()
        for name in self._names():
            if tokens.sale_mark(name) == mark and (file := self._file(name)):
                self._held[mark] = Sale(self._path(name), self._owner_token), file.st_ino
                return self._held[mark][0]
        return None

    def _names(self) -> list[str]:
        files = (file for file in os.listdir(self._folder) if file.endswith(SUFFIX))
        return [name for file in files if is_name(name := file.removesuffix(SUFFIX))]

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}{SUFFIX}"

    def _file(self, name: str) -> os.stat_result | None:
        """A symbolic link could lead out of the folder, and so is no sale."""
        try:
            file = self._path(name).lstat()
        except FileNotFoundError:
            return None
        return file if stat.S_ISREG(file.st_mode) else None
