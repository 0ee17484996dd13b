"""An augmented transition network, and which of its registers can decide what parses.

Forms are held as prolog/atn_compiler.pl takes them: `quote(Term)`, `star`, `getr(Name)`,
`getf(Name)`, `getf(Name, Form)`, `list(Forms)`, `splice(Forms)`, `append(Form, Form)`,
`cons(Form, Form)`, `car(Form)`, `cdr(Form)`, `build(Term, Slots, Forms)` and
`if(Goal, Slots, Then, Else, Forms)`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from pygram.caching import cached_property
from pygram.errors import GrammarError, Position
from pygram.graphs import reachable
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    is_functor,
    make,
    split_list,
)
from pygram.terms.reader import Comment

STAR = Atom("star")
NOTHING = make("quote", NIL)
SKIP = make("quote", Atom("$skip"))
"""An action that is given this value does nothing."""


@dataclass(frozen=True)
class Test:
    """The condition on an arc."""

    goal: Term
    forms: dict[Var, Term]
    """The variables of `goal` that stand for forms."""
    shared: list[Var]
    """The variables of `goal` that the arc's actions use."""
    text: str
    """As its author wrote it; empty if there is none."""


@dataclass(frozen=True, eq=False)
class Arc:
    """One arc out of `state`, as in Woods, "Transition Network Grammars"."""

    state: str
    kind: str
    """cat, wrd, push, pop, tst, jump or vir."""
    label: Term
    """The category, the list of words, the state pushed, or the form popped."""
    test: Test
    actions: list[Compound]
    target: str | None
    advances: bool
    """Whether the terminal action is TO, and not JUMP."""
    written: Compound
    position: Position

    @property
    def words(self) -> list[Term]:
        """The words that a wrd arc takes."""
        return split_list(self.label)[0]

    @property
    def pushed(self) -> str | None:
        """The state that a push arc calls; None for any other arc."""
        return self.label.name if self.kind == "push" and isinstance(self.label, Atom) else None

    @property
    def looks_ahead(self) -> bool:
        """Whether the arc looks at a word that it does not take."""
        if self.kind in ("cat", "wrd", "push") and not self.advances:
            return True
        if self.kind == "vir" or self.kind in ("cat", "wrd", "tst") and self.advances:
            return False
        forms = forms_of(self)
        if self.kind == "push":
            sent = (action.args[1] for action in self.actions if action.name == "sendr")
            forms = [*self.test.forms.values(), *sent]
        return any(form == STAR or is_functor(form, "getf", 1) for form in subforms(forms))

    def caption(self) -> str:
        """The arc in brief, as in `CAT noun`."""
        if self.kind in ("pop", "jump"):
            return self.kind.upper()
        shown = "|".join(map(str, self.words)) if self.kind == "wrd" else str(self.label)
        return f"{self.kind.upper()} {shown}"


def subforms(forms: Iterable[Term]) -> Iterator[Term]:
    """`forms`, and every form inside them."""
    pending = list(forms)
    while pending:
        yield (form := pending.pop())
        name, args = getattr(form, "name", ""), arguments(form)
        if name in ("append", "cons", "car", "cdr"):
            pending += args
        elif name == "getf":
            pending += args[1:]
        elif name in ("list", "splice", "build"):
            pending += split_list(args[-1])[0]
        elif name == "if":
            _, _, then, otherwise, tested = args
            pending += (*split_list(tested)[0], then, otherwise)


def registers_read(forms: Iterable[Term]) -> list[Term]:
    return [form.args[0] for form in subforms(forms) if is_functor(form, "getr", 1)]


def forms_of(arc: Arc) -> list[Term]:
    """The forms that an arc evaluates: in its test, in its actions, and as the value popped."""
    popped = [arc.label] if arc.kind == "pop" else []
    return [*arc.test.forms.values(), *(action.args[-1] for action in arc.actions), *popped]


def registers_of(arcs: list[Arc]) -> list[Term]:
    """The registers that `arcs` use, with `lifted(Name)` for each that LIFTR sets."""
    actions = [action for arc in arcs for action in arc.actions if action.name != "hold"]
    names = [action.args[0] for action in actions]
    names += registers_read(form for arc in arcs for form in forms_of(arc))
    lifted = [make("lifted", action.args[0]) for action in actions if action.name == "liftr"]
    return list(dict.fromkeys(names + lifted))


@dataclass(eq=False)
class Network:
    """The states of an ATN, each with its arcs in the order in which they are tried."""

    states: dict[str, list[Arc]]
    comments: dict[str, list[Comment]] = field(default_factory=dict)
    missing: dict[str, GrammarError] = field(default_factory=dict)
    """The states that arcs lead to and nothing defines. Such a network can only be drawn."""
    wanted_tests: dict[Indicator, GrammarError] = field(default_factory=dict)
    """The tests that Prolog must define, each with the error to give if it does not."""

    @cached_property
    def arcs(self) -> list[Arc]:
        return [arc for arcs in self.states.values() for arc in arcs]

    def states_from(self, entry: str) -> list[str]:
        """The states of the sub-network that begins at `entry`, nearest first."""
        targets = {s: [a.target for a in arcs if a.target] for s, arcs in self.states.items()}
        return list(reachable(targets, [entry]))

    @cached_property
    def looks_ahead(self) -> bool:
        """Whether some arc looks at a word that it does not take."""
        return any(arc.looks_ahead for arc in self.arcs)

    def deciding_arcs(self) -> list[Arc]:
        """The arcs, less the actions whose values never reach a test.

        Those only build the result. Without them, the search can pack its configurations.

        This is a liveness analysis, repeated until nothing changes. A register is live if a test or
        a kept action reads it. What a sub-network pops is live if a kept action reads `*` after a
        PUSH to it, and what is held is live if a VIR arc reads `*`. The live sets only grow.
        """
        registers: set[Term] = set()
        popping: set[str] = set()
        holding = False

        def reduced(arc: Arc) -> Arc:
            actions = []
            for action in arc.actions:
                is_sure = not is_functor(action.args[-1], "if", 5)
                if action.name == "hold" and len(action.args) == 2 and is_sure and not holding:
                    actions.append(Compound("hold", (action.args[0], NOTHING)))
                elif action.name == "hold" or action.args[0] in registers:
                    actions.append(action)
            is_idle = arc.kind == "pop" and arc.state not in popping
            return replace(arc, actions=actions, label=NOTHING if is_idle else arc.label)

        while True:
            before = len(registers), len(popping), holding
            arcs = list(map(reduced, self.arcs))
            for arc in arcs:
                registers.update(registers_read(forms_of(arc)))
                holding |= arc.kind == "vir" and STAR in subforms(forms_of(arc))
                after_push = (action.args[-1] for action in arc.actions if action.name != "sendr")
                if arc.pushed and STAR in subforms(after_push):
                    popping.update(self.states_from(arc.pushed))
            if before == (len(registers), len(popping), holding):
                return arcs
