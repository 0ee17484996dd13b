"""Tells whether running a grammar may change its program. If so, its callers must take turns."""

from __future__ import annotations

import re

from pygram.analysis.builtins import Effect
from pygram.analysis.grammar import Analysis
from pygram.caching import cached_property
from pygram.terms import Term, is_functor, subterms

_QUALIFIED_NAME = re.compile(r"[\w']:[a-zA-Z(']")


class StateUse:
    """What may change a grammar's program. Only what analysis/purity.py proves pure does not."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._has_changing_start = False

    @property
    def parsing_changes(self) -> bool:
        """Whether a parse may change the program, from any start that has been used so far."""
        return self._has_changing_start or self._rules_change

    def note_start(self, start: Term) -> None:
        """Take account of a start that is plain Prolog, or that is given closures."""
        if self.goal_changes(start, is_body=True):
            self._has_changing_start = True

    def goal_changes(self, goal: Term, *, is_body: bool = False) -> bool:
        """Whether running a goal, or with `is_body` a DCG body, may change the program."""
        if self._analysis.purity.effects(goal, is_body=is_body) & Effect.UNKNOWN:
            return True
        return any(is_functor(part, ":", 2) for part in subterms(goal))

    @cached_property
    def _rules_change(self) -> bool:
        model, purity = self._analysis.model, self._analysis.purity
        if model.tabled or self._analysis.program.tabled:
            return True
        if model.network and any(self.goal_changes(arc.test.goal) for arc in model.network.arcs):
            return True
        if any(purity.effects_below(symbol) & Effect.UNKNOWN for symbol in model.rules_for):
            return True
        # A closure such as lexicon:word is reached through a link, which changes real modules.
        sources = model.text.sources.values() if model.text and purity.calls_data else ()
        return any(_QUALIFIED_NAME.search(source.text) for source in sources)
