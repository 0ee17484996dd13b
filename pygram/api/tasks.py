"""Makes a Task of what a caller gives: a sentence, a start, values and a time limit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from typing import Any, TypeAlias

from pygram.errors import InputError, Source, did_you_mean
from pygram.grammar.model import general_call
from pygram.limits import is_unicode
from pygram.runtime.task import CompiledGrammar, Query, Task
from pygram.terms import (
    Atom,
    CallableTerm,
    Compound,
    Term,
    Var,
    arguments,
    indicator,
    write_canonical,
)
from pygram.terms.reader import read_term
from pygram.terms.values import with_values
from pygram.text.files import normalize
from pygram.text.inputs import ByteSource, WholeInput, whole_input
from pygram.text.lattice import Lattice
from pygram.timing import NO_LIMIT, Deadline
from pygram.tokenizers import aligned_origin, fitted, load_tokenizer, tokenize_source
from pygram.tokenizers.vocabulary import vocabulary_of
from pygram.tokenizers.words import Vocabulary, as_typed

Sentence: TypeAlias = WholeInput | Source | Iterable[Term | str] | Lattice
Tokenizer: TypeAlias = str | Callable[[str], Sentence]
Values: TypeAlias = Mapping[str, Any] | None
_STARTS_REMEMBERED = 100


class Tasks:
    """Makes the tasks of one grammar, and remembers what it has worked out about each start."""

    def __init__(self, compiled: CompiledGrammar, vocabulary: Vocabulary) -> None:
        """`vocabulary` is that of the grammar's own start."""
        self._compiled, self._analysis = compiled, compiled.analysis
        self._model = model = compiled.analysis.model
        self.start = None if model.start is None else self.read_start(model.start)
        self._queries: dict[object, tuple[Query, Vocabulary]] = {}
        self._vocabularies = {self._reach_of(model.start): vocabulary}

    def task(
        self,
        sentence: Sentence,
        start: str | Term,
        tokenizer: Tokenizer = "auto",
        timeout: float | None = None,
        values: Values = None,
    ) -> Task:
        query, vocabulary = self._query(start)
        if values is not None:
            given = self.read_start(with_values(query.start, values))
            query = self._compiled.query(given)._replace(pattern=query.start)
            vocabulary = self.vocabulary(given)
        if timeout is None:
            lattice = self.lattice(sentence, tokenizer, vocabulary)
            return Task(self._compiled, *query, lattice, NO_LIMIT)
        if isinstance(tokenizer, str):
            load_tokenizer(self.tokenizer_name(tokenizer), vocabulary)
        deadline = Deadline(timeout)
        lattice = self.lattice(sentence, tokenizer, vocabulary)
        deadline.check()
        return Task(self._compiled, *query, lattice, deadline)

    def _query(self, start: str | Term) -> tuple[Query, Vocabulary]:
        key = start if isinstance(start, str) else id(start) if start is self.start else None
        found = self._queries.get(key)
        if found is None:
            term = self.read_start(start)
            found = self._compiled.query(term), self.vocabulary(term)
            if key is not None and len(self._queries) < _STARTS_REMEMBERED:
                self._queries[key] = found
        return found

    def _reach_of(self, start: CallableTerm | None) -> object:
        """What the words below `start` depend on: its name, and any constants that it passes."""
        if start is None or all(isinstance(arg, Var) for arg in arguments(start)):
            return start and indicator(start)
        return (
            write_canonical(start)
            if self._analysis.purity.takes_closures(start)
            else indicator(start)
        )

    def vocabulary(self, start: CallableTerm | None) -> Vocabulary:
        """The words that `start` can reach; with None, all the grammar's."""
        key = self._reach_of(start)
        if (vocabulary := self._vocabularies.get(key)) is None:
            vocabulary = vocabulary_of(self._analysis, start)
            if len(self._vocabularies) < _STARTS_REMEMBERED:
                self._vocabularies[key] = vocabulary
        return vocabulary

    def tokenizer_name(self, given: str) -> str:
        """The tokenizer that was given or, for `auto`, any that the grammar declares."""
        return (self._model.tokenizer or "auto") if given == "auto" else given

    def describe_tokenizer(self) -> str:
        """Which tokenizer applies to the grammar's own start, and why."""
        if self._model.tokenizer not in (None, "auto"):
            return f"{self._model.tokenizer}, as the grammar declares"
        vocabulary = self.vocabulary(self.start)
        kind = "character codes" if vocabulary.takes_codes else "one-letter atoms"
        kind = kind if vocabulary.reads_characters else "words"
        return f"auto, which reads {kind} for this grammar, because {vocabulary.why_read_so}"

    def lattice(self, sentence: Sentence, tokenizer: Tokenizer, vocabulary: Vocabulary) -> Lattice:
        """The tokens of an input of any kind that `parse` takes."""
        if isinstance(sentence, Lattice):
            return sentence
        source = None if type(sentence) is list else whole_input(sentence)
        if source is not None and isinstance(tokenizer, str):
            return tokenize_source(source, self.tokenizer_name(tokenizer), vocabulary)
        if source is not None and callable(tokenizer):
            return self._by_own_tokenizer(source, tokenizer, vocabulary)
        if source is not None:
            raise InputError(f"a tokenizer is a name or a function, not {tokenizer!r}")
        if not isinstance(sentence, Iterable):
            kinds = "a str, bytes, a path, an open file, a list of tokens or a Lattice"
            raise InputError(f"a sentence is {kinds}, not {type(sentence).__name__}")
        words: list[Any] = list(sentence)
        if set(map(type, words)) == {str} and is_unicode("".join(words)):
            return as_typed(words, vocabulary)
        return Lattice.from_words(vocabulary.read(w) if type(w) is str else w for w in words)

    def _by_own_tokenizer(
        self, source: Source, split: Callable[[Any], Sentence], vocabulary: Vocabulary
    ) -> Lattice:
        given = source.text.encode("latin-1") if isinstance(source, ByteSource) else source.text
        # The function may hand out one lattice many times.
        lattice = copy(fitted(self.lattice(split(given), "whitespace", vocabulary), vocabulary))
        lattice.origin = aligned_origin(source, "", vocabulary)
        return lattice

    def read_start(self, start: str | Term) -> CallableTerm:
        """The nonterminal that a caller's `start` means. A bare name gets open arguments."""
        heads = self._model.heads
        if isinstance(start, str):
            is_name = (
                (start, 0) in heads or not start.islower() and any(start == n for n, _ in heads)
            )
            start = (
                Atom(start)
                if is_name
                else read_term(normalize(start), self._model.operators, "<start>")
            )
        start = self._model.declared_features.encoded_query(start)
        if not isinstance(start, Atom | Compound):
            hint = "name a nonterminal, as in sentence(T); quote one with a capital, as in 'NP'"
            if self._model.syntax != "dcg":
                hint = (
                    did_you_mean(start, [n for n, _ in heads])
                    or f"use one such as {self._model.show(next(iter(heads)))}"
                )
            raise InputError(f"the start {start} is not a nonterminal", hint=hint)
        symbol = indicator(start)
        if symbol in heads or symbol in self._model.external:
            return start
        namesakes = [other for other in heads if other[0] == start.name]
        if isinstance(start, Atom) and len(namesakes) == 1:
            return general_call(heads[namesakes[0]])
        kind = "state" if self._model.network else "nonterminal"
        cause = f"{self._model.name} has no {kind} {self._model.show(symbol)} to start from"
        raise InputError(cause, hint=self._analysis.suggest(symbol))
