"""Ordinary DCGs over long text, beside plain swipl. Each job runs from a `str` to its result.

python -m benchmarks.everyday [text] [sums] [lexicon] [solutions]

PYGRAM_BENCH_GRAMMARS may name a folder with other versions of json.pl, integers.pl and sums.pl.
"""

from __future__ import annotations

import json
import os
import random
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pygram
from benchmarks.measure import (
    in_new_process,
    main,
    peak_megabytes,
    print_table,
    ratio,
    rounds,
    scaled,
    timed,
)
from pygram.terms import Term

HERE = Path(__file__).parent
LARK_JSON = r"""
?value: "{" [pair ("," pair)*] "}" -> object | "[" [value ("," value)*] "]" -> array
      | STRING -> string | NUMBER -> number | "true" -> true | "false" -> false | "null" -> null
pair: STRING ":" value
STRING: /"[^"]*"/
NUMBER: /-?\d+(\.\d+)?/
%ignore /\s+/
"""


class Run(NamedTuple):
    loading: float
    seconds: float
    count: int | float
    megabytes: float


def grammar_path(name: str) -> Path:
    other = Path(os.environ.get("PYGRAM_BENCH_GRAMMARS", HERE), f"{name}.pl")
    return other if other.exists() else HERE / "grammars" / f"{name}.pl"


def _filled(size: int, piece: Callable[[random.Random], str]) -> Iterator[str]:
    chance, length = random.Random(0), 0
    while length < size:
        yield (text := piece(chance))
        length += len(text) + 1


def _record(chance: random.Random) -> str:
    name, number = f"item {chance.randrange(10**5)}", chance.randrange(10**4)
    inner = {"price": number / 4, "sold": number % 2 == 0, "note": None}
    return json.dumps({"id": number, "name": name, "tags": ["new", "red"], "stock": inner})


def text_for(name: str, size: int) -> str:
    if name == "json":
        return f"[{','.join(_filled(size, _record))}]"
    if name == "integers":
        return ",".join(_filled(size, lambda chance: str(chance.randrange(10**6))))
    if name == "sums":
        return "+".join(_filled(size, lambda c: f"({c.randrange(50)}*{c.randrange(50)})"))
    return " ".join(random.Random(0).choices(["alpha", "beta", "gamma"], k=size))


def _value(value: Any) -> Any:
    """A result as the JSON value that its text stands for."""
    if isinstance(value, list):
        return list(map(_value, value))
    if isinstance(value, tuple):
        return {key: _value(each) for _, key, each in value[1]}
    return {"true": True, "false": False, "null": None}.get(value, value)


def _expected(name: str, text: str) -> Any:
    if name == "sums":
        products = (piece.strip("()").split("*") for piece in text.split("+"))
        return sum(int(left) * int(right) % 1000 for left, right in products)
    return text.split() if name == "tokens" else json.loads(text if name == "json" else f"[{text}]")


def _ours(name: str, size: int, reads_term: bool) -> Run:
    text = text_for(name, size)
    loading, grammar = timed(lambda: pygram.load(grammar_path(name)))
    grammar.parse(text_for(name, 300))  # The peer has its program loaded too.

    def job() -> tuple[int | float, Term | None]:
        forest = grammar.parse(text)
        return forest.count(), forest[0].term if reads_term else None

    seconds, (count, term) = timed(job)
    megabytes = peak_megabytes()
    if term is not None and _value(pygram.to_python(term)[1]) != _expected(name, text):
        raise SystemExit(f"{name}: the term is wrong")
    return Run(loading, seconds, count, megabytes)


def in_swipl(program: str, start: str, text: str, tokens: str, how: str = "phrase") -> Run:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "grammar.pl"), Path(folder, "input")]
        for path, content in zip(paths, (program, text), strict=True):
            path.write_text(content, encoding="utf-8")
        given = [paths[0], start, paths[1], tokens, how]
        command = ["swipl", "-f", "none", HERE / "in_swipl.pl", "--", *given]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    return Run(float(said[0]), float(said[1]), int(said[2]), int(said[3]) / 2**10)


