"""Feature grammars with meanings, and NLTK's finer points, against NLTK itself."""

from itertools import islice, product

import nltk
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk.sem.logic import Expression, LogicalExpressionException

import pygram
from tests.support import STRATEGIES, data_file, run_pygram, swipl

SENTENCES = {
    "simple-sem": ["Angus gives a bone to every dog", "all dogs chase some girl", "a dogs bark"],
    "discourse": ["every boy does not chase the dog in a garden with Mary", "nobody is happy"],
    "sql0": ["What cities are located in China"],
    "sql1": ["What cities are in China and have populations above 1,000,000"],
    "storage": ["every girl chases a dog", "Angus gives a bone to every dog"],
}


def plain(value):
    """A value that compares equal up to the names of variables: NLTK renames the free ones too."""
    if isinstance(value, Expression):
        for variable in value.variables():
            value = value.replace(variable, Expression.fromstring("free"))
        return value
    if isinstance(value, nltk.sem.logic.Variable):
        return "?"
    if isinstance(value, dict):
        return {name: plain(part) for name, part in value.items()}
    if isinstance(value, frozenset):
        return type(value), sorted(map(plain, value), key=str)
    return (type(value), list(map(plain, value))) if isinstance(value, tuple | list) else value


def assert_same_meanings(source, sentence, strategy="auto"):
    source = source if "start" in source else "% start S\n" + source
    parser = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(source))
    theirs = [plain(tree.label().get("SEM")) for tree in parser.parse(sentence.split())]
    forest = pygram.loads(source, syntax="fcfg").parse(sentence.split(), strategy=strategy)
    assert forest.count() == len(theirs)
    for parse in forest:
        theirs.remove(plain(parse.tree.to_nltk(features=True).label().get("SEM")))
    return forest


@pytest.mark.parametrize("strategy", ["auto", "bup", "chart", "glr"])
@pytest.mark.parametrize("name", SENTENCES)
def test_nltks_grammars_have_nltks_meanings(name, strategy):
    source = data_file(f"nltk_grammars/{name}.fcfg").read_text("utf-8")
    generated = islice(pygram.loads(source, syntax="fcfg").generate(seed=1, max_words=8), 4)
    for sentence in [*SENTENCES[name], *generated]:
        assert_same_meanings(source, sentence, strategy)


@pytest.mark.parametrize("name", ["simple-sem", "sql0", "storage"])
def test_a_converted_grammar_gives_the_same_meanings_in_plain_prolog(name, tmp_path):
    path, sentence = data_file(f"nltk_grammars/{name}.fcfg"), SENTENCES[name][0]
    run_pygram("convert", path, "-o", tmp_path / "g.pl")
    ours = [parse.term.args for parse in pygram.load(path).parse(sentence)]
    assert ours == [parse.term.args for parse in pygram.load(tmp_path / "g.pl").parse(sentence)]
    goal = f"main :- forall(phrase(s(M), {sentence.split()}), (numbervars(M), print(M)))."
    assert swipl((tmp_path / "g.pl").read_text("utf-8"), goal) == (
        str(ours[0][0]).replace("_1", "A").replace("_2", "B")
    )


@pytest.mark.parametrize(
    "rules",
    [
        "S[SEM=<fn(?a,?b)>] -> S[SEM=?a] S[SEM=?b]\nS[SEM=<a>] -> 'a'",
        "S[SEM=[C=<fn(?a,?b)>, L=(?x+?y)]] -> S[SEM=[C=?a, L=?x]] S[SEM=[C=?b, L=?y]]\nS[SEM=[C=<a>, L=(a)]] -> 'a'",
    ],
)
def test_meanings_do_not_defeat_packing(rules, tmp_path):
    (tmp_path / "g.fcfg").write_text(rules)
    run_pygram("convert", tmp_path / "g.fcfg", "-o", tmp_path / "g.pl")
    for name in ("g.fcfg", "g.pl"):
        forest = pygram.load(tmp_path / name).parse(["a"] * 30, timeout=20)
        assert forest.count() == 1002242216651368
        assert str(forest[10**12].term).count("fn(") == 29


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("whole", "first", "second"),
    [
        ("<?a(?b)>", r"<\P.\x.P(x)>", r"<\y.like(x,y)>"),  # The free x must not be captured.
        (r"<\x.?a(x,?b)>", r"<\y z.fn(y,z)>", "<x>"),
        ("<app(?a,?b)>", r"<\P.-P(j) & exists e.run(e) | (j != m)>", "<walk>"),
        ("<logic(?a) <-> iota x.?b(x)>", "<a>", r"<\x.x = k>"),
        ("{?a+?b+c}", "{b, a}", "{a, 2}"),
        ("(?a, ?b, {/})", "(1, (/))", "'x y'"),
        ("(?a + ?missing + ?b)", "(a, b)", "c"),
        ("[L=[?a, None], M=<?b(kim)>]", "a", r"<\x.fn(x)>"),
        ("(?a + ?b)", r"'it\'s'", r'"a\tb\u00e9"'),
    ],
)
def test_each_kind_of_value(whole, first, second, strategy):
    source = f"S[SEM={whole}] -> A[SEM=?a] B[SEM=?b]\nA[SEM={first}] -> 'a'\nB[SEM={second}] -> 'b'"
    assert assert_same_meanings(source, "a b", strategy)


