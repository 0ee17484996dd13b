"""The Prolog notation for transition networks: `state(Name, Arcs)` facts and a `word/3` lexicon."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from typing import NoReturn

from pygram.errors import GrammarError, Position, counted, did_you_mean
from pygram.grammar.calls import CONNECTIVES, is_terminals
from pygram.grammar.model import GrammarModel
from pygram.grammar.network import NOTHING, STAR, Arc, Network, Test
from pygram.limits import DEPTH, deepest
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Term,
    Var,
    arguments,
    is_functor,
    list_items,
    make,
    make_list,
    subterms,
    variables,
    write_term,
)
from pygram.terms.directives import one_or_many
from pygram.terms.layout import comment_lines, format_clause, with_encoding
from pygram.terms.reader import Clause

ARCS = ("cat", "wrd", "push", "pop", "tst", "jump", "vir")
ACTIONS = {"setr": (2,), "addr": (2,), "sendr": (1, 2), "liftr": (1, 2), "hold": (1, 2)}
FORMS = ("getr", "getf", "buildq", "list", "append", "quote")
_TERMINALS = ("to", "jump")
_ASTERISK, _SLOT, _TRUE = Atom("*"), Atom("+"), Atom("true")


def _is_action(term: Term) -> bool:
    return isinstance(term, Compound) and term.name in (*ACTIONS, *_TERMINALS)


def _one_of(word: object, choices: tuple[str, ...]) -> str:
    return did_you_mean(word, choices) or f"use one of {', '.join(choices)}"


class _ArcReader:
    """Checks one arc, and puts it in the form that the compiler takes."""

    def __init__(
        self, written: Term, state: str, position: Position, states: tuple[str, ...]
    ) -> None:
        self._state = state
        self._states = states
        self._position = position.of(written)
        self._written = written
        self._test_forms: dict[Var, Term] = {}

    def _fail(self, term: Term, cause: str, hint: str = "") -> NoReturn:
        raise GrammarError(cause, self._position.of(term), hint)

    def read(self) -> Arc:
        written = self._written
        if not (isinstance(written, Compound) and written.args and written.name in ARCS):
            name = getattr(written, "name", written)
            self._fail(written, f"unknown arc {name}", _one_of(name, ARCS))
        self._check_depth(written)
        kind, (first, *rest) = written.name, written.args
        goal = rest.pop(0) if rest and not _is_action(rest[0]) else _TRUE
        target, advances = None, False
        if kind == "pop" and rest:
            self._fail(written, "a pop arc has a form and a test, and no actions")
        elif kind == "jump":
            target = self._state_name(first)
        elif kind != "pop":
            last = rest.pop() if rest else written
            if not (isinstance(last, Compound) and last.name in _TERMINALS and len(last.args) == 1):
                self._fail(last, f"this {kind} arc must end in to(State) or jump(State)")
            target, advances = self._state_name(last.args[0]), last.name == "to"
        label = self._label(kind, first)
        actions = [self._action(action, kind) for action in rest]
        used = set(variables(*rest, first))
        shared = [var for var in dict.fromkeys(variables(goal)) if var in used]
        test = Test(self._test(goal), self._test_forms, shared)
        return Arc(
            self._state, kind, label, test, actions, target, advances, written, self._position
        )

    def _check_depth(self, term: Term) -> None:
        level = [term]
        for _ in range(most := deepest()):
            if not (level := [part for t in level for part in list_items(t) or arguments(t)]):
                return
        self._fail(term, f"this arc nests deeper than the limit of {most}", DEPTH.hint)

    def _state_name(self, term: Term) -> str:
        if not isinstance(term, Atom) or term.name not in self._states:
            hint = did_you_mean(term, self._states) or "define it, or lead the arc elsewhere"
            self._fail(term, f"there is no state {term}", hint)
        return term.name

    def _name(self, term: Term, of: str) -> Atom:
        if not isinstance(term, Atom) or term is NIL:
            self._fail(term, f"{of} is named by an atom, not by {term}")
        return term

    def _label(self, kind: str, first: Term) -> Term:
        if kind == "pop":
            return self._form(first)
        if kind == "push":
            return Atom(self._state_name(first))
        if kind == "wrd":
            if variables(first):
                self._fail(first, "a wrd arc takes a word, or a list of words")
            return make_list(one_or_many(first))
        return first if kind in ("tst", "jump") else self._name(first, "a category")

    def _action(self, action: Term, kind: str) -> Compound:
        name, args = getattr(action, "name", str(action)), arguments(action)
        if name in _TERMINALS:
            self._fail(action, f"{name} can only come last, and not on a jump arc")
        if name not in ACTIONS:
            self._fail(action, f"unknown action {name}", _one_of(name, tuple(ACTIONS)))
        if len(args) not in ACTIONS[name]:
            self._fail(
                action, f"{name} takes a {'category' if name == 'hold' else 'register'} and a form"
            )
        if name == "sendr" and kind != "push":
            self._fail(action, "sendr belongs on a push arc")
        if name == "hold" and len(args) == 1:
            return Compound(name, [self._form(args[0])])
        first = self._name(args[0], "a category" if name == "hold" else "a register")
        return Compound(name, (first, self._form(args[1]) if args[1:] else make("getr", first)))

    def _form(self, form: Term) -> Term:
        if form == _ASTERISK:
            return STAR
        if not isinstance(form, Compound):
            return NOTHING if form in (Atom("nil"), NIL) else make("quote", form)
        name, args = form.name, form.args
        if (name, len(args)) in (("getr", 1), ("getf", 1), ("getf", 2)):
            named = self._name(args[0], "a register" if name == "getr" else "a feature")
            return make(name, named, *map(self._form, args[1:]))
        if (name, len(args)) == ("quote", 1):
            return form
        if (name, len(args)) == ("append", 2):
            return make(name, *map(self._form, args))
        if name == "list":
            return make(name, make_list(map(self._form, args)))
        if name == "buildq" and args:
            return self._buildq(form)
        if name in FORMS:
            self._fail(form, f"{name} does not take {len(args)} arguments")
        self._fail(form, f"unknown form {form}", _one_of(name, FORMS))

    def _buildq(self, form: Compound) -> Term:
        fragment, *names = form.args
        slots = sum(part == _SLOT for part in subterms(fragment))
        if slots != len(names):
            cause = f"buildq has {counted(slots, '+ slot')} but {counted(len(names), 'register')}"
            self._fail(form, cause, "name one register for each +, in order")
        registers = iter(names)
        filled: dict[Var, Term] = {}

        def with_holes(part: Term) -> Term:
            if part in (_SLOT, _ASTERISK):
                filled[hole := Var()] = (
                    STAR
                    if part == _ASTERISK
                    else make("getr", self._name(next(registers), "a register"))
                )
                return hole
            return _map_parts(part, with_holes)

        return make("build", with_holes(fragment), make_list(filled), make_list(filled.values()))

    def _test(self, goal: Term) -> Term:
        """`goal` with a variable for each form. A form as a goal is true unless empty."""
        if (
            isinstance(goal, Compound)
            and goal.name in (*CONNECTIVES, "\\+")
            and len(goal.args) <= 2
        ):
            return Compound(goal.name, map(self._test, goal.args))
        if not isinstance(goal, Atom | Compound) or is_terminals(goal):
            self._fail(goal, f"the test {goal} is not a goal", "write actions one after another")
        valued = self._with_values(goal)
        return make("\\==", valued, NIL) if isinstance(valued, Var) else valued

    def _with_values(self, term: Term) -> Term:
        is_form = isinstance(term, Compound) and term.name in ("getr", "getf", "quote", "buildq")
        if is_form or term == _ASTERISK:
            self._test_forms[value := Var()] = self._form(term)
            return value
        return _map_parts(term, self._with_values)


def _map_parts(term: Term, change: Callable[[Term], Term]) -> Term:
    if items := list_items(term):
        return make_list(map(change, items))
    return Compound(term.name, map(change, term.args)) if isinstance(term, Compound) else term


def _check_entry(clause: Clause) -> None:
    if is_functor(clause.term, "word", 3) and list_items(clause.term.args[2]) is None:
        hint = "write word(cats, noun, [number=plural])"
        raise GrammarError("a word's features are a list", clause.position, hint)


def take_network(model: GrammarModel) -> None:
    """If the program has `state/2` facts, move them into `model.network`."""
    facts = [clause for clause in model.program if is_functor(clause.term, "state", 2)]
    if not facts:
        return
    model.program = [clause for clause in model.program if not is_functor(clause.term, "state", 2)]
    written: dict[str, tuple[Clause, list[Term]]] = {}
    for fact in facts:
        name, listed = arguments(fact.term)
        arcs = list_items(listed)
        if not isinstance(name, Atom) or arcs is None:
            raise GrammarError("a state is written state(Name, [Arc, ...])", fact.position)
        if name.name in written:
            hint = f"move these arcs to line {written[name.name][0].position.line}"
            raise GrammarError(f"the state {name} is defined twice", fact.position, hint)
        written[name.name] = fact, arcs
    names = tuple(written)
    model.network = Network(
        {
            state: [_ArcReader(arc, state, fact.position, names).read() for arc in arcs]
            for state, (fact, arcs) in written.items()
        },
        {state: fact.comments for state, (fact, _) in written.items()},
    )
    model.start = model.start or make(names[0], Var("Result"))
    for clause in model.program:
        _check_entry(clause)


def dumps(model: GrammarModel) -> str:
    """The Prolog notation of a network whose arcs have no variables, as Woods' have none."""
    assert model.network is not None
    paragraphs = ["\n".join(comment_lines(model.opening_comments))]
    for state, arcs in model.network.states.items():
        rows = ",\n".join(
            f"    {write_term(arc.written, spaced=True, priority=999)}" for arc in arcs
        )
        comments = comment_lines(model.network.comments[state])
        paragraphs.append("\n".join([*comments, f"state({Atom(state)}, [", rows, "])."]))
    for _, entries in groupby(model.program, lambda clause: arguments(clause.term)[1]):
        paragraphs.append(
            "\n".join(format_clause(c.term, model.operators, c.comments) for c in entries)
        )
    return with_encoding("\n\n".join(filter(None, paragraphs)) + "\n")
