"""Parses each stretch between commas, and then joins the stretches. It may miss parses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pygram.analysis.phases import BETWEEN, INSIDE, phased_backbone
from pygram.analysis.plan import Plan
from pygram.forest.parse import Answers
from pygram.parsers import Outcome, auto, chart
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import make
from pygram.text.commas import comma_kinds
from pygram.text.lattice import Lattice


def _phased_plan(plan: Plan, phases: int) -> tuple[Plan, dict[Any, Any]]:
    backbone, start = phased_backbone(plan.backbone.productions, plan.roots[0], phases)
    return Plan(plan.analysis, backbone, [start], {start: plan.given[plan.roots[0]]}), {}


def _three_phases(_: CompiledGrammar, plan: Plan) -> tuple[Plan, dict[Any, Any]]:
    return _phased_plan(plan, 3)


def _two_phases(_: CompiledGrammar, plan: Plan) -> tuple[Plan, dict[Any, Any]]:
    return _phased_plan(plan, 2)


def _with_segments(lattice: Lattice) -> Lattice:
    """`lattice` with each token as `w(inside, T)`, and a separating comma as `w(between, T)`."""
    path = next(lattice.paths())
    kinds = comma_kinds([edge.token for edge in path])
    separators = {(path[p].start, path[p].end) for p, kind in kinds.items() if kind == "separator"}
    return Lattice(
        replace(e, token=make("w", BETWEEN if (e.start, e.end) in separators else INSIDE, e.token))
        for e in lattice.edges
    )


def verdict(plan: Plan) -> str:
    """Whether this strategy can run a grammar, as `check` says it."""
    construct = plan.top_down_only or plan.first_procedure
    return f"always falls back to auto, for {construct.name}" if construct else "yes"


def parse(task: Task) -> Answers | Outcome:
    """What the three phases find or, if that is nothing, what `auto` does."""
    return _in_phases(task, _three_phases)


def parse_in_two_phases(task: Task) -> Answers | Outcome:
    """The paper's baseline, in which the rules of classes 1 and 2 run together."""
    return _in_phases(task, _two_phases)


def _in_phases(
    task: Task, phased_plan: Callable[[CompiledGrammar, Plan], tuple[Plan, dict[Any, Any]]]
) -> Answers | Outcome:
    if not (task.plan.top_down_only or task.plan.has_procedures):
        plan, built = task.prepared(phased_plan)
        phased = replace(task, plan=plan, _built=built, lattice=_with_segments(task.lattice))
        if (answers := chart.parse(phased)).count:
            return answers
    return auto.parse(task, prefers_chart=True)._replace(reason="the phases found no parse")
