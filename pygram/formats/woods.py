"""Woods' parenthesised notation (.atn), read into the terms of the Prolog notation.

Woods, "Transition Network Grammars for Natural Language Analysis".
"""

from __future__ import annotations

import re
from typing import NoReturn

from pygram.errors import GrammarError, Source, counted, did_you_mean
from pygram.formats import prolog
from pygram.formats.atn import take_network
from pygram.formats.atn.arcs import ACTIONS, TERMINALS
from pygram.formats.atn.forms import FORMS_IN_TESTS
from pygram.formats.lisp import Expression, Parenthesized, read_expressions
from pygram.grammar.model import GrammarModel
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    Term,
    arguments,
    conjoin,
    indicator,
    make,
    make_list,
)
from pygram.terms.directives import one_or_many
from pygram.terms.reader import Clause

_TRUE, _FAIL, _STAR = Atom("true"), Atom("fail"), Atom("*")
_QUOTING = {"setrq": "setr", "sendrq": "sendr", "liftrq": "liftr"}
_ACTIONS = {*ACTIONS, *TERMINALS, *_QUOTING} - {"if"}
_FORMS = {"getr", "getf", "buildq", "list", "append", "cons", "car", "cdr", "cond", "quote"}
_COMPARISONS = {"eq": "==", "equal": "==", "neq": "\\=="}
_COMPARISONS |= dict.fromkeys(("mem", "memb", "member", "memq"), "memberchk")
_TESTS = {"and", "or", "not", "null", "nullr", "cat", "catcheck", "wrd", *_COMPARISONS}
_BARE_FORMS = ("*", "lex", "nil", "t")
_DEFINITIONS = ("setq", "setf", "defvar", "defparameter")


def _datum(expression: Expression) -> Term:
    """An expression as data: a list is a Prolog list, and NIL is `[]`."""
    if isinstance(expression, Parenthesized):
        return make_list(map(_datum, expression.items))
    return NIL if expression == Atom("nil") else expression


def _unquoted(expression: Expression) -> Term:
    is_quoted = isinstance(expression, Parenthesized) and _name_of(expression) == "quote"
    return _datum(expression.items[-1] if is_quoted else expression)  # type: ignore[union-attr]


def _name_of(expression: Expression) -> str:
    """The name that a list begins with, if any."""
    is_list = isinstance(expression, Parenthesized) and expression.items
    return getattr(expression.items[0], "name", "") if is_list else ""  # type: ignore[union-attr]


def _lisp_text(expression: Expression) -> str:
    if not isinstance(expression, Parenthesized):
        return getattr(expression, "name", str(expression)).upper()
    if _name_of(expression) == "quote" and len(expression.items) == 2:
        return "'" + _lisp_text(expression.items[1])
    return f"({' '.join(map(_lisp_text, expression.items))})"


def _did_you_mean(name: str, choices: set[str]) -> str:
    """A spelling hint in Lisp's capitals."""
    return did_you_mean(name.upper(), [each.upper() for each in sorted(choices)])


def _is_action(expression: Expression) -> bool:
    if isinstance(expression, Parenthesized) and _name_of(expression) == "cond":
        clauses = (clause for clause in expression.items[1:] if isinstance(clause, Parenthesized))
        return any(_is_action(part) for clause in clauses for part in clause.items[1:])
    return _name_of(expression) in _ACTIONS


def _registers_set(expressions: list[Expression]) -> set[str]:
    """The registers that some action in `expressions` gives a value."""
    registers, pending = set(), list(expressions)
    while pending:
        if isinstance(each := pending.pop(), Parenthesized):
            pending += each.items
            is_setting = _name_of(each) in _ACTIONS - {"hold", *TERMINALS} and each.items[1:]
            if is_setting and isinstance(register := _unquoted(each.items[1]), Atom):
                registers.add(register.name)
    return registers.difference(_BARE_FORMS)


