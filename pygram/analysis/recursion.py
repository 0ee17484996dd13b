"""Tells the left recursion that must loop from the kind that a cut or an argument may end.

`rows([]) --> eos, !` ends `rows --> row, rows` though a row may be empty, and `{N > 0}` ends a
countdown. Prolog runs those as they are written, so nothing needs to be done about them.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from pygram.analysis.backbone import Backbone
from pygram.analysis.modes import Places
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production
from pygram.graphs import cycles, reachable
from pygram.terms import Indicator, Term, Var, arguments, is_functor, term_key, unifiable, variables

_MOST_COMPARED = 200
"""A loop through more rules than this is taken to be real, without a look at its arguments."""


class _Step(NamedTuple):
    """A call that a production can make before it has taken a word."""

    production: Production
    place: int

    @property
    def call(self) -> Call:
        call = self.production.items[self.place]
        assert isinstance(call, Call)
        return call

    @property
    def before(self) -> list[Item]:
        return self.production.items[: self.place]


class Recursion:
    """Judges which left-recursive loops nothing can stop.

    `procedural` holds the nonterminals with cuts or conditions, `ground` the arguments that every
    caller gives a ground value, and `bound` those to which some caller gives any.
    """

    def __init__(
        self, outline: Backbone, procedural: Container[Indicator], ground: Places, bound: Places
    ) -> None:
        self._bound = bound
        self._outline, self._procedural, self._ground = outline, procedural, ground

    def endless(
        self, candidates: dict[Indicator, list[Indicator]], *, only_cycles: bool = False
    ) -> dict[Indicator, Production]:
        """The `candidates` that nothing stops, each with a production on its loop.

        The calls that may stop are taken out of each loop, and what is still a loop is endless.
        """
        by_loop: dict[int, list[_Step]] = {}
        for step in self._steps(candidates):
            if only_cycles and not any(
                c is step.call for c in self._outline.on_cycle(step.production)
            ):
                continue
            by_loop.setdefault(id(candidates[step.production.symbol]), []).append(step)
        found: dict[Indicator, Production] = {}
        for steps in by_loop.values():
            changes = any(map(self._changes_an_argument, steps))
            for step in _on_loops([step for step in steps if not self._may_stop(step, changes)]):
                found.setdefault(step.production.symbol, step.production)
        return found

    def _steps(self, candidates: dict[Indicator, list[Indicator]]) -> Iterator[_Step]:
        """The calls by which each of the `candidates` can begin with another of its loop."""
        for production in self._outline.productions:
            loop = candidates.get(production.symbol)
            for place, item in enumerate(self._outline.leading(production.items) if loop else ()):
                if isinstance(item, Call) and candidates.get(item.symbol) is loop:
                    yield _Step(production, place)

    def _changes_an_argument(self, step: _Step) -> bool:
        """Whether the call is given a value that is worked out, or is not the head's own."""
        worked_out = set(variables(*(i.term for i in step.before if isinstance(i, Goal))))
        own = list(map(term_key, arguments(step.production.head)))
        given = self._ground.get(step.call.symbol, ())
        return any(
            term_key(arg) not in own
            and (place in given or not worked_out.isdisjoint(variables(arg)))
            for place, arg in enumerate(arguments(step.call.term))
        )

    def _may_stop(self, step: _Step, changes: bool) -> bool:
        """Whether a call may end its loop. `changes` says that the loop changes an argument."""
        production, before = step.production, step.before
        has_cuts = production.symbol in self._procedural
        has_test = any(isinstance(item, Goal) and _can_fail(item.term) for item in before)
        if self._shrinks(step) or changes and (has_test or has_cuts):
            return True
        # Anything else is only at the same place again if all that came before it was empty.
        phrases = [item for item in before if not isinstance(item, Goal)]
        if not self._is_last(step):
            return False
        return has_test or bool(phrases) and (has_cuts or any(map(self._is_conditional, phrases)))

    def _shrinks(self, step: _Step) -> bool:
        """Whether the call is given a part of an argument, as in `a(s(N)) --> a(N)`.

        Before further words that is more likely a tree being built, so the argument must be ground.
        """
        places = self._bound if self._is_last(step) else self._ground
        own = arguments(step.production.head)
        wholes = [own[place] for place in places.get(step.production.symbol, ())]
        parts = set(variables(*(whole for whole in wholes if not isinstance(whole, Var))))
        return any(arguments(step.call.term)[p] in parts for p in places.get(step.call.symbol, ()))

    def _is_last(self, step: _Step) -> bool:
        return all(map(self._outline.may_be_empty, step.production.items[step.place + 1 :]))

    def _is_conditional(self, item: Item) -> bool:
        """Whether `item` may be empty at some places and not at others."""
        if not isinstance(item, Call):
            return True
        below = reachable(self._outline.left_corners, [item.symbol])
        empty = (p for p in self._outline.productions if p.symbol in below)
        return any(
            p.symbol in self._procedural or any(isinstance(i, Goal | Procedure) for i in p.items)
            for p in empty
            if all(map(self._outline.may_be_empty, p.items))
        )


def _can_fail(goal: Term) -> bool:
    return not (is_functor(goal, "is", 2) or is_functor(goal, "=", 2))


def _on_loops(steps: list[_Step]) -> list[_Step]:
    """The steps that lie on a loop. Arguments may break one of names, as in `np(2) --> np(1)`."""
    if len(steps) > _MOST_COMPARED:
        names: dict[Indicator, list[Indicator]] = {}
        for step in steps:
            names.setdefault(step.production.symbol, []).append(step.call.symbol)
        looping = cycles(names)
        return [
            step for step in steps if step.call.symbol in looping.get(step.production.symbol, ())
        ]
    graph = {
        step: [
            below
            for below in steps
            if below.production.symbol == step.call.symbol
            and unifiable(step.call.term, below.production.head)
        ]
        for step in steps
    }
    on_loop = cycles(graph)
    return [step for step in steps if step in on_loop]
