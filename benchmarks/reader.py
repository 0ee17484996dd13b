"""Compares pygram's reader with SWI-Prolog's `read_term` on the installed SWI library.

python -m benchmarks.reader
"""

from __future__ import annotations

import os
import re
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pygram.errors import GrammarError, Source
from pygram.terms import NIL, Atom, Compound, String, Term, Var, subterms, write_term
from pygram.terms.directives import directive_goals, obey
from pygram.terms.reader import Reader

_ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}


def _swipl(*arguments: str, given: str = "") -> str:
    return subprocess.run(
        ["swipl", *arguments], input=given, capture_output=True, encoding="utf-8", env=_ENVIRONMENT
    ).stdout


def library_files() -> list[Path]:
    home = _swipl("-g", "current_prolog_flag(home, H), write(H)", "-t", "halt")
    return sorted(path for path in Path(home, "library").rglob("*.pl") if path.name != "INDEX.pl")


def _form(term: Term) -> str:
    def text(name: str) -> str:
        return f"[{','.join(str(ord(char)) for char in name)}]"

    numbers: dict[Var, int] = {}
    parts = []
    for part in subterms(term):
        if isinstance(part, Var):
            parts.append(f"v{numbers.setdefault(part, len(numbers))}")
        elif isinstance(part, Compound):
            parts.append(f"c{text(part.name)} {len(part.args)}")
        elif isinstance(part, Atom):
            parts.append("nil" if part is NIL else f"a{text(part.name)}")
        else:
            parts.append(
                f"s{text(part.text)}" if isinstance(part, String) else f"n{write_term(part)}"
            )
    return " ".join(parts)


def _our_clauses(path: Path, starts: list[int]) -> Iterator[tuple[int, str | GrammarError]]:
    """After a refusal, reading resumes at the next line on which SWI-Prolog found a clause."""
    source = Source(str(path), path.read_text(encoding="utf-8", errors="replace"))
    reader = Reader(source)
    while True:
        try:
            for clause in reader:
                yield clause.position.line, _form(clause.term)
                for goal in directive_goals(clause):
                    obey(goal, clause, reader)
            return
        except GrammarError as error:
            assert error.position is not None
            failed = error.position.line
            yield max((start for start in starts if start <= failed), default=0), error
            line = next((start for start in starts if start > failed), 0)
            if not line:
                return
            reader.resume_at(source.line_starts[line - 1])


def compare(paths: list[Path]) -> Counter[str]:
    """How many clauses are the `same`, `refused` or `different`."""
    script = str(Path(__file__).with_name("read_library.pl"))
    printed = _swipl(script, given="\n".join(map(str, paths)))
    tally: Counter[str] = Counter()
    for block in re.split(r"^file ", printed, flags=re.MULTILINE)[1:]:
        name, *rows = block.splitlines()
        theirs = [(int(line), form.strip()) for line, form in (row.split(" ", 1) for row in rows)]
        ours = list(_our_clauses(Path(name), [line for line, _ in theirs]))
        same = {entry for entry in ours if isinstance(entry[1], str)}
        refused = {line for line, form in ours if isinstance(form, GrammarError)}
        for line, form in theirs:
            kind = "same" if (line, form) in same else "refused" if line in refused else "different"
            tally[kind] += 1
            if kind == "different":
                print(f"different: {name}:{line}")
    return tally


if __name__ == "__main__":
    files = library_files()
    counts = compare(files)
    print(f"{len(files)} files, {counts.total()} clauses")
    for outcome in ("same", "refused", "different"):
        print(f"{outcome}: {counts[outcome]} ({counts[outcome] / counts.total():.2%})")
