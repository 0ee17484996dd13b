"""Clashes in a feature grammar that is too large for the plain chart of explanations."""

import pytest

import pygram

RULES = """S -> NP[NUM=?n, CASE=nom] VP[NUM=?n]
VP[NUM=?n] -> V[NUM=?n] NP[CASE=acc]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
NP[NUM=sg, CASE=nom] -> 'she'
NP[NUM=sg, CASE=acc] -> 'her'
Det[NUM=sg] -> 'this'
Det[NUM=pl] -> 'these'
N[NUM=sg] -> 'owl'
N[NUM=pl] -> 'owls'
V[NUM=sg] -> 'sees'
V[NUM=pl] -> 'see'
"""


@pytest.fixture(scope="module")
def small():
    return pygram.loads(RULES, syntax="fcfg")


@pytest.fixture(scope="module")
def large():
    """The same language, with some 15,000 more arguments in rules that no test sentence uses."""
    features = ", ".join(f"F{n}=?f{n}" for n in range(25))
    more = [f"X[{features}] -> 'x{n}' X[{features}] X[{features}]" for n in range(200)]
    return pygram.loads("\n".join([RULES, "VP[NUM=sg] -> X", "X -> 'x'", *more]), syntax="fcfg")


@pytest.mark.parametrize(
    ("sentence", "line", "feature"),
    [("she see her", 1, "NUM"), ("she sees she", 2, "CASE"), ("she sees this owls", 3, "NUM")],
)
def test_the_clash_is_the_one_that_the_plain_chart_finds(small, large, sentence, line, feature):
    (expected,) = small.parse(sentence).explain().reasons
    (found,) = large.parse(sentence).explain().reasons
    assert found.text == expected.text and f": {feature} is " in found.text
    assert found.position.line == line


def test_no_clash_is_blamed_where_the_categories_do_not_fit(large):
    explanation = large.parse("she her sees").explain()
    assert explanation.furthest == 1 and not explanation.reasons
