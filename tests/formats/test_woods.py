"""The notation as Woods and Bates print it, and drawing and generating from a network."""

import os
from itertools import islice, product
from xml.etree import ElementTree

import pytest

import pygram
from pygram.drawing import graphviz
from tests.support import run_pygram

LEXICON = """(LEXICON (DOGS N (NUMBER PL)) (REX N (NUMBER SG)) (BIG ADJ) (OLD ADJ) (OLD N (NUMBER PL))
  (BARK V (NUMBER PL)) (BARKS V (NUMBER SG) (ROOT BARK)))"""
AGREEING = f"""
(S/ (PUSH NP/ (SETR SUBJ *) (SETRQ TYPE DCL) (TO S/NP)))
(S/NP (CAT V (AGREE (GETR SUBJ) (GETF NUMBER)) (SETR V *) (TO S/V)))
(S/V (POP (BUILDQ (S + + +) TYPE SUBJ V)))
(NP/ (CAT ADJ (ADDL ADJS *) (TO NP/)) (CAT N (SETR N *) (SETR NU (GETF NUMBER)) (TO NP/N)))
(NP/N (POP (BUILDQ (@ (NP #) + (+)) (GETR NU) ADJS N) T))
{LEXICON}
"""
AGREE = "agree([np, Own|_], Number) :- same(Own, Number). same(N, N)."


def results(source, sentence, **options):
    return [str(p["Result"]) for p in pygram.loads(source, syntax="atn", **options).parse(sentence)]


def test_a_test_may_be_defined_in_the_file_in_another_or_in_python(tmp_path):
    wanted = ["[s,dcl,[np,pl,old,big,dogs],bark]"]
    inline = f'{AGREEING}(PROLOG "\n{AGREE}")'
    assert results(inline, "big old dogs bark") == wanted
    assert results(inline, "dogs barks") == []
    in_python = {"agree/2": lambda subject, number: subject[1] == number}
    assert results(AGREEING, "big old dogs bark", predicates=in_python) == wanted
    (tmp_path / "g.atn").write_text(AGREEING)
    (tmp_path / "agree.pl").write_text(AGREE)
    assert pygram.load(tmp_path / "g.atn", rules=[tmp_path / "agree.pl"]).parse("rex barks")
    (tmp_path / "g.atn").write_text(inline)
    run_pygram("convert", tmp_path / "g.atn", "-o", tmp_path / "g.pl")
    assert [
        str(p["Result"]) for p in pygram.load(tmp_path / "g.pl").parse("big old dogs bark")
    ] == wanted


@pytest.mark.parametrize(
    ("actions", "value"),
    [
        ("(SETRQ X (A B))", "[a,b]"),
        ("(SETR X (CONS * '(A)))", "[old,a]"),
        ("(SETR X (CAR (CDR (APPEND '(A) '(B) '(C)))))", "b"),
        ("(SETR Y *) (SETR X (BUILDQ (@ (A) + (B *)) Y))", "[a,old,b,old]"),
        ("(SETR X (COND ((CAT V) 'VERB) ((CAT ADJ) 'BOTH) (T 'NOUN)))", "both"),
        ("(SETR X (OR (GETF CASE) (GETF NUMBER)))", "pl"),
        (
            "(COND ((NULLR X) (SETRQ X A) (ADDL Y 'B) (SETR X (CONS (GETR X) (GETR Y)))) (T (SETRQ X C)))",
            "[a,b]",
        ),
        ("(COND ((MEM * (NEW YOUNG)) (SETRQ X A) (HOLD 'NP *)) ((MEM (OLD)) (ADDR X 'B)))", "[b]"),
        ("(AND (WRD OLD) (EQUAL (LIST *) '(OLD))) (* A REMARK) (SETR X LEX)", "old"),
    ],
)
def test_forms_and_actions(actions, value):
    assert results(f"(S (CAT N {actions} (TO E))) (E (POP (GETR X))) {LEXICON}", "old") == [value]


