"""Sorts a loaded program into rules, which any strategy can run, and Prolog, which only it can.

The rules of every module end up in one list, named as the main module sees them. Their goals keep
their own module, as `Module:Goal`.

A predicate becomes rules if a root reaches it, and each of its clauses reads as a rule. The roots
are the predicates written with `-->`, and the declared start. Arities here are those of predicates,
so `np//1` is `(module, "np", 3)`; in the model they are those of nonterminals.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from pygram.analysis.builtins import effects_of_builtin
from pygram.engine.program import provided
from pygram.errors import PrologMissingError
from pygram.formats.declarations import RuleSettings
from pygram.formats.prolog.difference_lists import as_rule
from pygram.formats.prolog.listing import Listing
from pygram.formats.prolog.rules import check_clause, rule_of
from pygram.grammar.calls import (
    body_leaves,
    calls_in,
    clause_body,
    clause_head,
    clause_parts,
    declared_predicates,
    is_nonterminal,
    map_body,
    map_goals,
    predicate_of,
    rewrite_goal,
)
from pygram.grammar.model import GrammarModel, Rule, general_call
from pygram.grammar.modules import SYSTEM, Library, Predicate, qualified, unqualified
from pygram.terms import (
    NIL,
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    make,
)
from pygram.terms.directives import directive_goals
from pygram.terms.reader import Clause
from pygram.terms.swi import is_built_in, is_iso, library_predicates

_TESTS = frozenset(
    {"=", "\\=", "==", "\\==", "atom", "atomic", "number", "integer", "var", "nonvar"}
)


def _could_take_words(clause: Clause) -> bool:
    """Whether a clause is a rule, or its last argument but one could be a list of words.

    `noun(cat, sg)` may stand beside the rules for noun//0, and never matches a sentence.
    """
    head, _, extra = (clause.term, None, 0) if clause.fact_of else clause_parts(clause.term)
    args = () if head is None else arguments(head)
    if extra or len(args) < 2:
        return bool(extra)
    return isinstance(args[-2], (Var, Compound)) or args[-2] is NIL


def link(listing: Listing, model: GrammarModel, settings: dict[int, RuleSettings]) -> None:
    """Fill in the rules, the program and the start of `model`.

    `settings` has the declared weight and class of a rule, by the `id` of its clause.
    """
    _Linker(listing, model, settings).link()


class _PlacedRule(NamedTuple):
    """A rule, and the predicate that it was written for."""

    predicate: Predicate
    module: str
    rule: Rule


class _Linker:
    """What `link` knows of one program, from step to step."""

    def __init__(
        self, listing: Listing, model: GrammarModel, settings: dict[int, RuleSettings]
    ) -> None:
        self._listing, self._model, self._settings = listing, model, settings
        self._modules = listing.modules
        self._clauses: dict[Predicate, list[Clause]] = {}
        self._prolog_only: set[Predicate] = set()
        """The predicates that a declaration keeps from being rules, such as the dynamic ones."""
        self._tabled: set[Predicate] = set()
        self._rules: dict[Predicate, dict[int, Rule]] = {}
        """The rules of each predicate that has them, by the `id` of their clauses."""
        self._provided: set[Indicator] = set()
        """What the program calls, and SWI-Prolog has built in or can autoload."""
        self._shadowing: set[Predicate] = set()
        """The predicates with rules that have the name and arity of a built-in."""

    def link(self) -> None:
        self._index_program()
        roots = self._roots()
        self._convert_reachable([*roots, *self._declared_start()])
        placed = self._separate_rules_from_program()
        undefined = self._undefined_calls(placed)
        self._resolve_system_predicates(undefined)
        self._move_to_main_module(placed)
        has_qualified_call = any((name, arity) == (":", 4) for _, name, arity in undefined)
        if self._modules.names != {"user"} or self._shadowing or has_qualified_call:
            self._rewrite_for_main_module(placed)
        self._model.rules += [each.rule for each in placed]
        tabled = self._tabled & self._rules.keys()
        self._model.tabled = {(name, arity - 2) for _, name, arity in tabled}
        self._find_external_nonterminals()
        if self._model.start is None and roots:
            self._choose_start(roots)

    def _index_program(self) -> None:
        """Group the clauses by predicate, and note the predicates that must stay Prolog."""
        for clause in self._listing.clauses:
            if clause.fact_of and (known := self._clauses.get((clause.module, *clause.fact_of))):
                known.append(clause)
            else:
                self._index_clause(clause)
        for module, name, arity in self._tabled:
            if module != self._modules.main:
                self._prolog_only.add((module, name, arity))
        self._leave_meta_predicates_to_prolog()

    def _roots(self) -> list[Predicate]:
        """The predicates written with `-->`, or failing those, any that seem to take words."""
        roots = [p for p, own in self._clauses.items() if self._is_written_as_rules(p, own)]
        if roots or any(is_functor(clause.term, "state", 2) for clause in self._listing.clauses):
            return roots  # A file of state/2 facts is a transition network.
        return self._plain_nonterminals()

    def _index_clause(self, clause: Clause) -> None:
        """File a clause under its predicate, or note what a directive declares."""
        if predicate := predicate_of(clause):
            if predicate not in self._clauses:
                check_clause(clause)
            self._clauses.setdefault(predicate, []).append(clause)
            return
        check_clause(clause)
        if is_functor(clause.term, "-->", 2):
            rule_of(clause.term, clause)  # It names the bad head.
        for goal in directive_goals(clause):
            for name, arity in declared_predicates(goal, "dynamic", "module_transparent"):
                self._prolog_only.add((clause.module, name, arity))
            tabled = {(clause.module, *each) for each in declared_predicates(goal, "table")}
            self._tabled |= tabled
            if tabled and any(map(_has_table_options, flatten(arguments(goal)[0], ","))):
                self._prolog_only |= tabled

    def _leave_meta_predicates_to_prolog(self) -> None:
        """Keep a meta-predicate as Prolog where the module that its arguments gain can matter.

        It can if the program has other modules, or if a head takes `Module:Goal` apart.
        """
        has_other_modules = bool(self._modules.names - {"user", self._modules.main})
        for predicate in self._meta_predicates():
            heads = (clause_head(clause.term) for clause in self._clauses.get(predicate, ()))
            args = (arg for head in heads if head is not None for arg in arguments(head))
            if has_other_modules or any(is_functor(arg, ":", 2) for arg in args):
                self._prolog_only.add(predicate)

    def _meta_predicates(self) -> Iterator[Predicate]:
        for clause in self._listing.clauses:
            if clause.fact_of:
                continue
            for goal in directive_goals(clause):
                if is_functor(goal, "meta_predicate", 1):
                    for spec in flatten(goal.args[0], ","):
                        if isinstance(spec, Compound):
                            yield clause.module, *indicator(spec)

    def _is_written_as_rules(self, predicate: Predicate, clauses: list[Clause]) -> bool:
        _, _, arity = predicate
        return predicate in self._listing.nonterminals or (
            arity > 1 and any(is_functor(c.term, "-->", 2) for c in clauses if not c.fact_of)
        )

    def _plain_nonterminals(self) -> list[Predicate]:
        """In a file with no rules, the predicates that look as if they took words."""
        fitting = [p for p, own in self._clauses.items() if all(map(_could_take_words, own))]
        threaded = [p for p in fitting if self._rules_of(p)]
        return threaded + [p for p in fitting if p not in threaded and self._calls_any(p, threaded)]

    def _calls_any(self, predicate: Predicate, others: list[Predicate]) -> bool:
        bodies = (clause_body(clause.term) for clause in self._clauses[predicate])
        calls = (call for body in bodies if body is not None for call, _ in calls_in(body))
        names = {name for _, name, _ in others}
        return any(getattr(call, "name", "") in names for call in calls)

    def _declared_start(self) -> list[Predicate]:
        start = self._model.start
        found = None if start is None else self._resolve_nonterminal(start, self._modules.main)
        return [] if found is None or isinstance(found, Library) else [found]

    def _resolve_nonterminal(self, leaf: Term, module: str) -> Predicate | Library | None:
        """What a nonterminal in a body stands for; None if that is not known until it runs."""
        call, module = unqualified(leaf, module)
        if not isinstance(call, Atom | Compound) or is_functor(call, ":", 2):
            return None
        return self._modules.resolve(module, call.name, len(arguments(call)) + 2)

    def _rules_of(self, predicate: Predicate) -> dict[int, Rule]:
        """The predicate's rules, by the `id` of their clauses; none unless all are rules."""

        module, _, _ = predicate

        def is_harmless(goal: Term) -> bool:
            """Whether `goal` is a simple test, or looks up facts."""
            if not isinstance(goal, Compound) or goal.name in _TESTS:
                return isinstance(goal, Compound)
            found = self._modules.resolve(module, *indicator(goal))
            own = () if isinstance(found, Library) else self._clauses.get(found, ())
            return bool(own) and all(clause_body(fact.term) is None for fact in own)

        rules = {}
        for clause in filter(_could_take_words, self._clauses.get(predicate, ())):
            term = clause.term
            written = term if is_functor(term, "-->", 2) else as_rule(term, is_harmless)
            if not (rule := written and rule_of(written, clause)):
                return {}
            own = self._settings.get(id(clause), {})
            rule.score, rule.phase = own.get("score", 0.0), int(own.get("phase", 0))
            rules[id(clause)] = rule
        return {} if predicate in self._prolog_only else rules

    def _convert_reachable(self, roots: list[Predicate]) -> None:
        """Make rules of the roots, and breadth first of the plain predicates that rules call."""
        pending, seen = list(dict.fromkeys(roots)), set(roots)
        has_plain_predicates = any(arity > 1 for _, _, arity in self._clauses.keys() - seen)
        for predicate in pending:
            if rules := self._rules_of(predicate):
                self._rules[predicate] = rules
                if has_plain_predicates:
                    for callee in self._callees(predicate):
                        if callee not in seen:
                            seen.add(callee)
                            pending.append(callee)

    def _callees(self, predicate: Predicate) -> Iterator[Predicate]:
        """The program's own predicates that the rules of `predicate` call as nonterminals."""
        module, _, _ = predicate
        for rule in self._rules[predicate].values():
            for leaf in filter(is_nonterminal, body_leaves(rule.body)):
                found = self._resolve_nonterminal(leaf, module)
                if found is not None and not isinstance(found, Library):
                    yield found

    def _separate_rules_from_program(self) -> list[_PlacedRule]:
        """Give the model the clauses that stay Prolog, and return the rules in written order."""
        placed: dict[int, _PlacedRule] = {}
        for predicate, rules in self._rules.items():
            module, _, _ = predicate
            placed.update((key, _PlacedRule(predicate, module, r)) for key, r in rules.items())
        clauses = self._listing.clauses
        self._model.program = [clause for clause in clauses if id(clause) not in placed]
        return [placed[id(clause)] for clause in clauses if id(clause) in placed]

    def _rewrite_for_main_module(self, placed: list[_PlacedRule]) -> None:
        for predicate, module, rule in placed:
            _, name, _ = self._modules.moved.get(predicate, predicate)
            rule.head = _renamed(rule.head, name)
            rule.body = self._body_in_main(rule.body, module)

    def _choose_start(self, roots: list[Predicate]) -> None:
        """Start from the main file's first rule, even if an included lexicon comes before it."""
        model, text = self._model, self._listing.text
        main = text.sources[text.path]
        offsets = {
            predicate: clause.position.offset
            for predicate in roots
            for clause in reversed(self._clauses[predicate])
            if clause.position.source is main and _could_take_words(clause)
        }
        first = min(offsets, key=offsets.__getitem__, default=roots[0])
        model.start = general_call(self._first_head(first))
        if first not in self._rules:
            model.external_heads[indicator(model.start)] = model.start

    def _first_head(self, predicate: Predicate) -> CallableTerm:
        """The head of the predicate's first clause, as a nonterminal."""
        for rule in self._rules.get(predicate, {}).values():
            return rule.head
        head, _, extra = clause_parts(self._clauses[predicate][0].term)
        assert isinstance(head, Atom | Compound)
        return head if extra else make(head.name, *arguments(head)[:-2])

    def _undefined_calls(self, placed: list[_PlacedRule]) -> dict[Predicate, bool]:
        """What is called and neither defined nor imported, and whether as a nonterminal."""
        modules = self._modules
        bodies = [(each.module, each.rule.body, True) for each in placed]
        for clause in (clause for clause in self._model.program if not clause.fact_of):
            head, body, extra = clause_parts(clause.term)
            if head is not None and body is not None:
                bodies.append((clause.module, body, bool(extra)))
        undefined: dict[Predicate, bool] = {}
        for module, body, is_body in bodies:
            for call, extra in calls_in(body, is_body=is_body):
                if not isinstance(call, Var):
                    predicate = (module, call.name, len(arguments(call)) + extra)
                    is_own = predicate in modules.defined
                    if not is_own and modules.resolve(*predicate) == Library(SYSTEM):
                        undefined[predicate] = undefined.get(predicate, False) or extra == 2
        return undefined

    def _resolve_system_predicates(self, undefined: dict[Predicate, bool]) -> None:
        """Sort the undefined calls into SWI-Prolog's own and the missing.

        The engine is started only for names that our tables lack. Without it, none is missing.
        """
        names = {(name, arity) for _, name, arity in undefined}
        self._provided = {each for each in names if _is_known_system_predicate(*each)}
        with suppress(PrologMissingError):
            if unknown := names - self._provided:
                self._provided |= provided(unknown)
            self._model.missing = {p for p in undefined if _without_module(p) not in self._provided}
        self._shadowing = {p for p in self._rules if is_built_in(*_without_module(p))}
        calls_built_in_by_accident = any(
            as_nonterminal and _is_accidental_built_in(name, arity)
            for (_, name, arity), as_nonterminal in undefined.items()
        )
        self._model.runs_as_loaded = not (calls_built_in_by_accident or self._shadowing)

    def _move_to_main_module(self, placed: list[_PlacedRule]) -> None:
        """Give each nonterminal of another module a name in the main one.

        A private nonterminal `p` becomes `p_module` where its own name means something else.
        """
        modules = self._modules
        foreign = [(module, name, n) for module, name, n in self._rules if module != modules.main]
        if not foreign:
            return
        meanings = self._meanings_of_names(placed)
        moved = {}
        for predicate in foreign:
            module, name, arity = predicate
            is_visible = modules.resolve(modules.main, name, arity) == predicate
            if not is_visible and (len(meanings[name, arity]) > 1 or is_built_in(name, arity)):
                name = f"{name}_{module}"
                while meanings.setdefault((name, arity), {predicate}) != {predicate}:
                    name += "_"
            moved[predicate] = (modules.main, name, arity)
        modules.moved = moved
        for predicate in moved.values():
            modules.imports.pop(predicate, None)
            modules.defined.add(predicate)

    def _meanings_of_names(self, placed: list[_PlacedRule]) -> dict[Indicator, set[object]]:
        """For each name that is defined or that a rule calls, all that it stands for anywhere."""
        meanings: dict[Indicator, set[object]] = {}
        for predicate in self._modules.defined:
            meanings.setdefault(_without_module(predicate), set()).add(predicate)
        for _, module, rule in placed:
            for call, extra in calls_in(rule.body, is_body=True):
                if not isinstance(call, Var):
                    key = (call.name, len(arguments(call)) + extra)
                    meanings.setdefault(key, set()).add(self._modules.resolve(module, *key))
        return meanings

    def _body_in_main(self, body: Term, module: str) -> Term:
        """`body`, from a rule in `module`, as the main module would have to write it."""
        modules = self._modules
        named = {modules.moved.get(predicate, predicate) for predicate in self._rules}

        def nonterminal(leaf: Term) -> Term:
            call, found = unqualified(leaf, module)[0], self._resolve_nonterminal(leaf, module)
            if isinstance(call, Atom | Compound) and found in named:
                _, name, _ = found
                return _renamed(call, name)
            if module == modules.main:
                return leaf
            key = (getattr(call, "name", ""), len(arguments(call)) + 2)
            is_missing = found == Library(SYSTEM) and self._is_missing(*key)
            if is_missing and self._resolve_nonterminal(call, modules.main) == found:
                return call
            return qualified(leaf, module)

        def built_in(call: CallableTerm | Var, extra: int) -> Term:
            key = (getattr(call, "name", ""), len(arguments(call)))
            is_shadowed = not extra and (module, *key) in self._shadowing and not is_iso(*key)
            return qualified(call, SYSTEM) if is_shadowed else call

        def goal(part: Term) -> Term:
            part = rewrite_goal(part, built_in) if self._shadowing else part
            is_neutral = module == modules.main or is_functor(part, "=", 2)
            return part if is_neutral else qualified(part, module)

        return map_body(body, nonterminal, lambda goals: map_goals(goals, goal))

    def _is_missing(self, name: str, arity: int) -> bool:
        """Whether a nonterminal that the program lacks is not one of SWI-Prolog's either."""
        return (name, arity) not in self._provided or _is_accidental_built_in(name, arity)

    def _find_external_nonterminals(self) -> None:
        """Note the nonterminals that the main module can call, and that only Prolog can run."""
        model, modules = self._model, self._modules
        names = {*map(_without_module, (*modules.defined, *modules.imports)), *self._provided}
        for name, arity in names:
            found = modules.resolve(modules.main, name, arity)
            if arity < 2 or (name, arity - 2) in model.rules_for:
                continue
            if isinstance(found, Library):
                if found.module != SYSTEM or not self._is_missing(name, arity):
                    model.external.add((name, arity - 2))
            elif found in self._prolog_only or any(
                map(_could_take_words, self._clauses.get(found, ()))
            ):
                model.external.add((name, arity - 2))
                if found in self._clauses and self._is_written_as_rules(
                    found, self._clauses[found]
                ):
                    model.external_heads[name, arity - 2] = self._first_head(found)


def _without_module(predicate: Predicate) -> Indicator:
    _, name, arity = predicate
    return name, arity


def _is_known_system_predicate(name: str, arity: int) -> bool:
    return (
        is_built_in(name, arity)
        or (name, arity) in library_predicates("lists")
        or effects_of_builtin(Library(SYSTEM), name, arity) is not None
    )


def _is_accidental_built_in(name: str, arity: int) -> bool:
    """Whether a nonterminal only happens to name a built-in, as `name` and `length` do."""
    return arity == 2 and name.isidentifier() and is_built_in(name, arity)


def _renamed(call: CallableTerm, name: str) -> CallableTerm:
    renamed = make(name, *arguments(call))
    renamed.offset = call.offset
    return renamed


def _has_table_options(spec: Term) -> bool:
    """Whether a `table` declaration has modes such as `max`, or options after `as`.

    Those choose among answers, as no tree could show.
    """
    return getattr(spec, "name", "") not in ("/", "//")
