"""The words that can come next."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from pygram.analysis.builtins import Effect
from pygram.engine.program import StackLimitError
from pygram.errors import PrologError, SentenceError, Source
from pygram.parsers import auto, prefixes
from pygram.runtime.task import Task
from pygram.terms import (
    Atom,
    Compound,
    String,
    Term,
    arguments,
    is_functor,
    make,
    make_list,
    split_list,
    variables,
)
from pygram.terms.values import from_python
from pygram.text.files import normalize
from pygram.text.lattice import Lattice
from pygram.tokenizers import (
    MORPHEME_TOKENIZERS,
    by_character,
    patterns,
    second_reading,
    tokenize,
    tokenize_source,
)
from pygram.tokenizers.code import declared_text, settled_code
from pygram.tokenizers.words import Vocabulary, spelled
from pygram.workbench.characters import sample_characters

_BUDGET, _STEPS_A_WORD, _STEPS_A_TOKEN = 300_000, 500, 5_000
_FREE_WORDS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64)
_MOST_PATHS = 20
_OTHER_LETTER, _OTHER_WORD = "\ua66e", "zzqxj"
"""These stand for all that a grammar does not name. If one can come next, so can a whole class."""
_NUMBER_TESTS = ("integer", "float", "number")
_NUMERAL_SO_FAR = re.compile(r"-?[0-9.]*")


@dataclass(frozen=True)
class Completion:
    """What can follow the beginning of a sentence, as `Grammar.complete` finds it.

    Attributes:
        words: The words that can come next or finish the last one, sorted.
        open: The classes of words that can come next and that the grammar does not list, such as
            `"number"`.
        is_sentence: Whether the text parses as it is.

    Example:
        >>> import pygram
        >>> pygram.loads("s --> [dogs], ([bark] | [bite] | [sleep]).").complete("dogs b")
        Completion(words=['bark', 'bite'], open=[], is_sentence=False)
    """

    words: list[str]
    open: list[str]
    is_sentence: bool


def _samples(task: Task, vocabulary: Vocabulary, is_text: bool) -> list[Term]:
    """The tokens to try where a rule tests its token and does not spell it."""
    if is_text:
        letters = sorted(sample_characters(task.grammar, vocabulary) | {_OTHER_LETTER})
        return [ord(each) if vocabulary.takes_codes else Atom(each) for each in letters]
    if task.grammar.network and vocabulary.takes_any_word:
        with suppress(PrologError):  # The lexicon may be in Python, or made by rules.
            vocabulary = replace(vocabulary, words=vocabulary.words | _listed_words(task))
    is_needed = task.grammar.network or task.plan.has_procedures
    return [Atom(word) for word in [*sorted(vocabulary.words), _OTHER_WORD]] if is_needed else []


def _listed_words(task: Task) -> set[str]:
    """The words that a network's `word/2` and `word/3` give when they are asked for all."""
    from pygram.workbench.query import solutions

    goal = "catch(limit(100000, (word(W, _) ; word(W, _, _))), _, fail)"
    found = (each["W"] for each in solutions(task.compiled, goal, None, task.deadline))
    return {word.name for word in found if isinstance(word, Atom)}


def _offers_by_search(task: Task, words: Term, samples: Term, budget: int) -> list[Term] | None:
    """The offers after `words`, by running the rules in Prolog.

    These are all the offers if the search ends within `budget`. Otherwise the search is deepened
    step by step, and gives the offers whose sentences end soon, or None.
    """
    best = None
    for most in (Atom("any"), *_FREE_WORDS):
        try:
            found = prefixes.ask(task, "next_tokens", words, samples, make("limits", budget, most))
        except StackLimitError:
            found = Atom("over_budget")
        if isinstance(found, Compound):
            best = split_list(found.args[0])[0]
            if found.args[1] == Atom("true"):
                break
        elif isinstance(most, int):
            return best or None
    return best


def _offers(task: Task, vocabulary: Vocabulary, is_text: bool) -> Iterator[Term]:
    """`word(Token)` or `open(Class, Pattern, Tests)` for each thing that can follow the lattice."""
    if task.plan.is_context_free and not task.grammar.network:
        yield from _offers_by_categories(task)
        return
    tokens = _samples(task, vocabulary, is_text)
    samples = make("samples", make_list(tokens), from_python(is_text))
    size = len(vocabulary.words) + len(tokens) * (20 if is_text or task.grammar.network else 1)
    for path in islice(task.lattice.paths(), _MOST_PATHS):
        words = make_list(edge.token for edge in path)
        budget = _BUDGET + _STEPS_A_WORD * size + _STEPS_A_TOKEN * len(path)
        offers = _offers_by_search(task, words, samples, budget)
        if offers is None:
            offers = [] if task.grammar.network else list(_offers_by_categories(task))
        yield from _viable_offers(task, words, offers)


def _offers_by_categories(task: Task) -> Iterator[Term]:
    """The offers that the rules allow, if their arguments and goals are ignored."""
    for word in task.prepared(prefixes.Skeleton).next_words(task):
        if word.among or not variables(word.term):
            tokens = map(Atom, word.among) if word.among else [word.term]
            yield from (make("word", token) for token in tokens)
        else:
            yield make("open", Atom("word"), word.term, make_list([]))


def _viable_offers(task: Task, words: Term, offers: list[Term]) -> list[Term]:
    """The `offers` that the grammar itself accepts, with the cuts that the search ignored."""
    plan, analysis = task.plan, task.analysis
    is_loose = plan.has_procedures or any(symbol in analysis.procedural for symbol in plan.symbols)
    if not is_loose or plan.effects & Effect.UNKNOWN or plan.has_endless_left_recursion:
        return offers
    tokens = make_list(arguments(offer)[0] for offer in offers if is_functor(offer, "word", 1))
    module, given = task.compiled.module, (task.start, words, tokens)
    viable = module.call("pygram_prefixes:viable", module.name, *given, deadline=task.deadline)
    classes = [offer for offer in offers if not is_functor(offer, "word", 1)]
    return [*classes, *(make("word", token) for token in split_list(viable)[0])]


