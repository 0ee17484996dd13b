"""A context-free grammar as a tabled DCG in plain swipl. It recognises, and counts nothing."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

from pygram.formats.sources import read_model
from pygram.terms import Atom, Term, conjoin, flatten, make, make_list, write_canonical

_DRIVER = """
main :- findall(Words, sentence(Words), All), get_time(Began),
    forall(member(Words, All),
           ( abolish_all_tables, (phrase(start, Words) -> writeln(1) ; writeln(0)) )),
    get_time(Ended), Seconds is Ended - Began, writeln(Seconds).
"""


def _renamed(term: Term) -> Term:
    """A prefix keeps nonterminals apart from built-ins."""
    return Atom(f"n_{term.name}") if type(term) is Atom else term


def recognise(path: Path, sentences: list[list[str]]) -> tuple[float, list[bool]]:
    """The seconds taken, without loading, and whether each sentence parses."""
    model = read_model(path)
    clauses = [make(":-", make("table", make("//", _renamed(h), 0))) for h in model.heads.values()]
    clauses.append(make("-->", Atom("start"), _renamed(model.start)))
    for rules in model.rules_for.values():
        for rule in rules:
            body = flatten(rule.body, ",")
            if all(type(part) is not Atom or (part.name, 0) in model.heads for part in body):
                clauses.append(make("-->", _renamed(rule.head), conjoin(list(map(_renamed, body)))))
        clauses.append(make("-->", _renamed(rules[0].head), make("{}", Atom("fail"))))
    clauses += [make("sentence", make_list(map(Atom, words))) for words in sentences]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "tabled.pl")
        file.write_text("".join(f"{write_canonical(c)}.\n" for c in clauses) + _DRIVER, "utf-8")
        command = ["swipl", "-q", "-g", "main", "-t", "halt", file]
        *found, seconds = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(seconds), [answer == b"1" for answer in found]
