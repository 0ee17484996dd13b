"""Runs each measurement in a new process, so that none warms a cache for another."""

from __future__ import annotations

import multiprocessing
import os
import platform
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")


IS_SMOKE_TEST = bool(os.environ.get("PYGRAM_BENCH_SMOKE"))
"""Whether to run each benchmark once, on so little work that its figures mean nothing."""


def scaled(size: int) -> int:
    return max(1, size // 100) if IS_SMOKE_TEST else size


def rounds(number: int = 5) -> range:
    return range(1 if IS_SMOKE_TEST else number)


def ratio(over: Sequence[float], under: Sequence[float]) -> str:
    """The median ratio of paired measurements, with the least and the greatest."""
    ratios = sorted(a / b for a, b in zip(over, under, strict=True))
    ends = (ratios[0], statistics.median(ratios), ratios[-1])
    low, middle, high = (f"{r:.3g}" if r < 100 else f"{r:,.0f}" for r in ends)
    return f"{middle} ({low} to {high})"


def main(*parts: Callable[[], None]) -> None:
    """Run the parts that the command line names, or else all, with the grammar cache off."""
    os.environ["PYGRAM_CACHE"] = ""
    by_name = {part.__name__: part for part in parts}
    for name in sys.argv[1:] or by_name:
        by_name[name]()


def in_new_process(function: Callable[..., Result], *args: Any) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def timed(function: Callable[[], Result]) -> tuple[float, Result]:
    """Wall-clock seconds, and the result."""
    began = time.perf_counter()
    result = function()
    return time.perf_counter() - began, result


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, getrusage would include the parent's peak.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def machine() -> str:
    prolog = subprocess.run(["swipl", "--version"], capture_output=True, text=True).stdout.split()[
        2
    ]
    cores = multiprocessing.cpu_count()
    python = platform.python_version()
    return f"{cores} cores, {platform.machine()}, Python {python}, SWI-Prolog {prolog}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, a row as soon as it is measured."""
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
