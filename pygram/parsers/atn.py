"""Runs a transition network through prolog/atn.pl.

The search keeps only the registers that tests can see, and gives a packed forest. A parse's
structure is built when it is read, by taking its arcs again with all the registers.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, repeat
from typing import NamedTuple

from pygram.analysis.plan import Plan
from pygram.engine.predicates import Memory, remembering
from pygram.engine.program import StackLimitError
from pygram.errors import PrologError, UnsupportedError, printable
from pygram.forest.choices import Choices
from pygram.forest.derivations import Derivation
from pygram.forest.order import PrologOrder
from pygram.forest.packed import Node, PackedForest, read_forest
from pygram.forest.parse import Answers, Parse, numbered
from pygram.forest.phrases import Phrase, root_phrase
from pygram.forest.replay import read_steps
from pygram.grammar.network import Arc, Network, registers_of
from pygram.parsers.backtracking import GaveUpError, budget_for, check_finished
from pygram.runtime.prolog_grammar import EndlessCycleError
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import (
    NIL,
    Atom,
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    make,
    make_list,
    split_list,
    write_term,
)
from pygram.text.lattice import Lattice

_LARGEST_PAGE = 1024


def _number_of(step: Compound) -> int:
    """A number that orders the steps `a(Arc, Way)` from a state: by arc, and then by way."""
    arc, way = step.args
    assert isinstance(arc, int) and isinstance(way, int)
    return arc << 32 | way


_CHOICES = Choices({}, _number_of)


def _network(plan: Plan) -> Network:
    network = plan.analysis.model.network
    assert network is not None
    return network


class _CompiledNetwork:
    """Some arcs, compiled to clauses by prolog/atn_compiler.pl."""

    def __init__(self, compiled: CompiledGrammar, arcs: list[Arc], name: str) -> None:
        self.module = module = compiled.module
        self.registers = registers_of(arcs)
        empty = make("r", *[NIL] * len(self.registers))
        self.term = make(
            "network", module.name, Atom(f"$step {name}"), Atom(f"$return {name}"), empty
        )
        described = make_list(map(self._arc, range(len(arcs)), arcs))
        module.prepare(
            "pygram_atn_compiler:compile_network", self.term, make_list(self.registers), described
        )

    def _arc(self, number: int, arc: Arc) -> Term:
        forms = make_list(make("-", var, form) for var, form in arc.test.forms.items())
        site = self.module.site(arc.position)
        return make(
            "arc",
            number,
            Atom(arc.state),
            Atom("jump") if arc.kind == "jump" else make(arc.kind, arc.label),
            make("test", site, forms, self.module.goal(arc.test.goal), make_list(arc.test.shared)),
            make_list(arc.actions),
            make("to" if arc.advances else "jump", Atom(arc.target or "")),
        )

    def call(self, task: Task, predicate: str, lattice: Lattice, *more: Term) -> Term:
        start = make("start", Atom(task.start.name), *arguments(task.start))
        edges = make_list(make("edge", e.start, e.end, e.token) for e in lattice.edges)
        args = (self.term, start, make("input", lattice.length, edges), *more)
        try:
            return self.module.call(f"pygram_atn:{predicate}", *args, deadline=task.deadline)
        except EndlessCycleError as error:
            state = getattr(error.culprit, "name", "")
            cause = f"a cycle through the state {state} takes no word, yet keeps changing registers"
            arcs = _network(task.plan).states[state]
            hint = "give an arc of the cycle a test that ends it"
            raise UnsupportedError(cause, arcs[0].position if arcs else None, hint) from None


def _compile_whole(compiled: CompiledGrammar, plan: Plan) -> _CompiledNetwork:
    return _CompiledNetwork(compiled, _network(plan).arcs, "whole")


def _compile_deciding(compiled: CompiledGrammar, plan: Plan) -> _CompiledNetwork:
    return _CompiledNetwork(compiled, _network(plan).deciding_arcs(), "deciding")


def _for_search(task: Task) -> _CompiledNetwork:
    """The network to search with: the whole one only if the start constrains the structure."""
    is_open = isinstance(arguments(task.start)[0], Var)
    return task.prepared_for_grammar(_compile_deciding if is_open else _compile_whole)


def prepare(task: Task) -> None:
    task.prepared_for_grammar(_compile_deciding)
    task.prepared_for_grammar(_compile_whole)


def _lattices(task: Task) -> list[Lattice]:
    """The lattice or, if an arc looks at a word without taking it, each of its paths."""
    lattice = task.lattice
    if lattice.branches and _network(task.plan).looks_ahead:
        return list(lattice.one_path_each())
    return [lattice]


def _search(task: Task, lattice: Lattice) -> Node:
    """The forest of all parses or, if that is all that is wanted and is soon found, the first."""
    network = _for_search(task)
    if task.wants_first:
        with suppress(GaveUpError, StackLimitError):
            found = network.call(task, "first_arcs", lattice, budget_for(task))
            check_finished(found)
            for derivation in split_list(found)[0]:
                root: Node = [None, None]
                for step in split_list(derivation)[0]:
                    root = [root, step]
                return root
            return []
    return read_forest(network.call(task, "parse", lattice), lambda event: event)


class _Key(NamedTuple):
    """One parse: `parse` holds its structure and its tree, and `arcs` the steps that it took."""

    parse: Term
    arcs: Term
    lattice: Lattice


class _Answers:
    """A network's parses, counted on the packed forest and replayed a page at a time."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._memory: Memory = {}
        with remembering(self._memory):
            roots = [(lattice, _search(task, lattice)) for lattice in _lattices(task)]
        self._forests = [(each, PackedForest(root, any_node_repeats=True)) for each, root in roots]
        self._orders = [PrologOrder(forest, _CHOICES) for _, forest in self._forests]
        self.count = sum(forest.count for _, forest in self._forests)

    def keys(self, first: int) -> Iterator[_Key]:
        for (lattice, forest), order in zip(self._forests, self._orders, strict=True):
            derivations, size = order.parses(first), 1
            while page := [make_list(arcs) for arcs in islice(derivations, size)]:
                found = self._replay("replay", lattice, page)
                yield from map(_Key, found, page, repeat(lattice))
                size = min(8 * size, _LARGEST_PAGE)
            if first and forest.counts is None:
                first -= sum(1 for _ in islice(order.parses(), min(first, sys.maxsize)))
            elif first:
                first -= min(first, int(forest.count))

    def _replay(self, predicate: str, lattice: Lattice, page: list[Term]) -> list[Term]:
        whole = self._task.prepared_for_grammar(_compile_whole)
        with remembering(self._memory):
            replayed = whole.call(self._task.renewed(), predicate, lattice, make_list(page))
        if len(found := split_list(replayed)[0]) != len(page):
            raise PrologError("a test gave a different answer when it was run again")
        return found

    def derivation(self, key: _Key) -> Derivation:
        root: Derivation = read_steps(arguments(key.parse)[1], self._task.lattice.spelling)[0]
        return root

    def term(self, key: _Key) -> Term:
        return numbered(make(self._task.start.name, arguments(key.parse)[0]))

    def phrases(self, key: _Key) -> tuple[Phrase, Bindings]:
        return root_phrase(self._replay("replay_heads", key.lattice, [key.arcs])[0], ())


