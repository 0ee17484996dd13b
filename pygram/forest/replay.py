"""Finds a derivation's start term by unification, and reads the trees that Prolog built."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from pygram.errors import Position
from pygram.forest.derivations import PASSED_OVER, PUT_BACK, Derivation, Parts, Solution
from pygram.forest.phrases import (
    STEP_BACK,
    STEP_CODE_ZERO,
    STEP_OVER,
    STEP_WORD,
    Phrase,
    read_phrases,
    step_numbers,
)
from pygram.grammar.model import Rule
from pygram.grammar.productions import Call, Goal, Item, Word
from pygram.terms import (
    NIL,
    Atom,
    Bindings,
    Compound,
    String,
    Term,
    Var,
    arguments,
    copy_term,
    is_functor,
    make,
    make_list,
    resolve,
    split_list,
    term_key,
    unify,
    variables,
)
from pygram.terms.model import CONS
from pygram.terms.writer import write_integer
from pygram.text.lattice import Edge

Solver: TypeAlias = Callable[[Term, Position], Term]
"""Has Prolog run a goal once, and gives the goal as that binds it."""

_SPELLED = (Atom, String, int)
"""The constants whose text is the same in Python as in Prolog."""


def item_variables(item: Item) -> Term:
    """The term whose instance a Solution holds."""
    return Compound("v", dict.fromkeys(variables(item.term)))


def replay(parts: Parts, start: Term, solve: Solver) -> Term:
    """Unify each production with what its items matched, which fills in the result arguments."""
    return resolve(start, _unify_derivation(parts, start, solve, None, ()))


def replay_phrases(
    parts: Parts, start: Term, solve: Solver, rules: Sequence[Rule]
) -> tuple[Phrase, Bindings]:
    """Unify as `replay` does, and give the root phrase, with a head at every node."""
    phrases: list[list[Phrase | None]] = []
    bindings = _unify_derivation(parts, start, solve, phrases, rules)
    return next(filter(None, phrases[0])), bindings


def _unify_derivation(  # noqa: C901 (a hot loop)
    parts: Parts,
    start: Term,
    solve: Solver,
    phrases: list[list[Phrase | None]] | None,
    rules: Sequence[Rule],
) -> Bindings:
    """The bindings that make `start` the head of the derivation in `parts`.

    This evaluates the derivation in postfix order. `matched` is the stack of the terms that items
    matched. A production is renamed apart, pops and unifies a term for each item, and pushes its
    head. If `phrases` is given, it has the phrases for each entry of that stack.
    """
    root, *outcomes = parts
    bindings: Bindings = {}
    matched: list[Term] = []
    deferred: list[tuple[Goal, Term, Position]] = []
    pending: list[Any] = [root]
    while pending:
        part = pending.pop()
        below: list[Phrase | None] = []
        if isinstance(part, Edge):
            matched.append(part.token)
            below.append(None)
        elif isinstance(part, Solution) and part.with_heads and phrases is not None:
            values, trees = arguments(copy_term(part.with_heads()))
            matched.append(values)
            below = read_phrases(trees, rules, bindings)
        elif isinstance(part, Solution):
            matched.append(copy_term(part.values))
        elif isinstance(part, Derivation) and part.head and phrases is None:
            matched.append(part.head)
        elif isinstance(part, Derivation):
            pending += (part.production, *part.parts[::-1])
            continue
        else:  # A production, whose items are now on the stack.
            renamed: Bindings = {}
            first = len(matched) - len(part.items)
            for item, value in zip(part.items, matched[first:], strict=True):
                pattern = item.term if isinstance(item, Call | Word) else item_variables(item)
                if not isinstance(pattern, Atom):
                    unify(copy_term(pattern, renamed), value, bindings)
            deferred += [(g, copy_term(g.term, renamed), part.position_of(g)) for g in part.results]
            matched[first:] = [copy_term(part.head, renamed)]
            if phrases is not None:
                below, phrases[first:] = [each for one in phrases[first:] for each in one], []
                below = below if part.transparent else [Phrase(matched[-1], part.rule, below)]
        if phrases is not None:
            phrases.append(below)
    (head,) = matched
    for outcome in outcomes:  # The start's final arguments, if constraints have had a say.
        final = arguments(copy_term(outcome.values))
        unify(Compound("", arguments(head)), Compound("", final), bindings)
    unify(start, head, bindings)
    for item, goal, position in deferred:
        if item.is_function:
            unify(goal, solve(resolve(goal, bindings), position), bindings)
        else:
            _run_builder(goal, position, bindings, solve)
    return bindings


def _run_builder(goal: Term, position: Position, bindings: Bindings, solve: Solver) -> None:
    """Run a goal that only builds a result: in Python if it is a plain case, else in Prolog.

    It is one of the built-ins in `_outputs` of analysis/modes.py. Whatever is not `=`, `=..` or
    `atom_concat` is taken for `atomic_list_concat/2`, so a new one needs a case of its own.
    """
    assert isinstance(goal, Compound)
    if goal.name == "=":
        unify(goal.args[0], goal.args[1], bindings)
        return
    output, given = (
        (goal.args[0], goal.args[1]) if goal.name == "=.." else (goal.args[-1], goal.args[0])
    )
    parts = _dereferenced_items(
        make_list(goal.args[:2]) if goal.name == "atom_concat" else given, bindings
    )
    if parts and goal.name == "=.." and isinstance(parts[0], Atom):
        unify(output, make(parts[0].name, *parts[1:]), bindings)
    elif parts is not None and goal.name != "=.." and all(type(p) in _SPELLED for p in parts):
        texts = (
            write_integer(part)
            if type(part) is int
            else getattr(part, "text", None) or getattr(part, "name", "")
            for part in parts
        )
        unify(output, Atom("".join(texts)), bindings)
    else:
        unify(goal, solve(resolve(goal, bindings), position), bindings)


def _dereferenced_items(term: Term, bindings: Bindings) -> list[Term] | None:
    """The items of a list, each followed to its value but not copied."""

    def value(part: Term) -> Term:
        while isinstance(part, Var) and part in bindings:
            part = bindings[part]
        return part

    items, seen = [], set()
    while is_functor(term := value(term), CONS, 2) and id(term) not in seen:
        seen.add(id(term))
        items.append(value(term.args[0]))
        term = term.args[1]
    return items if term is NIL else None


def read_steps(steps: Term, spelling: Mapping[Any, str]) -> Parts:
    """The derivations for trees in the postfix form of flat_trees/2, in prolog/search.pl.

    A step of 0 or more is a node with so many children, and a negative one is a leaf. `spelling`
    has the text of each token.
    """
    numbers, labels, words = arguments(steps)
    next_label: Callable[[], Any] = iter(split_list(labels)[0]).__next__
    next_word = iter(split_list(words)[0]).__next__

    def shown(word: Term) -> str:
        return spelling.get(term_key(word)) or (word.name if isinstance(word, Atom) else str(word))

    built: list[Derivation | str] = []
    leaves: dict[int, Derivation | str] = {STEP_BACK: PUT_BACK, STEP_OVER: PASSED_OVER}
    empty: dict[str, Derivation] = {}
    for step in step_numbers(numbers):
        if step > 0:
            built[-step:] = [Derivation(next_label().name, tuple(built[-step:]), None)]
        elif step in leaves:
            built.append(leaves[step])
        elif step == 0:
            label = next_label().name
            built.append(empty.get(label) or empty.setdefault(label, Derivation(label, (), None)))
        elif step == STEP_WORD:
            built.append(shown(next_word()))
        else:
            built.append(leaves.setdefault(step, shown(STEP_CODE_ZERO - step)))
    return tuple(built)
