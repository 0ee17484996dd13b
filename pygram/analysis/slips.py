"""What is valid Prolog, but very probably not what a grammar's author meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from pygram.analysis.grammar import Analysis
from pygram.errors import GrammarError
from pygram.grammar.model import Rule
from pygram.grammar.productions import Call, Word
from pygram.terms import NIL, Atom, Compound, Term, Var, flatten, is_functor, variables


def _looks_like_a_word(variable: Var) -> bool:
    name = variable.name
    return name == "I" or len(name) > 1 and name.isalpha()


def _capitalised_words(rule: Rule, words: list[Var]) -> Iterator[GrammarError]:
    uses = Counter(variables(rule.head, rule.pushback or NIL, rule.body))
    for word in dict.fromkeys(word for word in words if uses[word] == 1):
        found = rule.position.source.text.find(word.name, rule.position.offset)
        position = rule.position if found < 0 else rule.position.source.at(found)
        cause = f"{word.name} is a variable, because it has a capital, and so matches any word"
        yield GrammarError(cause, position, f"write '{word.name}' for the word, or _ for any word")


def _hyphenated(nonterminal: Term) -> list[str]:
    """The parts of a name such as noun-phrase, which Prolog reads as the operator `-`."""
    *front, last = flatten(nonterminal, "-") if is_functor(nonterminal, "-", 2) else [0]
    is_name = isinstance(last, Atom | Compound) and all(isinstance(part, Atom) for part in front)
    return [getattr(part, "name", "") for part in (*front, last)] if is_name else []


def load_warnings(analysis: Analysis) -> list[GrammarError]:
    """All that a grammar's text shows to be wrong, without running it."""
    return [*slips(analysis), *analysis.undefined().values()]


def slips(analysis: Analysis) -> Iterator[GrammarError]:
    yield from analysis.model.warnings
    if analysis.model.syntax != "dcg":
        return
    open_words: dict[Rule, list[Var]] = {}
    hyphens: dict[str, GrammarError] = {}
    for production in analysis.outline.productions:
        for item in (Call(production.head, production.symbol), *production.items):
            if type(item) is Word and type(item.term) is Var and _looks_like_a_word(item.term):
                open_words.setdefault(production.rule, []).append(item.term)
            elif type(item) is Call and item.symbol[0] == "-" and (parts := _hyphenated(item.term)):
                cause = (
                    f"{'-'.join(parts)} is not one name: Prolog reads the hyphen as a minus sign"
                )
                error = GrammarError(
                    cause, production.position_of(item), f"write {'_'.join(parts)}"
                )
                hyphens.setdefault("-".join(parts), error)
    for rule, words in open_words.items():
        yield from _capitalised_words(rule, words)
    yield from hyphens.values()
