"""Finds a clash in a feature grammar that is too large for the chart of earley.py.

The real chart finds every phrase bottom-up. A *near miss* is a rule that would join some of them if
one argument agreed. The near misses are added to a new chart, widest first, until there is a parse.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby, islice
from typing import Any, NamedTuple

from pygram.analysis.filters import ANYTHING
from pygram.forest.chart_answers import PackedAnswers
from pygram.grammar.productions import Call, Production, Word
from pygram.parsers.chart.unification import OpenUnification, UnificationChart, bottom_up_chart
from pygram.runtime.task import Task
from pygram.terms import Atom, Compound, Term, Var, arguments, make, make_list, split_list
from pygram.text.lattice import Edge
from pygram.workbench.earley import Fault, differences

_MOST_TRIED = 1500


class _NearMiss(NamedTuple):
    """A phrase that a chart can be given as found, and the clash that kept it from being so."""

    production: Production
    edge: Edge
    """Its span, with a score of -1 for each value that clashes."""
    fault: Fault

    @property
    def rank(self) -> tuple[float, int]:
        """Sorts the fewest clashes first, and then the widest."""
        return -self.edge.score, self.edge.start - self.edge.end


def _filled_chart(task: Task, compiled: UnificationChart, is_filtered: bool) -> OpenUnification:
    chart = OpenUnification(compiled, task, [ANYTHING] * (task.lattice.length + 1), is_filtered)
    for edge in task.lattice.edges:
        chart.add(edge, task.deadline)
    return chart


def _with_deciding_arguments(
    task: Task, like: Atom | Compound, values: dict[int, Term]
) -> Atom | Compound:
    """`like` with `values` for its deciding arguments, by their number among those."""
    deciding = sorted(task.plan.deciding.get((like.name, len(arguments(like))), ()))
    by_place = {deciding[number]: value for number, value in values.items()}
    return make(like.name, *(by_place.get(n, Var()) for n in range(len(arguments(like)))))


def _near_misses(task: Task, compiled: UnificationChart) -> list[_NearMiss]:
    """Every rule that would join phrases of the bottom-up chart, but for one argument."""
    productions = task.plan.for_chart

    def item_term(item: Any) -> Term:
        return (
            make("word", item.term)
            if type(item) is Word
            else compiled.category(item.term, item.symbol)
        )

    rules = (
        make("rule", n, compiled.category(p.head, p.symbol), make_list(map(item_term, p.items)))
        for n, p in enumerate(productions)
        if (kinds := set(map(type, p.items))) <= {Call, Word} and Call in kinds
    )
    reply = _filled_chart(task, compiled, False).near_misses(make_list(rules), task.deadline)
    found = []
    for miss in split_list(reply)[0]:
        parts: Any = arguments(miss)
        number, head, start, end, place, first, last, argument, wanted, had = parts
        production = productions[number]
        item: Any = production.items[place]
        sides = (
            _with_deciding_arguments(task, item.term, {argument - 1: value})
            for value in (wanted, had)
        )
        fault = Fault(production, item, next(sides), next(sides), first, last)
        whole = _with_deciding_arguments(task, production.head, dict(enumerate(arguments(head))))
        edge = Edge(start, end, Atom("miss"), score=-len(differences(wanted, had)))
        as_found = replace(production, head=whole, items=[Word(Var())], results=())
        found.append(_NearMiss(as_found, edge, fault))
    return found


def one_clash(task: Task) -> list[Fault]:
    """A clash without which the sentence would parse, if one can be found."""
    plan = task.plan
    if plan.is_context_free or plan.top_down_only or plan.has_procedures or plan.readers:
        return []
    compiled = task.prepared(bottom_up_chart)
    misses = _near_misses(task, compiled)
    misses.sort(key=lambda miss: miss.rank)
    faults = {id(edge): fault for _, edge, fault in misses}
    chart = _filled_chart(task, compiled, True)
    for _, batch in groupby(islice(misses, _MOST_TRIED), lambda miss: miss.rank):
        for production, edge, _ in batch:
            chart.add_constituent(production, edge, task.deadline)
        if root := chart.root():
            answers: PackedAnswers = task.answers(root, dict)
            _, _, path = next(answers.best())
            return [faults[id(edge)] for edge in path if id(edge) in faults]
    return []
