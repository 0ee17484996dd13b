"""A hint gives what is right in the notation of the file that it is about."""

import pytest

import pygram


@pytest.mark.parametrize("arrow", ["→", "⇒", "–>", "—>", "\uf0e0"])
@pytest.mark.parametrize(
    ("syntax", "rule", "right"),
    [("dcg", "s {} [a].", "-->"), ("cfg", "S {} 'a'", "->"), ("fcfg", "S[N=1] {} 'a'", "->")],
)
def test_the_arrow_that_a_hint_gives_mends_the_rule(arrow, syntax, rule, right):
    with pytest.raises(pygram.GrammarError) as caught:
        pygram.loads(rule.format(arrow), syntax=syntax)
    assert caught.value.hint.split()[-1] == right
    assert pygram.loads(rule.format(right), syntax=syntax).parse("a")


@pytest.mark.parametrize(
    ("syntax", "text"),
    [("dcg", "s --> [‘a’]."), ("cfg", "S -> ‘a’"), ("atn", "(S (WRD “a” (TO E))) (E (POP T))")],
)
def test_curled_quotes_are_named(syntax, text):
    # SWI-Prolog 10.1 reads them, so there it is a warning, which the tests raise.
    with pytest.raises((pygram.GrammarError, pygram.GrammarWarning), match="straight quotes"):
        pygram.loads(text, syntax=syntax)


@pytest.mark.parametrize(
    ("given", "meant", "text"),
    [
        ("dcg", "cfg", "# Birds.\nS -> N\nN -> 'a'"),
        ("dcg", "pcfg", "S -> 'a' [1.0]"),
        ("dcg", "fcfg", "S -> N[NUM=sg]\nN[NUM=sg] -> 'a'"),
        ("dcg", "atn", "(S (WRD A (TO E)))\n(E (POP T))"),
        ("cfg", "dcg", "s --> [a]."),
    ],
)
def test_a_grammar_in_another_notation_is_recognised(given, meant, text):
    with pytest.raises(pygram.GrammarError, match=f'syntax="{meant}"'):
        pygram.loads(text, syntax=given)
    assert pygram.loads(text, syntax=meant).parse("a")


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("dcg", "n --> [cats].\nv --> [nap].\ns(yes) --> n, v.\n"),
        ("cfg", "N -> 'cats'\nV -> 'nap'\nS -> N V\n"),
        ("fcfg", "N[A=1] -> 'cats'\nV[A=1] -> 'nap'\nS -> N[A=?a] V[A=?a]\n"),
    ],
)
def test_check_proposes_a_start_that_works_when_the_lexicon_comes_first(syntax, text):
    (finding,) = pygram.loads(text, syntax=syntax).check().findings
    assert (finding.kind, finding.position.line) == ("start", 3)
    mended = pygram.loads(finding.message.split("`")[1] + "\n" + text, syntax=syntax)
    assert mended.check() and mended.parse("cats nap")


def test_a_declared_start_is_not_questioned():
    report = pygram.loads("% pygram: start(n)\nn --> [cats].\ns --> n, n.").check()
    assert [finding.kind for finding in report.findings] == ["unreachable"]


@pytest.mark.parametrize("sentence", ["cats nap", "cats naps"])
def test_a_bare_register_means_what_getr_does(sentence):
    network = """(S (CAT N T (SETR SUBJ *) (SETR NUM (GETF NUMBER)) (TO V)))
        (V (CAT V (AGREE {num} (GETF NUMBER)) (SETR VERB *) (TO E)))
        (E (POP (LIST {subj} {verb}) {verb}))
        (LEXICON (CATS N (NUMBER PL)) (NAP V (NUMBER PL)) (NAPS V (NUMBER SG)))
        (PROLOG "agree(N, N).")"""

    def results(form):
        names = {name: form.format(name) for name in ("subj", "num", "verb")}
        grammar = pygram.loads(network.format(**names), syntax="atn")
        return [str(parse.term) for parse in grammar.parse(sentence)]

    assert results("{}") == results("(GETR {})")
    assert len(results("{}")) == (sentence == "cats nap")
