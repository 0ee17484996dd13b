"""How `auto` answers for a small deterministic DCG: Prolog's own search, on a short leash.

A chart costs several times what such a search does. The search may run where nothing can interrupt
it, so every predicate that it can call must be pure, and it is given only so many steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan
from pygram.forest.results import Answers
from pygram.forest.tree import Tree
from pygram.grammar.productions import Procedure
from pygram.parsers.prolog_grammar import PrologGrammar
from pygram.parsers.task import CompiledGrammar, Task
from pygram.terms import Atom, Term, arguments, make_list
from pygram.text.lattice import Edge

_MOST_RULES, _MOST_WORDS = 1000, 40


def _module_if_fit(compiled: CompiledGrammar, plan: Plan) -> PrologGrammar | None:
    analysis, (root,) = plan.analysis, plan.roots
    model = analysis.model
    if len(model.rules) > _MOST_RULES or model.has_weights or model.tabled or plan.top_down_only:
        return None
    if Procedure in analysis.outline.item_types or root in model.external:
        return None
    if analysis.loops_below(root) or analysis.program.flags:
        return None
    if plan.effects & ~(Effect.RAISES | Effect.LOOPS):
        return None
    compiled.module.compile_rules()
    compiled.module.autoload(analysis.purity.library_calls)
    return compiled.module


class _AtMostOne:
    """`found` is as only_parse/4 in prolog/topdown.pl gives it."""

    def __init__(self, found: Term, edges: tuple[Edge, ...]) -> None:
        self._found, self._edges = arguments(found), edges
        self.count = int(bool(self._found))

    def read(self, first: int) -> Iterator[tuple[Tree, Term]]:
        if first < self.count:
            yield self._tree(), self._found[0]

    def _tree(self) -> Tree:
        words = (edge.text for edge in self._edges)
        steps: Iterator[Any] = iter(self._found[1:])
        built: list[Any] = []
        for step in steps:
            if isinstance(step, Atom):
                start = len(built) - next(steps)
                built[start:] = [Tree(step.name, built[start:])]
            else:
                built.append(next(words))
        root: Tree = built[0]
        return root


def parse(task: Task) -> Answers | None:
    """None if the grammar is not fit for this, or the sentence is ambiguous or hard."""
    lattice = task.lattice
    if task.plan.is_context_free or lattice.length > _MOST_WORDS:
        return None
    module = task.prepared(_module_if_fit)
    if module is None or task.is_scored or not lattice.is_word_list:
        return None
    words = make_list([edge.token for edge in lattice.edges])
    found = module.call_briefly("pygram_topdown:only_parse", module.name, task.start, words)
    return None if found is None else _AtMostOne(found, lattice.edges)
