import pytest

from tests.fuzzing import PARSERS, attempt


@pytest.mark.parametrize("parser", PARSERS)
def test_any_input_gives_a_result_or_an_input_error(parser, tmp_path):
    accepted = [attempt(parser, number, tmp_path) for number in range(200)]
    assert any(accepted)
    assert parser == "stream" or not all(accepted)
