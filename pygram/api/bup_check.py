"""Checks a BUP file against its grammar before `pygram bup` writes it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pygram.analysis.builtins import Effect, effects_of_builtin
from pygram.analysis.grammar import Analysis
from pygram.api.grammar import AnalysedGrammar, Grammar
from pygram.errors import PrologError, PrologMissingError, PygramError, UnsupportedError
from pygram.grammar.modules import SYSTEM, Library
from pygram.terms import Term
from pygram.text.lattice import Lattice
from pygram.timing import Deadline
from pygram.tokenizers.vocabulary import vocabulary_of
from pygram.translate.trial import SECONDS, Sample, try_file

_SECONDS_FOR_SAMPLES = 2
_SHORTEST, _RANDOM, _MOST_WORDS = 3, 3, 8
_READINGS, _MOST_ANSWERS = 4, 50


def check_translation(analysis: Analysis, text: str) -> list[str]:
    """Notes on what could not be checked. Raises UnsupportedError if the BUP file is wrong."""
    model = analysis.model
    try:
        grammar = Grammar(AnalysedGrammar(analysis, vocabulary_of(analysis, model.start), [], {}))
        source_warnings = grammar._compiled.module.program.warnings
    except PrologMissingError as missing:
        return [f"the BUP file was not checked: {missing.cause}"]
    obstacle = _why_not_to_parse(grammar)
    trial = try_file(text, model, [] if obstacle else _samples(grammar))
    # A grammar that does not load cleanly may have handed its own trouble on to the file.
    warnings = [f"loading it prints: {warning}" for warning in trial.warnings]
    faults = trial.faults if source_warnings else warnings + trial.faults
    if faults:
        cause = f"{model.name}: its BUP file would be wrong, and was not written: {faults[0]}"
        hint = "`pygram parse` runs the grammar as it is; --no-check writes the file all the same"
        raise UnsupportedError(cause, hint=hint)
    if not trial.is_loaded:
        return [f"the BUP file was not checked, since `swipl` did not load it within {SECONDS} s"]
    notes = [f"the BUP file has a warning, as the grammar has: {each}" for each in trial.warnings]
    if not trial.agreed:
        reason = obstacle or "no sentence was found to try it on"
        notes.append(f"the BUP file loads, but its answers were not checked: {reason}")
    return notes


def _why_not_to_parse(grammar: Grammar) -> str:
    """Why parses that nobody asked for might leave a trace or vary; nothing if they cannot."""
    analysis, start = grammar._analysis, grammar.start
    purity = analysis.purity
    for name, arity in sorted(purity.reach([(start, True)]).builtins):
        effects = effects_of_builtin(Library(SYSTEM), name, arity) or Effect.NONE
        if effects & Effect.VOLATILE or name == "halt":
            return f"the grammar calls {name}/{arity}, which may have an effect"
    if purity.effects(start, is_body=True) & Effect.UNKNOWN or analysis.model.functions:
        return "the grammar has goals that may have effects"
    if analysis.model.tabled or analysis.program.tabled:
        return "the grammar has tables, which merge answers and give them in no set order"
    return ""


def _samples(grammar: Grammar) -> list[Sample]:
    """A few sentences, and each without its last word, which the file must not take too readily."""
    deadline = Deadline(_SECONDS_FOR_SAMPLES)
    samples: list[Sample] = []
    # When the time is up, or the grammar cannot generate, the samples so far must do.
    with suppress(PygramError):
        for sentence in _sentences(grammar, deadline):
            for words in (sentence, sentence[:-1]):
                with suppress(PrologError):
                    left = deadline.at_most(_SECONDS_FOR_SAMPLES)
                    forest = grammar.parse(Lattice.from_words(words), timeout=left)
                    if forest.count() <= _MOST_ANSWERS:
                        samples.append(Sample(grammar.start, words, [p.term for p in forest]))
    return samples


def _sentences(grammar: Grammar, deadline: Deadline) -> Iterator[tuple[Term, ...]]:
    for seed, wanted in ((None, _SHORTEST), (1, _RANDOM)):
        is_text = grammar._tasks.vocabulary(grammar.start).reads_characters
        most = None if is_text or seed is None else _MOST_WORDS
        patience = deadline.at_most(_SECONDS_FOR_SAMPLES / 2)
        for text in islice(grammar.generate(max_words=most, seed=seed, timeout=patience), wanted):
            deadline.check()
            lattice = grammar._parse_with(text, first=True, timeout=patience).lattice
            for path in islice(lattice.paths(), _READINGS):
                yield tuple(edge.token for edge in path)
