"""Runs a few pygram commands, showing each as one would type it."""

import shlex
import sys

from pygram.cli import main

STEPS = [
    ("A sentence and its tree", ["parse", "english", "Every man that lives loves Mary."]),
    (
        "A left-recursive, ambiguous grammar, on which plain Prolog would loop",
        ["parse", "attachment", "I saw the man with the telescope"],
    ),
    ("Goals compute a value", ["parse", "arithmetic", "8 - 3 - 2 * (1 + 1)", "--format", "term"]),
    ("A transition network", ["parse", "woods", "What did John wash?", "--format", "term"]),
    (
        'Korean, from raw text: "That person gave the woman a book."',
        ["parse", "korean", "저 사람이 그 여인에게 책을 주었다.", "--limit", "1"],
    ),
    (
        'Dependencies: "Snow White ate a pretty apple."',
        ["dep", "parse", "백설공주가 예쁜 사과를 먹었다.", "--format", "arcs"],
    ),
    ("A grammar as a bottom-up Prolog program", ["bup", "arithmetic"]),
]

if __name__ == "__main__":
    for title, arguments in STEPS:
        print(f"\n# {title}\n$ pygram {shlex.join(arguments)}\n", flush=True)
        if status := main(arguments):
            sys.exit(status)
