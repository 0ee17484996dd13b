"""What SWI-Prolog and its libraries define, known without SWI-Prolog being installed."""

from functools import cache
from pathlib import Path

from pygram.terms.model import Indicator


@cache
def _rows() -> dict[tuple[str, str], list[str]]:
    """The table swi_facts.txt: the entries for each library and each kind of export."""
    lines = Path(__file__).with_name("swi_facts.txt").read_text(encoding="utf-8").splitlines()
    return {(library, kind): entries for library, kind, *entries in map(str.split, lines[1:])}


@cache
def library_predicates(library: str) -> frozenset[Indicator]:
    """The exports of a common library such as `dcg/basics`; none for any other."""
    entries = (entry.rpartition("/") for entry in _rows().get((library, "predicates"), ()))
    return frozenset((name, int(arity)) for name, _, arity in entries)


def is_built_in(name: str, arity: int) -> bool:
    return (name, arity) in library_predicates("system")


def is_iso(name: str, arity: int) -> bool:
    """Whether a built-in is one of those that no program may define again."""
    return (name, arity) in library_predicates("iso")


def library_operators(library: str) -> list[tuple[int, str, str]]:
    """The operators that importing `library` declares: priority, type and name."""
    entries = (entry.split(":", 2) for entry in _rows().get((library, "operators"), ()))
    return [(int(priority), kind, name) for priority, kind, name in entries]