def test_what_is_sent_and_lifted_may_be_quoted_or_conditional():
    source = f"""#| A Lisp file. |# (SETQ NET '((S (PUSH X (SENDRQ A ONE) (COND (NIL (SENDRQ A TWO))) (TO E)))
      (E (POP (GETR UP))) (X (MEM (REX DOGS) (COND ((EQ * 'REX) (LIFTR UP (GETR A)))) (TO Y))) (Y (POP NIL))))
      {LEXICON}"""
    assert (results(source, "rex"), results(source, "dogs")) == (["one"], ["[]"])


@pytest.mark.parametrize(
    ("arc", "token", "cause"),
    [
        ("(CAT N T (SETR X (LIST * (FOO *))) (TO S))", "FOO", "unknown form FOO"),
        ("(CAT N (EQ * (FOO *)) (TO S))", "FOO", "unknown form FOO"),
        ("(CAT N (SETT X *) (TO S))", "SETT", "unknown action SETT"),
        ("(CAT N (AND T (ODD-ONE *)) (TO S))", "ODD-ONE", "define odd_one/1"),
        ("(CAT N T (SETR X *))", "SETR", r"must end in \(TO STATE\)"),
    ],
)
def test_an_error_blames_its_own_token(arc, token, cause):
    with pytest.raises(pygram.GrammarError, match=cause) as raised:
        pygram.loads(f"(S {arc})", syntax="atn")
    assert raised.value.position.column == 4 + arc.index(token)


def test_generation_gives_every_sentence_shortest_first():
    grammar = pygram.loads(f'{AGREEING}(PROLOG "{AGREE}")', syntax="atn")
    words = ["dogs", "rex", "big", "old", "bark", "barks"]
    every = (" ".join(each) for size in range(4) for each in product(words, repeat=size))
    found = list(grammar.generate(max_words=3))
    assert sorted(found) == sorted(text for text in every if grammar.parse(text))
    assert found == sorted(found, key=lambda text: text.count(" "))
    assert len(set(islice(pygram.load("woods").generate(seed=1, max_words=8), 10))) == 10


def test_generation_ends_under_left_recursion():
    source = "(E (PUSH E (TO P)) (WRD A (TO F))) (P (WRD B (TO F))) (F (POP T) (JUMP F))"
    assert list(pygram.loads(source, syntax="atn").generate(max_words=3)) == ["a", "a b", "a b b"]


@pytest.mark.parametrize("has_graphviz", [True, False])
def test_a_partial_network_is_drawn_with_each_arc_and_test(has_graphviz, tmp_path):
    if has_graphviz and not graphviz.is_installed():
        pytest.skip("Graphviz is not installed")
    (tmp_path / "g.atn").write_text(
        "(S (CAT V (TRANS *) (TO Q)) (CAT AUX (TO Q)) (PUSH NP/ (TO Q)) (POP T (GETR V)))"
    )
    done = run_pygram("draw", tmp_path / "g.atn", env={"PATH": os.environ["PATH"] * has_graphviz})
    texts = {part.text for part in ElementTree.fromstring(done.stdout).iter()}
    assert {"CAT v", "if (TRANS *)", "CAT aux", "PUSH np", "if (GETR V)", "q", "np"} <= texts
    assert done.stdout.count("dasharray") == 2
    assert done.stdout.count("<path") >= 4


def test_a_picture_holds_what_its_name_says(tmp_path):
    done = run_pygram("draw", "woods", "-o", tmp_path / "x.png")
    assert (
        (tmp_path / "x.png").read_bytes()[:4] == b"\x89PNG"
        if graphviz.is_installed()
        else done.returncode == 2
    )
    assert run_pygram("draw", "woods", "-o", tmp_path / "x.jpg").returncode == 2
    assert not (tmp_path / "x.jpg").exists()
