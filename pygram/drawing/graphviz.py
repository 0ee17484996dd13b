"""Has Graphviz lay out a graph, where it is installed."""

from __future__ import annotations

import shutil
import subprocess

from pygram.errors import InputError

_SECONDS = 60


def is_installed() -> bool:
    return shutil.which("dot") is not None


def render(graph: str, form: str) -> bytes:
    """The DOT text `graph` drawn as `form`: svg, png or pdf. Raises InputError on failure."""
    if not is_installed():
        hint = "install Graphviz, as with `apt install graphviz`, or draw an .svg"
        raise InputError(f"a {form.upper()} picture needs Graphviz", hint=hint)
    try:
        command = ["dot", f"-T{form}"]
        return subprocess.run(
            command, input=graph.encode(), capture_output=True, check=True, timeout=_SECONDS
        ).stdout
    except (OSError, subprocess.SubprocessError) as error:
        raise InputError(f"Graphviz could not draw this: {error}") from None
