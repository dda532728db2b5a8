import warnings

import pytest

from tests.sheets.samples import SUPPLY


@pytest.fixture
def supply(tmp_path):
    def write(text=SUPPLY):
        (tmp_path / "supply.csv").write_text(text)
        return tmp_path / "supply.csv"

    return write


@pytest.fixture
def read_warned(read_text):
    def read(content, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return read_text(content, **options), "\n".join(str(w.message) for w in caught)

    return read