def next_words(
    task: Task, vocabulary: Vocabulary, typed: str = "", *, is_text: bool | None = None
) -> tuple[set[str], set[str]]:
    """The words that begin with `typed` and can follow the task's lattice, and the open classes."""
    is_text = vocabulary.reads_characters if is_text is None else is_text
    words, classes = set(), set()
    for offer in _offers(task, vocabulary, is_text):
        if is_functor(offer, "word", 1):
            token = offer.args[0]
            words.add(declared_text(token, vocabulary) or spelled(token, is_text))
        elif vocabulary.declares(wanted := arguments(offer)[1]):
            classes |= _declared_classes(wanted, typed, vocabulary)
        elif name := _class_name(offer, typed):
            classes.add(name)
    if other := words & {_OTHER_LETTER, _OTHER_WORD}:
        classes.add("character" if is_text else "word")
    return {w for w in words - other if w.casefold().startswith(typed.casefold())}, classes


def _declared_classes(wanted: Term, typed: str, vocabulary: Vocabulary) -> set[str]:
    """The name of the declared token `wanted`, if its text can begin as `typed` does."""
    return {
        rule.name
        for rule in vocabulary.lexer_rules
        if rule.name
        and is_functor(wanted, rule.name, 1)
        and patterns.unfinished(rule.pattern).fullmatch(typed)
    }


def _class_name(offer: Term, typed: str) -> str:
    """The name of an open offer's class; empty if none of its words begins as `typed` does."""
    rule, pattern, tests = arguments(offer)
    names = [str(name) for name in split_list(tests)[0]]
    kind = next((name for name in (*_NUMBER_TESTS, "string") if name in names), "")
    is_numeric = _NUMERAL_SO_FAR.fullmatch(typed)
    if typed and (
        kind in _NUMBER_TESTS and not is_numeric or kind == "string" and typed[0] not in "\"'"
    ):
        return ""
    tags = [arg for arg in arguments(pattern) if isinstance(arg, Atom | String)]
    name = spelled(tags[0] if tags else rule, False)
    return kind if kind and name == "word" else name


def _parses(task: Task, text: str, name: str, vocabulary: Vocabulary) -> bool:
    with suppress(SentenceError, PrologError):
        first = tokenize_source(Source("<sentence>", text), name, vocabulary)
        if auto.parse(replace(task, lattice=first)).answers.count:
            return True
        if wider := second_reading(first, vocabulary):
            return bool(auto.parse(replace(task, lattice=wider)).answers.count)
    return False


def _tokenize_prefix(text: str, name: str, vocabulary: Vocabulary) -> Lattice:
    """The tokens of a text that is to go on, so that a mark at its end is not dropped."""
    if name in ("auto", "english") and (mark := text.rstrip()[-1:]) in tuple(".?!"):
        vocabulary = replace(vocabulary, words=vocabulary.words | {mark})
    return tokenize(text, name, vocabulary)


def _complete_korean(task: Task, text: str, name: str, vocabulary: Vocabulary) -> Completion:
    from pygram.workbench.korean_completion import KoreanCompletion

    offers: Callable[[Task], Iterator[Term]]
    offers = partial(_offers, vocabulary=vocabulary, is_text=False)
    if task.grammar.ranks_by_dependencies:  # One of the whole language is too slow to run so often.
        offers = _offers_by_categories
    parses = partial(_parses, task, name=name, vocabulary=vocabulary)
    words, classes = KoreanCompletion(task, name, vocabulary, offers, parses).next_words(text)
    return Completion(sorted(words), sorted(classes), parses(text))


def complete(task: Task, text: str, name: str, vocabulary: Vocabulary) -> Completion:
    """What can follow `text`, or finish its last word. `name` is the tokenizer's."""
    if name in MORPHEME_TOKENIZERS:
        return _complete_korean(task, normalize(text), name, vocabulary)
    is_text = by_character(name, vocabulary)
    vocabulary = replace(vocabulary, takes_codes=True) if name == "codes" else vocabulary
    text = text if is_text else normalize(text)
    # The text before `cut` is whole words, and the rest is a word that is being typed.
    if name == "code":
        cut = settled_code(text, vocabulary)
    elif is_text or not text or text[-1].isspace():
        cut = len(text)
    else:
        cut = len(text) - len(text.split()[-1])

    def after(first: int) -> tuple[set[str], set[str]]:
        before = replace(task, lattice=_tokenize_prefix(text[:first], name, vocabulary))
        typed = re.sub(r"\s+", " ", text[first:])
        return next_words(before, vocabulary, typed, is_text=is_text)

    words, classes = after(cut)
    mark = re.match(r".*[^\w'’-]", text[cut:]) if name in ("auto", "english") else None
    if mark and not words and mark[0][-1] in vocabulary.words:  # As in "hello," or "(1+x".
        words, classes = after(cut := cut + mark.end())
    starts = (
        [word.start() for word in re.finditer(r"\S+", text[:cut])] if vocabulary.phrases else []
    )
    # The last few words may begin a terminal with a space in it, whose rest is then offered.
    for count, first in enumerate(reversed(starts), 1):
        if not is_text and text[first:].split()[0].casefold() in vocabulary.phrases:
            words |= {word.split(None, count)[-1] for word in after(first)[0]}
    return Completion(sorted(words), sorted(classes), _parses(task, text, name, vocabulary))
