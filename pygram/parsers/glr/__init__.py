"""GLR: Lee and Lee, "Multi-path LR parsing for nonsegmental words using one-pass strategy".

The LR parser runs on the grammar's backbone. Where arguments or goals have a say, they are the
conditions on what it finds: Prolog unifies them, keeping to the constituents of its forest.
"""

from __future__ import annotations

from dataclasses import replace

from pygram.analysis.backbone import Backbone
from pygram.analysis.builtins import Effect
from pygram.analysis.filters import Filters
from pygram.analysis.plan import Plan, refusal
from pygram.errors import UnsupportedError
from pygram.forest.packed import alternatives, nodes_below
from pygram.forest.parse import Answers
from pygram.grammar.productions import Goal
from pygram.parsers.chart import Allowed, unify
from pygram.parsers.chart.trie import Trie, build_trie
from pygram.parsers.glr.automaton import Automaton
from pygram.parsers.glr.stack import Stack
from pygram.runtime.task import CompiledGrammar, Task
from pygram.timing import without_collector


def _backbone_trie(_: CompiledGrammar, plan: Plan) -> Trie:
    """The trie of a plan's rules without their goals. Rules that then agree count once."""
    productions, filters = plan.for_chart, plan.filters
    if plan.has_procedures:  # Only tables, whose rules are plain ones.
        productions = plan.outline
        filters = Filters(Backbone(productions), plan.roots[0])
    bare = (replace(p, items=[i for i in p.items if not isinstance(i, Goal)]) for p in productions)
    return Trie(
        list({(p.symbol, *map(filters.number_of, p.items)): p for p in bare}.values()), filters
    )


def automaton_for(task: Task) -> Automaton:
    """The automaton of the task's plan. Raises UnsupportedError if LR cannot run it."""
    if construct := task.plan.lr_obstacle:
        cause = f"the glr strategy cannot honour {construct.name}"
        raise UnsupportedError(cause, construct.position, "use the auto strategy")
    trie = task.prepared(build_trie if task.plan.is_context_free else _backbone_trie)
    return task.derived(Automaton, trie)


def verdict(plan: Plan) -> str:
    """Whether this strategy can run a grammar, as `check` says it."""
    construct = plan.lr_obstacle
    return refusal(construct.name, construct.position) if construct else "yes"


def parse(task: Task) -> Answers:
    automaton = automaton_for(task)
    with without_collector():
        return answers(task, run(Stack(automaton), task))


def run(stack: Stack, task: Task) -> Stack:
    stack.take(task.lattice, task.deadline)
    return stack


def answers(task: Task, stack: Stack) -> Answers:
    """The parses on a stack that has taken all the input, less those that do not unify."""
    length = task.lattice.length
    root = stack.root(length)
    if not task.plan.is_context_free and (root or task.plan.effects & Effect.THROWS):
        used = set(map(id, nodes_below(root)))
        allowed = [Allowed(set(), set()) for _ in range(length + 1)]
        for (_, start, end), node in stack.constituents.items():
            if id(node) in used:
                _, production = next(alternatives(node))
                allowed[start].starting.add(production.symbol)
                allowed[end].ending.add(production.symbol)
        root = unify(task, allowed=None if task.plan.has_procedures else allowed).root
    return task.answers(root, stack.stats().copy)
