import math
import shutil
import subprocess
from itertools import product
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from benchmarks import atn as benchmark
from tests.support import quietly, run_pygram, swipl, terms

PAPER = """\
; The sentence network.
((S/ (PUSH NP/ T (SETR SUBJ*) (SETR TYPE (QUOTE DCL)) (TO Q1))
     (CAT AUX T (SETR AUX *) (SETR TYPE (QUOTE Q)) (TO Q2)))
 (Q1 (CAT V T (SETR AUX NIL) (SETR V *) (TO Q4))
     (CAT AUX T (SETR AUX *) (TO Q3)))
 (Q2 (PUSH NP/ T (SETR SUBJ *) (TO Q3)))
 (Q3 (CAT V (AND (GETF UNTENSED) (NOT (EQ (GETR AUX) 'IS))) (SETR V *) (TO Q4)))
 (Q4 (POP (BUILDQ (S+++ (VP+)) TYPE SUBJ AUX V) T)
     (PUSH NP/ T (SETR VP (BUILDQ (VP (V+) *) V)) (TO Q5)))
 (Q5 (POP (BUILDQ (S++++) TYPE SUBJ AUX VP) T))
 (NP/ (CAT DET T (ADDR PARTS *) (TO Q6)) (CAT NPR T (ADDR PARTS *) (TO Q7)))
 (Q6 (CAT ADJ T (ADDR PARTS *) (TO Q6)) (CAT N T (ADDR PARTS *) (TO Q7)))
 (Q7 (POP (APPEND (LIST (QUOTE NP)) (GETR PARTS)) T)))
(LEXICON (JOHN NPR) (THE DET) (RED ADJ) (CAR N) (BARN N) (DID AUX)
         (WASHED V (ROOT WASH)) (COLLAPSE V UNTENSED))
"""


def results(source, sentence, **options):
    return sorted(str(parse["Result"]) for parse in pygram.loads(source).parse(sentence, **options))


@pytest.mark.parametrize(
    ("sentence", "structure"),
    [
        (
            "John washed the car",
            "[s,dcl,[np,[npr,john]],[],[vp,[v,washed],[np,[det,the],[n,car]]]]",
        ),
        (
            "Did the red barn collapse?",
            "[s,q,[np,[det,the],[adj,red],[n,barn]],did,[vp,[v,collapse]]]",
        ),
        ("What did John wash?", "[s,q,[np,[npr,john]],did,[vp,[v,wash],[np,[wh,what]]]]"),
        (
            "The car was washed by John.",
            "[s,dcl,[np,[npr,john]],was,[vp,[v,washed],[np,[det,the],[n,car]]]]",
        ),
        ("John the car washed", None),
        ("What did John wash the car", None),
        ("Does the boys sleep ?", None),
        ("a boys sleep", None),
    ],
)
def test_woods(sentence, structure):
    assert [str(p["Result"]) for p in pygram.load("woods").parse(sentence)] == [structure] * bool(
        structure
    )


def test_woods_agrees_with_its_equivalent_dcg():
    network, dcg = pygram.load("woods"), benchmark.equivalent_dcg()
    slots = [
        "what john cars",
        "was did washed",
        "john cars washed",
        "washed wash by in",
        "john by .",
    ]
    sentences = benchmark.SENTENCES + list(map(" ".join, product(*map(str.split, slots))))
    found = [terms(network.parse(sentence)) for sentence in sentences]
    assert found == [terms(dcg.parse(sentence, strategy="topdown")) for sentence in sentences]
    assert sum(map(bool, found)) > 12


def test_ambiguity_is_packed_and_failure_is_polynomial():
    grammar, sentence = pygram.load("woods"), "john saw the car" + " in the barn" * 30
    forest = grammar.parse(sentence, timeout=60)
    assert forest.count() == math.comb(62, 31) // 32
    assert str(forest[-1].term).count("[pp,") == 30
    assert not grammar.parse(sentence + " the", timeout=60)


def test_the_papers_notation_runs_and_converts(tmp_path):
    (tmp_path / "paper.atn").write_text(PAPER)
    assert (
        run_pygram("convert", tmp_path / "paper.atn", "-o", tmp_path / "paper.pl").returncode == 0
    )
    converted = (tmp_path / "paper.pl").read_text()
    assert converted.startswith("% The sentence network.\nstate(s, [\n    push(np, setr(subj, *),")
    assert swipl(converted, "main :- write(loaded).") == "loaded"
    for name in ("paper.atn", "paper.pl"):
        grammar = pygram.load(tmp_path / name)
        assert terms(grammar.parse("John washed the car")) == {
            "s([s,dcl,[np,john],[],[vp,[v,wash],[np,the,car]]])": 1
        }
        assert terms(grammar.parse("Did the red barn collapse ?")) == {
            "s([s,q,[np,the,red,barn],did,[vp,collapse]])": 1
        }
        assert not grammar.parse("did john washed")


