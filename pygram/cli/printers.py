"""The output formats of `pygram parse`."""

from __future__ import annotations

import json
import shutil
import sys
from collections.abc import Iterable
from itertools import islice

from pygram.api import Grammar
from pygram.cli.common import emit, note, placed
from pygram.drawing import printing
from pygram.drawing.figures import figure_of
from pygram.drawing.forests import draw_forest
from pygram.drawing.trees import draw_dot, draw_svg, draw_text
from pygram.errors import PygramError, printable
from pygram.forest.arguments import Arguments, with_arguments
from pygram.forest.parse import Parse
from pygram.forest.results import Forest, Fragment, explanation_text, why_empty, write_count
from pygram.forest.spans import ways_of
from pygram.forest.tree import Tree, tree_json
from pygram.terms import Compound, Term
from pygram.terms.values import to_json
from pygram.workbench.matches import Match

_LATEX_STYLES = {"latex": "forest", "qtree": "qtree"}


def one_picture(trees: list[Tree], form: str) -> str | bytes:
    """The file for all the trees that `Printer.show` left."""
    if form in ("pdf", "png"):
        return printing.render(trees, form)
    return (draw_svg(trees) if form == "svg" else draw_dot(trees)) + "\n"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _readings(forest: Forest) -> list[str]:
    readings = forest.added_readings or ()
    return [
        f"{'+'.join(edge.text for edge in edges)} (from position {edges[0].start})"
        for edges in readings
    ]


def terminal_width() -> int:
    return shutil.get_terminal_size((100, 24)).columns


def tree_text(
    parse: Parse | Fragment | Match, title: str, grammar: Grammar, arguments: bool, width: int
) -> str:
    tree = with_arguments(parse.tree) if arguments else parse.tree
    term = grammar.write(parse.term) if isinstance(parse.term, Compound) else ""
    return "\n".join(filter(None, [title, draw_text(tree, width), term]))


def solution_text(bindings: dict[str, Term], grammar: Grammar) -> str:
    return ", ".join(f"{name} = {grammar.write(term)}" for name, term in bindings.items()) or "true"


