"""Finds how far into a failing input a grammar gets, and what could have come there.

It takes a small multiple of the failing parse's time, whatever the length of the input. Prolog's
own search is watched as it fails again; see prolog/furthest.pl. A left-recursive grammar runs as
its BUP translation, and a context-free one on the GLR stack.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pygram.analysis.builtins import Effect, may_run_again
from pygram.analysis.grammar import Analysis
from pygram.analysis.plan import Plan
from pygram.engine.program import StackLimitError
from pygram.errors import Position, PrologError, PrologMissingError, PygramError, UnsupportedError
from pygram.parsers import bup, topdown
from pygram.parsers.backtracking import Search, budget_for
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import (
    Atom,
    Compound,
    String,
    Term,
    arguments,
    make,
    make_list,
    split_list,
    variables,
)
from pygram.tokenizers.words import Vocabulary, spelled
from pygram.workbench.characters import sample_characters

THE_END = "the end of the sentence"
_MOST_WORDS_TRIED = 500


class Stuck(NamedTuple):
    """No rule takes the token at `position`, where these words or classes of words could stand."""

    position: int
    words: list[str]
    classes: list[str]
    is_sure: bool = True
    """False if the search was stopped, so that the grammar may get further."""


class _Watched(NamedTuple):
    """What furthest/5 of prolog/furthest.pl gives."""

    position: int
    ending: str
    """How the search stopped: "ended" by itself, "raised" an exception, or some other way."""
    wanted: list[Term]


def _samples(task: Task, vocabulary: Vocabulary) -> dict[Term, str]:
    """Tokens to try where a rule tests its token, each with the class it stands for, if any."""
    kind = getattr(task.lattice, "kind", "words")
    if kind != "words":
        letters = sorted(sample_characters(task.grammar, vocabulary))
        return {ord(each) if kind == "codes" else Atom(each): "" for each in letters}
    samples: dict[Term, str] = {1: "a number", String("x"): "a string", Atom("zzqxj"): "a word"}
    for rule in vocabulary.lexer_rules:
        if rule.name:
            samples[make(rule.name, String("1"))] = rule.name
    if len(vocabulary.words) <= _MOST_WORDS_TRIED:
        samples |= {Atom(word): "" for word in vocabulary.words - {"[]"}}
    return samples


def _untabled(compiled: CompiledGrammar, _: Plan) -> CompiledGrammar:
    """The grammar without its tables, which cannot hold a list that is being watched."""
    return CompiledGrammar(Analysis(replace(compiled.analysis.model, tabled=set())), compiled)


def searches(task: Task) -> Iterator[Search]:
    """The ways to run the grammar on a lazy list of words, the quickest first."""
    is_tabled = not task.grammar.tabled.isdisjoint(task.plan.symbols)
    if not (is_tabled or task.plan.has_endless_left_recursion):
        is_plain = task.prepared(topdown.runs_plainly)
        yield topdown.plain_search(task) if is_plain else topdown.with_trees(task)
        return
    if is_tabled:
        task = task.prepared_for_grammar(_untabled).task(task.start, task.lattice, task.deadline)
    elif plain_file := bup.plain_search(task):
        yield plain_file
    with suppress(UnsupportedError):
        yield bup.untabled_search(task)
    looping = task.analysis.endless_left_recursive
    if not is_tabled:
        yield topdown.with_trees(task, make_list(make("/", Atom(n), arity) for n, arity in looping))


def _may_watch(task: Task) -> bool:
    """Whether the grammar can fail again with no lasting effect."""
    if task.grammar.network or not task.lattice.is_word_list:
        return False
    if not task.plan.effects & Effect.UNKNOWN:
        return True
    called = task.analysis.purity.reach([(task.start, True)]).builtins
    return all(may_run_again(*each) for each in called)


def _watch(task: Task, samples: list[Term], is_prefix: bool) -> _Watched | None:
    """Run the failing search again, and see how far it reads; None if that cannot be done."""
    search = next(searches(task), None) if _may_watch(task) else None
    if search is None:
        return None
    with task.deadline.paused():
        task.compiled.module.load_library("furthest")
    what = make("prefix", search.what) if is_prefix else search.what
    given = (what, search.words.term, make_list(samples), 2 * budget_for(task))
    reached = search.call(
        "pygram_furthest:furthest", *given, deadline=task.deadline, text=search.words.text
    )
    position, how, wanted = arguments(reached)
    assert isinstance(position, int)
    return _Watched(position, str(how), split_list(wanted)[0])


def by_watching(task: Task, vocabulary: Vocabulary, *, is_prefix: bool = False) -> Stuck | None:
    """The furthest token that Prolog looks at. With `is_prefix`, words may be left over."""
    samples = _samples(task, vocabulary)
    try:
        found = _watch(task, list(samples), is_prefix)
    except PrologError:
        return None
    if found is None:
        return None
    position, how, wanted = found
    is_code = getattr(task.lattice, "kind", "") == "codes"
    tokens = [each.args[0] for each in wanted if isinstance(each, Compound)]
    classes = sorted({samples[token] for token in tokens if samples.get(token)})
    if "a word" in classes:  # Then most of the grammar's own atoms fit, and say nothing.
        tokens = [
            each.args[0] for each in wanted if isinstance(each, Compound) and each.name == "spelled"
        ]
    words = {spelled(token, is_code) for token in tokens if not samples.get(token)}
    if Atom("end") in wanted and position < task.lattice.length:
        classes.append(THE_END)
    return Stuck(position, sorted(words), classes, how == "ended")


def by_categories(task: Task, vocabulary: Vocabulary) -> Stuck | None:
    """The end of the longest prefix that the rules allow, if arguments and goals are ignored."""
    from pygram.parsers.prefixes import Skeleton

    position, wanted, may_end = task.prepared(Skeleton).longest_prefix(task)
    if may_end and position == task.lattice.length:
        return None
    tokens = (Atom(name) for word in wanted for name in word.among or ())
    constants = (word.term for word in wanted if not variables(word.term))
    words = {spelled(token, vocabulary.takes_codes) for token in (*tokens, *constants)}
    return Stuck(position, sorted(words), [THE_END] if may_end else [])


def place_in_input(task: Task, error: PrologError) -> Position | None:
    """How far the parse had read when the grammar raised `error`, if that can be told."""
    lattice = task.lattice
    if not lattice.origin or isinstance(error, StackLimitError | PrologMissingError):
        return None
    if error.tokens_unread is not None and lattice.is_word_list:
        return lattice.place_of(max(0, lattice.length - error.tokens_unread))
    with suppress(PygramError):
        found = _watch(task.renewed(), [], False)
        if found and found.ending == "raised":
            return lattice.place_of(found.position)
    return None