END = "state(end, [pop(getr(r))]).\n"


@pytest.mark.parametrize(
    ("source", "sentence", "expected"),
    [
        # A failed arc's registers are undone.
        ("state(s, [wrd(a, setr(r, 1), to(dead)), wrd(a, to(end))]). state(dead, []).", "a", ["[]"]),
        # Each level has its own registers.
        ("state(s, [jump(t, setr(r, outer))]). state(t, [push(u, to(end))]). state(u, [wrd(a, setr(r, inner), to(end))]).", "a", ["outer"]),
        ("state(s, [push(end, sendr(r, down), setr(r, list(*, up)), to(end))]).", "", ["[down,up]"]),
        ("state(s, [push(t, to(end))]). state(t, [wrd([a, b], liftr(r, *), to(end))]).", "b", ["b"]),
        ("state(s, [tst(any, addr(r, *), to(s)), jump(end)]).", "x y", ["[x,y]"]),
        ("state(s, [cat(n, setr(r, getf(f)), jump(t))]). state(t, [wrd(a, to(end))]). word(a, n, [f]).", "a", ["true"]),
        ("state(s, [jump(t, * = a, setr(r, getf(f)))]). state(t, [tst(any, to(end))]). word(a, n, [f=1]).", "a", ["1"]),
        ("state(s, [wrd(a, setr(r, getf(f, b)), to(end))]). word(b, n, [f=2]).", "a", ["2"]),
        ("state(s, [wrd(a, member(X, [1, 2, 1]), setr(r, X), to(end))]).", "a", ["1", "2"]),
        ("state(s, [wrd(a, (true ; true), to(end))]).", "a", ["[]"]),
        ("state(s, [cat(n, setr(r, *), to(end))]). word(N, n) :- number(N).", "12", ["12"]),
        ("state(s, [cat(n, setr(r, buildq(np(*, +), q)), to(end))]).", "Zork/N", ["np('Zork',[])"]),
        ("state(s, [cat(n, setr(r, getf(f)), to(end))]). word(a, n, [f=1]). word(a, n, [f=2]).", "a", ["1", "2"]),
        # What is held must be used before its level pops, there or below.
        ("state(s, [wrd(a, hold(quote([np, x])), to(end))]).", "a", []),
        ("state(s, [wrd(a, hold(np, 1), hold(np, 2), to(t))]). state(t, [push(u, addr(r, *), to(t)), jump(end)]). state(u, [vir(np, setr(r, *), to(end))]).", "a", ["[1,2]", "[2,1]"]),
        # Left recursion.
        ("state(s, [push(s, setr(r, *), to(t)), wrd(a, setr(r, a), to(end))]). state(t, [wrd(b, setr(r, list(getr(r), b)), to(end))]).", "a b b", ["[[a,b],b]"]),
        # A popped value that a later test reads.
        ("state(s, [push(t, setr(r, *), to(u))]). state(u, [jump(end, getr(r) = y)]). state(t, [wrd(a, setr(r, x), to(end)), wrd(a, setr(r, y), to(end))]).", "a", ["y"]),
    ],
)  # fmt: skip
def test_arcs_actions_and_forms(source, sentence, expected):
    assert results(f"{source}\n{END}", sentence) == expected


def test_a_bound_start_and_a_start_in_another_network():
    grammar = pygram.load("woods")
    assert not grammar.parse("john slept", start="s([s, q|_])")
    assert str(grammar.parse("john slept", start="s([s, Type|_])")[0]["Type"]) == "dcl"
    assert str(grammar.parse("the car", start="np")[0].tree) == "(np (det the) (n car))"


def test_looking_ahead_in_a_lattice_keeps_to_one_path():
    source = "state(s, [jump(t, * = a)]). state(t, [tst(any, setr(r, *), to(end))]).\n" + END
    assert results(source, pygram.Lattice([(0, 1, "b"), (0, 1, "a")])) == ["a"]


def test_a_jump_cycle_counts_as_infinite():
    forest = pygram.loads(
        "state(s, [jump(t, addr(r, x)), wrd(a, to(end))]). state(t, [jump(s)]).\n" + END
    ).parse("a")
    assert (forest.count(), len(list(forest))) == (math.inf, 1)


@pytest.mark.parametrize(
    "arc", ["jump(s, addr(r, x))", "push(s, sendr(r, list(getr(r))), to(end))"]
)
def test_a_cycle_that_never_repeats_is_named_by_its_state(arc):
    grammar = pygram.loads(f"state(s, [{arc}, wrd(a, getr(r), to(end))]).\n{END}")
    with pytest.raises(pygram.UnsupportedError, match="<string>:1:.*the state s"):
        grammar.parse("a", timeout=60)


