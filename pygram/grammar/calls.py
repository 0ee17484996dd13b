"""Finds, or rewrites, what a goal or a DCG body calls, looking through control constructs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from pygram.grammar.modules import Predicate
from pygram.terms import (
    NIL,
    Atom,
    CallableTerm,
    Compound,
    Term,
    Var,
    arguments,
    conjoin,
    flatten,
    is_functor,
)
from pygram.terms.model import CONS
from pygram.terms.reader import Clause

Visitor: TypeAlias = Callable[[CallableTerm | Var, int], Term]
"""Takes what is called and how many arguments the call adds; gives its replacement."""

_NECKS = frozenset({":-", "?-", "-->", "=>"})
CONNECTIVES = frozenset({",", ";", "|", "->", "*->"})

# For each argument: a digit for a goal that gains so many arguments, / for a DCG body.
_META_ARGUMENTS = {
    **{name: ["0"] for name in ("\\+", "not", "once", "ignore", "assertion")},
    **{name: ["?0"] for name in ("^", "freeze", "when", "limit", "offset", "order_by")},
    **{name: ["?0?"] for name in ("bagof", "setof", "aggregate", "aggregate_all")},
    **{name: ["1??"] for name in ("include", "exclude")},
    "forall": ["00"],
    "findall": ["?0?", "?0??"],
    "catch": ["0?0"],
    "call_nth": ["0?"],
    "distinct": ["0", "?0"],
    ">>": ["?0"],
    "call": [str(extra) + "?" * extra for extra in range(8)],
    "maplist": [str(extra) + "?" * extra for extra in range(1, 7)],
    "foldl": ["3???", "4????"],
    "convlist": ["2??"],
    "partition": ["1???"],
    "predsort": ["3??"],
    "phrase": ["/?", "/??"],
    "call_dcg": ["/??"],
    "sequence": ["3???", "3/???", "/3//???"],
    "optional": ["//??"],
}
META = {(name, len(spec)): spec for name, specs in _META_ARGUMENTS.items() for spec in specs}
"""The built-ins and library predicates that do nothing but call their arguments."""


def is_terminals(body: Term) -> bool:
    """Whether a part of a DCG body is a list of words."""
    return body is NIL or is_functor(body, CONS, 2)


def is_control(term: CallableTerm) -> bool:
    """Whether `term` is syntax or takes goals as arguments, rather than being a plain call."""
    is_syntax = term.name in CONNECTIVES or term.name == ":" or not is_nonterminal(term)
    return is_syntax or term.name in _META_ARGUMENTS


def _rewrite_operands(term: Compound, rewrite: Callable[[Term], Term]) -> Term:
    """A chain of one connective, with `rewrite` applied to each operand."""
    # Long chains such as a | b | c | ... are walked, since they would overflow a recursion.
    operands, rest = [], term
    while is_functor(rest.args[1], term.name, 2):
        operands.append(rest.args[0])
        rest = rest.args[1]
    joined = conjoin([rewrite(part) for part in (*operands, *rest.args)], operator=term.name)
    assert isinstance(joined, Compound)
    joined.offset = term.offset
    return joined


def rewrite_goal(goal: Term, visit: Visitor, extra: int = 0) -> Term:
    """`goal` with `visit` applied to everything in it that is called.

    `extra` is the number of arguments that `goal` gains when it is called, as through call/N.
    """
    if isinstance(goal, Compound):
        if goal.name in CONNECTIVES and len(goal.args) == 2 and not extra:
            return _rewrite_operands(goal, lambda part: rewrite_goal(part, visit))
        spec = META.get((goal.name, len(goal.args) + (0 if goal.name == ">>" else extra)))
        if spec:
            args = [
                _rewrite_argument(arg, kind, visit)
                for arg, kind in zip(goal.args, spec, strict=False)
            ]
            goal = Compound(goal.name, args, goal.offset)
    return visit(goal, extra) if isinstance(goal, Atom | Compound | Var) else goal


def _rewrite_argument(argument: Term, kind: str, visit: Visitor) -> Term:
    if kind == "/":
        return rewrite_body(argument, visit)
    return argument if kind == "?" else rewrite_goal(argument, visit, int(kind))


def rewrite_body(body: Term, visit: Visitor) -> Term:
    """A DCG body with `visit` applied to all that it calls; a nonterminal gains 2 arguments."""
    return map_body(
        body,
        lambda nonterminal: rewrite_goal(nonterminal, visit, 2),
        lambda goal: rewrite_goal(goal, visit),
    )


def map_body(
    body: Term,
    on_nonterminal: Callable[[Term], Term] = lambda term: term,
    on_goal: Callable[[Term], Term] = lambda term: term,
    on_terminals: Callable[[Term], Term] = lambda term: term,
    on_cut: Callable[[Term], Term] = lambda term: term,
) -> Term:
    """`body` with its control constructs kept, and each of its leaves replaced."""

    def rewrite(part: Term) -> Term:
        if isinstance(part, Compound) and part.name in CONNECTIVES and len(part.args) == 2:
            return _rewrite_operands(part, rewrite)
        if is_functor(part, "\\+", 1):
            return Compound("\\+", [rewrite(part.args[0])], part.offset)
        if is_functor(part, "{}", 1):
            return Compound("{}", [on_goal(part.args[0])], part.offset)
        if is_terminals(part):
            return on_terminals(part)
        return on_cut(part) if is_cut(part) else on_nonterminal(part)

    return rewrite(body)


def map_goals(goal: Term, rewrite: Callable[[Term], Term]) -> Term:
    """`goal` with its connectives and cuts kept, and each goal between them replaced."""
    if isinstance(goal, Compound) and goal.name in CONNECTIVES and len(goal.args) == 2:
        return _rewrite_operands(goal, lambda part: map_goals(part, rewrite))
    return goal if is_cut(goal) else rewrite(goal)


def is_cut(term: Term) -> bool:
    return type(term) is Atom and term.name == "!"


def find_cut(goal: Term) -> Term | None:
    """A cut in `goal` that would cut the clause around it."""
    if is_functor(goal, "{}", 1):
        return find_cut(goal.args[0])
    for part in flatten(goal, ",", ";", "|"):
        if is_functor(part, "->", 2) or is_functor(part, "*->", 2):
            cut = find_cut(part.args[1])
        elif is_functor(part, "{}", 1):
            cut = find_cut(part)
        else:
            cut = part if is_cut(part) else None
        if cut is not None:
            return cut
    return None


def calls_in(term: Term, *, is_body: bool = False) -> Iterator[tuple[CallableTerm | Var, int]]:
    """Everything that a goal or a body calls, each with the number of arguments it gains."""
    for part in body_leaves(term) if is_body else flatten(term, *CONNECTIVES):
        if is_body and is_functor(part, "{}", 1):
            yield from calls_in(part.args[0])
        elif not is_body or is_nonterminal(part):
            yield from _call_and_meta_calls(part, 2 if is_body else 0)


def _call_and_meta_calls(call: Term, extra: int) -> Iterator[tuple[CallableTerm | Var, int]]:
    """`call` itself and, if it is a meta-predicate, whatever its arguments call."""
    if isinstance(call, Atom | Compound | Var):
        yield call, extra
    if isinstance(call, Compound):
        for arg, kind in zip(call.args, META.get((call.name, len(call.args) + extra), "")):  # noqa: B905
            if kind in "/0":
                yield from calls_in(arg, is_body=kind == "/")
            elif kind != "?":
                yield from _call_and_meta_calls(arg, int(kind))


def body_leaves(body: Term) -> list[Term]:
    """The nonterminals, terminal lists, goals and cuts of a body, left to right."""
    leaves = []
    for part in flatten(body, *CONNECTIVES):
        leaves += body_leaves(part.args[0]) if is_functor(part, "\\+", 1) else [part]
    return leaves


def is_nonterminal(leaf: Term) -> bool:
    """Whether one of `body_leaves` is a call, and not words, a cut or a `{}` goal."""
    return not (is_terminals(leaf) or is_cut(leaf) or is_functor(leaf, "{}", 1))


def clause_parts(clause: Term) -> tuple[Term | None, Term | None, int]:
    """A clause's head and body, either of which may be absent, and the arguments a DCG adds."""
    if not isinstance(clause, Compound) or clause.name not in _NECKS:
        return clause, None, 0
    if is_functor(clause, ":-", 1) or is_functor(clause, "?-", 1):
        return None, clause.args[0], 0
    if is_functor(clause, ":-", 2):
        return clause.args[0], clause.args[1], 0
    if is_functor(clause, "-->", 2):
        return flatten(clause.args[0], ",")[0], clause.args[1], 2
    if is_functor(clause, "=>", 2):
        head, *guard = flatten(clause.args[0], ",")
        return head, conjoin([*guard, Atom("!"), clause.args[1]]), 0
    return clause, None, 0


