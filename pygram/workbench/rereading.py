"""Reads a text again, when its first reading has no parse or raises an exception.

The other readings of its words are harmless, and are simply used. Another tokenizer is only named.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from pygram.analysis.builtins import Effect
from pygram.engine.program import StackLimitError
from pygram.errors import PrologError, PrologMissingError, PygramError, UnsupportedError
from pygram.forest.results import Forest
from pygram.forest.tree import Tree
from pygram.parsers import auto
from pygram.runtime.task import Task
from pygram.text.lattice import Lattice, TokenList
from pygram.timing import Deadline
from pygram.tokenizers import aligned_origin, second_reading, tokenize, tokenize_source
from pygram.tokenizers.readings import Readings
from pygram.tokenizers.words import Vocabulary

_FEW_READINGS, _LONGEST_LATTICE = 8, 200
_LONGEST_RETOKENIZED, _SECONDS_A_TOKENIZER = 5_000, 1.0
_OTHER_TOKENIZERS = ("auto", "chars", "codes", "whitespace", "english", "code")


def _best_path(task: Task, readings: Readings) -> Iterator[TokenList]:
    """The reading that parses and changes the fewest words, as a chart finds it.

    It is then parsed alone, so that no parse is counted twice.
    """
    with suppress(PrologError, UnsupportedError):
        answers = auto.parse(replace(task, lattice=readings.lattice(), wants_first=False)).answers
        for key in answers.keys(0):
            yield readings.along(Tree.over(answers.derivation(key)).leaves())
            break
        return
    yield from readings.uniform()  # Some reading raises an exception, which ends a chart.


def _other_words(task: Task, readings: Readings) -> Iterator[TokenList]:
    """The other readings of the words that are worth a try: all of them, if they are few."""
    plan = task.plan
    if readings.are_at_most(_FEW_READINGS):
        return iter(readings.all_others())
    needs_one_path = task.grammar.network or plan.has_procedures or plan.top_down_only
    if needs_one_path or task.lattice.length > _LONGEST_LATTICE:
        return readings.uniform()
    return _best_path(task, readings)


def _other_characters(text: str, vocabulary: Vocabulary) -> Iterator[Lattice]:
    """The other readings of a text that was read by character: with no CR, or as words."""
    if vocabulary.spells_return and "\r" in text:
        yield tokenize(text, "auto", replace(vocabulary, spells_return=False))
    if vocabulary.may_be_words:
        yield tokenize(text, "auto", replace(vocabulary, reads_characters=False))


def reread(
    task: Task,
    vocabulary: Vocabulary,
    parse: Callable[[Task], Forest],
    failure: Forest | PrologError,
) -> Forest:
    """The forest of the first other reading that has a parse, or else the best `failure`.

    Raises `failure` if it is an exception, after adding where and how the input was read.
    """
    first, origin = task.lattice, task.lattice.origin
    if origin is None or isinstance(failure, StackLimitError | PrologMissingError):
        return _return_or_raise(failure)

    def attempt(lattice: Lattice) -> Forest | None:
        lattice.origin = aligned_origin(origin.source, "auto", vocabulary)
        with suppress(PrologError):
            return parse(replace(task, lattice=lattice))
        return None

    if origin.tokenizer == "auto" and isinstance(first, TokenList):
        text = origin.source.text
        readings = Readings(text, first, vocabulary) if first.kind == "words" else None
        for lattice in (
            _other_words(task, readings) if readings else _other_characters(text, vocabulary)
        ):
            if forest := attempt(lattice):
                return forest
        if readings and isinstance(failure, Forest) and vocabulary.unknown_words(first):
            # The message should not call a word unknown that is known in another reading.
            listed = readings.most_listed()
            better = attempt(readings.chosen(listed)) if any(listed) else None
            return failure if better is None else better
    if isinstance(failure, Forest) and (wider := second_reading(first, vocabulary)):
        with suppress(PrologError):  # If this fails too, it gets further, and so explains better.
            return parse(replace(task, lattice=wider))
    if isinstance(failure, PrologError):
        from pygram.workbench.furthest import place_in_input  # It brings in the BUP translator.

        failure.input_position = place_in_input(task, failure)
        failure.hint = failure.hint or other_tokenizer(task, vocabulary)
    return _return_or_raise(failure)


def _return_or_raise(failure: Forest | PrologError) -> Forest:
    if isinstance(failure, PrologError):
        raise failure
    return failure


def _kind_of(lattice: Lattice) -> str:
    kind = getattr(lattice, "kind", "words")
    return {"words": "words", "chars": "one-letter atoms", "codes": "character codes"}[kind]


def other_tokenizer(task: Task, vocabulary: Vocabulary) -> str:
    """Advice to use a tokenizer under which the text parses; nothing if there is none."""
    origin = task.lattice.origin
    if origin is None or origin.tokenizer not in _OTHER_TOKENIZERS or task.grammar.lexer_rules:
        return ""
    if task.plan.effects & Effect.UNKNOWN or len(origin.source.text) > _LONGEST_RETOKENIZED:
        return ""
    tried = [task.lattice.written()] if task.lattice.is_word_list else []
    for name in _OTHER_TOKENIZERS:
        with suppress(PygramError):
            lattice = tokenize_source(origin.source, name, vocabulary)
            if lattice.written() in tried or vocabulary.unknown_words(lattice):
                continue
            tried.append(lattice.written())
            deadline = Deadline(_SECONDS_A_TOKENIZER)
            other = replace(task, lattice=lattice, deadline=deadline, wants_first=True)
            if auto.parse(other).answers.count:
                return (
                    f"the tokenizer {origin.tokenizer} read the text as {_kind_of(task.lattice)}, "
                    f"but it parses with the tokenizer {name}; "
                    f"add the line `% pygram: tokenizer({name})` to the grammar"
                )
    return ""
