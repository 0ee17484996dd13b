"""Parsing many sentences: what travels to a worker, and what comes back."""

from __future__ import annotations

import operator
import os
import pickle
import weakref
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING, Any, overload

from pygram.errors import InputError, PrologMissingError, PygramError, SentenceError
from pygram.forest.parse import Parse
from pygram.forest.phrases import Phrases
from pygram.forest.places import Layout
from pygram.forest.results import Forest, NoSuchParseError
from pygram.threads import fork_safe_lock

if TYPE_CHECKING:
    from pygram.api.grammar import Grammar

_loaded: weakref.WeakValueDictionary[bytes, Grammar] = weakref.WeakValueDictionary()
_kept_by_worker: deque[Grammar] = deque(maxlen=4)
_lock = fork_safe_lock()
_PICKLING_HINT = "define it at the top level of a module, or use threads"


def _can_pickle(value: object) -> bool:
    try:
        return bool(pickle.dumps(value))
    except Exception:
        return False


class Recipe:
    """Stands for a grammar in another process, where `build(*args)` makes it once.

    The last of `args` is the dict of the grammar's Python predicates.
    """

    def __init__(self, build: Callable[..., Grammar], *args: Any) -> None:
        self._build, self._args, self._key = build, args, os.urandom(16)
        self._packed = b""

    def __getstate__(self) -> dict[str, Any]:
        """A recipe travels with every batch, so the grammar's text is compressed, and only once."""
        try:
            self._packed = self._packed or zlib.compress(pickle.dumps(self._args), 1)
        except Exception as error:
            names = ", ".join(key for key, f in self._args[-1].items() if not _can_pickle(f))
            cause = f"the Python predicate {names} cannot be pickled for another process ({error})"
            raise InputError(cause, hint=_PICKLING_HINT) from None
        return self.__dict__ | {"_args": ()}

    def remember(self, grammar: Grammar) -> None:
        _loaded[self._key] = grammar

    def _unpacked(self) -> Any:
        try:
            return pickle.loads(zlib.decompress(self._packed))
        except Exception as error:
            cause = f"a worker cannot unpickle the grammar's Python predicates ({error})"
            raise InputError(cause, hint=_PICKLING_HINT) from None

    def grammar(self) -> Grammar:
        with _lock:
            grammar = _loaded.get(self._key)
            if grammar is None:
                grammar = self._build(*(self._args or self._unpacked()))
                self.remember(grammar)
                _kept_by_worker.append(grammar)
            return grammar


class _ParsedAgain:
    def __init__(self, parse: Callable[[], Forest]) -> None:
        self._forest = cache(parse)

    def phrases(self, number: int) -> Phrases:
        return self._forest()[number].tree.source()

    def layout(self, number: int, derivation: object) -> Layout:
        return self._forest()[number].tree.layout()


@dataclass
class Result:
    """What `Grammar.parse_many` gives for one sentence.

    Like a `Forest`, it is true if there is a parse, and can be iterated, indexed and sliced.

    Attributes:
        sentence: The input, as it was given.
        error: What stopped the parse, or None. With an error there are no parses.
        unknown_words: If there is no parse, the words that the grammar does not have.
    """

    sentence: Any
    error: PygramError | None = None
    unknown_words: list[str] = field(default_factory=list)
    _count: int | float = 0
    _parses: list[Parse] = field(default_factory=list, repr=False)
    _parse_again: Callable[[Any], Forest] | None = field(default=None, repr=False, compare=False)

    def received(self, parse_again: Callable[[Any], Forest]) -> Result:
        """Take a function that parses the sentence again, for what the worker did not send."""
        self._parse_again = parse_again
        if copied := [(n, parse) for n, parse in enumerate(self._parses) if parse.is_copy]:
            again = _ParsedAgain(partial(parse_again, self.sentence))
            for number, parse in copied:
                parse.tree.read_terms_from(again, number)
        return self

    def count(self) -> int | float:
        """Return the number of parses: an exact `int`, or `math.inf` if there is a cycle."""
        return self._count

    def __bool__(self) -> bool:
        return self._count > 0

    def __iter__(self) -> Iterator[Parse]:
        yield from self._parses
        if len(self._parses) < self._count and self._parse_again:
            yield from islice(self._parse_again(self.sentence), len(self._parses), None)

    @overload
    def __getitem__(self, index: int) -> Parse: ...
    @overload
    def __getitem__(self, index: slice) -> list[Parse]: ...
    def __getitem__(self, index: int | slice) -> Parse | list[Parse]:
        """Give one parse or a slice. The sentence is parsed again for any that was not sent."""
        sent = self._parses
        if isinstance(index, slice):
            is_forward = all((bound or 0) >= 0 for bound in (index.start, index.stop, index.step))
            was_sent = is_forward and index.stop is not None and index.stop <= len(sent)
            if was_sent or len(sent) == self._count or not self._parse_again:
                return sent[index]
            return self._parse_again(self.sentence)[index]
        number = operator.index(index)
        if 0 <= number < len(sent) or len(sent) == self._count and -len(sent) <= number < 0:
            return sent[number]
        if not (self and self._parse_again):
            raise NoSuchParseError(str(self.error or "no parse"))
        return self._parse_again(self.sentence)[index]


def parse_batch(
    recipe: Recipe, limit: int, options: dict[str, Any], batch: list[Any]
) -> list[Result]:
    grammar, results = recipe.grammar(), []
    # Threads take turns at a grammar that changes state. They wait here, before the clock starts,
    # or else one sentence that uses up its time would use up that of the others too.
    must_wait = options.get("timeout") is not None and grammar._compiled.runs_one_parse_at_a_time
    for sentence in batch:
        try:
            with grammar._batch_turn if must_wait else nullcontext():
                forest = grammar.parse(sentence, **options)
                first = list(islice(forest, limit))
            results.append(Result(sentence, None, forest.unknown_words, forest.count(), first))
        except PrologMissingError:
            raise
        except PygramError as error:
            results.append(Result(sentence, error))
        except Exception as error:  # As from a caller's own tokenizer.
            results.append(Result(sentence, SentenceError(f"{type(error).__name__}: {error}")))
    return results
