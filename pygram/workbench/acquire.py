"""Proposes class 3 rules for sentences whose segments parse but do not join.

Figure 5 of Kim, "Three-Phase English Syntactic Analysis for Improving the Parsing Efficiency".
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, product
from typing import TypeAlias

from pygram.analysis.phases import RuleClasses
from pygram.parsers.chart.open_chart import OpenChart
from pygram.parsers.fragments import any_constituent
from pygram.runtime.task import Task
from pygram.terms import Atom, Indicator, Term, Var, conjoin, indicator, make, make_list
from pygram.terms.layout import format_clause, with_encoding
from pygram.text.commas import comma_kinds, word_and_tag
from pygram.text.lattice import Edge, Lattice

_MOST_RULES_A_SENTENCE = 100
_HEADER = """\
% Class 3 rules proposed by `pygram acquire`. Edit or delete them freely: a later run only adds
% rules, and never one that a line `% proposed:` lists.
% pygram: acquired_rules(1)
"""
_PROPOSED = re.compile(r"^% proposed: (.*)$", re.MULTILINE)

_Body: TypeAlias = tuple[Indicator | Term, ...]
"""Nonterminals, and the tokens between them."""


@dataclass
class Acquisition:
    """Gathers proposals from sentences, and then writes them."""

    proposals: dict[_Body, list[str]] = field(default_factory=dict)
    """Each with the sentences that it would join."""

    def study(self, task: Task, text: str) -> bool:
        """Note the rules that would join a sentence with no parse. False if a segment has none."""
        choices = list(_segment_choices(task))
        if len(choices) < 2 or not all(choices):
            return False
        for body in islice(product(*choices), _MOST_RULES_A_SENTENCE):
            self.proposals.setdefault(body, []).append(text)
        return True

    def text(self, task: Task, existing: str | None, min_count: int) -> tuple[str, int]:
        """The rules file, which begins with all of `existing`, and how many rules are new."""
        model = task.grammar
        old = set(_PROPOSED.findall(existing or ""))
        ranked = sorted(self.proposals.items(), key=lambda pair: -len(pair[1]))
        new = [
            (b, seen) for b, seen in ranked if len(seen) >= min_count and _signature(b) not in old
        ]
        paragraphs = [existing.rstrip("\n") if existing else _HEADER.rstrip()]
        for body, seen in new:
            example = "".join(c if c.isprintable() else " " for c in min(seen, key=len))
            weight = ", weight(0.0001)" if model.has_weights else ""
            paragraphs.append(
                f"% count: {len(seen)}\n% example: {example}\n"
                + format_clause(_rule(indicator(task.start), body), model.operators)
                + f"  % pygram: class(3){weight}"
            )
        paragraphs.append("\n".join(f"% proposed: {_signature(body)}" for body, _ in new))
        text = "\n\n".join(filter(None, paragraphs)) + "\n"
        return text if "encoding(" in text else with_encoding(text), len(new)


def _signature(body: _Body) -> str:
    """A rule's body as a `% proposed:` line lists it."""
    return " ".join(
        f"{Atom(part[0])}//{part[1]}" if isinstance(part, tuple) else f"[{part}]" for part in body
    )


def _rule(start: Indicator, body: _Body) -> Term:
    """The rule that joins `body` into a `start`, whose last argument lists what was joined."""
    parts: list[Term] = []
    for place, part in enumerate(body):
        if isinstance(part, tuple):
            name, arity = part
            letter = chr(ord("A") + place % 26)
            parts.append(make(name, *(Var(letter) for _ in range(arity))))
        else:
            parts.append(make_list([part]))
    name, arity = start
    args: list[Term] = [Var() for _ in range(arity)]
    if args:
        args[-1] = make("segments", make_list(parts))
    return make("-->", make(name, *args), conjoin(parts))


def _categories(task: Task, edges: list[Edge]) -> list[Indicator | Term]:
    """The nonterminals that cover `edges`; a part of speech only where no phrase does."""
    lattice = next(Lattice(Edge(n, n + 1, e.token) for n, e in enumerate(edges)).one_path_each())
    chart = OpenChart(any_constituent(task, lattice), len(edges), knows_words=True)
    for edge in lattice.edges:
        chart.add(edge)
    productions = task.analysis.productions.productions
    classes = RuleClasses(productions)
    in_segments = {p.symbol for p in productions if classes.of(p) < 3}
    found = [symbol for symbol in chart.covering() if symbol in in_segments]
    return [symbol for symbol in found if symbol not in classes.parts_of_speech] or list(found)


def _segment_choices(task: Task) -> Iterator[list[Indicator | Term]]:
    """What can stand for each segment and each separating comma, in order."""
    path = next(task.lattice.paths())
    commas = [p for p, kind in comma_kinds([e.token for e in path]).items() if kind == "separator"]
    if not commas:
        return
    end = len(path)
    while end > commas[-1] + 1 and not any(map(str.isalnum, word_and_tag(path[end - 1].token)[0])):
        end -= 1
    first = 0
    for last in [*commas, end]:
        if last > first:
            yield _categories(task, path[first:last])
        if last < end:
            yield [path[last].token]
        first = last + 1
    if end < len(path):  # Final marks.
        if closing := _categories(task, path[end:]):
            yield closing[-1:]
        else:
            for edge in path[end:]:
                yield [edge.token]
