"""Reads DCG files: Pereira and Warren, "Definite Clause Grammars for Language Analysis"."""

from __future__ import annotations

from pygram.errors import GrammarError, Source
from pygram.formats.atn import take_network
from pygram.formats.declarations import RuleSettings, take_declarations
from pygram.formats.prolog.reading import PrologFiles
from pygram.grammar.calls import (
    CONNECTIVES,
    clause_parts,
    declared_predicates,
    is_control,
    is_nonterminal,
    is_terminals,
    map_body,
)
from pygram.grammar.model import GrammarModel, Rule, general_call
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    String,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    list_items,
    make,
    make_list,
    subterms,
)
from pygram.terms.directives import conditions_opened, directive_goals, imported_libraries
from pygram.terms.reader import Clause, Comment
from pygram.terms.swi import library_predicates

_ALWAYS_AVAILABLE = {("select", 1), ("selectchk", 1), ("append", 1), ("foldl", 2), ("foldl", 3)}


def read(source: Source, syntax: str, encoding: str | None) -> GrammarModel:
    files = PrologFiles(source, encoding)
    model = GrammarModel(source.name, loaded_files=files.loaded_files, operators=files.operators)
    model.closing_comments = take_declarations(files.loose_comments, model, None)
    settings: list[RuleSettings] = [{} for _ in files.clauses]
    for clause, own in zip(files.clauses, settings, strict=True):
        is_rule = is_functor(clause.term, "-->", 2)
        clause.comments = take_declarations(clause.comments, model, own if is_rule else None)
    if files.clauses:
        model.opening_comments = _take_opening(files.clauses[0])
    in_prolog = _defined_in_prolog(files.clauses)
    libraries = _read_directives(files.clauses, model)
    first_rules: dict[bool, Rule] = {}
    for clause, own in zip(files.clauses, settings, strict=True):
        if not is_functor(clause.term, "-->", 2):
            _check_clause(clause)
            model.program.append(clause)
            continue
        rule = _rule(clause, model)
        rule.score, rule.phase = own.get("score", 0.0), int(own.get("phase", 0))
        if indicator(rule.head) in in_prolog:
            model.program.append(clause)
        else:
            model.rules.append(rule)
        first_rules.setdefault(rule.position.source is source, rule)
    if model.start is None and first_rules:
        # The first rule of the file itself, even if an included lexicon comes before it.
        model.start = general_call(first_rules[max(first_rules)].head)
    if not first_rules:
        take_network(model)
    model.external = in_prolog | (libraries - model.rules_for.keys())
    model.tabled &= model.rules_for.keys()
    return model


def _take_opening(first: Clause) -> list[Comment]:
    """The comments that a blank line sets apart from the first clause describe the whole file."""
    line, count = first.position.line, len(first.comments)
    for comment in reversed(first.comments):
        if comment.position.line + comment.text.count("\n") < line - 1:
            break
        line, count = min(line, comment.position.line), count - 1
    opening, first.comments = first.comments[:count], first.comments[count:]
    return opening


def _as_nonterminals(predicates: list[Indicator] | frozenset[Indicator]) -> set[Indicator]:
    return {(name, arity - 2) for name, arity in predicates if arity >= 2}


def _defined_in_prolog(clauses: list[Clause]) -> set[Indicator]:
    """Nonterminals with plain clauses, and those whose rules Prolog decides on as it runs."""
    found: set[Indicator] = set()
    conditions = 0
    for clause in clauses:
        for goal in directive_goals(clause):
            found |= _as_nonterminals(declared_predicates(goal, "dynamic", "thread_local"))
        conditions += conditions_opened(clause)
        head, _, extra = clause_parts(clause.term)
        if not isinstance(head, Atom | Compound):
            continue
        args = arguments(head)
        if extra and conditions:
            found.add(indicator(head))
        elif not extra and len(args) >= 2 and all(map(_could_be_words, args[-2:])):
            found.add((head.name, len(args) - 2))
    return found


def _could_be_words(argument: Term) -> bool:
    return isinstance(argument, Var) or is_terminals(argument)


def _read_directives(clauses: list[Clause], model: GrammarModel) -> set[Indicator]:
    """Note what is tabled, and give the nonterminals that libraries provide."""
    provided = set(_ALWAYS_AVAILABLE)
    for goal in (goal for clause in clauses for goal in directive_goals(clause)):
        model.tabled |= _as_nonterminals(declared_predicates(goal, "table"))
        for library in imported_libraries(goal):
            provided |= _as_nonterminals(library_predicates(library))
            model.matches_codes |= library == "dcg/basics"
    return provided


def _check_clause(clause: Clause) -> None:
    head, _, _ = clause_parts(clause.term)
    if isinstance(head, Compound) and head.name in CONNECTIVES and len(head.args) == 2:
        hint = "the arrow of a rule is -->; a full stop may also stand where a comma should"
        raise GrammarError("this is neither a rule nor a clause", clause.position, hint)
    if head is not None and not isinstance(head, Atom | Compound):
        raise GrammarError(f"{head} cannot be the head of a clause", clause.position)


def _rule(clause: Clause, model: GrammarModel) -> Rule:
    assert isinstance(clause.term, Compound)
    head, body = clause.term.args
    pushback = None
    if is_functor(head, ",", 2):
        head, pushback = head.args
    if not (isinstance(head, Atom | Compound) and is_nonterminal(head)) or (
        head.name in CONNECTIVES and len(arguments(head)) == 2
    ):
        hint = "a head is a name that starts with a small letter, or a quoted one such as 'NP'"
        raise GrammarError(f"{head} cannot be the head of a rule", clause.position, hint)
    rule = Rule(head, body, clause.position, comments=clause.comments)

    if any(is_functor(part, ".", 2) for part in subterms(clause.term)):
        hint = "use get_dict/3, or put a space after the full stop"
        raise GrammarError("Dict.key cannot stand in a grammar rule", clause.position, hint)

    def terminals(words: Term) -> Term:
        if isinstance(words, String):
            words = make_list(map(ord, words.text))
            model.matches_codes |= words is not NIL
        if list_items(words) is None:
            hint = "terminals are a complete list, as in [the, cat]"
            raise GrammarError(f"{words} is not a list of words", rule.position_of(words), hint)
        return words

    def nonterminal(call: Term) -> Term:
        while isinstance(call, Compound) and call.name == "call" and call.args:
            closure = call.args[0]
            if not isinstance(closure, Atom | Compound) or is_control(closure):
                break
            call = make(closure.name, *arguments(closure), *call.args[1:])
            call.offset = closure.offset
        if isinstance(call, String):
            return terminals(call)
        if not isinstance(call, Atom | Compound | Var):
            hint = f"write a word in brackets: [{call}]"
            raise GrammarError(f"{call} cannot stand in a rule's body", rule.position, hint)
        return NIL if call == Atom("{}") else call

    def goal(term: Term) -> Term:
        for part in flatten(term, *CONNECTIVES):
            if not isinstance(part, Atom | Compound | Var):
                raise GrammarError(f"{part} is not a goal", rule.position_of(term))
        return term

    rule.body = map_body(body, nonterminal, goal, terminals)
    rule.pushback = None if pushback is None else terminals(pushback)
    return rule
