"""The `ignore` and `token` declarations."""

import pickle
import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram.grammar.lexer import LexerRule
from pygram.tokenizers import cut, patterns, tokenize
from pygram.tokenizers.code import pattern, scan
from pygram.tokenizers.words import Vocabulary
from tests.support import bup_answers

ANY = "all([T|Ts]) --> [T], all(Ts).\nall([]) --> [].\n"
SHOP = r"""% pygram: ignore("//.*")
% pygram: ignore("(?s)/\\*.*?\\*/")
% pygram: token(price, "\\$\\d+")
order([I|Is]) --> item(I), order(Is).
order([]) --> [].
item(Name-Price) --> [buy], thing(Name), [price(Price), ;].
item(free) --> [take, price("$0"), ;].
thing(tea) --> [tea].
"""
ORDER = "buy /* it's\n hot */ tea $12; // don't\ntake $0;"


def tokens(declarations, text):
    comments = "".join(f"% pygram: {each}\n" for each in declarations)
    return str(pygram.loads(comments + ANY).first(text).term.args[0])


@pytest.mark.parametrize(
    ("declarations", "text", "expected"),
    [
        (['ignore("#.*")'], "a # don't\n'#' b#", '[a,"#",b]'),
        (['token(n, "[0-9]+")'], "12 x3", '[n("12"),x3]'),
        (['token(kw, "if")', 'token(id, "[a-z]+")'], "if iffy", '[kw("if"),id("iffy")]'),
        ([r'token(nl, "\n")'], "a \r\n\nb", r'[a,nl("\n"),nl("\n"),b]'),
        ([r'token(a, "(x)\\1")', r'token(b, "(y)\\1")'], "yy xx", '[b("yy"),a("xx")]'),
        (['token(a, "(?i)x")', 'token(b, "y")'], "X Y", "[a(\"X\"),'Y']"),
        (['token(a, "(?P<n>x)"), token(b, "(?P<n>y)")'], "y x", '[b("y"),a("x")]'),
        ([r'ignore("^\\*.*")  % \d is no escape here'], "* a\nb * c\n* d", "[b,*,c]"),
        (['ignore("%.*")', 'ignore("\'.*")'], "a % b\nc ' d", "[a,c]"),
        (['ignore("#.*")'], "# nothing", "[]"),
    ],
)
def test_declared_rules_win_over_the_tokenizers_own(declarations, text, expected):
    assert tokens(declarations, text) == expected


def test_declarations_hold_in_the_order_of_the_file_and_through_expansion():
    text = '% pygram: token(a, "x")\n' + ANY + '% pygram: token(b, "x")\n'
    assert str(pygram.loads(text).first("x").term) == 'all([a("x")])'
    text = 'term_expansion(gone, []).\n% pygram: ignore("#.*")\ngone.\n' + ANY
    assert str(pygram.loads(text).first("x # y").term) == "all([x])"


@pytest.mark.parametrize(
    ("declaration", "cause"),
    [
        ('ignore("(")', "not a regular expression"),
        ('ignore("a{99999999999999999999}")', "not a regular expression"),
        ('ignore("[[:alpha:]]+")', "not a regular expression"),
        ('ignore("(?<=a+)b")', "not a regular expression"),
        ('ignore("")', "empty text"),
        ('token(a, "x*")', "empty text"),
        (r'token(a, "\\b")', "empty text"),
        ('token(a, "x|(?=y)")', "empty text"),
        (r'token(a, "[^\\s\\S]")', "never match"),
        ('token(a, "x(?!)")', "never match"),
        ('token(a, "(?!x)x")', "never match"),
        ('token(a, "$[a-z]+")', "never match"),
        ('token(a, "x^y")', "never match"),
        (r'token(a, "\d+")', "second backslash"),
        (r'ignore("\s+")', "second backslash"),
        (r'token(a, "(x)\1")', "second backslash"),
        ('token("x")', "cannot read"),
        ('token(Name, "x")', "cannot read"),
        ("ignore(3)", "cannot read"),
        ('ignore("x', "never closed"),
        ('tokenizer(chars), ignore("x")', "has chars"),
    ],
)
def test_a_bad_declaration_is_an_error_at_its_line(declaration, cause):
    with pytest.raises(pygram.GrammarError, match=cause) as raised:
        pygram.loads(f"{ANY}% pygram: {declaration}\n")
    assert raised.value.position.line == 3 and raised.value.hint


