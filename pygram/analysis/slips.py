"""What is valid Prolog, but very probably not what a grammar's author meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from pygram.analysis.grammar import Analysis
from pygram.errors import GrammarError
from pygram.grammar.calls import body_leaves, is_terminals
from pygram.grammar.model import Rule
from pygram.grammar.productions import Call, Word
from pygram.terms import NIL, Atom, Compound, Term, Var, flatten, is_functor, split_list, variables


def _looks_like_a_word(variable: Var) -> bool:
    name = variable.name
    return name == "I" or len(name) > 1 and name.isalpha()


def capitalised_words(rule: Rule) -> list[Var]:
    """The variables that stand as terminals, are used nowhere else, and look like words."""
    lists = (leaf for leaf in body_leaves(rule.body) if is_terminals(leaf))
    items = (item for leaf in lists for item in split_list(leaf)[0])
    words = [item for item in items if type(item) is Var and _looks_like_a_word(item)]
    uses = Counter(variables(rule.head, rule.pushback or NIL, rule.body)) if words else {}
    return [word for word in words if uses[word] == 1]


def _capital_warnings(rule: Rule) -> Iterator[GrammarError]:
    for word in capitalised_words(rule):
        found = rule.position.source.text.find(word.name, rule.position.offset)
        position = rule.position if found < 0 else rule.position.source.at(found)
        cause = f"{word.name} is a variable, because it has a capital, and so matches any word"
        yield GrammarError(cause, position, f"write '{word.name}' for the word, or _ for any word")


def _hyphenated(nonterminal: Term) -> list[str]:
    """The parts of a name such as noun-phrase, which Prolog reads as the operator `-`."""
    if not is_functor(nonterminal, "-", 2):
        return []
    *front, last = flatten(nonterminal, "-")
    is_name = isinstance(last, Atom | Compound) and all(isinstance(part, Atom) for part in front)
    return [getattr(part, "name", "") for part in (*front, last)] if is_name else []


def load_warnings(analysis: Analysis) -> list[GrammarError]:
    """All that a grammar's text shows to be wrong, without running it."""
    return [*slips(analysis), *analysis.undefined().values()]


def slips(analysis: Analysis) -> Iterator[GrammarError]:
    """The reader's warnings, words that a capital makes variables, and names with a hyphen."""
    yield from analysis.model.warnings
    if analysis.model.syntax != "dcg":
        return
    with_open_words: dict[Rule, None] = {}
    hyphens: dict[str, GrammarError] = {}
    for production in analysis.outline.productions:
        for item in (Call(production.head, production.symbol), *production.items):
            if type(item) is Word and type(item.term) is Var and _looks_like_a_word(item.term):
                with_open_words[production.rule] = None
            elif type(item) is Call and item.symbol[0] == "-" and (parts := _hyphenated(item.term)):
                cause = (
                    f"{'-'.join(parts)} is not one name: Prolog reads the hyphen as a minus sign"
                )
                error = GrammarError(
                    cause, production.position_of(item), f"write {'_'.join(parts)}"
                )
                hyphens.setdefault("-".join(parts), error)
    for rule in with_open_words:
        yield from _capital_warnings(rule)
    yield from hyphens.values()