def clause_head(clause: Term) -> Term | None:
    """The head of a clause or a rule, without its pushback; None for a directive."""
    head, _, _ = clause_parts(clause)
    return head


def clause_body(clause: Term) -> Term | None:
    """The body of a clause, a rule or a directive; None for a fact."""
    _, body, _ = clause_parts(clause)
    return body


def predicate_of(clause: Clause) -> Predicate | None:
    """The predicate that a clause or a rule belongs to; None for a directive or a bad head."""
    head, _, extra = clause_parts(clause.term)
    if not isinstance(head, Atom | Compound):
        return None
    return clause.module, head.name, len(arguments(head)) + extra


_DECLARATIONS = frozenset({"dynamic", "discontiguous", "table", "multifile", "thread_local"})
_DATABASE = frozenset({"assert", "asserta", "assertz", "retract", "retractall"})


def declared_predicates(goal: Term, *kinds: str) -> list[tuple[str, int]]:
    """What `dynamic a/1, b//0` and its like name, as predicates."""
    if not (isinstance(goal, Compound) and len(goal.args) == 1 and goal.name in kinds):
        return []
    found = []
    for spec in (flatten(each, "as")[0] for each in flatten(goal.args[0], ",", CONS)):
        if is_functor(spec, ",", 2):
            found += declared_predicates(Compound(goal.name, [spec]), *kinds)
        elif isinstance(spec, Compound) and spec.name in ("/", "//") and len(spec.args) == 2:
            name, arity = spec.args
            if isinstance(name, Atom) and isinstance(arity, int):
                found.append((name.name, arity + (2 if spec.name == "//" else 0)))
        elif isinstance(spec, Compound):  # A head with modes, as in `:- table path(_, _, min)`.
            found.append((spec.name, len(spec.args)))
    return found


