"""Says what stops a sentence whose categories fit: a clash, a failed goal, or a cut."""

from __future__ import annotations

from contextlib import suppress

from pygram.errors import PrologError
from pygram.forest.reports import Reason, quoted, some
from pygram.runtime.prolog_grammar import EndlessCycleError
from pygram.runtime.task import Task
from pygram.terms import Compound, Term, Var, arguments, indicator, make, write_term
from pygram.terms.structures import as_structure
from pygram.text.lattice import Edge
from pygram.workbench.earley import Earley, Fault, Overlooked, TooMuchWorkError, differences
from pygram.workbench.near_misses import one_clash

_ANY_FAULT = Overlooked.CLASHES | Overlooked.CONDITIONS | Overlooked.LOOKUPS
_LENIENCIES = (
    (1, Overlooked.CONDITIONS),
    (1, Overlooked.CLASHES),
    (1, _ANY_FAULT),
    (2, Overlooked.CLASHES),
    (3, _ANY_FAULT),
)
"""How many faults to overlook, and of which kinds. The simplest account is tried first, and a
condition that the author wrote out says more than a clash does."""
_MANY_ARGUMENTS, _SMALL_JOB = 10_000, 100


def is_large(task: Task) -> bool:
    """Whether the plain chart would run out of budget as soon as it looked at arguments."""
    plan = task.plan
    return (
        not plan.is_context_free
        and sum(len(p.items) * p.symbol[1] for p in plan.for_chart) > _MANY_ARGUMENTS
    )


def term_text(term: Term) -> str:
    """A term for a message, with `_` for each variable that the author did not name."""
    return write_term(term, name_of=lambda var: var.name if var.name[:1] != "_" else "_")


def reasons(task: Task, path: list[Edge]) -> list[Reason]:
    """What stops the words of `path` from parsing: the fewest faults that must be overlooked."""

    def described(chart: Earley | None, fault: Fault) -> Reason:
        words = [edge.text for edge in path if fault.start <= edge.start < fault.end]
        return _describe(task, chart, fault, words)

    if not is_large(task):
        try:
            for faults, kinds in _LENIENCIES:
                with suppress(PrologError):
                    chart = Earley(task, "bottom-up", faults, kinds)
                    if chart.parses:
                        fewest = min(chart.parses, key=len)
                        return [
                            described(chart, f) for f in fewest
                        ] or _blame_procedural_constructs(task, chart)
            return []
        except TooMuchWorkError:
            if len(task.plan.for_chart) * task.lattice.length < _SMALL_JOB:
                return []  # Only a cycle can have made so much work, and it would do so again.
    with suppress(EndlessCycleError, PrologError):  # The chart cannot hold every grammar.
        return [described(None, fault) for fault in one_clash(task)]
    return []


def _blame_procedural_constructs(task: Task, chart: Earley) -> list[Reason]:
    """The cuts and negations that a chart met, for a sentence that parses without them."""
    met = dict.fromkeys(indicator(production.rule.head) for production, _, _ in chart.finished())
    constructs = [task.analysis.procedural[s] for s in met if s in task.analysis.procedural]
    return [Reason(c.position, f"{c.name} here may be what rules it out") for c in constructs[:3]]


def _describe(task: Task, chart: Earley | None, fault: Fault, words: list[str]) -> Reason:
    """A fault over `words`, as a sentence about its place in the grammar."""
    is_start = chart is not None and fault.production is chart.top
    position = None if is_start else fault.production.position_of(fault.item)
    rule = "the start term" if is_start else f"the rule for {fault.production.rule.head.name}"
    over = quoted(words) if words else "no words"
    if fault.found is None:
        text = f"in {rule}, over {over}, the goal {term_text(fault.wanted)} fails"
        near = _near_facts(task, chart, fault.wanted) if chart else []
        return Reason(position, f"{text}; the facts have {some(near, 3)}" if near else text)
    assert isinstance(fault.found, Compound)
    features = task.grammar.features
    clashes = [
        f"{_name_of_place(task, fault, path)} is {term_text(wanted)} against {term_text(found)}"
        for wanted, found, path in differences(fault.wanted, fault.found)
        if path
    ]
    detail = f": {'; '.join(clashes[:3])}" if clashes else ""
    if features:
        return Reason(position, f"{rule} cannot take {over} as its {fault.found.name}{detail}")
    return Reason(
        position,
        f"{rule} needs {term_text(fault.wanted)}, but {over} is {term_text(fault.found)}{detail}",
    )


def _name_of_place(task: Task, fault: Fault, path: tuple[int, ...]) -> str:
    """A path of features such as `agr.gender`, or else the argument's variable or its number."""
    steps, features, term = [], [], fault.wanted
    for place in path:
        assert isinstance(term, Compound)
        steps.append((term.name, place))
        if structure := as_structure(term):
            features.append(list(structure.values)[place])
        term = term.args[place]
    if name := task.grammar.features.path(steps) if task.grammar.features else ".".join(features):
        return name
    written = arguments(fault.item.term)[path[0]]
    if isinstance(written, Var) and not written.name.startswith("_"):
        return written.name
    return f"argument {path[0] + 1}"


def _near_facts(task: Task, chart: Earley, goal: Term) -> list[str]:
    """The facts that differ from a failed lookup in one argument, other than the first."""
    if not (isinstance(goal, Compound) and task.analysis.program.is_lookup(goal)):
        return []
    args = goal.args
    relaxed = (make(goal.name, *args[:n], Var(), *args[n + 1 :]) for n in range(1, len(args)))
    return [term_text(fact) for other in relaxed for fact in chart.solve(other) or ()]
