"""Rewrites cuts, conditions and negation, so that a chart can run the rules around them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pygram.errors import Position
from pygram.grammar.calls import CONNECTIVES, find_cut, is_cut, map_body
from pygram.grammar.model import Rule
from pygram.grammar.productions import PROCEDURE
from pygram.terms import (
    NIL,
    Atom,
    CallableTerm,
    Compound,
    Term,
    Var,
    arguments,
    conjoin,
    copy_term,
    flatten,
    is_functor,
    make,
    make_list,
)

_CUT = Atom("!")


@dataclass(frozen=True)
class Construct:
    """A part of a rule, named for a message."""

    name: str
    position: Position
    rule: Rule


def _is_condition(term: Term) -> bool:
    return is_functor(term, "->", 2) or is_functor(term, "*->", 2)


def find_procedural(rule: Rule) -> Construct | None:
    """The first part of `rule` whose meaning depends on the order of Prolog's search."""
    if rule.pushback is not None:
        return Construct("pushback", rule.position_of(rule.pushback), rule)
    for part in flatten(rule.body, ",", ";", "|"):
        if is_cut(part) or isinstance(part, Compound) and part.name == "{}" and find_cut(part):
            return Construct("a cut (!)", rule.position_of(find_cut(part) or part), rule)
        if isinstance(part, Compound) and (_is_condition(part) or is_functor(part, "\\+", 1)):
            name = "negation" if part.name == "\\+" else "a condition"
            return Construct(f"{name} ({part.name})", rule.position_of(part), rule)
    return None


def replace_cuts(body: Term, replacement: Term) -> Term:
    """`body` with the goal `replacement` in place of every cut, inside `{}` or not."""

    def in_goal(goal: Term) -> Term:
        if isinstance(goal, Compound) and goal.name in CONNECTIVES and len(goal.args) == 2:
            return conjoin([in_goal(part) for part in flatten(goal, goal.name)], NIL, goal.name)
        return replacement if is_cut(goal) else goal

    return map_body(body, on_goal=in_goal, on_cut=lambda _: make("{}", replacement))


def outline(body: Term) -> Term:
    """A pure body that calls all that `body` calls, at the same places, and matches no less."""
    branches = []
    for branch in flatten(body, ";", "|"):
        parts: list[Term] = []
        for part in flatten(branch, ",", "->", "*->"):
            if is_functor(part, "\\+", 1):
                parts.append(make(";", outline(part.args[0]), NIL))
            elif is_functor(part, ";", 2) or is_functor(part, "|", 2):
                parts.append(outline(part))
            elif not is_cut(part):
                parts.append(part)
        branches.append(conjoin(parts))
    return conjoin(branches, operator=";")


def _conjuncts(body: Term) -> list[Term]:
    """The parts of a body, with `{a, !, b}` opened up into `{a}, !, {b}`."""
    parts: list[Term] = []
    for part in flatten(body, ","):
        if is_functor(part, "{}", 1) and find_cut(part):
            parts += [g if is_cut(g) else make("{}", g) for g in flatten(part.args[0], ",")]
        else:
            parts.append(part)
    return parts


def _branches(body: Term) -> Iterator[Term]:
    """The alternatives of a body. An if-then-else is one."""
    while (is_functor(body, ";", 2) or is_functor(body, "|", 2)) and not _is_condition(
        body.args[0]
    ):
        yield from _branches(body.args[0])
        body = body.args[1]
    yield body