def parse(task: Task) -> Answers:
    return _Answers(task)


def arcs_taken(parse: Parse) -> list[Arc]:
    """The arcs of a parse in order, with those of a sub-network after its PUSH."""
    network = parse._reading.grammar.network
    assert network is not None
    return [network.arcs[int(str(arguments(step)[0]))] for step in split_list(parse._key.arcs)[0]]


def deciding_network(task: Task) -> Term:
    """The network as prolog/atn.pl takes it, with only the registers that the start needs."""
    return _for_search(task).term


def trace(task: Task) -> list[str]:
    """The lines that show a search of the network, step by step."""
    whole, arcs = task.prepared_for_grammar(_compile_whole), _network(task.plan).arcs
    lines = []
    for lattice in _lattices(task):
        words = {edge.start: printable(edge.text) for edge in lattice.edges}
        width = max(map(len, ["(end)", *words.values()]))
        for depth, position, event in map(
            arguments, split_list(whole.call(task, "trace", lattice))[0]
        ):
            assert isinstance(depth, int) and isinstance(position, int)
            margin = f"{position:3} {words.get(position, '(end)'):{width}}  {'│ ' * min(depth, 20)}"
            lines.append(margin + _describe(event, arcs, whole.registers))
    return lines


def furthest_states(task: Task) -> tuple[int, dict[str, str]]:
    """The last position that the search reached, and the states there with their registers."""
    whole, arcs = task.prepared_for_grammar(_compile_whole), _network(task.plan).arcs
    reached: dict[int, dict[str, str]] = {0: {}}
    for _, position, event in map(
        arguments, split_list(whole.call(task, "trace", _lattices(task)[0]))[0]
    ):
        if isinstance(position, int) and isinstance(event, Compound) and event.name == "state":
            state = getattr(event.args[0], "name", "")
            reached.setdefault(position, {}).setdefault(
                state, _describe(event, arcs, whole.registers)
            )
    return max(reached), reached[max(reached)]


def _describe(event: Term, arcs: list[Arc], registers: list[Term]) -> str:
    """The text for one event of a trace."""
    name, args = getattr(event, "name", ""), arguments(event)
    if name == "state":
        values, held = arguments(args[1])
        pairs = zip(registers, arguments(values), strict=True)
        shown = [
            f"{r}={write_term(v)}"
            for r, v in pairs
            if v is not NIL and isinstance(r, Atom) and r.name[0] != "$"
        ]
        items = (item for item in split_list(held)[0] if isinstance(item, Compound))
        shown += [f"held {item.args[0]}={write_term(item.args[1])}" for item in items]
        return f"{args[0]}: {', '.join(shown)}".rstrip()
    if name == "arc":
        arc = arcs[int(str(args[0]))]
        leads = f" -> {arc.target}" if arc.target else ""
        return f"  {arc.state} takes {arc.caption()}{leads} (line {arc.position.line})"
    if name == "popped":
        return f"  gives {write_term(arguments(args[0])[0])}"
    if name == "remembered":
        return f"{args[0]}: called here before, so its results are reused"
    return "a parse" if name == "accepted" else "(the trace is cut short here)"