class Printer:
    """Prints forests in one format. With `titled`, each sentence stands above its trees."""

    def __init__(
        self,
        form: str,
        grammar: Grammar,
        titled: bool,
        first: bool,
        limit: int,
        partial: bool,
        best: int | None,
        explain: bool,
        arguments: bool,
    ) -> None:
        self._form = form
        self._first = first
        self._limit = 1 if first else min(limit, sys.maxsize) or None
        self._grammar, self._write = grammar, grammar.write
        self._titled = titled
        self._partial = partial
        self._best = best
        self._explain = explain
        self._arguments = arguments
        self._width = terminal_width()

    def show(self, text: str, forest: Forest, where: str) -> list[Tree]:
        """Print the result, and give the trees that are left for one picture."""
        trees: list[Tree] = []
        total = min(1, forest.count()) if self._first else forest.count()
        parses = (
            forest.best(self._best)
            if self._best and self._form != "count"
            else islice(forest, self._limit)
        )
        if self._form == "count":
            emit(write_count(total))
        elif self._form == "forest":
            emit(
                draw_forest(ways_of(p.tree for p in parses), "the first parse")
                if self._first
                else forest.to_dot()
            )
        elif self._form == "json":
            emit(self._record(text, forest, list(parses)))
        else:
            if self._titled and self._form == "tree":
                emit(f"# {printable(text)}")
            shown = self._show_parses(trees, parses, total)
            pieces = forest.fragments() if self._partial and not forest else []
            for piece in pieces:
                self._show_parse(trees, piece, f"fragment from {piece.start} to {piece.end}")
            if shown < total and not self._best:
                more = (
                    "--limit 0 shows all" if shown == self._limit else "the rest go round a cycle"
                )
                note(f"{where}showing {shown} of {write_count(total)} parses; {more}")
        self._note_how_it_went(forest, where)
        return trees

    def _show_parses(self, trees: list[Tree], parses: Iterable[Parse], total: int | float) -> int:
        """Print the parses or add them to `trees`, and return how many there were."""
        shown = 0
        for shown, parse in enumerate(parses, 1):
            title = f"parse {shown} of {write_count(total)}" if total > 1 or self._best else ""
            if parse.score is not None:
                title += f", score {parse.score:.4g}"
            self._show_parse(trees, parse, title)
        return shown

    def _note_how_it_went(self, forest: Forest, where: str) -> None:
        if forest.fell_back:
            note(
                f"{where}the phases found no parse, so this fell back to the full {forest.strategy}"
            )
        elif forest.strategy in ("phased", "two-phase"):
            note(f"{where}{forest.strategy}: the full chart may find more parses")
        if forest.added_readings is not None:
            added = ", ".join(_readings(forest)) or "nothing"
            note(f"{where}incremental: added {added} to the best readings")
        if self._explain or not forest and self._form != "count":
            note(placed(where, explanation_text(forest)))
        elif forest.unknown_words:
            note(where + why_empty(forest))

    def _show_parse(self, trees: list[Tree], parse: Parse | Fragment, title: str) -> None:
        if self._form == "term":
            emit(self._write(parse.term))
            return
        if self._form == "tree":
            emit(tree_text(parse, title, self._grammar, self._arguments, self._width), end="\n\n")
            return
        if style := _LATEX_STYLES.get(self._form):
            emit(parse.tree.to_latex(style, arguments=self._arguments), end="\n\n")
        elif self._form in ("svg", "pdf", "png"):
            trees.append(figure_of(parse.tree, self._arguments))
        else:
            tree = with_arguments(parse.tree) if self._arguments else parse.tree
            if self._form == "dot":
                trees.append(tree)
            else:
                emit(tree)

    def _record(self, text: str, forest: Forest, parses: list[Parse]) -> str:
        total = forest.count()
        count = write_count(total) if isinstance(total, int) else '"inf"'
        fields = {
            "sentence": _json(text),
            "tokens": _json([edge.text for edge in forest.lattice.edges]),
            "strategy": _json(forest.strategy),
            "count": "null" if self._first and total else count,
            "fell_back": _json(forest.fell_back),
            "unknown_words": _json(forest.unknown_words),
            "parses": f"[{', '.join(map(self._parse_record, parses))}]",
        }
        if forest.added_readings is not None:
            fields["added_readings"] = _json(
                [
                    [{"start": e.start, "end": e.end, "token": str(e.token)} for e in r]
                    for r in forest.added_readings
                ]
            )
        if self._partial and not forest:
            pieces = map(self._fragment_record, forest.fragments())
            fields["fragments"] = f"[{', '.join(pieces)}]"
        return "{" + ", ".join(f'"{name}": {value}' for name, value in fields.items()) + "}"

    def _parse_record(self, parse: Parse) -> str:
        bindings = _json({name: self._write(value) for name, value in parse.bindings.items()})
        term = _json(self._write(parse.term))
        score = "" if parse.score is None else f'"score": {_json(parse.score)}, '
        bindings += f', "values": {to_json(parse.values)}'
        return (
            f'{{"term": {term}, "bindings": {bindings}, {score}"tree": {self._tree(parse.tree)}}}'
        )

    def _tree(self, tree: Tree) -> str:
        return tree_json(tree, Arguments(tree).of if self._arguments else None)

    def _fragment_record(self, piece: Fragment) -> str:
        fields = _json({"start": piece.start, "end": piece.end, "term": self._write(piece.term)})
        return f'{fields[:-1]}, "tree": {self._tree(piece.tree)}}}'

    def show_error(self, text: str, error: PygramError) -> None:
        """Keep one line of output for each sentence, in the formats that have that."""
        if self._form == "json":
            emit(_json({"sentence": text, "error": str(error)}))
        elif self._form == "count":
            emit(0)
