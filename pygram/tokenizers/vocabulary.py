"""Works out which words a grammar can take, for tokenizers and for naming unknown words."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from pygram.analysis.grammar import Analysis
from pygram.grammar.network import Network
from pygram.grammar.productions import Call, Goal, Procedure, Production, Word
from pygram.terms import (
    Atom,
    Compound,
    String,
    Term,
    Var,
    arguments,
    is_functor,
    list_items,
    subterms,
    variables,
)
from pygram.tokenizers.words import Vocabulary

_NUMBER_TESTS = frozenset({"number", "integer", "float", "between", "<", ">", "=<", ">="})
_NUMERAL_READERS = frozenset({"atom_number", "atom_to_term", "term_to_atom"})
_CODE_READERS = frozenset({"code_type", "atom_codes", "number_codes", "string_codes"})


def _data(terms: Iterable[Term]) -> list[Term]:
    """The constants inside the arguments of `terms`."""
    return [
        part
        for term in terms
        for argument in arguments(term)
        for part in subterms(argument)
        if not isinstance(part, Compound | Var)
    ]


def _is_listed(word: Var, production: Production, analysis: Analysis) -> bool:
    """Whether a goal looks `word` up in facts or a list, or wants a number."""
    for item in production.items:
        goal = item.term
        if isinstance(item, Goal) and isinstance(goal, Compound) and word in variables(goal):
            in_list = goal.name in ("member", "memberchk") and list_items(goal.args[-1])
            if in_list or goal.name in _NUMBER_TESTS or analysis.program.is_lookup(goal):
                return True
    return False


def _morphemes(terminals: list[Term], facts: list[Term]) -> tuple[tuple[str, str], ...]:
    """From terminals `m(Form, Tag, _)` and facts `word(Form, Tag)`."""
    from pygram.korean.words import OPEN_TAGS

    entries = [t for t in terminals if is_functor(t, "m", 3)] + [
        f for f in facts if is_functor(f, "word", 2)
    ]
    pairs = (arguments(entry)[:2] for entry in entries)
    named = (
        (form.name, tag.name)
        for form, tag in pairs
        if isinstance(form, Atom) and isinstance(tag, Atom)
    )
    return tuple(dict.fromkeys(pair for pair in named if pair[0] and pair[1] in OPEN_TAGS))


def _network_vocabulary(network: Network, analysis: Analysis) -> Vocabulary:
    words = [entry[0] for entry in analysis.program.word_entries()]
    is_open = bool(variables(*words)) or any(a.kind == "tst" and a.advances for a in network.arcs)
    words += [word for arc in network.arcs if arc.kind == "wrd" for word in arc.words]
    called = {name for name, _ in analysis.predicates_called}
    called |= {
        name for arc in network.arcs for name, _ in analysis.program.called_by(arc.test.goal)
    }
    return Vocabulary(
        words=frozenset(word.name for word in words if isinstance(word, Atom)),
        takes_numbers=any(isinstance(word, int | float) for word in words)
        or (is_open and not called.isdisjoint(_NUMBER_TESTS)),
        takes_any_word=is_open,
        takes_tags=True,
    )


def vocabulary_of(analysis: Analysis) -> Vocabulary:
    model = analysis.model
    if model.network:
        return _network_vocabulary(model.network, analysis)
    terminals: list[Term] = []
    holders: list[Term] = [clause.term for clause in model.program]
    takes_any_word = False
    for production in analysis.outline.productions:
        for item in production.items:
            if type(item) is Call:
                continue
            if isinstance(item, Word):
                terminals.append(item.term)
                if isinstance(item.term, Var) and not _is_listed(item.term, production, analysis):
                    takes_any_word = True
            else:
                holders.append(Compound("goal", [item.term]))
                takes_any_word |= isinstance(item, Procedure)
    terminals = list({id(token): token for token in terminals}.values())
    if takes_any_word:  # As in `word(W) --> [W]`, callers may spell the words.
        holders += [item.term for p in analysis.outline.productions for item in p.items]
    has_patterns = any(isinstance(token, Var | Compound) for token in terminals)
    constants = terminals + (_data(terminals + holders) if has_patterns or takes_any_word else [])

    def numeric(terms: Iterable[Term]) -> bool:
        return any(isinstance(term, int | float | Fraction) for term in terms)

    called = {name for name, _ in analysis.predicates_called}
    facts = [clause.term for clause in model.program if analysis.program.is_lookup(clause.term)]
    takes_numbers = numeric(terminals) or not called.isdisjoint({"number", "integer", "float"})
    if has_patterns and called.isdisjoint(_NUMERAL_READERS):
        takes_numbers |= "is" in called or not called.isdisjoint(_NUMBER_TESTS)
        takes_numbers |= numeric(arg for fact in facts for arg in arguments(fact)[:1])
    spelled = any(isinstance(token, Atom | String) for token in terminals)
    declared_chars = model.tokenizer == "chars"
    return Vocabulary(
        words=frozenset(constant.name for constant in constants if isinstance(constant, Atom)),
        takes_numbers=takes_numbers,
        takes_any_word=takes_any_word,
        reads_characters=model.matches_codes and (declared_chars or not spelled),
        takes_codes=model.matches_codes
        or (not spelled and (numeric(terminals) or not called.isdisjoint(_CODE_READERS))),
        morphemes=_morphemes(terminals, facts) if model.tokenizer in ("korean", "segments") else (),
        takes_tags=any(is_functor(token, "/", 2) for token in terminals),
    )
