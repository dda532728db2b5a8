"""The secrets that links carry."""

import base64
import hashlib
import hmac
import os
import re
import secrets
import tempfile
from pathlib import Path

from hybrid_wdp.formats.source import shown
from hybrid_wdp.model.errors import InputError

OWNER_FILE = ".owner-token"
MARK_LENGTH = 12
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


def sale_mark(sale: str) -> str:
    """The start of every token of one sale. It says which file to look the token up in."""
    return digest(sale)[:MARK_LENGTH]


def bidder_token(sale: str) -> str:
    return sale_mark(sale) + secrets.token_urlsafe(32)


def board_token(sale: str, owner: str, salt: str | None) -> str:
    """It is derived, so that the owner can see it again and yet the sale's file holds no token."""
    signature = hmac.digest(owner.encode(), f"{sale}/{salt}".encode(), "sha256")
    return sale_mark(sale) + base64.urlsafe_b64encode(signature).decode().rstrip("=")


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
