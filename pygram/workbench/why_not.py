"""Says why a sentence has no parse."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice

from pygram.analysis.builtins import Effect
from pygram.errors import PrologError, PygramError
from pygram.forest.reports import Explanation, Reason, quoted, some
from pygram.grammar.model import general_call
from pygram.grammar.productions import Call, Goal, Procedure, Word
from pygram.parsers import atn, auto
from pygram.runtime.task import Task
from pygram.terms import (
    NIL,
    Atom,
    Bindings,
    String,
    Term,
    Var,
    arguments,
    resolve,
    unify,
    variables,
)
from pygram.text.lattice import Edge, TokenList
from pygram.timing import Deadline
from pygram.tokenizers.words import Vocabulary, spelled
from pygram.workbench import clashes
from pygram.workbench.clashes import term_text
from pygram.workbench.earley import Earley, Mode, State, TooMuchWorkError
from pygram.workbench.furthest import THE_END, Stuck, by_categories, by_watching
from pygram.workbench.made_words import made_words
from pygram.workbench.rereading import other_tokenizer

_UNKNOWN_LOOKED_UP = 10
_LONGEST_SENTENCE = 80
"""Beyond this many tokens an input is a file, for which the place of the fault is enough."""
_MOST_STARTS, _SECONDS_A_START = 8, 1.0
_FEW_WORDS = 50
"""Where more words could come, a nonterminal with no rule is hardly the cause."""


def why_not(task: Task, vocabulary: Vocabulary, unknown: list[str], summary: str) -> Explanation:
    """The explanation for an input with no parse, which has these `unknown` words.

    First the position at which the parse is stuck is found, in a way that suits the grammar and the
    length of the input. Spellings and other advice are then added. `summary` is the first line,
    unless a better one is found.
    """
    lattice = task.lattice
    is_long = lattice.is_word_list and lattice.length > _LONGEST_SENTENCE
    is_bare = is_long and isinstance(lattice, TokenList)  # Its edges would be dear to make.
    path = [] if is_bare else next(lattice.paths(), [])
    words = lattice.texts() if isinstance(lattice, TokenList) else [edge.text for edge in path]
    found = Explanation(summary, words)
    found.by_character = getattr(lattice, "kind", "words") != "words"
    found.unknown = {word: [] for word in unknown[:_UNKNOWN_LOOKED_UP]}
    if task.grammar.network:
        position: int | None = _stuck_in_network(task, found)
    elif is_long and (stuck := _stuck_in_long_input(task, vocabulary)):
        position = _note_stuck(stuck, found)
    else:
        position = _stuck_in_rules(task, found, path or next(lattice.paths(), []), vocabulary)
    if position is not None:
        if lattice.branches and (through := lattice.path_through(position)):
            path, found.words = through, [edge.text for edge in through]
        found.furthest = position if is_bare else sum(edge.end <= position for edge in path)
        found.position = lattice.place_of(position)
        found.summary = _summary(found, position == lattice.length)
    elif lattice.length and found.reasons:  # A clash shows only once the last word is read.
        found.position = lattice.place_of(path[-1].start if path else lattice.length - 1)
    if not found.by_character:
        _suggest_spellings(task, vocabulary, found)
    if advice := other_tokenizer(task, vocabulary):
        found.reasons.append(Reason(None, advice))
    if hasattr(lattice, "describe") and position is not None and position < lattice.length:
        wanted = f", but the grammar wants {some(found.expected, 3)}" if found.expected else ""
        here = lattice.describe(position)
        found.reasons.insert(0, Reason(None, f"the text has {here} here{wanted}"))
    if hasattr(lattice, "wrong_forms"):
        found.reasons[:0] = [Reason(None, note) for note in lattice.wrong_forms()]
    return found


def _suggest_spellings(task: Task, vocabulary: Vocabulary, found: Explanation) -> None:
    """Add near spellings for the unknown words or, if any word may do, for the stuck one."""
    suspects = list(found.unknown)
    if not suspects and vocabulary.has_unlisted_words and task.lattice.is_word_list:
        place = found.furthest
        near = found.words[:_LONGEST_SENTENCE] if place is None else found.words[place : place + 1]
        suspects = [word for word in near if word.isalpha() and word not in vocabulary.words]
    words = set(vocabulary.words | vocabulary.strings if suspects else ())
    if suspects and vocabulary.has_unlisted_words and not task.grammar.network:
        words |= made_words(task).words
    for word in suspects[:_UNKNOWN_LOOKED_UP]:
        close = [] if word in words else get_close_matches(word.lower(), words, 3, 0.65)
        if close or word in found.unknown:
            found.unknown[word] = close


def _summary(found: Explanation, is_at_end: bool) -> str:
    assert found.furthest is not None
    stuck = found.words[found.furthest : found.furthest + 1]
    if found.unknown and (
        len(found.words) <= _LONGEST_SENTENCE or stuck[:1] == [*found.unknown][:1]
    ):
        return found.summary
    found.unknown = {}  # In a long input, one that lies far from the place is another fault.
    if is_at_end or not stuck:
        return "no parse: the sentence ends too soon"
    return f"no parse: stuck at {quoted(stuck)}"


def _note_stuck(stuck: Stuck, found: Explanation) -> int:
    """Put what was expected at `stuck` in the explanation, and give its position."""
    here = found.words[stuck.position : stuck.position + 1]
    found.expected = [word for word in stuck.words if word not in here]
    found.categories = stuck.classes
    return stuck.position


def _stuck_in_long_input(task: Task, vocabulary: Vocabulary) -> Stuck | None:
    """Where a long input is stuck. No clash is looked for, which would take minutes."""
    watched = None if task.plan.is_context_free else by_watching(task, vocabulary)
    if watched and watched.is_sure or _has_procedures(task):
        return watched
    return by_categories(task, vocabulary) or watched


def _has_procedures(task: Task) -> bool:
    return any(type(item) is Procedure for p in task.plan.outline for item in p.items)


def _stuck_in_rules(
    task: Task, found: Explanation, path: list[Edge], vocabulary: Vocabulary
) -> int | None:
    """The position at which a sentence is stuck; None if it fails only by its conditions.

    What was expected there, and any clashes, are put in `found`.
    """
    position, fits, last = None, False, None
    modes: list[Mode] = ["categories"]
    if not (task.plan.is_context_free or clashes.is_large(task)):
        modes.append("predictive")  # It is more exact, and dearer.
    for mode in modes:
        with suppress(TooMuchWorkError, PrologError):
            last = chart = Earley(task, mode)
            fits = bool(chart.parses) if mode == "categories" else fits
            position = None if chart.parses else chart.furthest
            if position is not None:
                _note_expected(chart, found, vocabulary, is_exact=mode == "predictive")
    # The chart cannot see through a cut or into a library, and it reads goals one word late.
    is_inexact = last is None or found.by_character or task.plan.has_procedures
    stuck = by_watching(task, vocabulary) if is_inexact and not task.plan.is_context_free else None
    if stuck and (stuck.is_sure or position is None):
        position = _note_stuck(stuck, found)
    if fits:
        found.reasons = clashes.reasons(task, path)
        is_at_end = position == task.lattice.length and not stuck
        if is_at_end and len(found.reasons) > 1 and (found.expected or found.categories):
            found.reasons = []  # That words are missing is a simpler account than several faults.
        if position is None or is_at_end and found.reasons:
            found.summary += ": the categories fit, but not their conditions"
            found.expected, found.categories, position = [], [], None
    if not found.unknown:
        found.reasons += _other_start(task, last)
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
    """Put in `found` the words and the word classes that `chart` wants where it is stuck."""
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
        found.categories.append(THE_END)


def _missing_rule(chart: Earley) -> list[Reason]:
    """A nonterminal with no rule that is wanted where `chart` is stuck, if there is one."""
    missing = chart.rules.plan.analysis.undefined()
    wanted = (s.next.symbol for s in chart.columns[chart.furthest] if isinstance(s.next, Call))
    errors = [missing[symbol] for symbol in wanted if symbol in missing]
    return [Reason(error.position, f"{error.cause}; {error.hint}") for error in errors[:1]]


def _words_for(
    chart: Earley, state: State, vocabulary: Vocabulary, is_exact: bool
) -> Iterator[str]:
    """The words that `state` could take next, or a description of them."""
    item = state.next
    assert item is not None
    term = state.value(item.term)
    if isinstance(item, Word) and item.among is not None and isinstance(term, Var):
        goal = state.value(state.production.items[state.dot + 1].term)
        solutions = chart.solve(goal) if is_exact else None
        place = arguments(goal).index(term)
        yield from (
            item.among
            if solutions is None
            else (_word_text(arguments(s)[place]) for s in solutions)
        )
    elif isinstance(term, Var):
        following = state.production.items[state.dot + 1 : state.dot + 2]
        tests = [goal.term for goal in following if isinstance(goal, Goal)]
        if is_exact and tests and (words := _words_passing(chart, term, state.value(tests[0]))):
            yield from words
        else:
            yield f"any {term_text(item.term)} with {term_text(tests[0])}" if tests else "any word"
    else:
        yield spelled(term, vocabulary.takes_codes) if type(term) is int else _word_text(term)


def _words_passing(chart: Earley, word: Var, test: Term) -> list[str]:
    """The words that a lookup gives when `word` is left open; none if it is no lookup."""
    words = []
    for solution in chart.solve(test) or ():
        bindings: Bindings = {}
        unify(test, solution, bindings)
        if variables(value := resolve(word, bindings)):
            return []
        words.append(value.text if isinstance(value, String) else _word_text(value))
    return words


def _word_text(term: Term) -> str:
    return term.name if isinstance(term, Atom) else term_text(term)


def _stuck_in_network(task: Task, found: Explanation) -> int:
    """The furthest position that an ATN reaches. What its arcs want there goes in `found`."""
    analysis = task.analysis
    assert analysis.model.network is not None
    position, registers = atn.furthest_states(task)
    entries = analysis.program.word_entries()
    here = [edge.token for edge in task.lattice.edges if edge.start == position]
    words, categories = set(), set()
    for arc in analysis.model.network.arcs:
        if arc.state in registers and arc.kind == "wrd":
            words |= set(map(_word_text, arc.words))
        elif arc.state in registers and arc.kind == "cat":
            categories.add(wanted := _word_text(arc.label))
            for word, category, *features in entries:
                if _word_text(category) == wanted and word in here:
                    entry = f'the {wanted} "{_word_text(word)}"'
                    if features and features[0] is not NIL:
                        entry += f" with {term_text(features[0])}"
                    text = f"{entry} fits this arc, but its test fails in state "
                    found.reasons.append(Reason(arc.position, text + registers[arc.state]))
    found.expected, found.categories = sorted(words), sorted(categories)
    return position
