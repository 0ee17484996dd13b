"""The bundled question-answering grammar, under every strategy and in plain SWI-Prolog."""

import pytest

import pygram
from pygram.resources import bundled_grammars
from tests.support import STRATEGIES, bup_answers, phrase_answers

ANSWERS = {
    "which planets have no moon": ["mercury", "venus"],
    "does every planet have a moon": "no",
    "how many moons orbit jupiter": 4,
    "who discovered every moon of mars": ["hall"],
    "which moons of jupiter that galileo discovered are larger than mercury": ["ganymede"],
    "is ganymede larger than every moon of saturn": "yes",
    "which planets have a moon that is larger than some planet": ["jupiter", "saturn"],
}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_questions_are_answered(strategy):
    planets = pygram.load("planets")
    assert planets.test(strategy=strategy)
    for question, wanted in ANSWERS.items():
        (parse,) = planets.parse(question, strategy=strategy)
        (found,) = planets.query("answer(Form, Answer)", values={"Form": parse["Form"]})
        assert found["Answer"] == wanted


def test_the_file_and_its_bup_translation_agree_in_plain_prolog():
    text, questions = bundled_grammars()["planets"].read_text("utf-8"), [q.split() for q in ANSWERS]
    plain = phrase_answers(text, "question(_)", questions)
    assert plain == bup_answers(pygram.to_bup(text), "question(_)", questions)
    assert all(plain)
