"""Random small grammars give the same parses whichever way they are run."""

import random
from collections import Counter
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from tests.parsers import random_programs
from tests.support import STRATEGIES, backwards, bup_answers, parses, phrase_answers, quietly, terms

SENTENCES = [list(words) for length in range(4) for words in product("ab", repeat=length)]
NAMES = ["s", "t", "u"]
FACTS = "p(a). p(b). p(a). q(a, f(b)). q(b, _). first(X) :- p(X), !.\n"
PURE_GOALS = ["X = Y", "X = a", "p(X)", "q(X, Y)", "Y = f(Z)", "member(Y, [a, b])"]
READING_GOALS = ["var(X)", "nonvar(Y)", "X \\== Y", "X \\= a", "first(X)", "atom(Y)"]
CONTROL = ["!", "\\+ [a]", "\\+ u(X)", "([a] -> t(Y) ; [])", "(u(X) -> [] ; [b])", "([b], ! ; [])"]
MOST = settings(max_examples=max(60, settings.default.max_examples * 2 // 5))


def grammars(goals, control=(), arguments=("X", "Y", "Z", "_", "a", "b", "f(Z)")):
    def call(name):
        return (
            st.sampled_from(arguments).map(f"{name}({{}})".format) if arguments else st.just(name)
        )

    calls = st.sampled_from(NAMES).flatmap(call)
    words = st.sampled_from(["[a]", "[b]", "[a]", "[X]", "[a, b]"])
    extras = [f"{{{goal}}}" for goal in goals] + list(control)
    simple = st.one_of(words, calls, *([st.sampled_from(extras)] if extras else []))
    item = st.one_of(simple, simple, simple, st.builds("({} ; {})".format, simple, simple))
    body = st.lists(item, max_size=3).map(lambda items: ", ".join(items) or "[]")
    rules = [
        st.lists(st.builds("{} --> {}.\n".format, call(n), body), min_size=1, max_size=3)
        for n in NAMES
    ]
    return st.tuples(*rules).map(lambda groups: "".join(map("".join, groups)) + FACTS)


def _run(grammar, words, start, strategy):
    try:
        if strategy == "backwards":
            forest = backwards(grammar, words, start)
        else:
            forest = grammar.parse(words, start, strategy, timeout=20)
        return forest if forest.count() < 500 else None
    except pygram.UnsupportedError:
        return None
    except pygram.PrologError as error:
        assert "cyclic" in str(error) or "stack" in str(error)
        return None


def _check(source, start):
    grammar = quietly(pygram.loads, source)
    oracle = phrase_answers(source, start, SENTENCES)
    answers = []
    for words, expected in zip(SENTENCES, oracle, strict=True):
        if expected == "cyclic":
            return  # The grammar builds a cyclic term.
        forests = {s: _run(grammar, words, start, s) for s in (*STRATEGIES, "backwards")}
        found = {s: parses(forest) for s, forest in forests.items() if forest is not None}
        assert all(each == found["auto"] for each in found.values()), (words, found)
        if expected is not None and expected.total() < 500:
            assert forests["auto"] is not None, words
            assert terms(forests["auto"]) == expected, words
        answers.append(terms(forests["auto"]) if "bup" in found else None)
    for memo in (False, True):
        try:
            translation = pygram.to_bup(source, memo=memo)
        except pygram.UnsupportedError:
            return
        if "Leave the arguments" in translation and "a" in start:
            return
        for ours, theirs in zip(answers, bup_answers(translation, start, SENTENCES), strict=True):
            assert ours is None or theirs is None or ours == theirs, translation


@MOST
@given(grammars([], arguments=()))
def test_context_free_grammars(source):
    _check(source, "s")


@MOST
@given(grammars(PURE_GOALS), st.sampled_from(["s(T)", "s(a)"]))
def test_grammars_with_arguments_and_pure_goals(source, start):
    _check(source, start)


@MOST
@given(grammars(PURE_GOALS + READING_GOALS), st.sampled_from(["s(T)", "s(a)"]))
def test_grammars_whose_goals_read_their_arguments(source, start):
    _check(source, start)


@MOST
@given(grammars(["p(X)", "var(Y)"], CONTROL), st.sampled_from(["s(T)", "s(a)"]))
def test_grammars_with_cuts_conditions_and_negation(source, start):
    _check(source, start)


def _derivations(rules, symbols, words, depth):
    """Count by brute force. No derivation without a cycle is deeper than `depth`."""
    if not symbols:
        return int(not words)
    first, rest = symbols[0], symbols[1:]
    if first not in rules:
        return _derivations(rules, rest, words[1:], depth) if words[:1] == (first,) else 0
    total = 0
    for split in range(1, len(words) - len(rest) + 1) if depth else ():
        if after := _derivations(rules, rest, words[split:], depth):
            total += after * sum(
                _derivations(rules, body, words[:split], depth - 1) for body in rules[first]
            )
    return total


@given(
    st.fixed_dictionaries(
        dict.fromkeys(
            NAMES,
            st.lists(
                st.lists(st.sampled_from([*NAMES, "a", "b"]), min_size=2, max_size=3)
                | st.just(["a"]),
                min_size=1,
                max_size=4,
            ),
        )
    ),
    st.lists(st.sampled_from("aab"), min_size=1, max_size=6),
)
def test_left_recursive_counts_match_brute_force(rules, words):
    source = "".join(
        f"{name}({{0}}) --> {', '.join(f'{s}({{0}})' if s in rules else f'[{s}]' for s in body)}.\n"
        for name, bodies in rules.items()
        for body in bodies
    )
    expected = _derivations(rules, ["s"], tuple(words), len(words) + 1)
    counts = Counter()
    for argument in ("_", "k"):  # The Python chart, then the Prolog one.
        grammar = pygram.loads(source.format(argument))
        counts.update(
            grammar.parse(words, f"s({argument})", s).count() for s in ("chart", "bup", "glr")
        )
    assert counts == {expected: 6}


FEATURES = ("X, X", "X, Y", "a, X", "b, []", "_, 1", "f(a, _), Y", "f(b, g(a)), _", "f(_, g(b)), a")


@MOST
@given(grammars([], arguments=FEATURES), st.sampled_from(["s(T, U)", "s(a, T)"]))
def test_feature_grammars_whose_constants_sharpen_the_filters(source, start):
    _check(source, start)


def test_a_constant_that_clashes_keeps_a_rule_out_of_the_chart():
    rules = "s --> v({}), [x].  v(tr) --> [a].  v(intr) --> [a].  s --> [b], v(tr)."
    found = [
        pygram.loads(rules.format(arg)).parse("a x", strategy="chart").stats()
        for arg in ("tr", "_")
    ]
    assert [each["constituents"] for each in found] == [2, 3]


@settings(max_examples=max(120, settings.default.max_examples))
@given(st.integers(0, 10**9))
def test_programs_with_modules_expansions_closures_constraints_and_state(seed):
    program = random_programs.Program(random.Random(seed))
    assert random_programs.compare(program)[0] == [], program.files
