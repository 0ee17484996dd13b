"""Real files: saying where one is broken, reading a whole tree, and reading records.

python -m benchmarks.files [errors] [tree] [records]
"""

from __future__ import annotations

import statistics
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import pygram
from benchmarks.everyday import LARK_JSON, grammar_path, text_for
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

_LARK_SUMS = """
?value: value "+" product | product
?product: product "*" operand | operand
?operand: /[0-9]+/ | "(" value ")"
"""
_LINE = '10.0.0.{} - - [21/Dec/2026:09:15:02 +0000] "GET /pages/{}.html HTTP/1.1" 200 {}\n'


def _broken(name: str, size: int) -> tuple[str, int]:
    """A text with one wrong character near its middle, and the offset of that."""
    text = text_for(name, size)
    place = text.index(":" if name == "json" else "*", len(text) // 2)
    return f"{text[:place]}?{text[place + 1 :]}", place


def _our_error(name: str, size: int) -> tuple[float, float, float, float]:
    """The seconds and the peak megabytes of the failing parse, and then of its explanation."""
    grammar, (text, place) = pygram.load(grammar_path(name)), _broken(name, size)
    grammar.parse(text_for(name, 300))
    parsing, forest = timed(lambda: grammar.parse(text))
    before = peak_megabytes()
    explaining, message = timed(lambda: str(forest.explain()))
    if f"column {place + 1})" not in message:
        raise SystemExit(f"{name}: the place is wrong")
    return parsing, before, explaining, peak_megabytes()


def _larks_error(name: str, size: int) -> float:
    import lark

    parser = lark.Lark(LARK_JSON if name == "json" else _LARK_SUMS, start="value", parser="lalr")
    text = _broken(name, size)[0]

    def fail() -> None:
        with suppress(lark.UnexpectedInput):
            parser.parse(text)

    return timed(fail)[0]


def errors() -> None:
    def row(name: str, size: int) -> list[object]:
        runs = [in_new_process(_our_error, name, size) for _ in rounds(3)]
        parsing, before, explaining, after = zip(*runs, strict=True)
        lark = [in_new_process(_larks_error, name, size) for _ in rounds(3)]
        whole = [a + b for a, b in zip(parsing, explaining, strict=True)]
        seconds = (f"{statistics.median(each):.3f}" for each in (parsing, explaining))
        return [name, f"{size:,}", *seconds, ratio(after, before), ratio(whole, lark)]

    header = [
        "Grammar",
        "Size",
        "Failing parse, s",
        "explain, s",
        "Memory, times",
        "Both, times Lark",
    ]
    sizes = [max(300, scaled(size)) for size in (10_000, 100_000, 1_000_000)]
    print_table(header, (row(name, size) for name in ("json", "sums") for size in sizes))


def _our_tree(size: int) -> tuple[float, int, float]:
    grammar, text = pygram.load(grammar_path("json")), text_for("json", size)
    seconds, nodes = timed(lambda: sum(1 for _ in grammar.parse(text)[0].tree.subtrees()))
    return seconds, nodes, peak_megabytes()


def _larks_tree(size: int) -> float:
    import lark

    parser, text = lark.Lark(LARK_JSON, start="value", parser="lalr"), text_for("json", size)
    return timed(lambda: sum(1 for _ in parser.parse(text).iter_subtrees()))[0]


def tree() -> None:
    size = scaled(1_000_000)
    runs = [(in_new_process(_our_tree, size), in_new_process(_larks_tree, size)) for _ in rounds(3)]
    ours, lark = [run[0][0] for run in runs], [run[1] for run in runs]
    _, nodes, megabytes = runs[0][0]
    row = [f"{nodes:,}", f"{statistics.median(ours):.1f}", f"{megabytes:.0f}", ratio(ours, lark)]
    print_table(["Nodes of JSON", "Seconds", "Peak MB", "Times Lark"], [row])


def _our_records(path: Path) -> tuple[float, int, float]:
    grammar = pygram.load(grammar_path("log"))
    list(grammar.records(_LINE.format(1, 1, 1)))  # The peer has its program loaded too.
    seconds, total = timed(lambda: sum(each.values["Size"] for each in grammar.records(path)))
    return seconds, total, peak_megabytes()


def _swipls_records(path: Path) -> tuple[float, int]:
    goal = "current_prolog_flag(argv, [File]), get_time(A), phrase_from_file(sizes(0, N), File)"
    goal += ", get_time(B), T is B - A, format('~w ~w', [T, N])"
    command = ["swipl", "-f", "none", "-g", goal, "-t", "halt", grammar_path("log"), "--", path]
    seconds, total = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(seconds), int(total)


def records() -> None:
    def row(size: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            with (path := Path(folder, "access.log")).open("w", encoding="utf-8") as file:
                file.writelines(_LINE.format(n % 250, n, n % 9973) for n in range(size // 85))
            runs = [(in_new_process(_our_records, path), _swipls_records(path)) for _ in rounds(3)]
        if any(ours[1] != peer[1] for ours, peer in runs):
            raise SystemExit("the totals differ")
        ours, peer = ([run[0] for run in column] for column in zip(*runs, strict=True))
        seconds = f"{statistics.median(peer):.2f}"
        return [f"{size:,}", seconds, ratio(ours, peer), f"{runs[0][0][2]:.0f}"]

    header = ["Bytes of log", "phrase_from_file/2, s", "records, times that", "Peak MB"]
    print_table(header, map(row, (scaled(5_000_000), scaled(50_000_000))))


if __name__ == "__main__":
    main(errors, tree, records)
