"""Reads a grammar rule off a clause whose last two arguments are a difference list.

This undoes the standard translation (Pereira and Warren, "Definite Clause Grammars for Language
Analysis"). It succeeds only where translating the rule again gives a clause that runs the same.

s(S0, S) :- np(S0, S1), S1 = [ran|S].      is      s --> np, [ran].
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from pygram.grammar.calls import CONNECTIVES, is_cut, is_terminals
from pygram.grammar.modules import qualified, unqualified
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    String,
    Term,
    Var,
    arguments,
    conjoin,
    flatten,
    is_functor,
    make,
    make_list,
    split_list,
    variables,
    write_canonical,
)

_TRUE = Atom("true")


class _NoRuleError(Exception):
    """The clause does something with its lists that no rule does."""


class _Threading:
    """Follows the list of words through a body.

    A *position* is a variable that stands for the words left at some point. Each goal must lead
    from the current position to a new one, or not mention it at all, and is then a `{}` goal.
    `positions` collects them, since none may turn up in the finished rule.
    """

    def __init__(self, is_harmless: Callable[[Term], bool]) -> None:
        self.positions: set[Var] = set()
        self._is_harmless = is_harmless

    def words(self, pattern: Term) -> tuple[list[Term], Var]:
        """`[a, b | Rest]` as a body, and Rest."""
        words, rest = split_list(pattern)
        if not isinstance(rest, Var):
            raise _NoRuleError
        return ([make_list(words)] if words else []), rest

    def sequence(self, goal: Term, here: Var, end: Var | None) -> tuple[list[Term], Var]:
        """The parts of a body that begins at `here`, and where it stops: at `end`, if anywhere."""
        parts: list[Term] = []
        self.positions.add(here)
        passed = set(self.positions)
        for each in (part for part in flatten(goal, ",") if part != _TRUE):
            if here not in variables(each):
                # A rule would bind its end after this goal, which only a harmless one cannot tell.
                if here is end and (_ends_in_call(parts) or not self._is_harmless(each)):
                    raise _NoRuleError
                parts.append(each if is_cut(each) else make("{}", each))
                continue
            if here is end:
                raise _NoRuleError
            own, after = self._step(each, here, end)
            if after is not here and after in passed:
                raise _NoRuleError
            # A last nonterminal is handed the rule's end, so `b, []` is not `b`.
            closes = after is end and not own and _ends_in_call(parts)
            parts += [NIL] if closes else own
            passed.add(here := after)
            self.positions.add(here)
        return parts, here

    def _step(self, goal: Term, here: Var, end: Var | None) -> tuple[list[Term], Var]:
        """The parts of a body for one goal that begins at `here`, and the position after it."""
        if is_functor(goal, "=", 2) and here in goal.args:
            left, right = goal.args
            other = right if left is here else left
            if other is here:
                raise _NoRuleError
            return self.words(other)
        if is_functor(goal, "\\+", 1):
            inner, _ = self.sequence(goal.args[0], here, None)
            return [make("\\+", conjoin(inner))], here
        if isinstance(goal, Compound) and goal.name in CONNECTIVES and len(goal.args) == 2:
            return self._choice(goal, here, end)
        call, module = unqualified(goal, "")
        args = arguments(call)
        if not (isinstance(call, Compound) and len(args) > 1 and args[-2] is here):
            raise _NoRuleError
        if not isinstance(after := args[-1], Var) or after is here or call.name in (":", "\\+"):
            raise _NoRuleError
        is_variable = call.name == "phrase" and len(args) == 3 and isinstance(args[0], Var)
        nonterminal = args[0] if is_variable else make(call.name, *args[:-2])
        if isinstance(nonterminal, Atom | Compound) and _is_syntax(nonterminal):
            raise _NoRuleError
        return [qualified(nonterminal, module) if module else nonterminal], after

    def _choice(self, goal: Compound, here: Var, end: Var | None) -> tuple[list[Term], Var]:
        """A disjunction or a condition as a body. Its branches must end at one position."""
        branches: list[Term] = []
        ends, before = set(), set(self.positions)
        seen = set(before)
        for branch in _branches(goal):
            self.positions = set(before)
            if is_functor(branch, "->", 2) or is_functor(branch, "*->", 2):
                condition, middle = self.sequence(branch.args[0], here, end)
                if middle is end:
                    raise _NoRuleError
                then, after = self.sequence(branch.args[1], middle, end)
                branches.append(make(branch.name, conjoin(condition), conjoin(then)))
            else:
                parts, after = self.sequence(branch, here, end)
                branches.append(make(",", *parts, NIL) if _is_bare_arrow(parts) else conjoin(parts))
            ends.add(after)
            seen |= self.positions
        self.positions = seen
        if len(ends) > 1:
            raise _NoRuleError
        return [conjoin(branches, operator=";")], ends.pop()


def _branches(choice: Term) -> Iterator[Term]:
    """The branches of a disjunction, down its right side only.

    `(C -> T ; E) ; F` has two branches, and means something else than `C -> T ; E ; F`.
    """
    while is_functor(choice, ";", 2) or is_functor(choice, "|", 2):
        yield choice.args[0]
        choice = choice.args[1]
    yield choice


def _is_plain(part: Term) -> bool:
    """Whether a part of a body is words, a cut or a `{}` goal."""
    return is_terminals(part) or is_cut(part) or is_functor(part, "{}", 1)


def _ends_in_call(parts: list[Term]) -> bool:
    return bool(parts) and not _is_plain(parts[-1])


def _is_syntax(term: Atom | Compound) -> bool:
    is_connective = term.name in CONNECTIVES and len(arguments(term)) == 2
    return is_connective or _is_plain(term) or term.name == "{}"


def _is_bare_arrow(parts: list[Term]) -> bool:
    return len(parts) == 1 and getattr(parts[0], "name", "") in ("->", "*->")


def as_rule(
    clause: Term,
    is_harmless: Callable[[Term], bool] = lambda goal: False,
    *,
    allows_pushback: bool = False,
) -> Compound | None:
    """The rule `Head --> Body` that translates to `clause`, or None if there is none.

    A goal `is_harmless` if it can only succeed or fail.
    """
    head, body = clause.args if is_functor(clause, ":-", 2) else (clause, _TRUE)
    if not isinstance(head, Compound) or len(head.args) < 2 or head.name in ("=>", "-->"):
        return None
    *own, first, last = head.args
    left: Term = make(head.name, *own)
    goals = flatten(body, ",")
    threading = _Threading(is_harmless)
    try:
        opening, here = threading.words(first)
        pushback, end = threading.words(last)
        final = goals[-1]
        if not pushback and is_functor(final, "=", 2) and final.args[0] is end:
            returned, unread = threading.words(final.args[1])
            if returned:
                threading.positions.add(end)
                pushback, end, goals = returned, unread, goals[:-1]
        if pushback and not allows_pushback:
            return None
        parts, reached = threading.sequence(conjoin(goals, _TRUE), here, None if pushback else end)
    except _NoRuleError:
        return None
    left = make(",", left, *pushback) if pushback else left
    rule = Compound("-->", (left, conjoin(opening + parts)))
    return rule if reached is end and threading.positions.isdisjoint(variables(rule)) else None


def normal_form(clause: Term) -> str:
    """A text that is equal for a written clause and for what SWI-Prolog lists of it."""
    if not is_functor(clause, "-->", 2):
        return write_canonical(clause)
    head, *pushback = flatten(clause.args[0], ",")
    return write_canonical(make("rule", head, *map(_normal_body, (*pushback, clause.args[1]))))


def _normal_body(body: Term) -> Term:
    parts: list[Term] = []
    for part in flatten(body, ","):
        if isinstance(part, String):
            parts += [make("word", ord(char)) for char in part.text]
        elif is_terminals(part):
            parts += [make("word", word) for word in split_list(part)[0]]
        elif is_functor(part, "{}", 1):
            goals = (goal for goal in flatten(part.args[0], ",") if goal != _TRUE)
            parts += [goal if is_cut(goal) else make("{}", goal) for goal in goals]
        elif is_functor(part, ";", 2) or is_functor(part, "|", 2):
            parts.append(make("or", *map(_normal_body, _branches(part))))
        elif isinstance(part, Compound) and part.name in (*CONNECTIVES, "\\+"):
            parts.append(make(part.name, *map(_normal_body, part.args)))
        else:
            parts.append(part)
    return make_list(parts)
