"""Checks one arc of a network, and puts it in the form that the compiler takes."""

from __future__ import annotations

from collections.abc import Iterator

from pygram.errors import GrammarError, Position, did_you_mean
from pygram.formats.atn.forms import FormReader
from pygram.grammar.network import NOTHING, SKIP, Arc, Test
from pygram.limits import DEPTH, deepest
from pygram.terms import (
    Atom,
    Compound,
    Term,
    Var,
    arguments,
    list_items,
    make,
    make_list,
    variables,
    write_term,
)
from pygram.terms.directives import one_or_many

ARCS = ("cat", "wrd", "push", "pop", "tst", "jump", "vir")
ACTIONS = {
    "setr": (2,),
    "addr": (2,),
    "addl": (2,),
    "sendr": (1, 2),
    "liftr": (1, 2),
    "hold": (1, 2),
    "if": (3,),
}
"""The numbers of arguments that each action may have."""
TERMINALS = ("to", "jump")
_TRUE = Atom("true")


def _is_action(term: Term) -> bool:
    return isinstance(term, Compound) and term.name in (*ACTIONS, *TERMINALS)


class ArcReader(FormReader):
    """Reads one arc. A state that it names and `states` lacks goes into `missing`."""

    def __init__(
        self,
        position: Position,
        is_lisp: bool,
        states: tuple[str, ...],
        missing: dict[str, GrammarError],
    ) -> None:
        super().__init__(position, is_lisp)
        self._states, self._missing = states, missing
        self._conditions = 0

    def arc(self, written: Term, state: str, test_text: str | None) -> Arc:
        """The arc `written`, which is `kind(Label, Test, Action..., to(State))`.

        The test may be left out. `test_text` is its wording, if the file had it in another
        notation.
        """
        if not (isinstance(written, Compound) and written.args and written.name in ARCS):
            name = getattr(written, "name", written)
            self.fail(written, f"unknown arc {self.spelled(name)}", self.one_of(name, ARCS))
        self._check_depth(written)
        kind, (first, *rest) = written.name, written.args
        goal = rest.pop(0) if rest and not _is_action(rest[0]) else _TRUE
        target, advances = None, False
        if kind == "pop" and rest:
            self.fail(written, f"a {self.spelled(kind)} arc has a form and a test, and no actions")
        elif kind == "jump":
            target = self._state_name(first)
        elif kind != "pop":
            last = rest.pop() if rest else written
            if not (isinstance(last, Compound) and last.name in TERMINALS and len(last.args) == 1):
                ends = "(TO STATE) or (JUMP STATE)" if self.is_lisp else "to(State) or jump(State)"
                self.fail(last, f"this {self.spelled(kind)} arc must end in {ends}")
            target, advances = self._state_name(last.args[0]), last.name == "to"
        label = self._label(kind, first)
        actions = [each for action in rest for each in self._actions(action, kind)]
        used, forms = set(variables(*rest, first)), dict[Var, Term]()
        shared = [var for var in dict.fromkeys(variables(goal)) if var in used]
        text = "" if goal == _TRUE else test_text or write_term(goal, spaced=True)
        test = Test(self.test(goal, forms), forms, shared, text)
        return Arc(state, kind, label, test, actions, target, advances, written, self.position)

    def _check_depth(self, term: Term) -> None:
        level = [term]
        for _ in range(most := deepest()):
            if not (level := [part for t in level for part in list_items(t) or arguments(t)]):
                return
        self.fail(term, f"this arc nests deeper than the limit of {most}", DEPTH.hint)

    def _state_name(self, term: Term) -> str:
        name = self.name(term, "a state").name
        if name not in self._states:
            names = map(self.spelled, self._states)
            hint = did_you_mean(self.spelled(name), names) or "define it, or lead the arc elsewhere"
            error = GrammarError(f"there is no state {term}", self.position.of(term), hint)
            self._missing.setdefault(name, error)
        return name

    def _label(self, kind: str, first: Term) -> Term:
        if kind == "pop":
            return self.form(first)
        if kind == "push":
            return Atom(self._state_name(first))
        if kind == "wrd":
            if variables(first):
                self.fail(first, "a wrd arc takes a word, or a list of words")
            return make_list(one_or_many(first))
        return first if kind in ("tst", "jump") else self.name(first, "a category")

    def _actions(self, action: Term, kind: str) -> Iterator[Compound]:
        """The plain actions that one written action comes to, on an arc of this kind."""
        name, args = getattr(action, "name", str(action)), arguments(action)
        shown = self.spelled(name)
        if name in TERMINALS:
            self.fail(action, f"{shown} can only come last, and not on a jump arc")
        if name not in ACTIONS:
            self.fail(action, f"unknown action {shown}", self.one_of(name, tuple(ACTIONS)))
        named = "a category" if name == "hold" else "a register"
        if len(args) not in ACTIONS[name] or name == "if" and None in map(list_items, args[1:]):
            wanted = "a test and two lists of actions" if name == "if" else f"{named} and a form"
            self.fail(action, f"{shown} takes {wanted}")
        if name == "sendr" and kind != "push":
            self.fail(action, f"{shown} belongs on a {self.spelled('push')} arc")
        if name == "if":
            yield from self._conditional(args, kind)
        elif name == "hold" and len(args) == 1:
            yield Compound(name, [self.form(args[0])])
        else:
            first = self.name(args[0], named)
            yield Compound(name, (first, self.form(args[1]) if args[1:] else make("getr", first)))

    def _conditional(self, args: tuple[Term, ...], kind: str) -> Iterator[Compound]:
        """The plain actions for `if(Test, Then, Else)`.

        The test's outcome is kept in a register of its own. Every action of both branches is then
        done, with the value SKIP in the branch that is not taken.
        """
        self._conditions += 1
        register = Atom(f"$if{self._conditions}")
        outcome = self.choice(args[0], make("quote", _TRUE), NOTHING)
        yield Compound("setr", (register, outcome))
        for branch, is_then in ((args[1], True), (args[2], False)):
            for action in (
                a for each in list_items(branch) or () for a in self._actions(each, kind)
            ):
                # What is sent down is worked out before any other action, the test's included.
                test = args[0] if action.name == "sendr" else make("getr", register)
                values = (action.args[-1], SKIP) if is_then else (SKIP, action.args[-1])
                yield Compound(action.name, (*action.args[:-1], self.choice(test, *values)))
        yield Compound("setr", (register, NOTHING))
