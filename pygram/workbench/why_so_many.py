"""Says where the parses of an ambiguous sentence differ."""

from __future__ import annotations

from collections.abc import Sequence

from pygram.analysis.grammar import Analysis
from pygram.errors import counted, printable
from pygram.forest.parse import Parse
from pygram.forest.reports import Ambiguity, Explanation, Reason, quoted, some
from pygram.forest.results import counted_parses
from pygram.forest.spans import Span, ways_of
from pygram.grammar.model import Rule
from pygram.grammar.productions import Call, Goal, Word
from pygram.terms import Atom

_SHOWN = 12


def rules_with_shape(analysis: Analysis, span: Span, children: Sequence[Span]) -> list[Rule]:
    """The rules that could have made a node of a tree, going by names alone."""

    def fits(item: object, child: Span) -> bool:
        if isinstance(item, Word):
            spelled = [item.term.name] if isinstance(item.term, Atom) else item.among
            return child.is_word and (spelled is None or child.label in spelled)
        return not isinstance(item, Call) or not child.is_word and item.term.name == child.label

    rules = []
    for production in analysis.outline.productions:
        if production.symbol[0] == span.label:
            items = [item for item in production.items if not isinstance(item, Goal)]
            if len(items) == len(children) and all(map(fits, items, children)):
                rules.append(production.rule)
    return list(dict.fromkeys(rules))


def why_so_many(analysis: Analysis, sample: list[Parse], count: int | float) -> Explanation:
    """The explanation for a sentence with `count` parses, going by a `sample` of them."""
    found = Explanation(counted_parses(count), sample[0].tree.leaves())
    if len(sample) < count:
        found.summary += f"; this is from {len(sample)} of them"
    has_equal_trees = len({parse.tree for parse in sample}) < len(sample)
    ways = ways_of(parse.tree for parse in sample)
    for span in sorted(ways, key=lambda each: (each.end - each.start, each.start)):
        if len(ways[span]) > 1 or has_equal_trees:
            lines = [
                line
                for children in ways[span]
                for line in _way_lines(analysis, span, children, found.words, has_equal_trees)
            ]
            if len(lines) > 1:
                found.ambiguities.append(Ambiguity(span.label, span.start, span.end, lines))
    if left_out := found.ambiguities[_SHOWN:]:
        found.summary += f"; {counted(len(left_out), 'wider span')} not shown"
        del found.ambiguities[_SHOWN:]
    if has_equal_trees and not found.ambiguities:
        terms = some(list(dict.fromkeys(str(parse.term) for parse in sample)), 4)
        text = f"one tree, with a goal that succeeds more than once: {terms}"
        found.reasons.append(Reason(None, text))
    if not isinstance(count, int) and analysis.outline.cyclic:
        name, _ = symbol = next(iter(analysis.outline.cyclic))
        rules = analysis.model.rules_for.get(symbol)
        position = rules[0].position if rules else None
        found.reasons.append(Reason(position, f"{name} can derive itself, again and again"))
    return found


def _way_lines(
    analysis: Analysis, span: Span, children: Sequence[Span], words: list[str], by_rule: bool
) -> list[str]:
    """One way to build `span`, with the places of its rules: on one line, or a line `by_rule`."""

    def shown(child: Span) -> str:
        if child.is_word:
            return quoted([child.label])
        return f"{child.label}[{' '.join(map(printable, words[child.start : child.end]))}]"

    parts = " ".join(map(shown, children)) or "[]"
    rules = rules_with_shape(analysis, span, children)
    places = [f"{rule.position.file}:{rule.position.line}" for rule in rules]
    if not places:
        return [parts]
    if by_rule:
        return [f"{parts}   ({place})" for place in places]
    return [f"{parts}   ({', '.join(places)})"]
