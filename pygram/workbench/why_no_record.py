"""Says why no record begins at some token of a long input."""

from __future__ import annotations

from collections.abc import Callable

from pygram.forest.reports import Explanation, Reason, quoted
from pygram.runtime.task import Task
from pygram.tokenizers.words import Vocabulary
from pygram.workbench.furthest import Stuck, by_watching
from pygram.workbench.windows import Window


def why_no_record(
    over: Callable[[int, int], Task], vocabulary: Vocabulary, window: Window, first: int
) -> Explanation:
    """The explanation for the token `first` of `window`, at which no record begins.

    `over` gives the task for the tokens of the window from one number to another.
    """
    tokens = window.located.tokens

    def stuck_within(begin: int, end: int) -> Stuck:
        stuck = by_watching(over(begin, end), vocabulary, is_prefix=True) or Stuck(0, [], [])
        return stuck._replace(position=begin + stuck.position)

    last, next_line = tokens.length, window.next_line(first)
    stuck = stuck_within(first, last)
    # A line that is cut short reads on into the next. That one is sound if it gets further alone.
    if (
        last > stuck.position >= next_line
        and stuck_within(next_line, last).position > stuck.position
    ):
        last = next_line
        while tokens.kind != "words" and last > first and tokens.keys[last - 1] in "\r\n":
            last -= 1
        stuck = stuck_within(first, last)
    words = tokens.part(first, min(stuck.position + 1, last)).texts()
    here = words[stuck.position - first :]
    summary = f"stuck at {quoted(here)}" if here else "the record ends too soon"
    offset = window.offset_of(stuck.position) if here else window.located.ends[last - 1]
    found = Explanation(f"no parse: {summary}", words, stuck.position - first)
    found.expected = [word for word in stuck.words if word not in here]
    found.categories, found.by_character = stuck.classes, tokens.kind != "words"
    found.position = window.place(offset)
    if (line := window.place(window.offset_of(first)).line) != found.position.line:
        found.reasons.append(Reason(None, f"the record begins on line {line}"))
    return found
