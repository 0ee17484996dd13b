"""Says why a sentence has no parse."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice

from pygram.analysis.builtins import Effect
from pygram.errors import PrologError, PygramError
from pygram.forest.reports import Explanation, Reason, quoted
from pygram.grammar.model import general_call
from pygram.grammar.productions import Call, Goal, Procedure, Word
from pygram.parsers import atn, auto
from pygram.parsers.backtracking import sentences
from pygram.runtime.task import Task
from pygram.terms import NIL, Atom, Term, Var, arguments, split_list
from pygram.text.lattice import Edge, TokenList
from pygram.timing import Deadline
from pygram.tokenizers.words import Vocabulary, spelled
from pygram.workbench import clashes
from pygram.workbench.clashes import term_text
from pygram.workbench.complete import next_words
from pygram.workbench.earley import Earley, Mode, State, TooMuchWorkError

_UNKNOWN_LOOKED_UP = 10
_THE_END = "the end of the sentence"
_MOST_RUNS, _STEPS_A_TOKEN, _LONGEST_COMPLETED = 20, 1000, 300
_MOST_STARTS, _SECONDS_A_START = 8, 1.0
_FEW_WORDS = 50
"""Where more words could come, a nonterminal with no rule is hardly the cause."""


def why_not(task: Task, vocabulary: Vocabulary, unknown: list[str], summary: str) -> Explanation:
    path = next(task.lattice.paths(), [])
    found = Explanation(summary, [edge.text for edge in path])
    found.by_character = getattr(task.lattice, "kind", "words") != "words"
    for word in unknown[:_UNKNOWN_LOOKED_UP]:
        found.unknown[word] = get_close_matches(word.lower(), vocabulary.words, 3, 0.65)
    position = (
        _in_network(task, found)
        if task.grammar.network
        else _in_rules(task, found, path, vocabulary)
    )
    if position is not None:
        found.furthest = sum(edge.end <= position for edge in path)
        if not found.unknown:
            stuck = found.words[found.furthest : found.furthest + 1]
            found.summary += (
                f": stuck at {quoted(stuck)}" if stuck else ": the sentence ends too soon"
            )
    if hasattr(task.lattice, "wrong_forms"):
        found.reasons[:0] = [Reason(None, note) for note in task.lattice.wrong_forms()]
    return found


def _in_rules(
    task: Task, found: Explanation, path: list[Edge], vocabulary: Vocabulary
) -> int | None:
    position, fits, last = None, False, None
    modes: list[Mode] = ["categories", "predictive"]  # The second is more exact, and dearer.
    for mode in modes[: 1 if task.plan.is_context_free or clashes.is_large(task) else 2]:
        with suppress(TooMuchWorkError, PrologError):
            last = chart = Earley(task, mode)
            fits = bool(chart.parses) if mode == "categories" else fits
            position = None if chart.parses else chart.furthest
            if position is not None:
                _note_expected(chart, found, vocabulary, is_exact=mode == "predictive")
    is_loose = last is not None and bool(last.parses)
    if not is_loose or not fits:
        position = _past_procedures(task, last, found, vocabulary, position)
    if fits:
        found.reasons = clashes.reasons(task, path)
        if position is None or position == task.lattice.length and found.reasons:
            found.summary += ": the categories fit, but not their conditions"
            found.expected, found.categories, position = [], [], None
    if not found.unknown:
        found.reasons += _other_start(task, last)
    return position


def _past_procedures(
    task: Task,
    chart: Earley | None,
    found: Explanation,
    vocabulary: Vocabulary,
    position: int | None,
) -> int | None:
    """The chart cannot see into a part that plain Prolog runs, so Prolog says how far it got."""
    lattice = task.lattice
    is_opaque = any(type(item) is Procedure for p in task.plan.outline for item in p.items)
    if (
        not (is_opaque or chart is None)
        or task.plan.effects & Effect.UNKNOWN
        or not isinstance(lattice, TokenList)
    ):
        return position
    runs: list[tuple[int, Term]] = [(0, task.start)]
    if task.plan.has_endless_left_recursion:
        columns = enumerate(chart.columns if chart else ())
        waiting = ((n, s) for n, states in columns for s in states if type(s.next) is Procedure)
        runs = [(n, state.value(state.next.term)) for n, state in waiting if state.next][
            -_MOST_RUNS:
        ]
    module, wanted = task.compiled.module, []
    module.compile_rules()
    for first, body in runs:
        words, text = sentences(replace(task, lattice=lattice.part(first, lattice.length)))
        given = (module.name, body, words, _STEPS_A_TOKEN * (lattice.length + 1000))
        reached = arguments(
            module.call("pygram_workbench:reach", *given, deadline=task.deadline, text=text)
        )
        if position is None or first + int(str(reached[0])) >= position:
            position, wanted = first + int(str(reached[0])), split_list(reached[1])[0]
    if position is not None:
        offered, classes = {spelled(token, vocabulary.takes_codes) for token in wanted}, set[str]()
        if position <= _LONGEST_COMPLETED:
            before = replace(task, lattice=lattice.part(0, position))
            offered, classes = next_words(before, vocabulary, is_text=found.by_character)
        ended = [
            each
            for each in found.categories
            if each == _THE_END and chart and chart.furthest == position
        ]
        found.expected, found.categories = sorted(offered), sorted(classes) + ended
    return position


def _other_start(task: Task, chart: Earley | None) -> list[Reason]:
    """A nonterminal that would have parsed the sentence, if running the grammar again is safe."""
    if clashes.is_large(task):
        return []
    model, analysis, whole = task.grammar, task.analysis, (0, task.lattice.length)
    called = {s for caller, own in analysis.outline.calls.items() for s in own if s != caller}
    unreached = [symbol for symbol in model.rules_for if symbol not in task.plan.symbols]
    inside = [p.symbol for p, *span in (chart.finished() if chart else ()) if tuple(span) == whole]
    symbols = dict.fromkeys(
        [*sorted(unreached, key=called.__contains__)[:_MOST_STARTS], *inside[::-1]]
    )
    for symbol in islice(
        (s for s in symbols if s in model.rules_for and s[0] not in model.inline), _MOST_STARTS + 2
    ):
        is_safe = not analysis.purity.effects_below(symbol) & (Effect.UNKNOWN | Effect.VOLATILE)
        if symbol == task.plan.roots[0] or not is_safe:
            continue
        start = general_call(model.heads[symbol])
        with suppress(PygramError):
            other = task.compiled.task(start, task.lattice, Deadline(_SECONDS_A_START))
            if auto.parse(other).answers.count:
                is_unique = sum(name == symbol[0] for name, _ in model.heads) == 1
                shown = symbol[0] if is_unique else term_text(start)
                cure = f"--start {shlex.quote(shown)} parses it"
                return [Reason(None, f"this started from {task.start.name}; {cure}")]
    return []


def _note_expected(
    chart: Earley, found: Explanation, vocabulary: Vocabulary, is_exact: bool
) -> None:
    states = chart.wanting_words()
    words = {word for state in states for word in _words_for(chart, state, vocabulary, is_exact)}
    lexical = {
        s.production.head.name
        for s in states
        if s.wanted.start == chart.furthest
        and len([item for item in s.production.items if not isinstance(item, Goal)]) == 1
    }
    found.expected, found.categories = sorted(words), sorted(lexical - words)
    found.reasons = _missing_rule(chart) if len(words) < _FEW_WORDS else []
    if chart.ends_at(chart.furthest):
        found.categories.append(_THE_END)


def _missing_rule(chart: Earley) -> list[Reason]:
    missing = chart.rules.plan.analysis.undefined()
    wanted = (s.next.symbol for s in chart.columns[chart.furthest] if isinstance(s.next, Call))
    errors = [missing[symbol] for symbol in wanted if symbol in missing]
    return [Reason(error.position, f"{error.cause}; {error.hint}") for error in errors[:1]]


def _words_for(
    chart: Earley, state: State, vocabulary: Vocabulary, is_exact: bool
) -> Iterator[str]:
    item = state.next
    assert item is not None
    term = state.value(item.term)
    if isinstance(item, Word) and item.among is not None and isinstance(term, Var):
        goal = state.value(state.production.items[state.dot + 1].term)
        solutions = chart.solve(goal) if is_exact else None
        place = arguments(goal).index(term)
        yield from (
            item.among if solutions is None else (_plain(arguments(s)[place]) for s in solutions)
        )
    elif isinstance(term, Var):
        following = state.production.items[state.dot + 1 : state.dot + 2]
        tests = [term_text(goal.term) for goal in following if isinstance(goal, Goal)]
        yield f"any {term_text(item.term)} with {tests[0]}" if tests else "any word"
    else:
        yield spelled(term, vocabulary.takes_codes) if type(term) is int else _plain(term)


def _plain(term: Term) -> str:
    return term.name if isinstance(term, Atom) else term_text(term)


def _in_network(task: Task, found: Explanation) -> int:
    analysis = task.analysis
    assert analysis.model.network is not None
    position, registers = atn.furthest_states(task)
    entries = analysis.program.word_entries()
    here = [edge.token for edge in task.lattice.edges if edge.start == position]
    words, categories = set(), set()
    for arc in analysis.model.network.arcs:
        if arc.state in registers and arc.kind == "wrd":
            words |= set(map(_plain, arc.words))
        elif arc.state in registers and arc.kind == "cat":
            fitting = [entry for entry in entries if _plain(entry[1]) == _plain(arc.label)]
            categories.add(_plain(arc.label))
            for entry in (entry for entry in fitting if entry[0] in here):
                features = (
                    f" with {term_text(entry[2])}" if entry[2:] and entry[2] is not NIL else ""
                )
                word = f'the {_plain(entry[1])} "{_plain(entry[0])}"{features}'
                text = f"{word} fits this arc, but its test fails in state "
                found.reasons.append(Reason(arc.position, text + registers[arc.state]))
    found.expected, found.categories = sorted(words), sorted(categories)
    return position
