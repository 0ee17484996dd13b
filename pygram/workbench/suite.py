"""Runs a suite on a grammar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from pygram.analysis.grammar import Analysis
from pygram.errors import (
    ParseTimeoutError,
    PrologError,
    PrologMissingError,
    SentenceError,
    Source,
    counted,
)
from pygram.forest.chart_answers import PackedAnswers
from pygram.forest.distinct import with_repeats
from pygram.forest.notebook import ShownAsText
from pygram.forest.packed import nodes_below
from pygram.forest.results import Forest, counted_parses, write_count
from pygram.forest.spans import ways_of
from pygram.forest.tree import Tree
from pygram.grammar.declared_features import DeclaredFeatures
from pygram.grammar.model import Rule
from pygram.grammar.productions import Production
from pygram.workbench.earley import shown
from pygram.workbench.suite_file import (
    Case,
    declared_version,
    evident_version,
    note_on_guess,
    read_suite,
)
from pygram.workbench.why_so_many import rules_with_shape

_TREES_READ, _TERMS_READ, _UNUSED_SHOWN = 50, 10_000, 20
_FAULTS_OF_ONE_SENTENCE = (SentenceError, PrologError, ParseTimeoutError)


@dataclass(repr=False)
class SuiteResult(ShownAsText):
    """What `Grammar.test` found. It is true if every sentence did as expected.

    `str()` gives the text that `pygram test` prints.

    Attributes:
        total: How many sentences the suite has.
        failures: A message for each sentence that did not do as expected.
        unused_rules: A message for each rule that no parse used.
        notes: What became of each doubtful sentence, and any guess at the suite's format.
    """

    total: int
    failures: list[str]
    unused_rules: list[str]
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        """Whether no sentence failed."""
        return not self.failures

    def __str__(self) -> str:
        more = len(self.unused_rules) - _UNUSED_SHOWN
        unused = self.unused_rules[:_UNUSED_SHOWN]
        if more > 0:
            unused.append(f"and {more} more unused rules")
        passed = f"{self.total - len(self.failures)} of {counted(self.total, 'sentence')} passed"
        return "\n".join([*self.failures, *self.notes, *unused, passed])


def _complaint(case: Case, forest: Forest, features: DeclaredFeatures) -> str:
    """How `forest` differs from what `case` expects; empty if it does not."""
    count = forest.count()
    if count != case.count and (case.count is not None or not count):
        wanted = "a parse" if case.count is None else counted_parses(case.count)
        why = f"\n{forest.explain()}" if count != 1 else ""
        return f"expected {wanted}, found {write_count(count)}" + why.replace("\n", "\n    ")
    found = Counter(shown(p.term) for p in islice(forest, _TERMS_READ if case.terms else 0))
    for term in Counter(shown(features.encoded(term)) for term in case.terms) - found:
        return f"no parse gives {term}; the first gives {next(iter(found))}"
    return ""


def _rules_used(analysis: Analysis, forest: Forest) -> Iterator[Rule]:
    """The rules of a forest's parses. Where Prolog built the trees, they are told by shape."""
    answers = with_repeats(forest._answers)
    if isinstance(answers, PackedAnswers):
        parts = (part for node in nodes_below(answers.forest.root) for part in node)
        yield from (p.rule for p in parts if isinstance(p, Production) and not p.transparent)
    if analysis.procedural or analysis.called_from_prolog or not isinstance(answers, PackedAnswers):
        trees = (Tree.over(answers.derivation(key)) for key in islice(answers.keys(0), _TREES_READ))
        for span, ways in ways_of(trees).items():
            yield from (rule for way in ways for rule in rules_with_shape(analysis, span, way))


class SuiteRun:
    """The cases of a suite, as they are read for one grammar."""

    def __init__(self, analysis: Analysis, source: Source, parse: Callable[[str], Forest]) -> None:
        self._analysis, self._source, self._parse = analysis, source, parse
        operators = analysis.model.operators
        self._version = declared_version(source) or evident_version(source, self._parses, operators)
        self.cases = read_suite(source, operators, self._version)

    def _parses(self, text: str) -> bool:
        try:
            return bool(self._parse(text))
        except PrologMissingError:
            raise
        except _FAULTS_OF_ONE_SENTENCE:
            return False

    def name(self, case: Case) -> str:
        return f"{self._source.name}:{case.position.line}: {case.text!r}"

    def complaint(self, case: Case, used: set[Rule] | None = None) -> str:
        """How the grammar fails `case`, if it does. The rules of its parses are added to `used`."""
        try:
            forest = self._parse(case.text)
            complaint = _complaint(case, forest, self._analysis.model.declared_features)
            if used is not None:
                used.update(_rules_used(self._analysis, forest))
        except PrologMissingError:
            raise
        except _FAULTS_OF_ONE_SENTENCE as error:
            return str(error)
        return complaint

    def result(self) -> SuiteResult:
        result, used = SuiteResult(len(self.cases), [], []), set[Rule]()
        for case in self.cases:
            complaint = self.complaint(case, used)
            if case.is_doubtful:
                verdict = "does not accept" if complaint else "accepts"
                result.notes.append(f"{self.name(case)} is doubtful, and the grammar {verdict} it")
            elif complaint:
                result.failures.append(f"{self.name(case)}: {complaint}")
        if self._version > 1 and (note := note_on_guess(self._source)):
            result.notes.append(note)
        result.unused_rules = [
            f"{rule.position}: no sentence used this rule for {rule.head.name}"
            for rule in self._analysis.model.rules
            if rule not in used
        ]
        return result
