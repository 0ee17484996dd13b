"""Says where the parses of an ambiguous sentence differ."""

from __future__ import annotations

from collections.abc import Sequence

from pygram.analysis.grammar import Analysis
from pygram.errors import counted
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
    words = sample[0].tree.leaves()
    looked = f"; this is from {len(sample)} of them" * (len(sample) < count)
    found = Explanation(counted_parses(count) + looked, words)
    ways = ways_of(parse.tree for parse in sample)
    has_twins = len({parse.tree for parse in sample}) < len(sample)
    competing = [(span, own) for span, own in ways.items() if len(own) > 1 or has_twins]
    for span, own in sorted(
        competing, key=lambda pair: (pair[0].end - pair[0].start, pair[0].start)
    ):
        lines = []
        for children in own:
            parts = " ".join(
                quoted([c.label])
                if c.is_word
                else f"{c.label}[{quoted(words[c.start : c.end])[1:-1]}]"
                for c in children
            )
            places = [
                f"{r.position.file}:{r.position.line}"
                for r in rules_with_shape(analysis, span, children)
            ]
            shown = places if has_twins else [", ".join(places)]
            lines += [f"{parts or '[]'}" + f"   ({place})" * bool(place) for place in shown or [""]]
        if len(lines) > 1:
            found.ambiguities.append(Ambiguity(span.label, span.start, span.end, lines))
    if left_out := found.ambiguities[_SHOWN:]:
        found.summary += f"; {counted(len(left_out), 'wider span')} not shown"
        del found.ambiguities[_SHOWN:]
    if has_twins and not found.ambiguities:
        terms = some(list(dict.fromkeys(str(parse.term) for parse in sample)), 4)
        found.reasons.append(
            Reason(None, f"one tree, with a goal that succeeds more than once: {terms}")
        )
    if not isinstance(count, int):
        for symbol in list(analysis.outline.cyclic)[:1]:
            position = (
                analysis.model.rules_for[symbol][0].position
                if symbol in analysis.model.rules_for
                else None
            )
            found.reasons.append(
                Reason(position, f"{symbol[0]} can derive itself, again and again")
            )
    return found