class CutRemover:
    """Rewrites the rules of one nonterminal.

    `guard, !, rest` becomes `once(guard), rest`, and each later rule begins with `\\+ guard`.
    That is exact, but the guard runs top-down. Where it could loop, the cut is read as `true`,
    its logical meaning, and is listed in `dropped`.
    """

    def __init__(self, reaches_left_recursion: Callable[[Term], bool]) -> None:
        self._reaches_left_recursion = reaches_left_recursion
        self.dropped: list[Construct] = []

    def rewrite(self, rules: list[Rule]) -> Iterator[tuple[Rule, CallableTerm, Term]]:
        """Each alternative of each rule as the rule, a head, and a body with no cut left in it.

        `guards` holds the head and the part before the first cut of each earlier alternative.
        """
        guards: list[tuple[CallableTerm, list[Term]]] = []
        for rule in rules:
            for branch in _branches(rule.body):
                parts = _conjuncts(branch)
                cuts = [place for place, part in enumerate(parts) if is_cut(part)]
                cuts = [
                    place
                    for place in cuts
                    if not self._reaches_left_recursion(conjoin(parts[:place]))
                ]
                if cuts and any(map(find_cut, parts[: cuts[0]])):
                    cuts = []
                committed = parts[: cuts[-1] + 1] if cuts else []
                body: list[Term] = [make(PROCEDURE, conjoin(committed))] if cuts else []
                body += [self._without_cuts(part, rule) for part in parts[len(committed) :]]
                yield rule, *_guarded(rule.head, body, guards)
                if cuts:
                    guards.append((rule.head, parts[: cuts[0]]))

    def _drop(self, name: str, term: Term, rule: Rule) -> None:
        self.dropped.append(Construct(name, rule.position_of(term), rule))

    def _without_cuts(self, body: Term, rule: Rule) -> Term:
        """`body` with its conditions and negations as procedures, and any cut dropped."""
        if not isinstance(body, Compound) or body.name == "{}":
            if cut := find_cut(body):
                self._drop("a cut (!)", cut, rule)
            return replace_cuts(body, Atom("true"))
        if is_functor(body, "\\+", 1):
            if self._reaches_left_recursion(body):
                self._drop("negation (\\+)", body, rule)
            return make(PROCEDURE, body)
        if body.name not in CONNECTIVES or len(body.args) != 2:
            return body
        if body.name == ",":
            return conjoin([self._without_cuts(part, rule) for part in flatten(body, ",")])
        if _is_condition(body):
            return self._conditional(body, make("{}", Atom("fail")), rule)
        if isinstance(first := body.args[0], Compound) and _is_condition(first):
            return self._conditional(first, body.args[1], rule)
        return conjoin(
            [self._without_cuts(branch, rule) for branch in _branches(body)], operator=";"
        )

    def _conditional(self, arrow: Compound, otherwise: Term, rule: Rule) -> Term:
        """`If -> Then ; Else` as the two alternatives `once(If), Then` and `not(If), Else`."""
        condition, then = arrow.args
        if self._reaches_left_recursion(condition):
            self._drop(f"a condition ({arrow.name})", arrow, rule)
            met = self._without_cuts(condition, rule)
        else:
            met = make(PROCEDURE, make(",", condition, _CUT) if arrow.name == "->" else condition)
        unmet = make(PROCEDURE, make("\\+", condition))
        return make(
            ";",
            make(",", met, self._without_cuts(then, rule)),
            make(",", unmet, self._without_cuts(otherwise, rule)),
        )


def _guarded(
    head: CallableTerm, body: list[Term], guards: list[tuple[CallableTerm, list[Term]]]
) -> tuple[CallableTerm, Term]:
    """The rule, run only if no earlier rule's guard holds of the call as it was made."""
    if not guards:
        return head, conjoin(body)
    given = [Var(f"Arg{place}") for place, _ in enumerate(arguments(head), 1)]

    def matches(pattern: CallableTerm) -> list[Term]:
        equation = make("=", make_list(given), make_list(arguments(pattern)))
        return [make("{}", equation)] if given else []

    tests: list[Term] = []
    for earlier, guard in guards:
        test = copy_term(conjoin([*matches(earlier), *guard]), {var: var for var in given})
        tests.append(make(PROCEDURE, make("\\+", test)))
    return make(head.name, *given), conjoin([*tests, *matches(head), *body])
