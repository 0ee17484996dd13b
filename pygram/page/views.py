"""What each view of the page shows, as values for its template."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pygram.api import Grammar
from pygram.drawing import networks
from pygram.drawing.spans import Arc, draw_arcs
from pygram.drawing.trees import draw_svg
from pygram.errors import PygramError, counted
from pygram.forest.arguments import Arguments
from pygram.forest.parse import Parse
from pygram.forest.results import Forest, NoSuchParseError, write_count
from pygram.forest.spans import Span, spans_of
from pygram.forest.tree import Tree
from pygram.grammar import network
from pygram.page.listing import Listing
from pygram.parsers import atn
from pygram.terms import Atom, Compound, Term, arguments
from pygram.text.files import read_source
from pygram.text.lattice import Edge
from pygram.translate.file import translate
from pygram.workbench.earley import Earley, TooMuchWorkError

_SECONDS, _MOST_ARCS, _MOST_LABELS = 10, 400, 4

Shown = dict[str, Any]


@dataclass
class Question:
    """What one request asks to see."""

    grammar: Grammar
    sentence: str
    start: Term | None
    strategy: str
    number: int
    other: int
    """The parse to compare with; 0 for the next."""
    listing: Listing
    shows_features: bool

    def forest(self) -> Forest:
        return self.grammar.parse(self.sentence, self.start, self.strategy, timeout=_SECONDS)

    def steps(self, strategy: str) -> str:
        return "\n".join(self.grammar.trace(self.sentence, self.start, strategy, timeout=_SECONDS))


def numbered_parse(forest: Forest, number: int) -> tuple[int, Parse]:
    """The parse with that number, counted from 1, or the first if there is no such parse."""
    try:
        return number, forest[number - 1]
    except NoSuchParseError:
        return 1, forest[0]


def _chosen(question: Question, forest: Forest) -> tuple[Parse | None, Shown]:
    """The parse that was asked for, or else why there is none."""
    if not forest:
        why = forest.explain()
        question.listing.blame(reason.position for reason in why.reasons)
        return None, {"problem": str(why)}
    number, parse = numbered_parse(forest, question.number)
    total = forest.count()
    return parse, {
        "number": number,
        "count": write_count(total),
        "has_more": number < total,
        "is_ambiguous": total > 1,
        "ran": forest.strategy,
    }


def _arcs_by_node(parse: Parse) -> dict[int, list[network.Arc]]:
    """By a node's `id`, the arcs of its run through a sub-network, or the CAT arc that made it."""
    runs: list[tuple[str, list[network.Arc]]] = [(parse.tree.label, [])]
    open_runs = [runs[0]]
    for arc in atn.arcs_taken(parse):
        open_runs[-1][1].append(arc)
        if arc.pushed:
            runs.append((arc.pushed, []))
            open_runs.append(runs[-1])
        elif arc.kind == "cat":
            runs.append((getattr(arc.label, "name", ""), [arc]))
        elif arc.kind == "pop":
            open_runs.pop()
    found = {}
    for node in parse.tree.subtrees():
        if run := next((run for run in runs if run[0] == node.label), None):
            runs.remove(run)
            found[id(node)] = run[1]
    return found


def _picture(question: Question, parse: Parse, differing: set[int] | None = None) -> Shown:
    """A tree whose nodes know their arguments and their rules."""
    label = Arguments(parse.tree).label
    arcs = _arcs_by_node(parse) if question.grammar._model.network else {}

    def attributes(node: Tree) -> dict[str, str]:
        made_by = arcs.get(id(node)) or filter(None, [node.rule()])
        return {
            "class": "node differs" if differing and id(node) in differing else "node",
            "tabindex": "0",
            "data-term": label(node),
            "data-rules": " ".join(str(question.listing.stretch(m.position)) for m in made_by),
        }

    term = question.grammar.write(parse.term) if isinstance(parse.term, Compound) else ""
    return {"svg": draw_svg([parse.tree], attributes, question.shows_features), "term": term}


def _trees(question: Question) -> Shown:
    forest = question.forest()
    parse, shown = _chosen(question, forest)
    if parse:
        shown["tree"] = _picture(question, parse)
        shown["differences"] = str(forest.explain()) if shown["is_ambiguous"] else ""
    return shown


def _differing(one: Tree, other: Tree) -> tuple[set[int], set[int]]:
    """The `id`s of the phrases that only one tree has or, failing those, that were built apart."""

    def by_span(tree: Tree) -> Iterator[tuple[Tree, object]]:
        return ((node, span) for node, span, _ in spans_of(tree))

    def by_making(tree: Tree) -> Iterator[tuple[Tree, object]]:
        return ((node, (span, parts, node.rule())) for node, span, parts in spans_of(tree))

    def by_term(tree: Tree) -> Iterator[tuple[Tree, object]]:
        return ((node, (span, str(node.term))) for node, span, _ in spans_of(tree))

    for keyed in (by_span, by_making, by_term):
        sides = [list(keyed(one)), list(keyed(other))]
        shared = {key for _, key in sides[0]} & {key for _, key in sides[1]}
        left, right = ({id(node) for node, key in side if key not in shared} for side in sides)
        if left or right:
            break
    return left, right


def _compare(question: Question) -> Shown:
    forest = question.forest()
    parse, shown = _chosen(question, forest)
    if not parse:
        return shown
    if not shown["is_ambiguous"]:
        alone = "There is only one parse, and so nothing to compare."
        return shown | {"remark": alone, "tree": _picture(question, parse)}
    wanted = question.other if question.other not in (0, shown["number"]) else shown["number"] + 1
    number, other = numbered_parse(forest, wanted)
    marks = _differing(parse.tree, other.tree)
    pair = [
        _picture(question, parse, marks[0]) | {"number": shown["number"]},
        _picture(question, other, marks[1]) | {"number": number},
    ]
    return shown | {"pair": pair, "differences": str(forest.explain())}


