"""Before Python 3.11.5, `re` matches a possessive group, such as `(?:ab)*+`, wrongly.

When a repetition fails part of the way, the match goes on from there. Debian 12 has Python 3.11.2.
The atomic group `(?>(?:ab)*)` means the same and is sound, as is a possessive single character.
"""

import ast
import re

import pytest

import pygram
from tests.support import ROOT, quietly

# A quantifier at the start of a piece of an f-string applies to whatever was filled in before it.
POSSESSIVE_GROUP = re.compile(r"(?:^|(?<!\\)\))(?:[*+?]|\{\d*,?\d*\})\+(?![#@])")


def possessive_groups(code):
    texts = (node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Constant))
    return [node.lineno for node in texts if POSSESSIVE_GROUP.search(_as_text(node.value))]


def _as_text(value):
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


@pytest.mark.parametrize("code", ["'(?:ab)*+'", "b'(a|bc)++'", "'(ab){1,3}+'", "f'{NAME}?+'"])
def test_a_possessive_group_is_noticed(code):
    assert possessive_groups(code) == [1]


def test_no_pattern_has_a_possessive_group():
    found = [
        f"{path}:{line}"
        for path in (ROOT / "pygram").rglob("*.py")
        for line in possessive_groups(path.read_text(encoding="utf-8"))
    ]
    assert not found, "write (?>(?:...)*) for (?:...)*+"


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("cfg", "S->A B\nA->'x'\nB->'y'\n"),
        ("cfg", "S -> A B\nA -> 'x' | 'x z'\nB -> 'y' # last\n"),
        ("cfg", "S -> A \\\n  B\nA -> 'x'\n\n# words\nB -> 'y'"),
        ("fcfg", "# top\nS->A[F=?f] B[F=?f] # rule\n\nA[F=u-v]->'x'\nB[F=u-v]->'y'\n"),
        ("dcg", "s --> [x, W], {w(W, _)}.\nw(z, [a, b]).\nw(y, [a, f(b)]).\nw(v, _).\n"),
    ],
)
def test_a_repetition_that_fails_part_of_the_way_takes_nothing(syntax, text):
    assert quietly(pygram.loads, text, syntax=syntax).parse("x y").count() == 1
