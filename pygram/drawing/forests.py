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
        is_ambiguous = len(own) > 1
        if span.is_word:
            label, style = printable(span.label), ', fontcolor="#1a7f37"'
        else:
            label = f"{printable(span.label)} {span.start}–{span.end}"
            style = ", shape=box, color=red" if is_ambiguous else ""
        lines.append(f"  {name} [label={dot_string(label)}{style}];")
        for number, way in enumerate(own):
            parent = name
            if is_ambiguous:
                parent = f"{name}_{number}"
                lines.append(f"  {parent} [shape=point]; {name} -> {parent} [color=red];")
            lines += [f"  {parent} -> {names[child]};" for child in way]
    words = "; ".join(name for span, name in names.items() if span.is_word)
    return "\n".join([*lines, f"  {{rank=same; {words}}}", "}"])