@pytest.mark.parametrize(
    "text", [r"a$\n^b", r"(?:x^)?y", r"[가-힣]", r"a\s*^b", r"(?s:a.^b)", "x$"]
)
def test_a_pattern_that_can_match_is_not_refused(text):
    assert not patterns.never_matches(re.compile(text, re.MULTILINE))


def test_the_lexer_serves_every_use_of_the_tokenizer():
    grammar = pygram.loads(SHOP)
    expected = 'order([tea-"$12",free])'
    assert str(pickle.loads(pickle.dumps(grammar)).first(ORDER).term) == expected
    assert [m.text for m in grammar.find(ORDER, "item(I)")] == [ORDER[:28], "take $0;"]
    assert grammar.complete("buy /* x */ ").words == ["tea"]
    assert grammar.complete("buy /* x ").words == []
    assert grammar.complete("take ").words == ["$0"]
    assert grammar.complete("buy tea $").open == ["price"]
    assert grammar.complete("buy tea x").open == []
    stream = grammar.stream()
    assert all(map(stream.feed, ORDER))
    assert str(stream.finish()[0].term) == expected


def test_a_translation_keeps_the_declarations():
    translation = pygram.to_bup(SHOP)
    assert set(SHOP.splitlines()[:3]) <= set(translation.splitlines())
    assert bup_answers(translation, "thing(T)", [["tea"]]) == [{"thing(tea)": 1}]


def test_a_string_with_no_end_has_a_position():
    with pytest.raises(pygram.InputError, match="has no end") as raised:
        pygram.loads(SHOP).parse("// it's\nbuy 'tea")
    assert (raised.value.position.line, raised.value.position.column) == (2, 5)


PATTERNS = [r"#.*", r"(?s)/\*.*?\*/", r"\n", r"^a+", r"a(?= b)", r"(a|b)\1", r"b+$", r"\bb#", " +a"]
RULES = st.lists(
    st.tuples(st.sampled_from([None, "t", "u"]), st.sampled_from(PATTERNS)), max_size=4
)
PIECES = ["a", "b", " ", "#", "/*", "*/", "\n", "\r\n", '"a #"']


def vocabulary_with(rules):
    declared = (LexerRule(name, re.compile(text, re.MULTILINE)) for name, text in rules)
    return Vocabulary(lexer_rules=tuple(declared))


def spans_by_trying_every_place(text, vocabulary):
    place = 0
    while place < len(text):
        found = [(m, r) for r in vocabulary.lexer_rules if (m := r.pattern.match(text, place))]
        match, rule = max(found, key=lambda each: each[0].end(), default=(None, None))
        match = match or pattern(vocabulary.words).match(text, place)
        if match and (rule is None or rule.name):
            yield match.span()
        place = match.end() if match else place + 1


@given(RULES, st.lists(st.sampled_from(PIECES[:-2]), max_size=12).map("".join))
def test_scanning_is_the_longest_declared_match_at_each_place(rules, text):
    vocabulary = vocabulary_with(rules)
    spans = [(start, end) for _, start, end in scan(text, vocabulary)]
    assert spans == list(spans_by_trying_every_place(text, vocabulary))


@given(RULES, st.lists(st.sampled_from(PIECES[:-1]), max_size=12).map("".join))
def test_a_stream_has_the_tokens_of_the_whole_text(rules, text):
    vocabulary, streamed, rest = vocabulary_with(rules), [], ""
    for character in [*text, ""]:
        (lattice,), rest = cut(rest + character, not character, "code", vocabulary)
        streamed += lattice.tokens()
    assert streamed == tokenize(text, "code", vocabulary).tokens()


@given(st.lists(st.sampled_from(["é", "한글", "x", '"é é"', "+"])), st.sampled_from([" ", "\r\n"]))
def test_offsets_are_into_the_text_as_it_was_given(words, space):
    typed = [unicodedata.normalize("NFD", word) for word in words]
    text, vocabulary = "\ufeff" + space.join(typed), Vocabulary()
    found = list(scan(text, vocabulary))
    assert [text[start:end] for _, start, end in found] == typed
    assert [token for token, _, _ in found] == tokenize(text, "code", vocabulary).tokens()
