"""Finds the features that a .fcfg file names only once, and that therefore constrain nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pygram.errors import Doubt, Position, Source
from pygram.formats.nltk.features import Kind, Signature
from pygram.formats.nltk.values import LIST, Category, GrammarFile
from pygram.grammar.features import SLASH
from pygram.spelling import listed, nearest


def lone_features(file: GrammarFile, signature: Signature, source: Source) -> list[Doubt]:
    """What `check` says of each feature that is written once, with the name likely meant."""
    if not (lone := signature.used_once()):
        return []
    structures = [
        (structure, kind, category is line.head)
        for line in file.lines
        for category in line.categories
        for structure, kind in _structures_in(category, signature.kind_of(str(category.name)))
    ]
    names = {name for structure, _, _ in structures for name in structure.features} - {SLASH}
    doubts: dict[str, Doubt] = {}
    for structure, kind, is_head in structures:
        for name in sorted(lone.intersection(structure.features) - doubts.keys()):
            lacking = set().union(*kind.features_by_name.values()) - {SLASH, *structure.features}
            meant = nearest(name, lacking) or nearest(name, names - {*structure.features})
            if meant:
                # A feature that has one value everywhere rejects nothing, however it is spelled.
                values = {s.features[meant] for s, _, _ in structures if meant in s.features}
                hint, is_problem = f"did you mean {meant}?", values != {structure.features[name]}
            elif lacking:
                hint, is_problem = f"did you mean {listed(lacking)}?", True
            else:  # In a head, it may be there only to show in the tree.
                hint, is_problem = "nothing has to agree with it", not is_head
            message = f"the feature {name} is used only once; {hint}"
            doubts[name] = Doubt(_position_of(name, structure, source), message, is_problem)
    return list(doubts.values())


def _structures_in(structure: Category, kind: Kind) -> Iterator[tuple[Category, Kind]]:
    """`structure` and the structures inside it, each with its kind."""
    is_list = structure.name == LIST
    if not is_list:
        yield structure, kind
    for feature, value in structure.features.items():
        if isinstance(value, Category):
            yield from _structures_in(value, kind if is_list else kind.below(feature))


def _position_of(feature: str, structure: Category, source: Source) -> Position:
    written = re.compile(rf"[\[,]\s*[+-]?({re.escape(feature)})(?!\w)")
    found = written.search(source.text, structure.offset)
    return source.at(found.start(1) if found else structure.offset)