@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        *product(["+F", "-F", "F=None"], ["F=1", "F=0", "F=true", "F='None'", "F=True", "F=None"]),
        ("F=[a,b]", "F=[a,?x]"), ("F=[a,b]", "F=[a]"), ("F=[a,b]", "F=[G=a]"), ("F={a,b}", "F={b,a,a}"),
        (r"F=<\x.fn(x)>", r"F=<\y.fn(y)>"), ("F=<a>", "F=a"), (r"F='\x41'", "F=A"), ("F=(1)", "F=1"),
        ("*slash*=N[]", "F=a"), ("F=(1)[G=a], H->(1)", "F=[G=?x], H=[G=b]"), ("a.b=c", "a.b=d"),
    ],
)  # fmt: skip
def test_values_meet_as_in_nltk(wanted, found):
    assert_same_meanings(f"S -> -NONE-[{wanted}]\n(1)-NONE-[{found}] -> 'a'", "a")


FEATURES = st.tuples(*[st.sampled_from(["a", "b", "?x", "?y"])] * 2).map(
    lambda v: "[F={},G={}]".format(*v)
)
ENTRIES = st.sampled_from(["[F=a,G=b]", "[F=a,G=a]", "[F=b]", "[G=b]", "[]"])


@settings(max_examples=60)
@given(
    st.lists(st.tuples(FEATURES, FEATURES), min_size=2, max_size=4), st.sets(ENTRIES, min_size=1)
)
def test_overlapping_rules_count_as_in_nltk(rules, entries):
    lines = ["S -> P", *(f"P{head} -> N{body}" for head, body in rules)]
    assert_same_meanings(
        "\n".join([*lines, *(f"N{entry} -> 'n'" for entry in sorted(entries))]), "n"
    )


PIECES = ["x", "y", "P", "fn", "(", ")", ",", "\\x.", "\\P ", "all y.", "-", " & ", " or ", " -> ", " = ", "P(x)", "fn(y)", "(\\x.fn(x,y))"]  # fmt: skip


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map(" ".join))
def test_any_expression_that_nltk_reads_means_the_same(text):
    try:
        wanted = Expression.fromstring(text).simplify()
    except LogicalExpressionException:
        return
    (parse,) = pygram.loads(f"S[SEM=<{text}>] -> 'a'", syntax="fcfg").parse("a")
    assert parse.tree.to_nltk(features=True).label()["SEM"] == wanted


def test_an_alternative_with_no_probability_has_none():
    with pytest.warns(pygram.GrammarWarning, match="2:1: an alternative of A has no probability"):
        grammar = pygram.loads("S -> A [0.5] | 'a' [0.5]\nA -> 'a' | 'b' [1.0]", syntax="pcfg")
    assert str(grammar.parse("a").best()[0].tree) == "(S a)"


def test_a_reduction_that_never_ends_is_an_error():
    grammar = pygram.loads(r"S[SEM=<(\P.P(P))(\P.P(P))>] -> 'a'", syntax="fcfg")
    with pytest.raises(pygram.PygramError):
        grammar.parse("a", timeout=1)[0].term  # noqa: B018


def test_the_features_of_a_dcg_are_numbered():
    label = pygram.load("english").parse("men live")[0].tree.to_nltk(features=True)[0].label()
    assert (label[nltk.featstruct.TYPE], label["ARG1"]) == ("noun_phrase", "plural")
