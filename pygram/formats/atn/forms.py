"""Checks an arc's forms and tests, and puts them as prolog/atn_compiler.pl takes them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NoReturn

from pygram.errors import GrammarError, Position, counted, did_you_mean
from pygram.grammar.calls import CONNECTIVES, is_terminals
from pygram.grammar.network import NOTHING, STAR
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Term,
    Var,
    is_functor,
    list_items,
    make,
    make_list,
    subterms,
)

FORMS = ("getr", "getf", "buildq", "list", "append", "cons", "car", "cdr", "if", "quote")
FORMS_IN_TESTS = ("getr", "getf", "quote", "buildq")
"""Inside a test, any other compound is a plain term."""
_ARITIES = {"append": 2, "cons": 2, "car": 1, "cdr": 1}
_ASTERISK, _SLOT, _FORM_SLOT, _SPLICE = map(Atom, "*+#@")


class FormReader:
    """Reads forms, the expressions of an ATN. With `is_lisp`, errors use Woods' notation."""

    def __init__(self, position: Position, is_lisp: bool) -> None:
        self.position, self.is_lisp = position, is_lisp

    def fail(self, term: Term, cause: str, hint: str = "") -> NoReturn:
        raise GrammarError(cause, self.position.of(term), hint)

    def spelled(self, name: object) -> str:
        """A name as the file's notation spells it."""
        return str(name).upper() if self.is_lisp else str(name)

    def one_of(self, word: object, choices: tuple[str, ...]) -> str:
        """A hint for a `word` that is none of `choices`."""
        names = [self.spelled("cond" if self.is_lisp and c == "if" else c) for c in choices]
        return did_you_mean(self.spelled(word), names) or f"use one of {', '.join(names)}"

    def name(self, term: Term, of: str) -> Atom:
        if not isinstance(term, Atom) or term is NIL:
            self.fail(term, f"{of} is named by an atom, not by {term}")
        return term

    def form(self, form: Term) -> Term:
        """A written form, as one of those that `grammar/network.py` lists."""
        if form == _ASTERISK:
            return STAR
        if not isinstance(form, Compound):
            return NOTHING if form in (Atom("nil"), NIL) else make("quote", form)
        name, args = form.name, form.args
        if (name, len(args)) in (("getr", 1), ("getf", 1), ("getf", 2)):
            return self._lookup(form)
        if (name, len(args)) == ("quote", 1):
            return form
        if _ARITIES.get(name) == len(args):
            return make(name, *map(self.form, args))
        if name == "list":
            return make(name, make_list(map(self.form, args)))
        if name == "buildq" and args:
            return self._buildq(form)
        if (name, len(args)) == ("if", 3):
            return self.choice(args[0], self.form(args[1]), self.form(args[2]))
        if name in FORMS:
            self.fail(form, f"{self.spelled(name)} does not take {counted(len(args), 'argument')}")
        shown = self.spelled(name) if self.is_lisp else form
        self.fail(form, f"unknown form {shown}", self.one_of(name, FORMS))

    def _lookup(self, form: Compound) -> Term:
        """A `getr` or a `getf`. In place of a feature, `getf` may ask about `cat(Category)`."""
        key, *words = form.args
        if form.name == "getr":
            self.name(key, "a register")
        elif not is_functor(key, "cat", 1):
            self.name(key, "a feature")
        return make(form.name, key, *map(self.form, words))

    def choice(self, test: Term, then: Term, otherwise: Term) -> Term:
        """The form whose value is that of `then` if `test` holds, or else of `otherwise`."""
        forms: dict[Var, Term] = {}
        goal = self.test(test, forms)
        return make("if", goal, make_list(forms), then, otherwise, make_list(forms.values()))

    def _buildq(self, form: Compound) -> Term:
        """Woods' BUILDQ, as a term with a variable for each slot and the forms that fill them.

        In the fragment, `+` takes the next register, `#` the next form and `*` the current item. A
        list that begins with `@` joins its members.
        """
        fragment, *given = form.args
        slots = sum(part == _SLOT for part in subterms(fragment))
        marks = (_SLOT,) if slots == len(given) else (_SLOT, _FORM_SLOT)
        if (slots := sum(part in marks for part in subterms(fragment))) != len(given):
            cause = f"has {counted(slots, '+ slot')} but {counted(len(given), 'register')}"
            hint = "name one register for each +, and one form for each #, in order"
            self.fail(form, f"{self.spelled('buildq')} {cause}", hint)
        fillers = iter(given)

        def built(whole: Term) -> Term:
            filled: dict[Var, Term] = {}

            def with_holes(part: Term) -> Term:
                first, *rest = list_items(part) or [NIL]
                if part == _ASTERISK:
                    value: Term = STAR
                elif part == _SLOT:
                    value = make("getr", self.name(next(fillers), "a register"))
                elif part in marks:
                    value = self.form(next(fillers))
                elif first == _SPLICE:
                    value = make("splice", make_list(map(built, rest)))
                else:
                    return _map_parts(part, with_holes)
                filled[hole := Var()] = value
                return hole

            return make("build", with_holes(whole), make_list(filled), make_list(filled.values()))

        return built(fragment)

    def test(self, goal: Term, forms: dict[Var, Term]) -> Term:
        """`goal` with a variable for each form, noted in `forms`. A form is true unless empty."""

        def with_values(term: Term) -> Term:
            is_form = isinstance(term, Compound) and term.name in FORMS_IN_TESTS
            if is_form or term == _ASTERISK:
                forms[value := Var()] = self.form(term)
                return value
            return _map_parts(term, with_values)

        if (
            isinstance(goal, Compound)
            and goal.name in (*CONNECTIVES, "\\+")
            and len(goal.args) <= 2
        ):
            return Compound(goal.name, [self.test(part, forms) for part in goal.args])
        if not isinstance(goal, Atom | Compound) or is_terminals(goal):
            self.fail(goal, f"the test {goal} is not a goal", "write actions one after another")
        valued = with_values(goal)
        return make("\\==", valued, NIL) if isinstance(valued, Var) else valued


def _map_parts(term: Term, change: Callable[[Term], Term]) -> Term:
    if items := list_items(term):
        return make_list(list(map(change, items)))
    return Compound(term.name, map(change, term.args)) if isinstance(term, Compound) else term
