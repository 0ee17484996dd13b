"""A strategy that is added in one place is known everywhere."""

import pytest

import pygram
from pygram import strategies
from pygram.cli import main
from pygram.parsers import chart


@pytest.fixture
def outsider():
    def steps(task):
        yield from ((edge.start, f"look at {edge.text}") for edge in task.lattice.edges)

    def verdict(plan):
        return "no: left recursion" if plan.has_endless_left_recursion else "yes"

    strategies.register(strategies.Strategy("outsider", chart.parse, verdict, steps))
    yield
    del strategies.REGISTRY["outsider"]


def test_parse_trace_and_check_know_it(outsider):
    grammar = pygram.load("english")
    forest = grammar.parse("men sleep", strategy="outsider")
    assert (forest.strategy, forest.count()) == ("outsider", 1)
    assert grammar.trace("men sleep", strategy="outsider")[1].endswith("look at sleep")
    assert grammar.check().strategies["outsider"] == "yes"
    assert pygram.load("attachment").check().strategies["outsider"] == "no: left recursion"


def test_the_command_knows_it(outsider, capsys):
    arguments = ["parse", "english", "men sleep", "--strategy", "outsider", "--stats", "--trace"]
    assert main(arguments) == 0
    said = capsys.readouterr().err
    assert "strategy outsider" in said and "look at men" in said
    main(["check", "attachment"])
    assert "not under outsider: left recursion" in capsys.readouterr().out


def test_an_unknown_name_lists_those_there_are(outsider):
    with pytest.raises(pygram.InputError, match="glr, phased, two-phase, outsider"):
        pygram.load("english").parse("men sleep", strategy="fastest")
