import gzip
import json

import pytest

from tests.fuzzing import LP, MPS, SATS
from tests.web.sheets.sheets import finished, started, uploaded


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "options", "value"),
    [
        (LP, {}, 8),
        (gzip.compress(MPS.encode()), {}, 6.5),
        (SATS, {}, 23.25),
        ("2 3\n4 5 6\n2\n1 2\n2\n2 3\n", {"format": "scp"}, 5),
    ],
    ids=["lp", "mps", "sats", "scp"],
)
def test_a_research_format_is_uploaded_and_cleared(site, content, options, value):
    path = started(site, {"files": {"bids": uploaded(site, content, "input")}, "options": options})
    assert json.loads(site.ask("GET", f"{finished(site, path)}/result.json").text)["value"] == value
