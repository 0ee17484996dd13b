"""The HTML that Jupyter shows for a parse and for a forest."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape


def text_html(text: str) -> str:
    return f'<pre style="white-space: pre-wrap; overflow-wrap: anywhere">{escape(text)}</pre>'


def parse_html(svg: str, term: str) -> str:
    return f'<div style="max-width: 100%; overflow-x: auto">{svg}{text_html(term)}</div>'


def forest_html(caption: str, parses: Iterable[str]) -> str:
    row = f'<div style="display: flex; flex-wrap: wrap; gap: 1em">{"".join(parses)}</div>'
    return f"<p>{escape(caption)}</p>{row}"
