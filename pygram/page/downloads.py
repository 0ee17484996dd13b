"""The files that the page offers of the tree in view."""

from __future__ import annotations

from pygram.drawing import printing
from pygram.errors import InputError
from pygram.forest.results import explanation_text
from pygram.page.views import Question, numbered_parse

MEDIA_TYPES = {
    "svg": "image/svg+xml",
    "tex": "text/x-tex",
    "pdf": "application/pdf",
    "png": "image/png",
}
TITLES = {"svg": "SVG", "tex": "LaTeX", "pdf": "PDF", "png": "PNG"}


def file_of(question: Question, suffix: str) -> str | bytes:
    """It raises a PygramError if there is no parse, or if a library or a font is lacking."""
    if not (forest := question.forest()):
        raise InputError(explanation_text(forest))
    tree = numbered_parse(forest, question.number)[1].tree
    if suffix == "svg":
        return tree.to_svg(arguments=question.shows_features) + "\n"
    if suffix == "tex":
        return tree.to_latex(arguments=question.shows_features) + "\n"
    return printing.render([tree], suffix, question.shows_features)
