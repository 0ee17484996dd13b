"""The three large public grammars, and their test sentences with the right counts."""

from __future__ import annotations

import os
from pathlib import Path

DATA = Path(os.environ.get("PYGRAM_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
GRAMMARS = {"atis": "atis.cfg", "commandtalk": "commandtalk.cfg", "alvey": "alvey.fcfg"}

# These published counts do not fit this version of the grammar. NLTK gives the ones here.
_CORRECTED = {("alvey", 213): 375, ("alvey", 225): 360, ("alvey", 229): 62}


def grammar_path(name: str) -> Path:
    return DATA / "large_grammars" / GRAMMARS[name]


def sentences(name: str) -> list[tuple[list[str], int]]:
    text = (DATA / "large_grammars" / f"{name}_sentences.txt").read_text(encoding="latin-1")
    rows = [line.split(":", 1) for line in text.splitlines() if line.strip() and line[0] != "#"]
    return [
        (words.split(), _CORRECTED.get((name, number), int(count)))
        for number, (count, words) in enumerate(rows, 1)
    ]