@pytest.mark.parametrize(
    ("arc", "words"),
    [
        ("cat(n, to(edn))", "no state edn.*did you mean end"),
        ("push(np, to(end))", "no state np"),
        ("pop(gter(r))", "unknown form gter.*did you mean getr"),
        ("pop(buildq([s, +, +], r))", "2 \\+ slots but 1 register"),
        ("cta(n, to(end))", "unknown arc cta"),
        ("cat(n, setr(r, *))", "must end in to"),
        ("cat(n, true, set(r, *), to(end))", "unknown action set"),
        ("cat(n, sendr(r, *), to(end))", "belongs on a push arc"),
        ("cat(n, [setr(r, *)], to(end))", "not a goal"),
    ],
)
def test_a_faulty_arc_is_an_error_at_load_with_its_line(arc, words):
    with pytest.raises(pygram.GrammarError, match=f"(?s)<string>:3:.*{words}"):
        pygram.loads(f"{END}state(s, [\n  {arc}\n]).")


@pytest.mark.parametrize(
    ("arc", "words"),
    [
        ("(PUSH S/T (TO S/))", "space before the test"),
        ("(POP (FOO X) T)", "unknown form FOO"),
        ("(POP X T)", "SETR X"),
        ("(POP (BUILDQ (S + +) X) T)", "slots"),
        ("(CAT N (ODD *) (TO S/))", "unknown test ODD"),
        ("(CAT N T (TO Q9))", "no state q9"),
        ("(CAT N T (TO S/)))", "unexpected \\)"),
    ],
)
def test_a_fault_in_woods_notation_has_its_line(arc, words):
    with pytest.raises(pygram.GrammarError, match=f"(?s)<string>:2:.*{words}"):
        pygram.loads(f"(S/\n  {arc})", syntax="atn")


def test_an_exception_in_a_test_names_its_arc():
    with pytest.raises(pygram.PrologError, match="<string>:3:.*unknown predicate odd/1"):
        pygram.loads(f"{END}% pygram: start(s(T))\nstate(s, [wrd(a, odd(*), to(end))]).").parse("a")


def test_the_trace_shows_states_arcs_and_registers():
    done = run_pygram("parse", "woods", "What did John wash?", "--trace", "--count")
    assert done.stdout == "1\n"
    for step in (
        "s takes CAT wh -> wh (line",
        "held np=[np,[wh,what]]",
        "q4 takes VIR np",
        "a parse",
    ):
        assert step in done.stderr


def test_drawings_hold_every_state(tmp_path):
    svg = ElementTree.fromstring(run_pygram("draw", "woods").stdout)
    assert {"s", "q5", "pp", "WRD by", "if getr(agentless)"} <= {
        text.text for text in svg.findall(".//{*}text")
    }
    run_pygram("draw", "woods", "-o", tmp_path / "woods.dot")
    assert '[label="q5", peripheries=2]' in (tmp_path / "woods.dot").read_text()
    if shutil.which("dot"):
        subprocess.run(["dot", "-Tsvg", tmp_path / "woods.dot"], check=True, capture_output=True)


STATES = st.sampled_from(["s", "t", "u", "v"])
ARCS = st.one_of(
    st.tuples(st.just("wrd"), st.sampled_from("ab"), STATES),
    st.tuples(st.just("cat"), st.sampled_from("xy"), STATES),
    st.tuples(st.just("push"), STATES, STATES),
    st.tuples(st.sampled_from(["pop", "pop", "jump"]), st.none(), STATES),
)
AS_ARC = {"pop": "pop(nil)", "jump": "jump({2})"}
AS_BODY = {"wrd": "[{1}], {2}", "cat": "{1}, {2}", "push": "{1}, {2}", "pop": "[]", "jump": "{2}"}


@given(st.fixed_dictionaries(dict.fromkeys("stuv", st.lists(ARCS, min_size=1, max_size=4))))
def test_a_random_rtn_has_the_counts_of_its_dcg(states):
    network = "".join(
        f"state({state}, [{', '.join(AS_ARC.get(a[0], '{0}({1}, to({2}))').format(*a) for a in arcs)}]).\n"
        for state, arcs in sorted(states.items())
    )
    rules = "".join(
        f"{s} --> {AS_BODY[a[0]].format(*a)}.\n" for s, arcs in sorted(states.items()) for a in arcs
    )
    rtn = pygram.loads(network + "word(a, x). word(a, y). word(b, y).")
    dcg = quietly(pygram.loads, rules + "x --> [a]. y --> [a] | [b].")
    for words in (list(w) for length in range(5) for w in product("ab", repeat=length)):
        forest = rtn.parse(words)
        assert forest.count() == dcg.parse(words).count(), words
        assert not forest or forest[0].tree.leaves() == words
