"""The secrets that links carry."""

import os
import re
import secrets
import tempfile
from pathlib import Path

from hybrid_wdp.formats.source import shown
from hybrid_wdp.model.errors import InputError

OWNER_FILE = ".owner-token"
_TOKEN = re.compile(rb"[A-Za-z0-9_-]{43,}")


def owner_token(folder: Path) -> str:
    """The folder's token, made at the first start. Only this user can read its file."""
    file = folder / OWNER_FILE
    if not file.exists():
        handle, draft = tempfile.mkstemp(dir=folder, prefix=".hybrid-wdp-", suffix=".tmp")
        with open(handle, "w") as stream:
            stream.write(secrets.token_urlsafe(32) + "\n")
            stream.flush()
            os.fsync(handle)
        os.replace(draft, file)
    if not _TOKEN.fullmatch(token := file.read_bytes().strip()):
        raise InputError(f"{shown(file)}: this holds no token; delete it to get a new one")
    return token.decode()
