"""A forest for Graphviz, with what its parses share drawn once."""

from __future__ import annotations

from pygram.drawing.trees import dot_string
from pygram.errors import printable
from pygram.forest.spans import Ways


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
