import pytest

from tests.fuzzing import PARSERS, attempt


@pytest.mark.slow
@pytest.mark.parametrize("parser", PARSERS)
def test_any_input_gives_a_result_or_an_input_error(parser, tmp_path):
    count = 30 if parser in ("ods", "xls") else 200  # These two start a process for each input.
    accepted = [attempt(parser, number, tmp_path) for number in range(count)]
    assert any(accepted)
    assert parser == "stream" or not all(accepted)
