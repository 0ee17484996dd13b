"""The fewest constituents that cover an input, found as the best parse of a wider grammar."""

from __future__ import annotations

from dataclasses import replace

from pygram.analysis.grammar import Analysis
from pygram.analysis.plan import Plan, plan_for
from pygram.errors import UnsupportedError
from pygram.forest.parse import Parse, Reading, numbered
from pygram.forest.results import Fragment
from pygram.forest.tree import Tree
from pygram.grammar.model import Rule
from pygram.parsers import chart
from pygram.parsers.chart.open_chart import readings_by_score
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import Var, arguments, make, make_list, split_list
from pygram.text.lattice import Lattice

_ALL, _ONE = "$fragments", "$fragment"
_PIECE, _BARE_WORD, _LATER_RULE = -1e4, -1e2, -1e-4
"""Scores that prefer fewer fragments, then fewer bare words, and then earlier nonterminals."""


def _with_fragment_rules(compiled: CompiledGrammar, _: Plan) -> CompiledGrammar:
    """The grammar with rules by which any words parse, as a list of fragments.

    '$fragments' --> '$fragment' | '$fragments', '$fragment'.
    '$fragment' --> [Word] | s | np | ...
    """
    analysis = compiled.analysis
    model, symbols = analysis.model, list(analysis.model.rules_for)
    # A nonterminal that reads its caller's arguments means nothing on its own.
    readers = plan_for(
        analysis, symbols, {symbol: set(range(symbol[1])) for symbol in symbols}
    ).readers
    readers_only = {symbol for symbol in readers if symbol not in analysis.procedural}
    position = model.rules[0].position
    earlier, one, word = Var(), Var(), Var()
    rules = [
        Rule(make(_ALL, make_list([one])), make(_ONE, one), position),
        Rule(
            make(_ALL, make_list([one], earlier)),
            make(",", make(_ALL, earlier), make(_ONE, one)),
            position,
        ),
        Rule(make(_ONE, word), make_list([word]), position, score=_PIECE + _BARE_WORD),
    ]
    for number, (name, arity) in enumerate(symbols):
        if (name, arity) not in readers_only and name not in model.inline:
            call = make(name, *(Var() for _ in range(arity)))
            rules.append(
                Rule(make(_ONE, call), call, position, score=_PIECE + number * _LATER_RULE)
            )
    return CompiledGrammar(Analysis(replace(model, rules=model.rules + rules)), compiled)


def any_constituent(task: Task, lattice: Lattice) -> Task:
    """The task of parsing `lattice` as any one nonterminal of the grammar."""
    return task.prepared_for_grammar(_with_fragment_rules).task(
        make(_ONE, Var()), lattice, task.deadline.renewed()
    )


def fragments(task: Task) -> list[Fragment]:
    """The fewest constituents and bare words that cover the task's input, in order."""
    model = task.grammar
    if model.network:
        raise UnsupportedError("a transition network has no fragments", hint="use --trace")
    if not task.lattice.length:
        return []
    wider = task.prepared_for_grammar(_with_fragment_rules).task(
        make(_ALL, Var()), task.lattice, task.deadline.renewed()
    )
    path = readings_by_score(task.lattice)[0] if wider.plan.has_procedures else []
    if path:  # What runs top-down reads one path, and does not report its edges.
        wider.lattice = next(Lattice(path).one_path_each())
    answers = chart.parse(wider, logical=True)
    key, _, edges = next(answers.best())
    edges = path or edges
    values = split_list(arguments(answers.term(key))[0])[0][::-1]
    found, used = [], 0
    flat = replace(wider.grammar, inline={_ALL, *model.inline})
    pieces = Parse(Reading(answers, wider.start, flat, wider.lattice), key).tree.children
    for piece, value in zip(pieces, values, strict=True):
        assert isinstance(piece, Tree)
        (inner,) = piece.children
        shown = inner if isinstance(inner, Tree) else Tree("?", [inner])
        first, used = used, used + len(piece.leaves())
        found.append(Fragment(edges[first].start, edges[used - 1].end, shown, numbered(value)))
    return found
