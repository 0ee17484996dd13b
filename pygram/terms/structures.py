"""Feature structures as `library(features)` encodes them.

`agr{case: nom}` is the compound `'agr{number,gender,case}'(_, _, nom)`. Its name lists its
features, so a structure can be shown by name wherever it turns up, with no grammar at hand.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from pygram.terms.model import Compound, Term

_NAME = re.compile(r"[^{,}]+\{([^{}]+)\}")


class Structure(NamedTuple):
    """A decoded structure. The value of an open feature is a variable."""

    tag: str
    values: dict[str, Term]


def structure_name(tag: str, features: Iterable[str]) -> str:
    """The name of the compound that encodes a structure, as in `agr{number,case}`."""
    return f"{tag}{{{','.join(features)}}}"


def features_in(name: str) -> list[str]:
    """The features that a compound's name lists; none if it is no structure's name."""
    match = _NAME.fullmatch(name) if name[-1:] == "}" else None
    return match[1].split(",") if match else []


def as_structure(term: Term) -> Structure | None:
    """The tag and the features of `term`, or None if it is no feature structure."""
    if not (isinstance(term, Compound) and (features := features_in(term.name))):
        return None
    if len(features) != len(term.args):
        return None
    return Structure(term.name.partition("{")[0], dict(zip(features, term.args, strict=True)))
