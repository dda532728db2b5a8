import importlib

import pytest

import hybrid_wdp as wdp

# The package's own safe order, for the tests that import PuLP themselves.
importlib.import_module("hybrid_wdp.backends.cbc")


@pytest.fixture(params=["native", "cpsat", "cbc"])
def backend(request):
    return request.param


@pytest.fixture
def read_text(tmp_path):
    """Read an auction from text or bytes, saved under a name that says nothing of its format."""

    def read(content, **options):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return wdp.read(path, **options)

    return read
