"""Parses each stretch between commas, and then joins the stretches. It may miss parses."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pygram.analysis.phases import BETWEEN, INSIDE, phased_backbone
from pygram.analysis.plan import Plan
from pygram.forest.parse import Answers
from pygram.parsers import chart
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
    path = next(lattice.paths())
    kinds = comma_kinds([edge.token for edge in path])
    separators = {(path[p].start, path[p].end) for p, kind in kinds.items() if kind == "separator"}
    return Lattice(
        replace(e, token=make("w", BETWEEN if (e.start, e.end) in separators else INSIDE, e.token))
        for e in lattice.edges
    )


def parse(task: Task, phases: int) -> Answers | None:
    """None if the phases find nothing, or cannot run this grammar."""
    if task.plan.top_down_only or task.plan.has_procedures:
        return None
    plan, built = task.prepared(_three_phases if phases == 3 else _two_phases)
    phased = replace(task, plan=plan, _built=built, lattice=_with_segments(task.lattice))
    answers = chart.parse(phased)
    return answers if answers.count else None
