"""What Jupyter shows, asked of IPython's own formatter."""

import pickle
from html import unescape
from xml.etree import ElementTree

import pytest
from IPython.core.formatters import DisplayFormatter

import pygram
from pygram import dependency
from pygram.cli import main
from pygram.resources import bundled_grammars


def shown(value, kind="text/html"):
    return DisplayFormatter().format(value)[0][kind]


def labels(value):
    return {
        text.strip() for text in ElementTree.fromstring(shown(value, "image/svg+xml")).itertext()
    }


def test_a_forest_says_how_many_parses_it_has_and_shows():
    grammar = pygram.load("attachment")
    many = shown(grammar.parse("i saw a man" + " in the park" * 3))
    assert "14 parses, of which 5 are shown" in many and many.count("<svg") == 5
    assert "<p>1 parse</p>" in shown(grammar.parse("i saw a man"))


def test_a_parse_shows_its_term_as_text():
    parse = pygram.loads("s(W) --> [W].").parse(["<b>"])[0]
    for each in (parse, pickle.loads(pickle.dumps(parse))):
        assert "<b>" not in shown(each) and "s('<b>')" in unescape(shown(each))


def test_a_failed_forest_says_why():
    assert "plural against singular" in shown(pygram.load("english").parse("all men loves mary"))


@pytest.mark.parametrize("name", bundled_grammars())
def test_a_grammar_or_a_network_draws_itself(name):
    grammar = pygram.load(name)
    assert grammar.start.name in labels(grammar)


def test_a_dependency_tree_draws_itself():
    assert {"철수가", "책을"} <= labels(dependency.load().parse("철수가 책을 읽는다."))


def test_a_start_term_with_no_arguments_is_left_out():
    assert "<pre" not in shown(pygram.loads("s --> [a].").first("a"))


def test_a_caret_has_a_font_of_one_width_and_hangul_takes_two_columns():
    forest = pygram.loads("s --> [나는, 간다].").parse("나는 <b>")
    for value in (forest, forest.explain()):
        html = shown(value)
        assert "font-family: monospace" in html and "<b>" not in html
        assert html.count("width: 2ch") == len("나는")


@pytest.mark.parametrize("command", ["check", "test"])
def test_a_report_is_shown_as_the_command_prints_it(command, capsys):
    main([command, "english"])
    printed, report = capsys.readouterr().out.strip(), getattr(pygram.load("english"), command)()
    assert shown(report, "text/plain") == printed and printed in unescape(shown(report))
