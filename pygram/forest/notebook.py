"""The HTML that Jupyter shows for a parse, a forest and a report."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from pygram.errors import display_width

_TEXT_STYLE = "font-family: monospace; white-space: pre-wrap; overflow-wrap: anywhere"
_FITTING = "word-break: normal; overflow-x: auto"  # Jupyter would break a line inside any word.
_EXCERPT = 'style="white-space: pre"'
_WIDE = 'style="display: inline-block; width: 2ch"'


def aligned_html(text: str, excerpt: str = _EXCERPT, wide: str = _WIDE) -> str:
    """The inside of a `<pre>` in which each caret stays under the place that it points at.

    A caret's line counts two columns for a Hangul syllable, but a browser's font for Hangul has
    a width of its own. So each wide character above a caret gets a box with the attribute `wide`,
    and the two lines get the attribute `excerpt`.
    """
    lines = text.split("\n")
    shown = list(map(escape, lines))
    for number, line in enumerate(lines):
        if number and line.strip() == "^":
            above = "".join(
                f"<span {wide}>{each}</span>" if display_width(each) == 2 else escape(each)
                for each in lines[number - 1]
            )
            shown[number - 1] = f"<span {excerpt}>{above}</span>"
            shown[number] = f"<span {excerpt}>{line}</span>"
    return "\n".join(shown)


def text_html(text: str) -> str:
    """Plain text as HTML that keeps its layout."""
    return f'<pre style="{_TEXT_STYLE}; {_FITTING}">{aligned_html(text)}</pre>'


class ShownAsText:
    """Makes a prompt or a notebook show a report's `str()`. A dataclass needs `repr=False`."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return text_html(str(self))


def parse_html(svg: str, term: str) -> str:
    """A parse's picture over the text of its term."""
    below = text_html(term) if term else ""
    return f'<div style="max-width: 100%; overflow-x: auto">{svg}{below}</div>'


def forest_html(caption: str, parses: Iterable[str]) -> str:
    """A caption over the HTML of some parses, which stand side by side."""
    row = f'<div style="display: flex; flex-wrap: wrap; gap: 1em">{"".join(parses)}</div>'
    return f"<p>{escape(caption)}</p>{row}"
