"""A forest seen as labelled spans, each with the ways that build it. Any strategy has one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from pygram.forest.drawing import dot_string, printable
from pygram.forest.tree import Tree


class Span(NamedTuple):
    label: str
    start: int
    end: int
    is_word: bool = False


Ways: TypeAlias = dict[Span, dict[tuple[Span, ...], None]]


def ways_of(trees: Iterable[Tree]) -> Ways:
    ways: Ways = {}
    for tree in trees:
        position = 0
        open_nodes: list[tuple[str, int, list[Span]]] = [("", 0, [])]
        for node in tree.walk():
            if isinstance(node, Tree):
                open_nodes.append((node.label, position, []))
            elif node is None:
                label, start, children = open_nodes.pop()
                open_nodes[-1][2].append(span := Span(label, start, position))
                ways.setdefault(span, {})[tuple(children)] = None
            else:
                open_nodes[-1][2].append(Span(node, position, position := position + 1, True))
    return ways


def draw_forest(ways: Ways, caption: str) -> str:
    """DOT in which each span stands once, with a dot for each way where it has several."""
    lines = ["digraph forest {", f"  label={dot_string(caption)}; ordering=out;"]
    lines.append("  node [shape=plaintext]; edge [arrowhead=none];")
    children = (child for own in ways.values() for way in own for child in way)
    names = {span: f"n{n}" for n, span in enumerate(dict.fromkeys([*ways, *children]))}
    for span, name in names.items():
        own = ways.get(span, {})
        label = printable(span.label) + f" {span.start}–{span.end}" * (not span.is_word)
        style = ', fontcolor="#1a7f37"' * span.is_word + ", shape=box, color=red" * (len(own) > 1)
        lines.append(f"  {name} [label={dot_string(label)}{style}];")
        for number, way in enumerate(own):
            parent = f"{name}_{number}" if len(own) > 1 else name
            lines += [f"  {parent} [shape=point]; {name} -> {parent} [color=red];"] * (len(own) > 1)
            lines += [f"  {parent} -> {names[child]};" for child in way]
    words = "; ".join(name for span, name in names.items() if span.is_word)
    return "\n".join([*lines, f"  {{rank=same; {words}}}", "}"])
