"""Lays out clauses and rules for people, so that SWI-Prolog loads them with no warning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from pygram.terms.characters import is_symbol, starts_variable
from pygram.terms.model import Compound, Term, Var, is_functor, variables
from pygram.terms.operators import Operators
from pygram.terms.reader import Comment
from pygram.terms.writer import write_term

_WIDTH = 88
_BRANCHING = (";", "|", "->", "*->")


def name_variables(clause: Term, theirs: Iterable[Var] = ()) -> dict[Var, str]:
    """A distinct name for each variable of `clause`, with `_` before that of a singleton.

    The variables in `theirs` are the author's own, and get first choice of the names.
    """
    uses = Counter(variables(clause))
    names: dict[Var, str] = {}
    taken: set[str] = set()
    for var in dict.fromkeys([*(var for var in theirs if var in uses), *uses]):
        stem = var.name.lstrip("_")
        if uses[var] == 1 and not stem:
            names[var] = "_"
            continue
        if not (stem and starts_variable(stem[0])):
            stem = stem.capitalize() if stem[:1].islower() else f"V{stem}"
        name, suffix = stem, 0
        while name in taken:
            suffix += 1
            name = f"{stem}_{suffix}" if stem[-1].isdigit() else f"{stem}{suffix}"
        taken.add(name)
        names[var] = name if uses[var] > 1 else f"_{name}"
    return names


class _Layout:
    """Writes the parts of one clause, indented as SWI-Prolog's `listing/1` indents them."""

    def __init__(self, operators: Operators, names: dict[Var, str]) -> None:
        self.operators = operators
        self.names = names

    def term(self, term: Term, priority: int = 999) -> str:
        name_of = self.names.__getitem__
        text = write_term(
            term, self.operators, spaced=True, priority=priority, name_of=name_of, by_name=False
        )
        is_bare_operator = not isinstance(term, Compound) and text in self.operators
        return f"({text})" if is_bare_operator else text

    def body(self, body: Term, indent: int) -> str:
        goals = []
        while is_functor(body, ",", 2):
            goals.append(body.args[0])
            body = body.args[1]
        return f",\n{' ' * indent}".join(self.goal(goal, indent) for goal in (*goals, body))

    def goal(self, goal: Term, indent: int) -> str:
        """One goal. A disjunction or a condition is bracketed, with a line for each branch."""
        if not (isinstance(goal, Compound) and goal.name in _BRANCHING and len(goal.args) == 2):
            return self.term(goal)
        margin, lines, mark = " " * indent, [], "("
        # `|` binds less tightly than `;`, so after a `;` it needs brackets of its own.
        while is_functor(goal, ";", 2) or is_functor(goal, "|", 2) and mark != ";":
            lines.append(f"{mark:4}{self.branch(goal.args[0], indent)}")
            mark, goal = goal.name, goal.args[1]
        lines += [f"{mark:4}{self.branch(goal, indent)}", ")"]
        return f"\n{margin}".join(lines)

    def branch(self, branch: Term, indent: int) -> str:
        if is_functor(branch, "->", 2) or is_functor(branch, "*->", 2):
            condition, then = (self.body(part, indent + 4) for part in branch.args)
            return f"{condition}\n{' ' * indent}{branch.name:4}{then}"
        return self.body(branch, indent + 4)


def format_clause(
    clause: Term,
    operators: Operators,
    comments: Iterable[Comment] = (),
    theirs: Iterable[Var] = (),
    width: int = _WIDTH,
) -> str:
    """The clause under its comments, with one goal a line unless it is a short rule."""
    layout = _Layout(operators, name_variables(clause, theirs))
    if is_functor(clause, ":-", 2) or is_functor(clause, "-->", 2):
        head, body = clause.args
        opening = f"{layout.term(head, 1199)} {clause.name}"
        text = f"{opening} {layout.term(body, 1000)}"
        if len(text) > width or (clause.name == ":-" and is_functor(body, ",", 2)):
            text = f"{opening}\n    {layout.body(body, 4)}"
    else:
        text = layout.term(clause, 1200)
    stop = " ." if is_symbol(text[-1]) else "."
    return "\n".join([*comment_lines(comments), text + stop])


def comment_lines(comments: Iterable[Comment]) -> list[str]:
    """The text of each comment, without the `#!` line of a script."""
    return [comment.text.rstrip() for comment in comments if not comment.text.startswith("#!")]


def with_encoding(text: str) -> str:
    """A file's text, which says that it is UTF-8 if plain SWI-Prolog needs telling."""
    return text if text.isascii() else f":- encoding(utf8).\n\n{text}"