class _Translator:
    """Turns Lisp expressions into the terms of the Prolog notation, which `atn/` checks."""

    def __init__(self, source: Source, state_names: set[str], registers: set[str]) -> None:
        self._source = source
        self._state_names = state_names
        self._registers = registers
        self.test_texts: dict[int, str] = {}
        self.wanted_tests: dict[Indicator, GrammarError] = {}

    def fail(self, where: Expression, cause: str, hint: str = "") -> NoReturn:
        raise GrammarError(cause, self._source.at(max(0, getattr(where, "offset", 0))), hint)

    def split(self, expression: Expression, kind: str) -> tuple[str, list[Expression], int]:
        """The name that a list begins with, its other items, and the name's offset.

        `kind` says what the list should be, for an error.
        """
        if not (isinstance(expression, Parenthesized) and expression.items):
            self.fail(expression, f"{kind} in brackets is expected here")
        name, *rest = expression.items
        if isinstance(name, Parenthesized):
            self.fail(name, f"{kind} begins with a name", "check the brackets before this one")
        return getattr(name, "name", str(name)), rest, getattr(name, "offset", expression.offset)

    def state(self, expression: Expression) -> Term:
        """The name of a state. `NP/` is `np`, unless another state has that name."""
        if isinstance(expression, Parenthesized):
            self.fail(expression, "a state's name is expected here")
        name = getattr(expression, "name", str(expression))
        if name.endswith("/t") and name not in self._state_names:
            self.fail(expression, f"there is no state {name}", "put a space before the test T")
        plain = name.removesuffix("/")
        is_free = plain and plain not in self._state_names
        return Atom(plain if is_free else name, getattr(expression, "offset", -1))

    def arc(self, expression: Expression) -> Term:
        """The term for `(KIND LABEL TEST ACTION...)`, in which the test may be left out."""
        kind, rest, _ = self.split(expression, "an arc")
        rest = [part for n, part in enumerate(rest) if not n or _name_of(part) != "*"]  # A remark.
        if not rest:
            self.fail(expression, f"this {kind.upper()} arc is empty")
        first, *actions = rest
        offset = getattr(expression, "offset", 0)
        read_first = {"pop": self.form, "push": self.state, "jump": self.state}.get(kind, _datum)
        parts = [read_first(first)]
        if actions and not _is_action(actions[0]) and not self._is_misspelt_action(actions[0]):
            self.test_texts[offset] = _lisp_text(actions[0])
            if (test := self.test(actions.pop(0))) != _TRUE:
                parts.append(test)
        return Compound("wrd" if kind == "mem" else kind, parts + self.actions(actions), offset)

    def _is_misspelt_action(self, expression: Expression) -> bool:
        """Whether this is like (SETT SUBJ *), and not a test such as (AGREE SUBJ *)."""
        is_own = _name_of(expression) not in _FORMS | _TESTS
        items = expression.items if isinstance(expression, Parenthesized) else []
        is_bare = (
            len(items) == 3 and isinstance(items[1], Atom) and items[1].name not in _BARE_FORMS
        )
        if not (is_own and is_bare):
            return False
        return not self._is_register(items[1]) or bool(did_you_mean(_name_of(expression), _ACTIONS))

    def _is_register(self, expression: Expression) -> bool:
        return isinstance(expression, Atom) and expression.name in self._registers

    def actions(self, expressions: list[Expression]) -> list[Term]:
        return list(map(self.action, expressions))

    def action(self, expression: Expression) -> Term:
        name, rest, offset = self.split(expression, "an action")
        if name in TERMINALS:
            return Compound(name, map(self.state, rest), offset)
        if name == "cond":
            chosen: Term = NIL
            for test, branch in reversed(self._cond_clauses(rest)):
                chosen = make_list(
                    [Compound("if", (test, make_list(self.actions(branch)), chosen), offset)]
                )
            return arguments(chosen)[0] if rest else make("if", _TRUE, NIL, NIL)
        if name in _QUOTING:
            quoted = [make("quote", _datum(value)) for value in rest[1:]]
            return Compound(_QUOTING[name], [*map(_datum, rest[:1]), *quoted], offset)
        if name not in _ACTIONS:
            hint = _did_you_mean(name, _ACTIONS)
            hint = hint or "the actions are SETR, ADDL, ADDR, SENDR, LIFTR, HOLD and COND"
            self.fail(Atom(name, offset), f"unknown action {name.upper()}", hint)
        named = [] if name == "hold" and len(rest) == 1 else list(map(_unquoted, rest[:1]))
        return Compound(name, [*named, *map(self.form, rest[len(named) :])], offset)

    def _cond_clauses(self, clauses: list[Expression]) -> list[tuple[Term, list[Expression]]]:
        """The test of each clause of a COND, with the expressions after it."""
        for clause in clauses:
            if not (isinstance(clause, Parenthesized) and clause.items):
                self.fail(clause, "a clause of COND is (TEST RESULT)")
        return [
            (self.test(c.items[0]), c.items[1:]) for c in clauses if isinstance(c, Parenthesized)
        ]

    def form(self, expression: Expression) -> Term:
        """The term for an expression that has a value."""
        if not isinstance(expression, Parenthesized) or not expression.items:
            return self._atomic_form(expression)
        name, rest, offset = self.split(expression, "a form")
        if name == "append" and len(rest) > 2:
            others = Parenthesized([Atom(name), *rest[1:]], offset)
            return make(name, self.form(rest[0]), self.form(others))
        if name in ("list", "append", "cons", "car", "cdr"):
            return Compound(name, map(self.form, rest), offset) if rest else NIL
        if name == "buildq" and rest:
            fillers = (
                self.form(f) if isinstance(f, Parenthesized) else _datum(f) for f in rest[1:]
            )
            return Compound(name, [_datum(rest[0]), *fillers], offset)
        if name == "cond":
            return self._cond_form(rest, offset)
        if name == "or":
            return self._cond_form([Parenthesized([each], offset) for each in rest], offset)
        if name in _TESTS:
            return Compound("if", (self.test(expression), _TRUE, NIL), offset)
        if name == "getf" and len(rest) == 2:
            return self._getf_form(rest[0], rest[1], offset)
        return Compound(name, list(map(_datum, rest)) or [NIL], offset)

    def _atomic_form(self, expression: Expression) -> Term:
        """A register's name, a number, or one of _BARE_FORMS."""
        if not isinstance(expression, Atom) or expression.name in _BARE_FORMS:
            name = getattr(expression, "name", "")
            return {"t": _TRUE, "lex": _STAR}.get(name, _datum(expression))
        if self._is_register(expression):
            return Compound("getr", [expression], expression.offset)
        shown = expression.name.upper()
        near = _did_you_mean(shown, self._registers)
        hint = near or f"set it with (SETR {shown} ...), or write (QUOTE {shown}) for the word"
        self.fail(expression, f"unknown form {shown}: no arc sets such a register", hint)

    def _cond_form(self, clauses: list[Expression], offset: int) -> Term:
        """Nested `if` forms. The value of a clause is its last item, which may be its test."""
        chosen: Term = NIL
        tests = [test for test, _ in self._cond_clauses(clauses)]
        for clause, test in reversed([*zip(clauses, tests, strict=True)]):
            value = self.form(getattr(clause, "items", [])[-1])
            chosen = value if test == _TRUE else Compound("if", (test, value, chosen), offset)
        return chosen

    def _getf_form(self, first: Expression, second: Expression, offset: int) -> Term:
        """`getf(Feature, Word)`. Woods writes (GETF * NUMBER) as well as (GETF NUMBER *)."""
        is_word_first = first == _STAR or isinstance(first, Parenthesized)
        if self._is_register(first) and isinstance(second, Atom):
            is_word_first = second.name not in (*self._registers, *_BARE_FORMS)
        feature, word = (second, first) if is_word_first else (first, second)
        if word == _STAR:
            return Compound("getf", [_datum(feature)], offset)
        return Compound("getf", [_datum(feature), self.form(word)], offset)

    def _operand(self, expression: Expression) -> Term:
        """A form as it must stand in a test, where `list(...)` would be a plain term."""
        form = self.form(expression)
        is_plain = not isinstance(form, Compound) or form.name in FORMS_IN_TESTS
        return form if is_plain else make("buildq", Atom("#"), form)

    def test(self, expression: Expression) -> Term:
        """The Prolog goal for an expression that is used as a condition."""
        if self._is_register(expression):
            return self.form(expression)
        if isinstance(expression, Atom) and expression.name not in _BARE_FORMS:
            expression = Parenthesized([expression], expression.offset)
        if not isinstance(expression, Parenthesized) or not expression.items:
            value = self.form(expression)
            return _FAIL if value is NIL else value if value == _STAR else _TRUE
        return self._compound_test(expression)

    def _compound_test(self, expression: Parenthesized) -> Term:
        """The goal for a test in brackets: one of _TESTS, a form, or the grammar's own."""
        name, rest, offset = self.split(expression, "a test")
        if name in ("and", "or"):
            empty, operator = (_TRUE, ",") if name == "and" else (_FAIL, ";")
            return conjoin(list(map(self.test, rest)), empty, operator)
        if name in ("not", "null") and len(rest) == 1:
            return make("\\+", self.test(rest[0]))
        if name == "nullr" and len(rest) == 1:
            return make("\\+", make("getr", _datum(rest[0])))
        if name in ("wrd", "mem") and len(rest) == 1:
            return make(
                "memberchk", _STAR, make("quote", make_list(one_or_many(_unquoted(rest[0]))))
            )
        if name == "cat" and len(rest) == 1 or name == "catcheck" and len(rest) == 2:
            word = [self.form(each) for each in rest[:-1] if each != _STAR]
            categories = one_or_many(_unquoted(rest[-1]))
            return conjoin([make("getf", make("cat", c), *word) for c in categories], _FAIL, ";")
        if name in _COMPARISONS and len(rest) == 2:
            is_bare_list = (
                isinstance(rest[1], Parenthesized) and _name_of(rest[1]) not in _FORMS | _TESTS
            )
            is_quoted = name == "mem" and is_bare_list
            second = make("quote", _datum(rest[1])) if is_quoted else self._operand(rest[1])
            return make(_COMPARISONS[name], self._operand(rest[0]), second)
        if name in _TESTS:
            self.fail(
                Atom(name, offset), f"{name.upper()} does not take {counted(len(rest), 'argument')}"
            )
        return self._operand(expression) if name in _FORMS else self._user_test(name, rest, offset)

    def _user_test(self, name: str, given: list[Expression], offset: int) -> Term:
        """A call of a test that the grammar must define in Prolog, noted in `wanted_tests`."""
        goal = make(name.replace("-", "_"), *map(self._operand, given))
        near = _did_you_mean(name, _TESTS | _FORMS)
        hint = f'define {goal.name}/{len(given)} in (PROLOG "...") or in a file given with --rules'
        error = GrammarError(f"unknown test {name.upper()}", self._source.at(offset), near or hint)
        self.wanted_tests.setdefault(indicator(goal), error)
        return goal

    def entry(self, expression: Expression) -> Term:
        """The `word/3` fact for an entry of the lexicon."""
        _, rest, _ = self.split(expression, "a word's entry")
        if not (isinstance(expression, Parenthesized) and rest and isinstance(rest[0], Atom)):
            self.fail(expression, "an entry is (WORD CATEGORY (FEATURE VALUE) ...)")
        features: list[Term] = []
        for feature in rest[1:]:
            if isinstance(feature, Parenthesized) and len(feature.items) != 2:
                self.fail(feature, "a feature is (NAME VALUE), or a name alone")
            features.append(
                make("=", *map(_datum, feature.items))
                if isinstance(feature, Parenthesized)
                else feature
            )
        return make("word", _datum(expression.items[0]), rest[0], make_list(features))