def rename_predicates(clause: Term, new_names: dict[tuple[str, int], str]) -> Term:
    """`clause` with predicates renamed wherever it defines, declares, calls or asserts them."""

    def renamed(call: CallableTerm | Var, extra: int) -> Term:
        if isinstance(call, Var):
            return call
        args = call.args if isinstance(call, Compound) else ()
        if len(args) == 1 and call.name in _DECLARATIONS:
            return Compound(call.name, [in_declaration(args[0])], call.offset)
        if len(args) == 1 and call.name in _DATABASE:
            return Compound(call.name, [rename_predicates(args[0], new_names)], call.offset)
        name = new_names.get((call.name, len(args) + extra))
        if name is None:
            return call
        return Compound(name, args, call.offset) if args else Atom(name, call.offset)

    def in_declaration(spec: Term) -> Term:
        if not isinstance(spec, Compound):
            return spec
        if spec.name not in ("/", "//"):
            return Compound(spec.name, map(in_declaration, spec.args))
        for predicate in declared_predicates(Compound("dynamic", [spec]), "dynamic"):
            return Compound(spec.name, (Atom(new_names.get(predicate, predicate[0])), spec.args[1]))
        return spec

    return rewrite_clause(clause, renamed)


def rewrite_clause(clause: Term, visit: Visitor) -> Term:
    """`clause` with `visit` applied to its head and to every call in its body."""
    head, body, extra = clause_parts(clause)
    if is_functor(clause, "=>", 2):
        return Compound("=>", [rewrite_goal(side, visit) for side in clause.args], clause.offset)
    if body is None or not isinstance(clause, Compound):
        return visit(clause, 0) if isinstance(clause, Atom | Compound) else clause
    parts = [rewrite_body(body, visit) if extra else rewrite_goal(body, visit)]
    if head is not None:
        new_head = visit(head, extra) if isinstance(head, Atom | Compound) else head
        parts.insert(0, conjoin([new_head, *flatten(clause.args[0], ",")[1:]]))
    return Compound(clause.name, parts, clause.offset)
