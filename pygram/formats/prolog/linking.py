"""Sorts a loaded program into rules, which any strategy can run, and Prolog, which only it can.

The rules of every module end up in one list, named as the main module sees them. Their goals keep
their own module, as `Module:Goal`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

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
    clause_parts,
    declared_predicates,
    is_nonterminal,
    map_body,
    map_goals,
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
    """`noun(cat, sg)` may stand beside the rules for noun//0, and never matches a sentence."""
    head, _, extra = (clause.term, None, 0) if clause.fact_of else clause_parts(clause.term)
    args = () if head is None else arguments(head)
    if extra or len(args) < 2:
        return bool(extra)
    return isinstance(args[-2], (Var, Compound)) or args[-2] is NIL


class Linker:
    """Fills in a model's rules, program and start."""

    def __init__(
        self, listing: Listing, model: GrammarModel, settings: dict[int, RuleSettings]
    ) -> None:
        self._listing, self._model, self._settings = listing, model, settings
        self._modules = listing.modules
        self._clauses: dict[Predicate, list[Clause]] = {}
        self._opaque: set[Predicate] = set()
        self._tabled: set[Predicate] = set()
        self._rules: dict[Predicate, dict[int, Rule]] = {}
        for clause in listing.clauses:
            if clause.fact_of and (known := self._clauses.get((clause.module, *clause.fact_of))):
                known.append(clause)
            else:
                self._sort(clause)
        self._opaque |= {p for p in self._tabled if p[0] != self._modules.main}
        self._check_meta_predicates()
        roots = [p for p, own in self._clauses.items() if self._is_from_rules(p, own)]
        if not roots and not any(is_functor(c.term, "state", 2) for c in listing.clauses):
            roots = self._plain_nonterminals()
        self._take_rules([*roots, *self._declared_start()])
        self._link(roots)

    def _sort(self, clause: Clause) -> None:
        head, _, extra = clause_parts(clause.term)
        if isinstance(head, Atom | Compound):
            predicate = (clause.module, head.name, len(arguments(head)) + extra)
            if predicate not in self._clauses:
                check_clause(clause)
            self._clauses.setdefault(predicate, []).append(clause)
            return
        check_clause(clause)
        if is_functor(clause.term, "-->", 2):
            rule_of(clause.term, clause)  # It names the bad head.
        for goal in directive_goals(clause):
            for name, arity in declared_predicates(goal, "dynamic", "module_transparent"):
                self._opaque.add((clause.module, name, arity))
            tabled = {(clause.module, *each) for each in declared_predicates(goal, "table")}
            self._tabled |= tabled
            if tabled and any(map(_has_table_options, flatten(arguments(goal)[0], ","))):
                self._opaque |= tabled

    def _check_meta_predicates(self) -> None:
        """A meta-predicate's arguments gain a module, which matters if a head looks at them."""
        others = (clause for clause in self._listing.clauses if not clause.fact_of)
        goals = ((c.module, goal) for c in others for goal in directive_goals(c))
        for module, goal in goals:
            specs = flatten(goal.args[0], ",") if is_functor(goal, "meta_predicate", 1) else []
            for spec in (spec for spec in specs if isinstance(spec, Compound)):
                predicate = (module, *indicator(spec))
                heads = (clause_parts(c.term)[0] or 0 for c in self._clauses.get(predicate, ()))
                looks = any(is_functor(arg, ":", 2) for head in heads for arg in arguments(head))
                if looks or self._modules.names - {"user", self._modules.main}:
                    self._opaque.add(predicate)

    def _is_from_rules(self, predicate: Predicate, clauses: list[Clause]) -> bool:
        return predicate in self._listing.nonterminals or (
            predicate[2] > 1 and any(is_functor(c.term, "-->", 2) for c in clauses if not c.fact_of)
        )

    def _plain_nonterminals(self) -> list[Predicate]:
        """In a file with no rules, the predicates that look as if they took words."""
        fitting = [p for p, own in self._clauses.items() if all(map(_could_take_words, own))]
        threaded = [p for p in fitting if self._as_rules(p)]
        return threaded + [p for p in fitting if p not in threaded and self._calls_any(p, threaded)]

    def _calls_any(self, predicate: Predicate, others: list[Predicate]) -> bool:
        bodies = (clause_parts(clause.term)[1] for clause in self._clauses[predicate])
        calls = (call for body in bodies if body is not None for call, _ in calls_in(body))
        names = {name for _, name, _ in others}
        return any(getattr(call, "name", "") in names for call in calls)

    def _declared_start(self) -> list[Predicate]:
        start = self._model.start
        found = None if start is None else self._target(start, self._modules.main)
        return [] if found is None or isinstance(found, Library) else [found]

    def _target(self, leaf: Term, module: str) -> Predicate | Library | None:
        """What a nonterminal in a body stands for; None if that is not known until it runs."""
        call, module = unqualified(leaf, module)
        if not isinstance(call, Atom | Compound) or is_functor(call, ":", 2):
            return None
        return self._modules.resolve(module, call.name, len(arguments(call)) + 2)

    def _leaves(self, rule: Rule) -> Iterator[Term]:
        return filter(is_nonterminal, body_leaves(rule.body))

    def _as_rules(self, predicate: Predicate) -> dict[int, Rule]:
        """The predicate's rules, by the `id` of their clauses; none unless all are rules."""

        def is_harmless(goal: Term) -> bool:
            if not isinstance(goal, Compound) or goal.name in _TESTS:
                return isinstance(goal, Compound)
            found = self._modules.resolve(predicate[0], *indicator(goal))
            own = () if isinstance(found, Library) else self._clauses.get(found, ())
            return bool(own) and all(clause_parts(fact.term)[1] is None for fact in own)

        rules = {}
        for clause in filter(_could_take_words, self._clauses.get(predicate, ())):
            term = clause.term
            written = term if is_functor(term, "-->", 2) else as_rule(term, is_harmless)
            if not (rule := written and rule_of(written, clause)):
                return {}
            own = self._settings.get(id(clause), {})
            rule.score, rule.phase = own.get("score", 0.0), int(own.get("phase", 0))
            rules[id(clause)] = rule
        return {} if predicate in self._opaque else rules

    def _take_rules(self, roots: list[Predicate]) -> None:
        pending, seen = list(dict.fromkeys(roots)), set(roots)
        has_plain = any(p[2] > 1 and p not in seen for p in self._clauses)
        for predicate in pending:
            if rules := self._as_rules(predicate):
                self._rules[predicate] = rules
            for rule in rules.values() if has_plain else ():
                for found in (self._target(leaf, predicate[0]) for leaf in self._leaves(rule)):
                    if found is not None and not isinstance(found, Library) and found not in seen:
                        seen.add(found)
                        pending.append(found)

    def _link(self, roots: list[Predicate]) -> None:
        model, modules = self._model, self._modules
        owners = {key: (p, rule) for p, own in self._rules.items() for key, rule in own.items()}
        model.program = [clause for clause in self._listing.clauses if id(clause) not in owners]
        placed = [owners[id(c)] for c in self._listing.clauses if id(c) in owners]
        self._ask_about_strangers(placed)
        self._name_in_main(placed)
        is_one_module = modules.names == {"user"} and not (self._shadowing or self._is_qualifying)
        for predicate, rule in placed:
            if not is_one_module:
                rule.head = _renamed(rule.head, modules.moved.get(predicate, predicate)[1])
                rule.body = self._in_main(rule.body, predicate[0])
            model.rules.append(rule)
        model.tabled = {(p[1], p[2] - 2) for p in self._tabled & self._rules.keys()}
        self._note_external()
        main = self._listing.text.sources[self._listing.text.path]
        # The first rule of the file itself, even if an included lexicon comes before it.
        offsets = {
            predicate: clause.position.offset
            for predicate in roots
            for clause in reversed(self._clauses[predicate])
            if clause.position.source is main and _could_take_words(clause)
        }
        if model.start is None and roots:
            first = min(offsets, key=offsets.__getitem__, default=roots[0])
            model.start = general_call(self._first_head(first))
            if first not in self._rules:
                model.external_heads[indicator(model.start)] = model.start

    def _first_head(self, predicate: Predicate) -> CallableTerm:
        for rule in self._rules.get(predicate, {}).values():
            return rule.head
        head, _, extra = clause_parts(self._clauses[predicate][0].term)
        assert isinstance(head, Atom | Compound)
        return head if extra else make(head.name, *arguments(head)[:-2])

    def _ask_about_strangers(self, placed: list[tuple[Predicate, Rule]]) -> None:
        """Find out which of the names that the program calls and lacks are SWI-Prolog's."""
        model, modules = self._model, self._modules
        bodies: list[tuple[str, Term, bool]] = [(p[0], rule.body, True) for p, rule in placed]
        for clause in (clause for clause in model.program if not clause.fact_of):
            head, body, extra = clause_parts(clause.term)
            if head is not None and body is not None:
                bodies.append((clause.module, body, bool(extra)))
        strangers: dict[Predicate, bool] = {}
        for module, body, is_body in bodies:
            for call, extra in calls_in(body, is_body=is_body):
                if not isinstance(call, Var):
                    predicate = (module, call.name, len(arguments(call)) + extra)
                    is_own = predicate in modules.defined
                    if not is_own and modules.resolve(*predicate) == Library(SYSTEM):
                        strangers[predicate] = strangers.get(predicate, False) or extra == 2
        names = {predicate[1:] for predicate in strangers}
        known = {
            each for each in names if is_built_in(*each) or each in library_predicates("lists")
        }
        known |= {each for each in names if effects_of_builtin(Library(SYSTEM), *each) is not None}
        with suppress(PrologMissingError):
            known |= provided(names - known) if names - known else set()
            model.missing = {p for p in strangers if p[1:] not in known}
        self._provided = known
        self._is_qualifying = (":", 4) in names  # Some body calls Module:Nonterminal.
        self._shadowing = {p for p in self._rules if is_built_in(*p[1:])}
        # A body that says `name` or `length`, and has no rule for it, hardly means the built-in.
        slips = {
            p for p, is_nonterminal in strangers.items() if is_nonterminal and _is_slip(*p[1:])
        }
        model.runs_as_loaded = not (slips or self._shadowing)

    def _name_in_main(self, placed: list[tuple[Predicate, Rule]]) -> None:
        """A private nonterminal `p` becomes `p_module` where its own name means something else."""
        modules = self._modules
        strangers = [predicate for predicate in self._rules if predicate[0] != modules.main]
        if not strangers:
            return
        meanings: dict[Indicator, set[object]] = {}
        for predicate in modules.defined:
            meanings.setdefault(predicate[1:], set()).add(predicate)
        for (module, _, _), rule in placed:
            for call, extra in calls_in(rule.body, is_body=True):
                if not isinstance(call, Var):
                    key = (call.name, len(arguments(call)) + extra)
                    meanings.setdefault(key, set()).add(modules.resolve(module, *key))
        moved = {}
        for predicate in strangers:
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

    def _in_main(self, body: Term, module: str) -> Term:
        """`body`, from a rule in `module`, as the main module would have to write it."""
        modules = self._modules
        named = {modules.moved.get(predicate, predicate) for predicate in self._rules}

        def nonterminal(leaf: Term) -> Term:
            call, found = unqualified(leaf, module)[0], self._target(leaf, module)
            if isinstance(call, Atom | Compound) and found in named:
                return _renamed(call, found[1])
            if module == modules.main:
                return leaf
            is_missing = found == Library(SYSTEM) and self._is_missing(call)
            return call if is_missing and self._target(call, modules.main) == found else (
                qualified(leaf, module)
            )  # fmt: skip

        def built_in(call: CallableTerm | Var, extra: int) -> Term:
            key = (getattr(call, "name", ""), len(arguments(call)))
            is_shadowed = not extra and (module, *key) in self._shadowing and not is_iso(*key)
            return qualified(call, SYSTEM) if is_shadowed else call

        def goal(part: Term) -> Term:
            part = rewrite_goal(part, built_in) if self._shadowing else part
            is_neutral = module == modules.main or is_functor(part, "=", 2)
            return part if is_neutral else qualified(part, module)

        return map_body(body, nonterminal, lambda goals: map_goals(goals, goal))

    def _is_missing(self, call: Term) -> bool:
        key = (getattr(call, "name", ""), len(arguments(call)) + 2)
        return key not in self._provided or _is_slip(*key)

    def _note_external(self) -> None:
        """The nonterminals that the main module can call, and that only Prolog can run."""
        model, modules = self._model, self._modules
        names = {p[1:] for p in (*modules.defined, *modules.imports)} | self._provided
        for name, arity in names:
            found = modules.resolve(modules.main, name, arity)
            if arity < 2 or (name, arity - 2) in model.rules_for:
                continue
            if isinstance(found, Library):
                if found.module != SYSTEM or not self._is_missing(make(name, *[0] * (arity - 2))):
                    model.external.add((name, arity - 2))
            elif found in self._opaque or any(map(_could_take_words, self._clauses.get(found, ()))):
                model.external.add((name, arity - 2))
                if found in self._clauses and self._is_from_rules(found, self._clauses[found]):
                    model.external_heads[name, arity - 2] = self._first_head(found)


def _is_slip(name: str, arity: int) -> bool:
    return arity == 2 and name.isidentifier() and is_built_in(name, arity)


def _renamed(call: CallableTerm, name: str) -> CallableTerm:
    renamed = make(name, *arguments(call))
    renamed.offset = call.offset
    return renamed


def _has_table_options(spec: Term) -> bool:
    """Modes such as `max`, or options after `as`, choose among answers as no tree could show."""
    return getattr(spec, "name", "") not in ("/", "//")
