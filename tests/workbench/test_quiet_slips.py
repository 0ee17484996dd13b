"""The slips that leave a grammar running, but wrong."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from tests.support import quietly, run_pygram

DCG = """\
s --> np(nom, N), vp(N).
np(C, N) --> det(C, N), noun(N).
vp(N) --> verb(N, C), np(C, _).
det(nom, sg) --> [der].
det(acc, sg) --> [den].
det(nom, pl) --> [die].
det(acc, pl) --> [die].
noun(N) --> [W], {lex(W, noun, N)}.
verb(sg, acc) --> [ruft].
verb(pl, acc) --> [rufen].
lex(wolf, noun, sg).
lex(wölfe, noun, pl).
"""
FCFG = """\
S -> NP[CASE=nom, AGR=?a] V[AGR=?a] NP[CASE=acc]
NP[CASE=?c, AGR=?a] -> Pro[CASE=?c, AGR=?a]
Pro[CASE=nom, AGR=[NUM=sg]] -> 'she' | 'he'
Pro[CASE=acc, AGR=[NUM=sg]] -> 'her' | 'him'
Pro[CASE=acc, AGR=[NUM=pl]] -> 'them'
Pro[CASE=nom, AGR=[NUM=pl]] -> 'they'
V[AGR=[NUM=sg]] -> 'sees'
V[AGR=[NUM=pl]] -> 'see'
"""
ATN = """\
state(s, [cat(n, setr(num, getf(num)), setr(type, dcl), to(v))]).
state(v, [cat(v, getf(num) = getr(num), to(end))]).
state(end, [pop(ok, getr(type) = dcl)]).
word(owl, n, [num=sg]).
word(owls, n, [num=pl]).
word(hoots, v, [num=sg]).
word(hoot, v, [num=pl]).
"""
WOODS = "(S (CAT N (EQ (GETF NUM) 'SG) (TO E)))\n(E (POP T T))\n(LEXICON (OWL N (NUM SG)))"
SOURCES = {"dcg": DCG, "fcfg": FCFG, "network": ATN, "atn": WOODS}


def doubts(source, syntax="dcg"):
    grammar = quietly(lambda: pygram.loads(source, syntax=syntax.replace("network", "dcg")))
    return [f for f in grammar.check().findings if f.kind in ("constant", "feature")]


@pytest.mark.parametrize("syntax", SOURCES)
def test_a_sound_grammar_draws_nothing(syntax):
    assert doubts(SOURCES[syntax], syntax) == []


@pytest.mark.parametrize(
    ("syntax", "right", "wrong", "line", "words"),
    [
        ("dcg", "np(nom, N)", "np(nmo, N)", 1, "nmo in argument 1; did you mean nom?"),
        ("dcg", "np(nom, N)", "np(gen, N)", 1, "it can be acc or nom"),
        ("dcg", "np(nom, N)", "np(N, nom)", 1, "are they swapped?"),
        ("dcg", "det(acc, sg)", "det(akk, sg)", 5, "did you mean acc?"),
        ("dcg", "det(acc, sg)", "det(sg, acc)", 5, "are they swapped?"),
        ("dcg", "verb(sg, acc)", "verb(sg, akk)", 9, "did you mean acc?"),
        ("dcg", "det(C, N), noun(N)", "det(N, C), noun(N)", 2, "N can never match"),
        ("dcg", "lex(W, noun", "lex(W, nuon", 8, "no clause for lex/3 can match nuon"),
        ("dcg", "noun, pl)", "noun, plural)", 12, "did you mean pl?"),
        ("fcfg", "Pro[CASE=acc", "Pro[CSAE=acc", 4, "CSAE is used only once; did you mean CASE?"),
        ("fcfg", "Pro[CASE=acc", "Pro[FALL=acc", 4, "did you mean CASE?"),
        ("fcfg", "V[AGR=[NUM", "V[AGR=[num", 7, "did you mean NUM?"),
        ("fcfg", "NP[CASE=acc]", "NP[CASE=akk]", 1, "CASE=akk; did you mean acc?"),
        ("fcfg", "V[AGR=[NUM=pl", "V[AGR=[NUM=plu", 8, "AGR.NUM=plu; did you mean pl?"),
        ("network", "getf(num) =", "getf(nmu) =", 2, "no word has the feature nmu"),
        ("network", "owl, n, [num", "owl, n, [nmu", 4, "used only once; did you mean num?"),
        ("network", "owl, n, [num=sg", "owl, n, [num(sg)", 4, "write num=sg"),
        ("network", "= getr(num)", "= plural", 2, "never plural; did you mean pl?"),
        ("network", "= dcl)]", "= decl)]", 3, "the register type is never decl"),
        ("atn", "GETF NUM", "GETF NUMBER", 1, "did you mean num?"),
    ],
)
def test_a_slip_is_found_at_its_line(syntax, right, wrong, line, words):
    found = doubts(SOURCES[syntax].replace(right, wrong, 1), syntax)
    assert [(f.position.line, f.is_problem) for f in found if words in f.message] == [(line, True)]


def test_a_feature_that_one_category_spells_differently_is_found():
    (found,) = doubts(ATN.replace("v, [num", "v, [number"))
    assert "no word of the category v has the feature num" in found.message


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("s --> a(agr(sg, thrid)). a(X) --> b(X). b(agr(sg, third)) --> [].", "mean third?"),
        ("s --> a([p=1, q=2, r=nno]). a([p=1, q=2, r=non]) --> [].", "mean non?"),
        ("s --> a(x, 2). a(x, 1) --> []. a(y, 2) --> [].", "these arguments together"),
        ("s --> a(dual). a(N) --> [a], {N = sg ; member(N, [pl])}.", "it can be pl or sg"),
        ("s --> ([a] ; a(y)). a(x) --> [a], !.", "it can be x"),
        ("s --> a(_{n: sg}). a(_{n: sg, c: nom}) --> [a].", "library(features)"),
    ],
)
def test_a_constant_is_followed_through_terms_and_goals(source, words):
    (found,) = doubts(source)
    assert words in found.message


@pytest.mark.parametrize(
    "source",
    [
        ":- dynamic k/1. s --> {k(b)}. k(a).",
        "s --> {assertz(k(b)), k(b)}. k(a).",
        "s --> \\+ a(y), ({k(b)} -> [x] ; a(_)). a(x) --> [a]. k(a).",
        "s --> a(sing), {G = a(sg)}, call(G). a(sing) --> [a]. a(sg) --> [b].",
        "s --> a(sing), t. t(X, Y) :- phrase(a(sg), X, Y), !. a(sing) --> [a]. a(sg) --> [b].",
        "s(N) --> a(N). s(sing) --> [x], s(sing). a(sing) --> [a]. a(sg) --> [b].",
        "s --> a(3). a(N) --> [a], {N is 1 + 2}.",
        "s(_{n: N}) --> a(_{n: N}). a(_{n: 1}) --> [a].",
        "state(s, [cat(n, getf(k) = b, to(s)), pop(x)]). word(W, n, F) :- e(W, F). e(a, [k=b]).",
    ],
)
def test_what_cannot_be_known_draws_nothing(source):
    assert doubts(source) == []


def test_what_may_be_meant_is_only_a_note():
    (unused,) = doubts(DCG + "det(gen, sg) --> [des].")
    (label,) = doubts(FCFG.replace("S ->", "S[MOOD=statement] ->"), "fcfg")
    assert not unused.is_problem and not label.is_problem


def test_rules_for_a_larger_lexicon_draw_nothing():
    frames = "".join(f"s --> verb(frame{letter}).\n" for letter in "abcdefghijklm")
    assert doubts(frames + "verb(framea) --> [go].") == []


@pytest.mark.parametrize("memo", [False, True])
def test_a_bup_file_is_checked_as_its_rules(memo):
    assert doubts(pygram.to_bup(DCG, memo=memo)) == []
    (found,) = doubts(pygram.to_bup(DCG, memo=memo).replace("[nom, N]", "[nmo, N]"))
    assert "did you mean nom?" in found.message and "nmo" in found.position.line_text


_ARGUMENT = st.sampled_from(["X", "Y", "_", "sg", "pl", "f(X)", "f(sg)"])
_RULE = st.tuples(_ARGUMENT, _ARGUMENT, st.lists(st.tuples(_ARGUMENT, _ARGUMENT), max_size=2))


@settings(max_examples=40)
@given(st.tuples(*[st.lists(_RULE, min_size=1, max_size=2)] * 3))
def test_a_rule_with_a_reported_constant_is_in_no_parse(levels):
    rules = ["s --> n0(_, _)."]
    for level, own in enumerate(levels):
        for first, second, calls in own:
            body = [f", n{level + 1}({one}, {other})" for one, other in calls if level < 2]
            rules.append(f"n{level}({first}, {second}) --> [w{len(rules) + 1}]{''.join(body)}.")
    source = "\n".join(rules)
    dead = {f"w{found.position.line}" for found in doubts(source)}
    prolog = quietly(pygram.loads, source)
    answers = prolog.query("phrase(s, Words)")
    assert not dead & {
        str(word) for answer in itertools.islice(answers, 500) for word in answer["Words"]
    }


def test_a_capitalised_word_draws_one_warning():
    (found,) = quietly(pygram.loads, "s --> [der, Wolf].").check().findings
    assert "write 'Wolf'" in found.message


def test_gulps_notation_points_to_named_features():
    with pytest.raises(pygram.GrammarError, match=r"library\(features\)"):
        pygram.loads("s --> np(per:3..num:N), vp(num:N).")


def test_a_colon_gives_a_feature_its_value():
    grammar = pygram.loads(ATN.replace("[num=", "[num:"))
    assert grammar.parse("owls hoot") and not grammar.parse("owls hoots")


def test_words_are_refused_for_a_grammar_that_is_not_korean(tmp_path):
    (tmp_path / "words.csv").write_text("owl,noun\n")
    done = run_pygram("parse", "english", "owl", "--words", tmp_path / "words.csv")
    assert done.returncode == 2 and "Korean tokenizer" in done.stderr