def _path(forest: Forest, parse: Parse | None) -> list[Edge]:
    """The edges that the parse went along, as far as their texts tell."""
    return (forest.lattice.path_spelling(parse.tree.leaves()) if parse else None) or []


def _phrases(question: Question) -> dict[tuple[int, int], dict[str, None]] | None:
    """The names of the phrases over each span, or None if there are too many to draw."""
    task = question.grammar._task(question.sentence, question.start, timeout=_SECONDS)
    for mode in ("bottom-up", "categories"):
        with suppress(TooMuchWorkError):
            found: dict[tuple[int, int], dict[str, None]] = {}
            for production, start, end in Earley(task, mode).finished():
                if not production.transparent:
                    found.setdefault((start, end), {})[production.head.name] = None
            return found if len(found) <= _MOST_ARCS else None
    return None


def _chart(question: Question) -> Shown:
    forest = question.forest()
    parse, shown = _chosen(question, forest)
    shown["steps"] = question.steps("chart")
    if (phrases := _phrases(question)) is None:
        return shown | {"remark": "This chart is too large to draw."}
    path = _path(forest, parse)
    ends = [0, *(edge.end for edge in path)]
    spans = (span for _, span, _ in spans_of(parse.tree)) if parse and path else ()
    used = {Span(span.label, ends[span.start], ends[span.end]) for span in spans}
    arcs = []
    for (start, end), labels in phrases.items():
        for is_used in (True, False):
            own = [label for label in labels if (Span(label, start, end) in used) == is_used]
            if len(own) > _MOST_LABELS:
                own[_MOST_LABELS:] = ["…"]
            if own:
                arcs.append(Arc(start, end, ", ".join(own), is_used))
    words = [Arc(e.start, e.end, e.text) for e in path or next(forest.lattice.paths(), [])]
    about = "Each arc is a phrase that the chart found."
    if used:
        about += " Those of this parse are blue."
    return shown | {"figure": draw_arcs(arcs, forest.lattice.length, words), "remark": about}


def _reading(edge: Edge) -> str:
    """The text with its tag, which a token such as `dogs/'NOUN'` has second."""
    tags = [tag.name for tag in arguments(edge.token)[1:2] if isinstance(tag, Atom)]
    return "/".join([edge.text, *tags])


def _lattice(question: Question) -> Shown:
    grammar = question.grammar
    lattice = grammar._task(question.sentence, question.start).lattice
    edges = [(edge, grammar.write(edge.token)) for edge in lattice.edges]
    if len(edges) > _MOST_ARCS:
        return {"edges": edges, "remark": "This lattice is too large to draw."}
    arcs = [Arc(edge.start, edge.end, _reading(edge)) for edge in lattice.edges]
    about = "Each path from the first position to the last is one way to read the text."
    return {"edges": edges, "figure": draw_arcs(arcs, lattice.length), "remark": about}


def _network(question: Question) -> Shown:
    drawn = question.grammar._model.network
    assert drawn is not None
    parse, shown = _chosen(question, question.forest()) if question.sentence.strip() else (None, {})
    taken = atn.arcs_taken(parse) if parse else []
    about = "A double ring marks a state that can POP. "
    if taken:
        about += "The arcs that this parse took are red."
    steps = "\n".join(f"{n:3}  {arc.state}: {arc.caption()}" for n, arc in enumerate(taken, 1))
    return shown | {
        "figure": networks.draw_svg(drawn, taken, downward=True),
        "remark": about,
        "steps": steps,
    }


def _suite(question: Question) -> Shown:
    """Each sentence of the grammar's own suite, the failures first."""
    grammar = question.grammar
    if not (path := grammar._own_suite()).is_file():
        example = "one sentence on each line, and * before each that must fail"
        return {
            "remark": f"There is no suite. Write {path.name} beside the grammar, with {example}."
        }
    run = grammar._suite_run(read_source(path), strategy=question.strategy, timeout=_SECONDS)
    result, rows = run.result(), []
    for case in run.cases:
        name = f"{run.name(case)}: "
        failure = next((each for each in result.failures if each.startswith(name)), "")
        rows.append((case, failure.removeprefix(name)))
    passed = result.total - len(result.failures)
    return {
        "remark": f"{passed} of {counted(result.total, 'sentence')} passed, in {path.name}.",
        "cases": sorted(rows, key=lambda row: not row[1]),
        "notes": result.notes,
        "unused": result.unused_rules,
    }


_VIEWS: dict[str, Callable[[Question], Shown]] = {
    "trees": _trees,
    "compare": _compare,
    "network": _network,
    "chart": _chart,
    "lattice": _lattice,
    "trace": lambda question: {"text": question.steps(question.strategy)},
    "bup": lambda question: {"text": translate(question.grammar._analysis, memo=False)},
    "suite": _suite,
}
OF_THE_GRAMMAR = ("bup", "suite")
"""The views that have nothing to do with the sentence."""


def views_of(grammar: Grammar) -> list[str]:
    lacking = ("chart", "bup") if grammar._model.network else ("network",)
    return [view for view in _VIEWS if view not in lacking]


def show(view: str, question: Question) -> Shown:
    if not question.sentence.strip() and view not in ("network", *OF_THE_GRAMMAR):
        return {}
    try:
        return _VIEWS[view](question)
    except PygramError as error:
        question.listing.blame([error.position])
        return {"problem": str(error)}
