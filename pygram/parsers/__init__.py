"""The strategies. Each takes a Task and gives the same Answers, or refuses."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pygram.forest.parse import Answers


class Outcome(NamedTuple):
    """What a strategy found."""

    strategy: str
    """The strategy that really ran, which may not be the one that was asked for."""
    answers: Answers
    reason: str = ""
    """Why that strategy ran, if it was chosen for the user."""