def _unwrapped(item: Expression) -> list[Expression]:
    """A network may stand in one more pair of brackets, quoted, or as the value of a SETQ."""
    if not isinstance(item, Parenthesized) or not item.items:
        return [item]
    if _name_of(item) in ("quote", *_DEFINITIONS) and isinstance(item.items[-1], Parenthesized):
        return _unwrapped(item.items[-1])
    return item.items if isinstance(item.items[0], Parenthesized) else [item]


def _add_prolog(text: Atom, source: Source, model: GrammarModel) -> None:
    """Add the clauses in the text of a `(PROLOG "...")` to the model.

    What comes before them in the file is blanked out, so that they keep their lines and columns.
    """
    before = re.sub(".", " ", source.text[: text.offset + 1])
    prolog.read_clauses([Source(source.name, before + text.name)], None, model)


def read(source: Source, syntax: str, encoding: str | None) -> GrammarModel:
    """Read a network in Woods' notation, with its lexicon and any Prolog for its tests."""
    top_level, comments = read_expressions(source)
    sets = [each for item in top_level for each in _unwrapped(item)]
    heads = (item.items[0] for item in sets if isinstance(item, Parenthesized) and item.items)
    state_names = {getattr(head, "name", str(head)) for head in heads}
    translator = _Translator(source, state_names, _registers_set(sets))
    model = GrammarModel(source.name)
    comments.reverse()

    def add(term: Term, offset: int) -> None:
        model.program.append(clause := Clause(term, source.at(offset)))
        while comments and comments[-1].position.offset < offset:
            clause.comments.append(comments.pop())

    for item in sets:
        name, rest, offset = translator.split(item, "a state")
        if name == "lexicon":
            for entry in rest:
                add(translator.entry(entry), getattr(entry, "offset", offset))
        elif name == "prolog" and all(isinstance(text, Atom) for text in rest):
            for text in rest:
                _add_prolog(text, source, model)  # type: ignore[arg-type]
        elif name != "*":
            offset = getattr(item, "offset", offset)
            add(
                make("state", translator.state(Atom(name)), make_list(map(translator.arc, rest))),
                offset,
            )
    take_network(model, translator.test_texts)
    if model.network:
        model.network.wanted_tests = translator.wanted_tests
    model.modules.defined.add(("user", "word", 3))
    return model
