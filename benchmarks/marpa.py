"""Marpa::R2 as a peer, where it is installed (Debian's libmarpa-r2-perl)."""

from __future__ import annotations

import shutil
import subprocess
from collections import defaultdict
from itertools import count
from pathlib import Path

from pygram.analysis.grammar import Analysis
from pygram.formats.sources import read_model
from pygram.grammar.productions import Call


def is_installed() -> bool:
    command = ["perl", "-MMarpa::R2", "-e", ""]
    return (
        bool(shutil.which("perl")) and not subprocess.run(command, capture_output=True).returncode
    )


def build_forests(path: Path, sentences: list[list[str]]) -> tuple[float, list[bool]]:
    """Seconds, with the grammar ready, and whether each sentence has a parse."""
    model = read_model(path)
    numbers: dict[object, int] = defaultdict(count().__next__)
    assert numbers[getattr(model.start, "name", ""), 0] == 0
    lines = []
    for production in Analysis(model).outline.productions:
        body = (
            i.symbol if isinstance(i, Call) else getattr(i.term, "name", "")
            for i in production.items
        )
        lines.append(["rule", *(numbers[each] for each in (production.symbol, *body))])
    lines += [["sentence", *(numbers[word] for word in words)] for words in sentences]
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    command = ["perl", Path(__file__).with_name("marpa.perl")]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    seconds, *found = done.stdout.split()
    return float(seconds), [each == "1" for each in found]
