"""The steps of each strategy, a line each: the position, the word there, and what happens."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from pygram.errors import display_width, printable
from pygram.grammar.productions import Goal, Word, dotted
from pygram.parsers import bup, glr
from pygram.parsers.backtracking import sentences
from pygram.parsers.glr.automaton import Automaton, State
from pygram.parsers.glr.stack import Level, Stack
from pygram.runtime.task import Task
from pygram.terms import Atom, Compound, Term, arguments, make, split_list
from pygram.text.lattice import Edge
from pygram.workbench.earley import Earley, TooMuchWorkError, shown

_LONGEST, _DEEPEST = 2000, 20
_CUT_SHORT = "(the trace is cut short here)"

_Step = tuple[int, str]


def lines_of(task: Task, steps: Callable[[Task], Iterator[_Step]]) -> list[str]:
    """The `steps` of a strategy on the task's input, each after its position and its word."""
    taken = list(islice(steps(task), _LONGEST + 1))  # This may narrow the input to one path.
    words = {edge.start: printable(edge.text) for edge in reversed(task.lattice.edges)}
    width = max(map(display_width, ["(end)", *words.values()]))
    lines: list[str] = []
    for position, text in taken:
        word = words.get(position, "(end)")
        text = text if len(lines) < _LONGEST else _CUT_SHORT
        lines.append(f"{position:3} {word}{' ' * (width - display_width(word))}  {text}")
    return lines


def _steps_of_events(
    task: Task, events: Term, names: dict[Term, Term] | None = None
) -> Iterator[_Step]:
    """The steps for the events of a trace in Prolog. `names` undoes BUP's renaming."""
    position = 0
    for event in split_list(events)[0]:
        assert isinstance(event, Compound)
        if event.name == "stopped":
            loops = getattr(event.args[0], "name", "") == "left_recursion"
            yield position, "left recursion: this would go on for ever" if loops else _CUT_SHORT
            return
        port, depth, left, term = event.args
        assert (
            isinstance(port, Atom | Compound) and isinstance(depth, int) and isinstance(left, int)
        )
        if names is not None:  # BUP gives a name and a list of arguments, the last its tree.
            name, args = arguments(term)
            name = names.get(name, name)
            term = make(getattr(name, "name", ""), *split_list(args)[0][:-1])
        goal = "".join(f", towards {(names or {}).get(g, g)}" for g in arguments(port))
        position = task.lattice.length - left
        yield position, f"{'│ ' * min(depth, _DEEPEST)}{port.name} {shown(term)}{goal}"


def _keep_to_first_path(task: Task) -> None:
    if task.lattice.branches:
        task.lattice = next(task.lattice.one_path_each())


def topdown_steps(task: Task) -> Iterator[_Step]:
    """The ports of Prolog's own search, indented by depth."""
    _keep_to_first_path(task)
    module = task.compiled.module
    module.compile_rules()
    if task.grammar.tabled:
        yield 0, "(tabled nonterminals are not shown)"
    words, text = sentences(task)
    args = (module.name, task.start, words)
    events = module.call(
        "pygram_workbench:trace_topdown", *args, deadline=task.deadline, text=text, alone=True
    )
    yield from _steps_of_events(task, events)


def bup_steps(task: Task) -> Iterator[_Step]:
    """The goals and the climbs of the BUP program."""
    _keep_to_first_path(task)
    return _steps_of_events(task, *bup.trace(task))


def chart_steps(task: Task) -> Iterator[_Step]:
    """The dotted rules of a plain Earley chart, column by column."""
    try:
        chart = Earley(task, "bottom-up")
    except TooMuchWorkError:
        yield 0, "(this chart is too large to trace)"
        return
    for position, states in enumerate(chart.columns):
        for state in states:
            production, items = state.production, state.production.items
            if production is chart.top:
                if state.dot and position == task.lattice.length:
                    yield position, "a parse"
            elif not isinstance(state.next, Goal):
                read = [item for item in items[: state.dot] if not isinstance(item, Goal)]
                step = "predict" if not read else "scan" if type(read[-1]) is Word else "complete"
                head = state.value(production.head)
                has_result = state.next is None and isinstance(head, Compound)
                gives = f"   = {shown(head)}" if has_result else ""
                span = f"{state.wanted.start}–{position}"
                yield position, f"{step:8} {span:5} {dotted(production, state.dot)}{gives}"


class _WatchedStack(Stack):
    """A graph-structured stack that notes its steps."""

    def __init__(self, automaton: Automaton) -> None:
        super().__init__(automaton)
        self.steps: list[_Step] = []
        self._numbers: dict[State, int] = {automaton.initial: 0}

    def _push(self, below: Level, vertices: int, symbol: int, child: Any, level: Level) -> None:
        super()._push(below, vertices, symbol, child, level)
        states = [state for state, _ in below.moves[vertices, symbol][0]]
        if states and len(self.steps) <= _LONGEST:
            numbers = [str(self._numbers.setdefault(state, len(self._numbers))) for state in states]
            goes = f"to state{'s' if len(states) > 1 else ''} {', '.join(numbers)}"
            if isinstance(child, Edge):
                self.steps.append((below.position, f"shift {printable(child.text)}, {goes}"))
            else:
                span = f"{below.position}–{level.position}"
                self.steps.append((level.position, f"reduce {span} {dotted(child[-1])}, {goes}"))

    def _offer(self, node: Any, left: Any, right: Any) -> None:
        known = len(node)
        super()._offer(node, left, right)
        if 0 < known < len(node) and hasattr(right, "head") and self.steps:
            self.steps.append(
                (self.steps[-1][0], f"pack {dotted(right)} with the {right.head.name} there")
            )


def glr_steps(task: Task) -> Iterator[_Step]:
    """The shifts, reductions and packings of the GLR parser."""
    stack = _WatchedStack(glr.automaton_for(task))
    glr.run(stack, task)
    yield from stack.steps
    accepted = "accept" if task.plan.is_context_free else "accept, if the arguments agree"
    yield task.lattice.length, accepted if stack.root(task.lattice.length) else "no parse"
