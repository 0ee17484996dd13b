"""Works out which words a grammar can take, for tokenizers and for naming unknown words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from pygram.analysis.grammar import Analysis
from pygram.grammar.modules import unqualified
from pygram.grammar.network import Network
from pygram.grammar.productions import Call, Goal, Procedure, Production, Word
from pygram.terms import (
    NIL,
    Atom,
    CallableTerm,
    Compound,
    String,
    Term,
    Var,
    arguments,
    indicator,
    is_functor,
    list_items,
    make,
    subterms,
    variables,
)
from pygram.tokenizers.evidence import words_or_characters
from pygram.tokenizers.words import Vocabulary

if TYPE_CHECKING:  # Importing the Korean package would slow every other grammar's start.
    from pygram.korean.terminals import Terminals

_NUMBER_TESTS = frozenset({"number", "integer", "float", "between", "<", ">", "=<", ">="})
_NUMERAL_READERS = frozenset({"atom_number", "atom_to_term", "term_to_atom"})
_STRING_TESTS = frozenset({"string", "string_concat", "sub_string", "string_lower"})


def _constants_in(terms: Iterable[Term]) -> list[Term]:
    """The constants inside the arguments of `terms`."""
    found: list[Term] = []
    level = [term for term in terms if type(term) is Compound]
    while level:
        parts = {id(part): part for term in level for part in term.args}.values()
        found += [part for part in parts if type(part) is not Compound and type(part) is not Var]
        level = [part for part in parts if type(part) is Compound]
    return found


def _is_character(token: Term) -> bool:
    if isinstance(token, Atom | String):
        return len(token.name if isinstance(token, Atom) else token.text) == 1
    return type(token) is int and 0 <= token <= 9


def _is_listed(word: Term, production: Production, analysis: Analysis) -> bool:
    """Whether a goal looks `word` up in facts or a list, or wants a number."""
    for item in production.items:
        goal = unqualified(item.term, "")[0]
        if isinstance(item, Goal) and isinstance(goal, Compound) and word in variables(goal):
            in_list = goal.name in ("member", "memberchk") and list_items(goal.args[-1])
            if in_list or goal.name in _NUMBER_TESTS or analysis.program.is_lookup(item.term):
                return True
    return False


def _morphemes(terminals: list[Term], facts: list[Term]) -> tuple[tuple[str, str], ...]:
    """The forms and open-class tags in terminals `m(Form, Tag, _)` and facts `word(Form, Tag)`."""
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
    """The words of a transition network: those of its lexicon and its `wrd` arcs."""
    entries = analysis.program.word_entries()
    words = [entry[0] for entry in entries]
    is_open = bool(variables(*words)) or any(a.kind == "tst" and a.advances for a in network.arcs)
    words += [word for arc in network.arcs if arc.kind == "wrd" for word in arc.words]
    goals = [*(arc.test.goal for arc in network.arcs), *(make("word", *[0] * n) for n in (2, 3))]
    reached = analysis.purity.reach((goal, False) for goal in goals)
    called = {name for name, _ in reached.builtins}
    return Vocabulary(
        words=frozenset(word.name for word in words if isinstance(word, Atom)),
        takes_numbers=any(isinstance(word, int | float) for word in words)
        or (is_open and not called.isdisjoint(_NUMBER_TESTS)),
        takes_any_word=is_open,
        has_unlisted_words=is_open,
        why_read_so="it is a transition network",
        takes_tags=True,
        lexer_rules=analysis.model.lexer_rules,
    )


class _Reach:
    """All that a parse can meet, from `start` or else from anywhere."""

    def __init__(self, analysis: Analysis, start: CallableTerm | None) -> None:
        model, program = analysis.model, analysis.program
        productions: Sequence[Production] = analysis.outline.productions
        predicates, builtins = set(program.clauses), analysis.purity.library_calls
        if start is not None:
            predicates, builtins = analysis.purity.reach([(start, True)])
            own = [(name, arity - 2) for _, name, arity in predicates]
            symbols = analysis.below([indicator(start), *own])
            productions = [p for p in productions if p.symbol in symbols]
        self.productions = productions
        self.called = {name for name, _ in builtins}
        self.facts = [fact for p in predicates & program.facts for fact in program.clauses[p]]
        self.holders: list[Term] = [
            clause for p in predicates - program.facts for clause in program.clauses.get(p, ())
        ]
        """Terms other than facts whose arguments may hold words."""
        self.terminals: list[Term] = []
        self.has_procedures = start is not None and indicator(start) in model.external
        self.has_open_word = False
        for production in productions:
            for item in (item for item in production.items if type(item) is not Call):
                if isinstance(item, Word):
                    self.terminals.append(item.term)
                    is_open = isinstance(item.term, Var)
                    self.has_open_word |= is_open and not _is_listed(
                        item.term, production, analysis
                    )
                else:
                    self.holders.append(Compound("goal", [item.term]))
                    self.has_procedures |= isinstance(item, Procedure)
        self.has_dynamic_words = not predicates.isdisjoint(program.dynamic) and any(
            isinstance(token, Var) for token in self.terminals
        )
        self.terminals = list({id(token): token for token in self.terminals}.values())
        if self.has_procedures or self.has_open_word:  # As in `word(W) --> [W]`, callers may spell.
            self.holders += [item.term for p in productions for item in p.items]
            self.holders += [start] if start and analysis.purity.takes_closures(start) else []


def _morpheme_terminals(
    analysis: Analysis, reach: _Reach, words: frozenset[str], takes_numbers: bool
) -> Terminals | None:
    """What the grammar asks of Korean morphemes; None if it reads none."""
    model = analysis.model
    is_korean = model.tokenizer in ("korean", "kiwi")
    if not (is_korean or any(is_functor(token, "m", 3) for token in reach.terminals)):
        return None
    from pygram.korean.terminals import Terminals

    has_variable = any(isinstance(token, Var) for token in reach.terminals)
    is_open = has_variable or (reach.has_procedures and bool(model.external))
    holders = [*reach.terminals, *reach.holders, *reach.facts] if is_open else reach.terminals
    patterns = [part for term in holders for part in subterms(term) if is_functor(part, "m", 3)]
    plain = {token.name for token in reach.terminals if isinstance(token, Atom)}

    def field(argument: Term) -> str | None:
        return None if isinstance(argument, Var) else getattr(argument, "name", "")

    return Terminals(
        patterns=frozenset(
            (field(form), field(tag), field(name)) for form, tag, name in map(arguments, patterns)
        ),
        constants=words,
        plain_words=words if is_open else frozenset(plain),
        takes_numbers=takes_numbers and (is_open or int in map(type, reach.terminals)),
        may_take_any_token=is_open,
        wants_first_names=model.ranks_by_dependencies,
    )


def vocabulary_of(analysis: Analysis, start: CallableTerm | None = None) -> Vocabulary:
    """The words that `start` can reach; with no start, all the grammar's."""
    model = analysis.model
    if model.network:
        return _network_vocabulary(model.network, analysis)
    reach = _Reach(analysis, start)
    terminals, called = reach.terminals, reach.called
    takes_any_word = reach.has_procedures or reach.has_open_word
    has_patterns = any(isinstance(token, Var | Compound) for token in terminals)
    constants = terminals
    if has_patterns or takes_any_word:  # The words may be spelled anywhere that a parse reaches.
        constants = terminals + _constants_in(terminals + reach.holders + reach.facts)

    def numeric(terms: Iterable[Term]) -> bool:
        return not {int, float, Fraction}.isdisjoint(map(type, terms))

    takes_numbers = numeric(terminals) or not called.isdisjoint({"number", "integer", "float"})
    if has_patterns and called.isdisjoint(_NUMERAL_READERS):
        takes_numbers |= "is" in called or not called.isdisjoint(_NUMBER_TESTS)
        takes_numbers |= numeric([f.args[0] for f in reach.facts if type(f) is Compound and f.args])
    verdict = words_or_characters(analysis, start)
    strings = frozenset(each.text for each in constants if isinstance(each, String))
    is_open = takes_any_word or reach.has_dynamic_words
    is_korean = model.tokenizer in ("korean", "segments")
    words = frozenset([each.name for each in constants if isinstance(each, Atom)])
    all_facts = [clause.term for clause in model.program] if is_korean else []
    # Where a variable may be any number, 12 is twelve and never a 1 and a 2.
    takes_unlisted = is_open or has_patterns and not called.isdisjoint(_NUMBER_TESTS)
    return Vocabulary(
        words=words,
        takes_numbers=takes_numbers,
        takes_any_word=takes_any_word,
        reads_characters=verdict.reads_characters,
        takes_codes=verdict.takes_codes,
        why_read_so=verdict.reason,
        may_be_words=not verdict.is_certain,
        lists_only_characters=not takes_unlisted
        and all(_is_character(each) for each in constants if each is not NIL),
        spells_return=verdict.reads_characters
        and (
            ord("\r") in constants
            or Atom("\r") in constants
            or any("\r" in text for text in strings)
        ),
        strings=strings,
        numbers=frozenset(each for each in constants if type(each) in (int, float)),
        has_unlisted_words=is_open,
        tests_strings=is_open and not called.isdisjoint(_STRING_TESTS),
        morphemes=_morphemes(terminals, all_facts) if is_korean else (),
        morpheme_terminals=_morpheme_terminals(analysis, reach, words, takes_numbers),
        takes_tags=any(is_functor(token, "/", 2) for token in terminals),
        lexer_rules=model.lexer_rules,
    )
