"""Korean dependency parsing with head-final transition systems. It needs no SWI-Prolog."""

from pygram.dependency.head_final import to_head_final
from pygram.dependency.parser import Parser, load
from pygram.dependency.training import evaluate, train
from pygram.drawing.dependencies import draw_arcs, draw_svg
from pygram.text.treebanks import Sentence, Word, read_treebank, to_conllu

__all__ = [
    "Parser",
    "Sentence",
    "Word",
    "draw_arcs",
    "draw_svg",
    "evaluate",
    "load",
    "read_treebank",
    "to_conllu",
    "to_head_final",
    "train",
]
