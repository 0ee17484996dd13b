"""Write a grammar once, in Prolog. Parse with it from Python under any strategy.

The names in `__all__` are the public interface. Submodules are not, unless the manual says so.

Example:
    >>> import pygram
    >>> grammar = pygram.loads("s(N) --> noun(N), [hoot].  noun(plural) --> [owls].")
    >>> print(grammar.first("owls hoot").tree)
    (s (noun owls) hoot)
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pygram.api import Grammar, load, loads, to_bup
    from pygram.api.chart import Chart
    from pygram.api.corpus import Result
    from pygram.api.tasks import Sentence, Tokenizer
    from pygram.errors import (
        GrammarError,
        GrammarWarning,
        InputError,
        InputWarning,
        LeftRecursionError,
        ParseTimeoutError,
        Position,
        PrologError,
        PygramError,
        UnsupportedError,
    )
    from pygram.forest.no_parse import NoParseError
    from pygram.forest.parse import Parse
    from pygram.forest.reports import Explanation
    from pygram.forest.results import Forest, Fragment
    from pygram.forest.tree import Tree
    from pygram.parsers.glr.stream import Stream
    from pygram.terms import Atom, Compound, String, Term, Var
    from pygram.terms.values import to_python
    from pygram.text.lattice import Edge, Lattice
    from pygram.workbench.check import Report
    from pygram.workbench.complete import Completion
    from pygram.workbench.matches import Match
    from pygram.workbench.suite import SuiteResult

__version__ = "0.2.0"
__all__ = [
    "Atom",
    "Chart",
    "Completion",
    "Compound",
    "Edge",
    "Explanation",
    "Forest",
    "Fragment",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "InputError",
    "InputWarning",
    "Lattice",
    "LeftRecursionError",
    "Match",
    "NoParseError",
    "Parse",
    "ParseTimeoutError",
    "Position",
    "PrologError",
    "PygramError",
    "Report",
    "Result",
    "Sentence",
    "Stream",
    "String",
    "SuiteResult",
    "Term",
    "Tokenizer",
    "Tree",
    "UnsupportedError",
    "Var",
    "load",
    "loads",
    "to_bup",
    "to_python",
]

# Searched in this order on first use, so that `pygram --help` and `import pygram` stay quick.
_HOMES = (
    *("errors", "terms", "text.lattice", "forest.tree", "forest.parse", "forest.results"),
    *("forest.no_parse", "api", "api.corpus", "api.chart", "parsers.glr.stream"),
    *("terms.values", "workbench.complete", "workbench.matches", "api.tasks"),
    *("workbench.check", "workbench.suite"),
)


if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelled name.

    def __getattr__(name: str) -> Any:
        for home in _HOMES if name in __all__ else ():
            module = importlib.import_module(f"pygram.{home}")
            if hasattr(module, name):
                globals()[name] = getattr(module, name)
                return globals()[name]
        raise AttributeError(f"module 'pygram' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
