"""What a second thread gains, beside plain swipl's threads, and what slow parses cost quick ones.

python -m benchmarks.threads [speedup] [latency]
"""

from __future__ import annotations

import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pygram
from benchmarks.everyday import grammar_path, text_for
from benchmarks.measure import main, print_table, ratio, rounds, scaled, timed

_JOBS = 8
_IN_SWIPL = """
read_file_to_string({path!r}, Text, []),
findall((string_codes(Text, Codes), aggregate_all(count, phrase({start}, Codes), 1)),
        between(1, {jobs}, _), Jobs),
get_time(Began), concurrent({threads}, Jobs, []), get_time(Ended),
Seconds is Ended - Began, print(Seconds)
"""


def _ours(job: Callable[[], object], threads: int) -> float:
    with ThreadPoolExecutor(threads) as pool:
        return timed(lambda: list(pool.map(lambda _: job(), range(_JOBS))))[0]


def _in_swipl(text: str, start: str, threads: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "input")).write_text(text, encoding="utf-8")
        goal = _IN_SWIPL.format(path=str(path), start=start, jobs=_JOBS, threads=threads)
        command = ["swipl", "-f", "none", "-g", goal, "-t", "halt", grammar_path("json")]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)


def speedup() -> None:
    grammar, text = pygram.load(grammar_path("json")), text_for("json", scaled(200_000))
    runs: dict[str, Callable[[int], float]] = {
        "swipl": lambda threads: _in_swipl(text, str(grammar.start), threads),
        "pygram, counted": lambda threads: _ours(lambda: grammar.parse(text).count(), threads),
        "pygram, with the term": lambda threads: _ours(lambda: grammar.first(text).term, threads),
    }
    rows = []
    for name, run in runs.items():
        run(2)
        one, two = zip(*[(run(1), run(2)) for _ in rounds()], strict=True)
        rows.append([name, f"{statistics.median(one):.2f}", ratio(one, two)])
    print_table(["JSON, 8 times 200 KB", "One thread, s", "Two threads, times as fast"], rows)


def latency() -> None:
    quick, rows = pygram.load("arithmetic"), []
    waits = pygram.loads("s --> [wait], {sleep(600)}.")
    for slow in (0, 8):
        with ThreadPoolExecutor(slow + 1) as pool:
            for _ in range(slow):
                pool.submit(waits.parse, "wait", timeout=2)
            time.sleep(0.2)
            times = [timed(lambda: quick.first("1 + 2").term)[0] for _ in range(scaled(1000))]
        rows.append([slow, f"{1e6 * statistics.median(times):.0f}", f"{1e6 * max(times[1:]):.0f}"])
    print_table(["Slow parses in other threads", "A short query, median µs", "Slowest µs"], rows)


if __name__ == "__main__":
    main(speedup, latency)
