"""library(features): in pygram under every strategy, in plain swipl, and in translated files."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from tests.support import (
    LIBRARY_ON_PATH,
    ROOT,
    STRATEGIES,
    bup_answers,
    phrase_answers,
    run_pygram,
    run_python,
    swipl,
    terms,
)

DECLARATIONS = """:- use_module(library(features)).
:- features(agr, [number: [sg, pl], person: [1, 2, 3]]).
:- features(cat, [case: [nom, acc], agr]).
"""
RULES = """s(F) --> np(F), {F = cat{case: nom, agr: A}}, v(A).
np(cat{case: nom, agr: agr{number: sg, person: 1}}) --> [i].
np(cat{case: acc, agr: agr{number: sg, person: 1}}) --> [me].
np(cat{agr: agr{person: 2}}) --> [you].
np(cat{agr: agr{number: N, person: 3}}) --> [W], {noun(W, agr{number: N})}.
v(agr{number: sg, person: 3}) --> [sleeps].
v(agr{number: pl}) --> [sleep].
v(agr{number: sg, person: 1}) --> [sleep].
noun(kim, agr{number: sg}).
noun(sheep, agr{}).
"""
# A directive that Python does not imitate has SWI-Prolog load the file.
BY_PYTHON, BY_PROLOG = DECLARATIONS, DECLARATIONS + ":- true.\n"
LOADERS = pytest.mark.parametrize("opening", [BY_PYTHON, BY_PROLOG], ids=["python", "prolog"])
SENTENCES = [[n, v] for n in ("i", "me", "you", "kim", "sheep") for v in ("sleep", "sleeps")]


@pytest.fixture(scope="module")
def oracle():
    answers = phrase_answers(LIBRARY_ON_PATH + DECLARATIONS + RULES, "s(F)", SENTENCES)
    assert [sum(each.values()) for each in answers] == [1, 0, 0, 0, 1, 0, 0, 1, 1, 1]
    return answers


@LOADERS
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_gives_the_answers_of_plain_swipl(opening, strategy, oracle):
    grammar = pygram.loads(opening + RULES)
    assert [terms(grammar.parse(words, strategy=strategy)) for words in SENTENCES] == oracle


@LOADERS
def test_translated_files_need_no_library(opening, oracle, tmp_path):
    assert bup_answers(pygram.to_bup(opening + RULES), "s(F)", SENTENCES) == oracle
    (tmp_path / "g.pl").write_text(opening + RULES)
    converted = run_pygram("convert", tmp_path / "g.pl").stdout
    assert phrase_answers(converted, "s(F)", SENTENCES) == oracle


@LOADERS
def test_values_are_dicts_that_can_be_given_back(opening):
    grammar = pygram.loads(opening + RULES)
    found = grammar.first("you", "np(F)").values
    assert found == {"F": {"case": None, "agr": {"number": None, "person": 2}}}
    assert list(grammar.generate("np(F)", values=found)) == ["you"]
    assert not grammar.parse("me", "np(F)", values={"F": {"case": "nom"}})


def test_a_structure_keeps_its_names_apart_from_its_grammar():
    term = pygram.loads(DECLARATIONS + RULES).first("sleeps", "v(A)")["A"]
    assert pygram.to_python(pickle.loads(pickle.dumps(term))) == {"number": "sg", "person": 3}


def test_a_term_with_the_name_of_a_structure_is_no_structure():
    grammar = pygram.loads(DECLARATIONS + "s(agr(a, b), point{x: 1}) --> [].")
    assert list(grammar.first("").values.values()) == [("agr", "a", "b"), {"x": 1}]


@LOADERS
def test_structures_stand_in_start_terms_and_queries(opening):
    grammar = pygram.loads(opening + "% pygram: start(np(cat{case: acc}))\n" + RULES)
    assert grammar.parse("me") and not grammar.parse("i")
    assert grammar.parse("i", "np(cat{agr: agr{person: 1}})")
    assert [str(found["W"]) for found in grammar.query("noun(W, agr{number: pl})")] == ["sheep"]


@LOADERS
@pytest.mark.parametrize(
    ("structure", "message"),
    [
        ("agr{numbr: sg}", "(?s)agr has no feature numbr.*did you mean number"),
        ("agr{number: sq}", "(?s)sq is not a value of number.*did you mean sg"),
        ("cat{agr: agr{person: 4}}", "(?s)4 is not a value of person.*1, 2, 3"),
        ("arg{number: sg}", "no structure arg is declared; did you mean agr"),
    ],
)
def test_an_undeclared_name_is_an_error_at_its_line(opening, structure, message):
    with pytest.raises(pygram.GrammarError, match=message) as caught:
        pygram.loads(f"{opening}\ns --> [a], t({structure}).\nt(_) --> [].")
    assert caught.value.position.line == opening.count("\n") + 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":- features(a, [b]).\ns --> [].", "needs library"),
        (DECLARATIONS + ":- features(agr, [number]).\ns --> [].", "already declared"),
        (DECLARATIONS + ":- features(a, [b, b]).\ns --> [].", "declared twice"),
        (DECLARATIONS + ":- features(a, [b: c]).\ns --> [].", "cannot read this declaration"),
        (DECLARATIONS + "s(a{b: 1}) --> [].\n:- features(a, [b]).", "above its declaration"),
    ],
)
def test_a_wrong_declaration_is_an_error(text, message):
    with pytest.raises(pygram.GrammarError, match=message):
        pygram.loads(text)


def test_plain_swipl_reports_a_slip_too():
    program = (
        LIBRARY_ON_PATH + DECLARATIONS + "user:message_hook(error(E, _), error, _) :- print(E).\n"
    )
    assert "did you mean number" in swipl(program + "t(agr{numbr: sg}).", "main.")


def test_each_grammar_has_its_own_declarations():
    def grammar(features):
        opening = f":- use_module(library(features)).\n:- features(f, {features}).\n:- true.\n"
        return pygram.loads(opening + "s(f{a: 1}) --> [].")

    first, second = grammar("[a, b]"), grammar("[c, a]")
    assert list(first.first("").values.values()) == [{"a": 1, "b": None}]
    assert list(second.first("").values.values()) == [{"c": None, "a": 1}]


def test_a_clash_names_its_whole_path():
    rules = "s --> a(F), b(F).\na(cat{agr: agr{number: sg}}) --> [a].\nb(cat{agr: agr{number: pl}}) --> [b]."
    reason = pygram.loads(DECLARATIONS + rules).parse("a b").explain().reasons[0]
    assert reason.text.endswith("agr.number is sg against pl")
    rules = "S -> A[AGR=?a] B[AGR=?a]\nA[AGR=[GND=f]] -> 'a'\nB[AGR=[GND=m]] -> 'b'"
    reason = pygram.loads(rules, syntax="fcfg").parse("a b").explain().reasons[0]
    assert reason.text.endswith("AGR.GND is f against m")


def test_a_clash_shows_an_argument_that_no_caller_asks_for():
    rules = (
        "s --> np(dat, _).\nnp(C, G) --> d(C, G), n(G).\nd(nom, f) --> [die].\nn(f) --> [katze]."
    )
    reason = pygram.loads(rules + "\nd(dat, m) --> [dem].").parse("die katze").explain().reasons[0]
    assert "is np(nom,f)" in reason.text


FEATURES = st.dictionaries(st.sampled_from("abc"), st.sampled_from(["x", "y"]))
AGREEING = """:- use_module(library(features)).
:- features(f, [a: [x, y], b: [x, y], c]).
same(F, F) --> [].
"""


@given(FEATURES, FEATURES)
def test_structures_unify_as_those_of_nltk_do(left, right):
    from nltk import FeatStruct

    first, second = (", ".join(map(": ".join, each.items())) for each in (left, right))
    start = f"same(f{{{first}}}, f{{{second}}})"
    found = [pygram.to_python(p.term.args[0]) for p in pygram.loads(AGREEING).parse("", start)]
    unified = FeatStruct(left).unify(FeatStruct(right))
    assert found == ([] if unified is None else [dict.fromkeys("abc") | dict(unified)])


def test_the_german_grammar_finds_its_lexicon_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    german = pygram.load("german")
    assert german.parse("Wem helfen die Kinder?").count() == 1
    assert "case" in german.first("Wer schläft?").tree.to_latex(arguments=True)


def test_check_names_features_and_finds_a_dict_that_lacks_its_tag():
    rules = "s --> a(agr{number: sg}).\na(agr{number: sg}) --> [a].\na(_{number: sg}) --> [b]."
    report = pygram.loads(DECLARATIONS + rules).check()
    assert not report and "write its tag, as in agr{…}" in str(report)


@pytest.mark.parametrize("header", ["", ":- module(german, [s//0])."])
def test_a_grammar_with_deeply_indexed_facts_can_be_freed(header, tmp_path):
    (tmp_path / "german.csv").write_bytes((ROOT / "grammars/german.csv").read_bytes())
    (tmp_path / "g.pl").write_bytes(header.encode() + (ROOT / "grammars/german.pl").read_bytes())
    code = """import gc, pygram
grammar = pygram.load("g.pl")
print(*(grammar.first(text).tree.term for text in ("Wem helfen die Kinder?", "Wer bellt?")))
del grammar
gc.collect()
print(pygram.loads("s --> {true}.").parse("", strategy="topdown").count())"""
    done = run_python(code, cwd=tmp_path, env={"MALLOC_PERTURB_": "165", "PYTHONPATH": str(ROOT)})
    assert done.stdout.split() == ["s", "s", "1"]