def _lark(size: int) -> float:
    import lark

    parser, text = lark.Lark(LARK_JSON, start="value", parser="lalr"), text_for("json", size)
    return timed(lambda: parser.parse(text))[0]


def _row(name: str, size: int) -> list[object]:
    source, is_bup = grammar_path(name).read_text("utf-8"), name == "sums"
    program, start = pygram.to_bup(source) if is_bup else source, str(pygram.loads(source).start)
    given = (
        text_for(name, size),
        "words" if name == "tokens" else "codes",
        "bup" if is_bup else "phrase",
    )
    runs = [
        (
            in_swipl(program, start, *given),
            *(in_new_process(_ours, name, size, reads_term) for reads_term in (False, True)),
        )
        for _ in rounds()
    ]
    if {run.count for each in runs for run in each} != {1}:
        raise SystemExit(f"{name}: the counts differ")
    peer, counted, read = ([run.seconds for run in column] for column in zip(*runs, strict=True))
    lark = [in_new_process(_lark, size) for _ in rounds()] if name == "json" else None
    return [
        f"{name}.pl",
        f"{size:,}",
        *(f"{statistics.median(column):.3f}" for column in (peer, counted)),
        ratio(counted, peer),
        ratio(read, peer),
        " / ".join(f"{run.megabytes:.0f}" for run in runs[0]),
        ratio(read, lark) if lark else "",
    ]


_HEADER = [
    *("Grammar", "Size", "swipl, s", "Counted, s", "Counted, times swipl"),
    *("With the term, times swipl", "MB: swipl / counted / term", "With the term, times Lark"),
]


def text() -> None:
    sizes = [(name, size) for name in ("json", "integers") for size in (100_000, 1_000_000)]
    print_table(_HEADER, (_row(name, scaled(size)) for name, size in [*sizes, ("tokens", 100_000)]))


def sums() -> None:
    print_table(_HEADER, (_row("sums", scaled(size)) for size in (8_000, 80_000, 800_000)))


def _lexicon(size: int) -> str:
    rules = "s --> noun(N), verb(N).\nnoun(N) --> [W], {entry(W, noun, N)}.\n"
    rules += "verb(N) --> [W], {entry(W, verb, N)}.\n"
    kinds = ["noun, sg", "verb, sg", "noun, pl", "verb, pl"]
    return rules + "".join(f"entry(word{n}, {kinds[n % 4]}).\n" for n in range(size))


def _our_load(size: int) -> float:
    pygram.loads(_lexicon(2)).parse("word0 word1")  # The peer's start-up is not timed either.
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "lexicon.pl")).write_text(_lexicon(size), encoding="utf-8")
        seconds, count = timed(lambda: pygram.load(path).parse("word0 word1").count())
    if count != 1:
        raise SystemExit("the lexicon: the count is wrong")
    return seconds


def lexicon() -> None:
    size = scaled(50_000)
    runs = [
        (in_new_process(_our_load, size), in_swipl(_lexicon(size), "s", "word0 word1", "words"))
        for _ in rounds()
    ]
    ours, peer = [run[0] for run in runs], [run[1].loading + run[1].seconds for run in runs]
    row = [
        f"{size:,}",
        *(f"{statistics.median(each):.2f}" for each in (peer, ours)),
        ratio(ours, peer),
    ]
    print_table(["Lexicon facts", "swipl, s", "Load and first parse, s", "Times swipl"], [row])


def _solutions(size: int) -> Run:
    grammar = pygram.loads(f"s(X) --> [a], {{between(1, {size}, X)}}.")
    return Run(0, *timed(lambda: grammar.parse("a").count()), peak_megabytes())


def solutions() -> None:
    run = in_new_process(_solutions, scaled(800_000))
    row = [f"{run.count:,}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}"]
    print_table(["Solutions of one sentence", "Counted, s", "Peak MB"], [row])


if __name__ == "__main__":
    main(text, sums, lexicon, solutions)
