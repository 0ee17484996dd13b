"""The registry of strategies. `parse`, `trace`, `check`, the command and the page all read it.

To add one, write a function from a `Task` to its `Answers`, and give it to `register`. The
built-in strategies name their functions, which are imported at the first call, for a quick start.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

from pygram.errors import InputError, PrologError, UnsupportedError
from pygram.parsers import Outcome

if TYPE_CHECKING:
    from pygram.analysis.plan import Plan
    from pygram.forest.parse import Answers
    from pygram.runtime.task import Task


class Strategy(NamedTuple):
    """A way of parsing, and what `check` and `trace` need to know of it."""

    name: str
    parse: Callable[[Task], Answers | Outcome]
    """Gives an Outcome if it has handed the work to another strategy."""
    verdict: Callable[[Plan], str] | None = lambda plan: "yes"
    """For `check`: "yes", "no: " and what stands in the way, or a remark. None leaves it out."""
    steps: Callable[[Task], Iterator[tuple[int, str]]] | None = None
    """For `trace`: the position in the input and the text of each step."""
    takes_networks: bool = False
    """Whether its name may be given for an ATN, which has one parser of its own."""
    may_miss_parses: bool = False


REGISTRY: dict[str, Strategy] = {}


def register(strategy: Strategy) -> None:
    """Make a strategy known by its name, in place of any that had the name."""
    REGISTRY[strategy.name] = strategy


def named(name: str) -> Strategy:
    """The strategy of that name. Raises InputError if there is none."""
    if not isinstance(name, str) or name not in REGISTRY:
        raise InputError(f"unknown strategy {name!r}", hint=f"use one of {', '.join(REGISTRY)}")
    return REGISTRY[name]


def complete_strategies() -> list[str]:
    """The names of the strategies that find every parse."""
    return [name for name, strategy in REGISTRY.items() if not strategy.may_miss_parses]


def verdicts(plan: Plan) -> dict[str, str]:
    """For each strategy, whether it can run the grammar."""
    found = {}
    for name, strategy in REGISTRY.items():
        if strategy.verdict is None:
            continue
        if plan.analysis.model.network:
            found[name] = "yes" if strategy.takes_networks else "no: this is a transition network"
        else:
            found[name] = strategy.verdict(plan)
    return found


def parse(task: Task, name: str) -> Outcome:
    """Run the strategy of that name.

    A strategy may run a goal that Prolog's own order would never reach. Its error is then not the
    grammar's: `auto` takes over if the first parse may come before the error, and the strategy
    refuses the grammar if a table would have hidden it.
    """
    strategy = named(name)
    if (network := task.grammar.network) and strategy.takes_networks:
        strategy = REGISTRY["auto"]
    elif network:
        cause = f"the {name} strategy cannot run a transition network"
        position = network.arcs[0].position if network.arcs else None
        raise UnsupportedError(cause, position, "use the auto strategy")
    try:
        found = strategy.parse(task)
    except (PrologError, UnsupportedError) as error:
        if name in ("auto", "topdown"):
            raise
        if task.may_first_come_before(error):
            return parse(task, "auto")
        if not task.may_table_hide(error):
            raise
        try:
            REGISTRY["topdown"].parse(task)
        except UnsupportedError:
            raise error from error.__cause__
        cause = f"the {name} strategy cannot honour a table that ends before this goal raises"
        raise UnsupportedError(cause, error.position, "use the auto or topdown strategy") from None
    return found if isinstance(found, Outcome) else Outcome(name, found)


def trace(task: Task, name: str) -> list[str]:
    """The steps of a strategy, a line each; for `auto`, of the strategy that it runs."""
    from pygram.parsers import atn, auto
    from pygram.workbench.trace import lines_of

    strategy = named(name)
    if task.grammar.network:
        return atn.trace(task)
    if name == "auto":
        strategy = named(auto.choice_for(task))
    if strategy.steps is None:
        able = ", ".join(other for other, each in REGISTRY.items() if each.steps)
        raise InputError(f"{name} has no trace", hint=f"use one of {able}")
    return lines_of(task, strategy.steps)


def _lazily_imported(name: str) -> Callable[..., Any]:
    """A function of ours that is imported when it is first called."""
    find = cache(lambda: resolve_name(f"pygram.{name}"))
    return lambda argument: find()(argument)


def _built_in(name: str, *, takes_networks: bool = False) -> Strategy:
    parse, verdict = (
        _lazily_imported(f"parsers.{name}:parse"),
        _lazily_imported(f"parsers.{name}:verdict"),
    )
    return Strategy(
        name, parse, verdict, _lazily_imported(f"workbench.trace:{name}_steps"), takes_networks
    )


register(Strategy("auto", _lazily_imported("parsers.auto:parse"), takes_networks=True))
register(_built_in("topdown", takes_networks=True))
register(_built_in("bup"))
register(_built_in("chart", takes_networks=True))
register(_built_in("glr"))
_PHASED = Strategy(
    "phased",
    _lazily_imported("parsers.phased:parse"),
    _lazily_imported("parsers.phased:verdict"),
    may_miss_parses=True,
)
register(_PHASED)
register(
    _PHASED._replace(
        name="two-phase", parse=_lazily_imported("parsers.phased:parse_in_two_phases"), verdict=None
    )
)
