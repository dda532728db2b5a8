"""The container of `.xls` files and of encrypted workbooks: Microsoft's compound file (MS-CFB)."""

import struct
from collections.abc import Sequence

_FIRST_SPECIAL_SECTOR = 0xFFFFFFFA
_ENTRY_BYTES, _MINI_SECTOR_BYTES = 128, 64
_STREAM = 2


class CompoundFile:
    """Named streams, each stored as a chain of sectors. A table gives each sector's successor."""

    def __init__(self, data: bytes) -> None:
        (shift,) = struct.unpack_from("<H", data, 30)
        directory, _, self._mini_limit, self._mini_table, _, more = _numbers(data[48:72])
        if shift not in (9, 12):
            raise ValueError("no such sector size")
        self._sectors = _cut(data, 2**shift)[1:]
        table_sectors = list(_numbers(data[76:512]))
        for _ in self._sectors:  # The bound ends a chain that is a circle.
            if more >= _FIRST_SPECIAL_SECTOR:
                break
            *listed, more = _numbers(self._sectors[more])
            table_sectors += listed
        table_sectors = [n for n in table_sectors if n < len(self._sectors)][: len(self._sectors)]
        self._table = _numbers(b"".join(self._sectors[n] for n in table_sectors))
        self._root, *entries = _cut(self._chain(directory), _ENTRY_BYTES)
        self._streams: dict[str, bytes] = {}
        for entry in entries:
            if entry[66] == _STREAM:
                name = entry[:64].decode("utf-16-le", "replace").partition("\0")[0]
                self._streams.setdefault(name.lower(), entry)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._streams

    def read(self, name: str) -> bytes:
        first, size = _numbers(self._streams[name.lower()][116:124])
        if size >= self._mini_limit:
            return self._chain(first)[:size]
        # Short streams share one stream, which has smaller sectors and a table of its own.
        sectors = _cut(self._chain(*_numbers(self._root[116:120])), _MINI_SECTOR_BYTES)
        return _chain(sectors, _numbers(self._chain(self._mini_table)), first)[:size]

    def _chain(self, first: int) -> bytes:
        return _chain(self._sectors, self._table, first)


def _chain(sectors: list[bytes], table: Sequence[int], sector: int) -> bytes:
    chain: list[bytes] = []
    while sector < _FIRST_SPECIAL_SECTOR:
        if len(chain) == len(sectors):
            raise ValueError("the chain is a circle")
        chain.append(sectors[sector])
        sector = table[sector]
    return b"".join(chain)


def _cut(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)
