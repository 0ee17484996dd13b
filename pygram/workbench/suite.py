"""Test suites: sentences, each with what is expected of it. docs/suites.md gives the format."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from pygram.analysis.grammar import Analysis
from pygram.errors import (
    InputError,
    ParseTimeoutError,
    Position,
    PrologError,
    PrologMissingError,
    PygramError,
    SentenceError,
    Source,
    counted,
)
from pygram.forest.chart_answers import PackedAnswers
from pygram.forest.distinct import with_repeats
from pygram.forest.packed import nodes_below
from pygram.forest.results import Forest, counted_parses, write_count
from pygram.forest.spans import ways_of
from pygram.forest.tree import Tree
from pygram.grammar.model import Rule
from pygram.grammar.productions import Production
from pygram.terms import Operators
from pygram.terms.reader import read_term
from pygram.workbench.earley import shown
from pygram.workbench.why_so_many import rules_with_shape

VERSION = 1
_CASE = re.compile(r"(?:(\d{1,4000}|inf)\s*:|(\*)\s*:?)?\s*(.*)")
_HEADER = re.compile(r"#\s*pygram suite (\d{1,9})")
_TREES_READ, _TERMS_READ, _UNUSED_SHOWN = 50, 10_000, 20


@dataclass
class Case:
    position: Position
    text: str
    count: int | float | None
    """None for at least one."""
    terms: list[str] = field(default_factory=list)


@dataclass
class SuiteResult:
    """True if every sentence did as expected."""

    total: int
    failures: list[str]
    unused_rules: list[str]

    def __bool__(self) -> bool:
        return not self.failures

    def __str__(self) -> str:
        more = len(self.unused_rules) - _UNUSED_SHOWN
        unused = self.unused_rules[:_UNUSED_SHOWN] + [f"and {more} more unused rules"] * (more > 0)
        passed = f"{self.total - len(self.failures)} of {counted(self.total, 'sentence')} passed"
        return "\n".join([*self.failures, *unused, passed])


def read_suite(source: Source, operators: Operators) -> list[Case]:
    cases: list[Case] = []
    for offset, whole in zip(source.line_starts, source.text.split("\n"), strict=False):
        line, position = whole.strip(), source.at(offset)
        if (header := _HEADER.match(line)) and int(header[1]) > VERSION:
            raise InputError(f"this suite is of version {header[1]}", position, "upgrade pygram")
        if line.startswith("=>"):
            if not cases or cases[-1].count == 0:
                raise InputError("an expected term must follow a sentence that parses", position)
            try:
                cases[-1].terms.append(shown(read_term(line[2:], operators, source.name)))
            except PygramError as error:
                raise InputError(error.cause, position, error.hint) from None
        elif line and line[0] not in "#%":
            match = _CASE.match(line)
            assert match is not None
            number, star, text = match.groups()
            count = (
                0 if star else None if not number else math.inf if number == "inf" else int(number)
            )
            cases.append(Case(position, text, count))
    if not cases:
        raise InputError(
            f"{source.name} has no sentences", hint="write lines such as `1 : dogs bark`"
        )
    return cases


def _complaint(case: Case, forest: Forest) -> str:
    count = forest.count()
    if count != case.count and (case.count is not None or not count):
        wanted = "a parse" if case.count is None else counted_parses(case.count)
        why = f"\n{forest.explain()}" * (not count or count > 1) if count != 1 else ""
        return f"expected {wanted}, found {write_count(count)}" + why.replace("\n", "\n    ")
    found = Counter(shown(p.term) for p in islice(forest, _TERMS_READ if case.terms else 0))
    for term in Counter(case.terms) - found:
        return f"no parse gives {term}; the first gives {next(iter(found))}"
    return ""


def _used(analysis: Analysis, forest: Forest) -> Iterator[Rule]:
    answers = with_repeats(forest._answers)
    if isinstance(answers, PackedAnswers):
        parts = (part for node in nodes_below(answers.forest.root) for part in node)
        yield from (p.rule for p in parts if isinstance(p, Production) and not p.transparent)
    if analysis.procedural or analysis.called_from_prolog or not isinstance(answers, PackedAnswers):
        trees = (Tree.over(answers.derivation(key)) for key in islice(answers.keys(0), _TREES_READ))
        for span, ways in ways_of(trees).items():
            yield from (rule for way in ways for rule in rules_with_shape(analysis, span, way))


def run_suite(analysis: Analysis, source: Source, parse: Callable[[str], Forest]) -> SuiteResult:
    cases = read_suite(source, analysis.model.operators)
    failures, used = [], set[Rule]()
    for case in cases:
        try:
            forest = parse(case.text)
            complaint = _complaint(case, forest)
            used.update(_used(analysis, forest))
        except PrologMissingError:
            raise
        except (SentenceError, PrologError, ParseTimeoutError) as error:
            complaint = str(error)
        if complaint:
            failures.append(f"{source.name}:{case.position.line}: {case.text!r}: {complaint}")
    unused = (rule for rule in analysis.model.rules if rule not in used)
    lines = [f"{rule.position}: no sentence used this rule for {rule.head.name}" for rule in unused]
    return SuiteResult(len(cases), failures, lines)
