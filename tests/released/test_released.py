"""What was written against a release, or stored with one, keeps working."""

import pytest

from tests.released import program, program_1a89e9e


@pytest.mark.parametrize("part", program.PARTS, ids=lambda part: part.__name__)
def test_a_program_written_against_d4dc96a_runs(part):
    part()


@pytest.mark.parametrize("part", program_1a89e9e.PARTS, ids=lambda part: part.__name__)
def test_a_program_written_against_1a89e9e_runs(part):
    part()
