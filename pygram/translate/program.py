"""Assembles the parser of a BUP program: driver, links, dictionary and rules."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from itertools import groupby

from pygram.analysis.modes import Places
from pygram.grammar.productions import Production
from pygram.terms import Atom, Compound, Indicator, Operators, Term, Var, arguments, make, make_list
from pygram.terms.layout import format_clause
from pygram.terms.swi import is_built_in
from pygram.translate import driver
from pygram.translate.clauses import Clauses, Naming, Output, clause


class Names:
    """Hands out predicate names that clash with nothing."""

    def __init__(self, taken: Iterable[Indicator]) -> None:
        self.taken = set(taken)

    def claim(self, name: str, arity: int) -> str:
        """`name`, or a name like it that is still free at this arity. It is then taken."""
        while (name, arity) in self.taken or is_built_in(name, arity):
            name = f"{name}_" if name[:1].isalpha() else f"c_{name}"
        self.taken.add((name, arity))
        return name


def section(title: str, *paragraphs: str) -> str:
    """A titled part of the file, or nothing if it has no content."""
    content = [paragraph for paragraph in paragraphs if paragraph]
    return "\n\n".join([f"% ---- {title} ".ljust(78, "-"), *content]) if content else ""


class Parser:
    """The BUP parser for some productions, as sections of Prolog text.

    `top_down` names the predicate of each nonterminal that stays top-down. With `deciding`, the
    program keeps tables, keyed on those arguments. The nonterminals that run `as_written` need
    none, and must not run twice.
    """

    def __init__(
        self,
        productions: Sequence[Production],
        top_down: dict[Indicator, str],
        names: Names,
        operators: Operators,
        deciding: Places | None,
        as_written: Container[Indicator] = (),
    ) -> None:
        self._top_down = top_down
        self._as_written = as_written
        self._operators = operators
        self._deciding = deciding
        self._symbols = list(
            dict.fromkeys(p.symbol for p in productions if p.symbol not in top_down)
        )
        self.categories: dict[str, str] = {}
        helpers = driver.HELPERS | (set() if deciding is None else driver.memo_predicates())
        self._own = {name: names.claim(name, arity) for name, arity in sorted(helpers)}
        self._subgoal = "goal" if deciding is None else self._own["subgoal"]

        def category(name: str) -> str:
            if name not in self.categories:
                self.categories[name] = names.claim(name, 5)
            return self.categories[name]

        for name, _ in self._symbols:  # The author's names go before any that we make.
            category(name)
        naming = Naming(
            category,
            lambda word: names.claim(f"word_{word}", 5),
            top_down.__getitem__,
            self._subgoal,
            self._own,
        )
        self.clauses = Clauses(productions, set(top_down), naming)

    def format(self, outputs: Iterable[Output]) -> str:
        return "\n".join(
            format_clause(output.clause, self._operators, output.comments, output.theirs)
            for output in outputs
        )

    def _with_own_names(self, text: str) -> str:
        return driver.with_names(text, self._own)

    def _format_terms(self, terms: Iterable[Term]) -> str:
        return self.format(map(Output, terms))

    def _lines(self, terms: list[Term]) -> str:
        """Clauses with a line break after the last, so that more can follow; nothing for none."""
        return self._format_terms(terms) + "\n" if terms else ""

    def sections(self, link_first: bool) -> list[str]:
        """The text of each section. With `link_first`, only a wanted entry's goals run."""
        clauses = self.clauses
        direct, implied = (
            self._format_terms(
                make(self._own["link"], Atom(corner), Atom(parent)) for corner, parent in pairs
            )
            for pairs in clauses.links()
        )
        by_head = groupby(
            sorted(clauses.top_down_rules, key=self._nonterminal_of), self._nonterminal_of
        )
        return [
            section("The parser", *self._driver(link_first or clauses.dictionary_calls_phrases)),
            section(
                "Links: link(C, G) if a G can begin with a C",
                self._format_terms(make(self._own["link"], Atom(c), Atom(c)) for c in clauses.rules)
                or self._with_own_names(":- dynamic link/2."),
                direct and f"% Given by a rule.\n{direct}",
                implied and f"% Given by a chain of rules.\n{implied}",
            ),
            section(
                "Dictionary",
                self.format(clauses.dictionary) or self._with_own_names(":- dynamic dict/4."),
            ),
            section("Empty rules", self.format(clauses.empty)),
            section("Rules, under their left corners", *map(self._rules_for, clauses.rules)),
            section(
                "Rules that need their caller's arguments, so run top-down",
                *(self.format(rules) for _, rules in by_head),
            ),
        ]

    def _nonterminal_of(self, rule: Output) -> str:
        head = arguments(rule.clause)[0]
        assert isinstance(head, Atom | Compound)
        return f"{head.name}//{len(arguments(head))}"

    def _driver(self, link_first: bool) -> list[str]:
        """The clauses of `goal/4`: those for top-down and renamed categories, then the climb."""
        redirects: list[Term] = []
        untabled: list[Term] = []
        args, words, rest = Var("Args"), Var("Words"), Var("Rest")
        for (name, arity), predicate in self._top_down.items():
            values = [Var(f"A{place + 1}") for place in range(arity)]
            head = make(self._subgoal, Atom(name), make_list(values), words, rest)
            call = make(predicate, *values, words, rest)
            redirects.append(clause(head, [call]))
            if (name, arity) in self._as_written:
                untabled.append(clause(make("goal", *arguments(head)), [Atom("!"), call]))
        for name, category in self.categories.items():
            if name != category:
                head, call = (
                    make(self._subgoal, Atom(n), args, words, rest) for n in (name, category)
                )
                redirects.append(clause(head, [Atom("!"), call]))
        opening = self._lines(redirects)
        name = "goal" if self._deciding is None else "bottom_up"
        has_empty_rules = bool(self.clauses.empty)
        climbing = driver.climbing_clauses(
            name, link_first=link_first, has_empty_rules=has_empty_rules
        )
        if self._deciding is None:
            return [driver.GOAL_COMMENT + opening + self._with_own_names(climbing)]
        tabled = "subgoal(Goal, Args, Words, Rest) :-\n    memo_goal(Goal, Args, Words, Rest)."
        blanking = self._format_terms(self._without_results(self._deciding))
        return [
            driver.GOAL_COMMENT + self._lines(untabled) + self._with_own_names(driver.memo_text()),
            opening + self._with_own_names(tabled),
            self._with_own_names(climbing),
            "% A phrase's arguments, with those that only build a result left open.\n"
            + (blanking or self._with_own_names(":- dynamic without_results/3.")),
        ]

    def _without_results(self, deciding: Places) -> Iterable[Term]:
        """The facts that leave open, in a table's key, the arguments that do not decide."""
        for name, arity in self._symbols:
            kept = deciding.get((name, arity), set())
            if len(kept) < arity:
                shared = [Var(f"A{place + 1}") for place in range(arity)]
                full, blanked = (
                    make_list(var if place in kept else Var() for place, var in enumerate(shared))
                    for _ in range(2)
                )
                yield make(self._own["without_results"], Atom(self.categories[name]), full, blanked)

    def _rules_for(self, category: str) -> str:
        """A category's clause that ends a climb at the goal, and then the rules that it begins."""
        args, words = Var("I"), Var("X")
        first: list[Term] = [make(category, Atom(category), args, args, words, words)]
        if self._deciding is not None:
            found = Var("Args")
            repeat = [
                make(self._own["reached_before"], Atom(category), found, words),
                Atom("!"),
                Atom("fail"),
            ]
            first.insert(0, clause(make(category, Var(), found, Var(), words, Var()), repeat))
        return self.format([*map(Output, first), *self.clauses.rules[category]])
