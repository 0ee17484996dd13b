"""Tries a BUP file in plain `swipl`, in a process and a folder of its own.

The file holds declarations but none of the grammar's other directives, so loading it repeats none
of their effects. The grammar's own file is never loaded here.
"""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pygram.grammar.model import GrammarModel
from pygram.grammar.modules import SYSTEM, Library
from pygram.resources import PROLOG_DIRECTORY
from pygram.terms import Atom, Compound, Term, make, make_list, subterms, write_canonical

SECONDS = 5


class Sample(NamedTuple):
    """A list of words, and the start term of each parse that the grammar gives it."""

    start: Term
    words: Sequence[Term]
    answers: Sequence[Term]


class Trial(NamedTuple):
    """What came of loading a BUP file in plain `swipl`, and of parsing the samples with it."""

    is_loaded: bool
    """False if `swipl` did not run, or had no time to load the file and look at its calls."""
    warnings: list[str]
    faults: list[str]
    agreed: int
    """On how many samples the file gave the grammar's answers."""


def try_file(text: str, model: GrammarModel, samples: Sequence[Sample]) -> Trial:
    """Load `text`, the BUP file of `model`, look for undefined calls, and parse the samples."""
    lines = _run(text, samples)
    warnings = [fields[0] for kind, *fields in lines if kind == "warning"]
    calls = (fields for kind, *fields in lines if kind == "undefined" and len(fields) == 3)
    undefined = dict.fromkeys((module, name, int(arity)) for module, name, arity in calls)
    faults = [
        f"it calls {name}/{arity}, which it does not define"
        for module, name, arity in undefined
        if not _is_missing_in_source(model, module, name, arity)
    ]
    verdicts = [line for line in lines if line[0] in ("agrees", "differs", "unknown")]
    for sample, (kind, *fields) in zip(samples, verdicts, strict=False):
        if kind == "differs":
            faults.append(f"for the words {make_list(sample.words)}, {fields[0]}")
    return Trial(["loaded"] in lines, warnings, faults, verdicts.count(["agrees"]))


def _run(text: str, samples: Sequence[Sample]) -> list[list[str]]:
    """The fields of each line that prolog/bup_trial.pl prints before it ends or is stopped."""
    terms = (make("sample", s.start, make_list(s.words), make_list(s.answers)) for s in samples)
    command = ["swipl", "-f", "none", "-q", "-g", "pygram_bup_trial:try_file", "-t", "halt"]
    try:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "bup.pl").write_bytes(text.encode())
            Path(folder, "samples.pl").write_bytes("\n".join(map(write_canonical, terms)).encode())
            printed = subprocess.run(
                [*command, str(PROLOG_DIRECTORY / "bup_trial.pl")],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=SECONDS,
            ).stdout
    except subprocess.TimeoutExpired as stopped:
        printed = stopped.stdout or b""
    except OSError:
        return []
    whole_lines = printed.decode(errors="replace").split("\n")[:-1]
    return [line.rstrip("\r").split("\t") for line in whole_lines]


def _is_missing_in_source(model: GrammarModel, module: str, name: str, arity: int) -> bool:
    """Whether the grammar itself makes this call, and has no predicate for it either."""
    modules = model.modules
    if (module, name, arity) in model.missing:
        return True
    # A file that needs no module header has the main module's clauses in `user`.
    found = modules.resolve(modules.main if module == "user" else module, name, arity)
    is_undefined = found in (Library(SYSTEM), Library(module))
    return (is_undefined or module == "user" != modules.main) and name in _names_in(model)


def _names_in(model: GrammarModel) -> Iterator[str]:
    for term in (*(rule.body for rule in model.rules), *(clause.term for clause in model.program)):
        yield from (part.name for part in subterms(term) if isinstance(part, Atom | Compound))
