"""A user's program over the whole interface. test_types.py runs it, and gives it to mypy."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pygram
from pygram import Atom, Compound, String, Term, Var, dependency, korean

SOURCE = """s(order(Item, Cost)) --> [buy], item(Item), {price(Item, Cost)}.
item(tea) --> [tea]."""


def price(item: str, cost: int | None) -> Iterator[tuple[str, int]]:
    yield item, 3


def split(text: str) -> list[str]:
    return text.split("_")


def describe(term: Term) -> str:
    match term:
        case Compound(name, args):
            return " ".join([name, *map(describe, args)])
        case Atom(name) | Var(name) | String(name):
            return name
        case _:
            return str(term + 0)


def use_forest(forest: pygram.Forest) -> list[object]:
    parse: pygram.Parse = forest[0]
    parses: list[pygram.Parse] = [*forest, *forest[:1], *forest.best(1)]
    tree: pygram.Tree = parse.tree
    words: list[str] = [*tree.leaves(), *forest.unknown_words, tree.label, forest.strategy]
    fragments: list[pygram.Fragment] = forest.fragments()
    terms: list[Term | None] = [parse.term, tree.term, *parse.bindings.values()]
    values: dict[str, Any] = parse.values
    pictures: list[str] = [forest.to_dot(), *(each.to_svg() for each in tree.subtrees())]
    numbers: list[float | None] = [forest.count(), parse.score, *forest.stats().values()]
    return [parses, words, fragments, terms, values, pictures, numbers, tree.span, tree.children]


def use_inputs(grammar: pygram.Grammar) -> None:
    lattice = pygram.Lattice([pygram.Edge(0, 1, "buy"), (1, 2, "tea")])
    sentences: list[pygram.Sentence] = ["buy tea", ["buy", Atom("tea")], lattice]
    with ThreadPoolExecutor(1) as executor:
        results: list[pygram.Result] = list(grammar.parse_many(sentences, executor=executor))
    assert [describe(result[0].term) for result in results] == ["s order tea 3"] * 3
    tokenizer: pygram.Tokenizer = split
    use_forest(grammar.parse("buy_tea", "s(T)", "chart", tokenizer=tokenizer, timeout=60))
    order = grammar.first("buy tea", "s(order(I, C))", values={"C": 3})["I"]
    assert pygram.to_python(order) == grammar.write(order) == "tea"
    assert next(grammar.query("price(tea, C)")) == {"C": 3}


def use_workbench(grammar: pygram.Grammar) -> None:
    matches: list[pygram.Match] = [*grammar.find("so a b"), *grammar.records("a b\n")]
    assert [(match.text, match.line, match.tree.label) for match in matches] == [
        ("a b", 1, "s")
    ] * 2
    completion: pygram.Completion = grammar.complete("a ")
    assert "b" in completion.words and not completion.is_sentence
    stream: pygram.Stream = grammar.stream()
    assert stream.feed("a ") and stream.expected() == ["b"] and not stream.finish()
    chart: pygram.Chart = grammar.chart(2)
    chart.add("b", 1)
    chart.add("a", 0)
    assert chart.forest() and chart.constituents()
    report: pygram.Report = grammar.check()
    assert report and not report.findings
    texts: list[str] = [*grammar.trace("a b"), next(grammar.generate(seed=1)), grammar.table()]
    assert all([*texts[-2:], pygram.to_bup("s --> [a]."), grammar.name])


def use_errors(grammar: pygram.Grammar) -> int:
    try:
        grammar.first("a a")
    except pygram.NoParseError as error:
        explanation: pygram.Explanation = error.explanation
        position: pygram.Position | None = explanation.position
        return position.column if position else 0
    except (pygram.GrammarError, pygram.InputError, pygram.ParseTimeoutError) as error:
        print(error.cause, error.hint)
    except (pygram.LeftRecursionError, pygram.UnsupportedError) as error:
        print(error.position)
    except pygram.PrologError as error:
        print(error.input_position)
    except (pygram.PygramError, pygram.GrammarWarning, pygram.InputWarning):
        raise
    return 0


def use_files(folder: Path) -> list[object]:
    """Only mypy reads this one, since it needs files and models."""
    grammar = pygram.load(folder / "g.pl", rules=[folder / "more.pl"], encoding="utf-8")
    suite: pygram.SuiteResult = grammar.test(folder / "suite.txt")
    rules: tuple[str, int] = grammar.acquire(["a b"], min_count=2)
    words: list[korean.Word] = korean.best("사과를 먹었다")
    parser: dependency.Parser = dependency.load()
    treebank: list[dependency.Sentence] = list(dependency.read_treebank(folder / "a.conllu"))
    return [suite, rules, words, parser, treebank, grammar.parse(folder / "input.txt")]


def main() -> None:
    use_inputs(pygram.loads(SOURCE, predicates={"price/2": price}))
    letters = pygram.loads("s --> [a], [b].")
    use_workbench(letters)
    assert use_errors(letters) == 3
