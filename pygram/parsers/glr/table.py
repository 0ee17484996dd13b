"""Prints a grammar's whole LR table, with its conflicts, as a textbook would."""

from __future__ import annotations

from collections.abc import Iterator

from pygram.analysis.filters import START
from pygram.errors import InputError, counted, display_width
from pygram.grammar.productions import Production, dotted
from pygram.parsers.chart.trie import Trie
from pygram.parsers.glr.automaton import Automaton, State


def _all_states(automaton: Automaton, symbols: list[int], limit: int) -> dict[State, int]:
    """Every state of the automaton, numbered breadth first; InputError past `limit`."""
    numbers = {automaton.initial: 0}
    pending = [automaton.initial]
    for state in pending:
        for symbol in symbols:
            if (following := automaton.goto(state, symbol)) and following not in numbers:
                numbers[following] = len(numbers)
                pending.append(following)
        if len(numbers) > limit:
            hint = (
                "raise --max-states, or choose a smaller part with --start; parsing needs no table"
            )
            raise InputError(f"the table has more than {limit} states", hint=hint)
    return numbers


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell + " " * (width - display_width(cell))
            for cell, width in zip(row, widths, strict=True)
        )
        yield "  ".join(cells).rstrip()


def _state_lines(states: dict[State, int], trie: Trie, start: str) -> Iterator[str]:
    """Each state's number beside its dotted rules."""
    for state, number in states.items():
        items = [
            dotted(production, dot)
            for prefix, heads in state.items.items()
            for production, dot in trie.passing_through(prefix.key >> 32, heads, finished=True)
        ] or [f"• {start}"]
        yield from (f"  {number if not row else '':<3}{item}" for row, item in enumerate(items))


def describe(automaton: Automaton, limit: int) -> str:
    """The rules, the states, the action and goto table, and its conflicts, as text."""
    trie, filters = automaton.trie, automaton.trie.filters
    rules: dict[Production, int] = {p: number for number, p in enumerate(trie.productions, 1)}
    names = {number: name for (name, _), number in filters.numbers.items()}
    terminals = filters.terminal_names()
    states = _all_states(automaton, [*terminals, *names], limit)

    def reductions(state: State, can_end: int) -> list[str]:
        complete = (
            rules[production]
            for prefix, heads in state.items.items()
            for bit, _, production in prefix.completes
            if bit & heads & can_end
        )
        return [f"r{number}" for number in sorted(complete)]

    # The start symbol is accepted at the foot of the stack, which may lead to no other state.
    accepting = automaton.goto(automaton.initial, START)
    rows, conflicts = [["state", *terminals.values(), "$", "|", *names.values()]], []
    for state, number in states.items():
        actions = {}
        for terminal, name in terminals.items():
            shift = automaton.goto(state, terminal)
            shifts = [f"sh{states[shift]}"] if shift else []
            actions[name] = shifts + reductions(state, filters.before_terminal(terminal))
        actions["$"] = reductions(state, filters.at_end.can_end)
        conflicts += [
            f"  state {number} on {n}: {' or '.join(a)}" for n, a in actions.items() if len(a) > 1
        ]
        jumps = [
            str(states[to]) if (to := automaton.goto(state, symbol)) else "" for symbol in names
        ]
        if state is automaton.initial:
            jumps[0] = f"{jumps[0]},acc" if accepting else "acc"
        rows.append([str(number), *map(",".join, actions.values()), "|", *jumps])

    lines = [
        "Rules",
        *(f"  {number}  {dotted(production)}" for production, number in rules.items()),
    ]
    lines += ["", "States", *_state_lines(states, trie, names[START])]
    lines += [
        "",
        "Table (sh: shift, r: reduce, acc: accept if the input has ended)",
        *_aligned(rows),
        "",
    ]
    return "\n".join([*lines, counted(len(conflicts), "conflict"), *conflicts])
