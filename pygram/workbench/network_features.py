"""Compares the features that a network's arcs ask for with those that its words have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pygram.analysis.grammar import Analysis
from pygram.errors import Doubt, Position
from pygram.grammar.calls import CONNECTIVES, clause_body, clause_head
from pygram.grammar.network import Arc, Network, forms_of, subforms
from pygram.spelling import listed, nearest
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Term,
    Var,
    arguments,
    flatten,
    is_functor,
    list_items,
    subterms,
)

_COMPARISONS = ("=", "==", "\\=", "\\==")


class _Feature(NamedTuple):
    """One feature of one entry of the lexicon."""

    name: str
    value: Term
    category: Term
    position: Position


def feature_slips(network: Network, analysis: Analysis) -> Iterator[Doubt]:
    """What `check` says of a network's features: the malformed, missing and misspelled."""
    entries = analysis.program.word_entries()
    asked = [(arc, form) for arc in network.arcs for form in _getf_forms(arc)]
    names = {str(form.args[0]) for _, form in asked}
    features: list[_Feature] = []
    # Without all of the lexicon, nothing can be said to be missing from it.
    is_whole = bool(entries) and not any(name == "word" for _, name, _ in analysis.program.dynamic)
    for clause in analysis.model.program:
        head = clause_head(clause.term)
        if not is_functor(head, "word", 3):
            continue
        _, category, written = head.args
        items = list_items(written)
        for item in [Var()] if items is None else items:
            is_pair = is_functor(item, "=", 2) or is_functor(item, ":", 2)
            name, value = arguments(item) if is_pair else (item, Atom("true"))
            position = clause.position.of(name)
            if isinstance(name, Atom):
                features.append(_Feature(str(name), value, category, position))
            elif isinstance(name, Var):
                is_whole = False
            elif (pair := _as_pair(item)) and str(pair[0]) in names:
                name, value = pair
                features.append(_Feature(str(name), value, category, position))
                cause = f"{item} is not a feature, so getf does not see it"
                yield Doubt(position, f"{cause}; write {name}={value}")
    if is_whole:
        missing = list(_missing_features(asked, features))
        yield from (doubt for doubt, _ in missing)
        yield from _unmatched_values(network, features)
        yield from _used_once(features, names | {meant for _, meant in missing}, analysis)


def _getf_forms(arc: Arc) -> list[Compound]:
    found = (f for f in subforms(forms_of(arc)) if isinstance(f, Compound) and f.name == "getf")
    return [form for form in found if isinstance(form.args[0], Atom)]


def _as_pair(item: Term) -> tuple[Term, ...] | None:
    """The name and the value of `num(sg)` or `num-sg`."""
    if isinstance(item, Compound) and len(item.args) == 1:
        return Atom(item.name), item.args[0]
    return item.args if isinstance(item, Compound) and len(item.args) == 2 else None


def _missing_features(
    asked: list[tuple[Arc, Compound]], features: list[_Feature]
) -> Iterator[tuple[Doubt, str]]:
    """Each feature that an arc asks for and no word has, with the one probably meant."""
    known = {feature.name for feature in features}
    reported: set[str] = set()
    for arc, form in asked:
        name, position = str(form.args[0]), arc.position.of(form.args[0])
        if name not in known:
            meant, cause = nearest(name, known), f"no word has the feature {name}"
        elif arc.kind == "cat" and len(form.args) == 1:
            # A category may well lack a feature, unless it has one of nearly that name.
            own = {f.name for f in features if f.category == arc.label or type(f.category) is Var}
            if name in own or not (
                meant := nearest(name, own - {str(f.args[0]) for _, f in asked})
            ):
                continue
            cause = f"no word of the category {arc.label} has the feature {name}"
        else:
            continue
        if cause not in reported:
            reported.add(cause)
            hint = f"did you mean {meant}?" if meant else f"give it to a word, as {name}=value"
            yield Doubt(position, f"{cause}, so it is always empty; {hint}"), meant or ""


def _used_once(features: list[_Feature], asked: set[str], analysis: Analysis) -> Iterator[Doubt]:
    """The features that one word has, and that no arc or test asks for."""
    uses = Counter(feature.name for feature in features)
    lone = [f for f in features if uses[f.name] == 1 and f.name not in (*asked, "root")]
    if not lone:
        return
    # A test in Prolog may read the lexicon without getf.
    assert analysis.model.network is not None
    bodies = [clause_body(clause.term) or NIL for clause in analysis.model.program]
    bodies += [arc.test.goal for arc in analysis.model.network.arcs]
    in_prolog = {str(part) for body in bodies for part in subterms(body) if type(part) is Atom}
    for feature in (each for each in lone if each.name not in in_prolog):
        meant = nearest(feature.name, {*asked, "root", *(n for n in uses if uses[n] > 1)} - {""})
        # Where nothing is like it, it may be waiting for an arc that is not yet written.
        hint = f"did you mean {meant}?" if meant else "no arc asks for it"
        message = f"the feature {feature.name} is used only once; {hint}"
        yield Doubt(feature.position, message, is_problem=bool(meant))


def _unmatched_values(network: Network, features: list[_Feature]) -> Iterator[Doubt]:
    """Tests such as `getf(num) = plural`, where the words say pl."""
    for arc in network.arcs:
        for form, constant in _comparisons(arc.test.goal, arc.test.forms):
            values = _possible_values(form, network, features, set())
            if values and constant not in values:
                shown = {str(value) for value in values}
                meant = nearest(str(constant), shown)
                hint = f"did you mean {meant}?" if meant else f"it can be {listed(shown)}"
                kind = "register" if form.name == "getr" else "feature"
                cause = f"the {kind} {form.args[0]} is never {constant}"
                yield Doubt(arc.position.of(constant), f"{cause}; {hint}")


def _comparisons(test: Term, forms: dict[Var, Term]) -> Iterator[tuple[Compound, Term]]:
    """Each `getf` or `getr` that `test` compares with an atom."""
    for goal in flatten(test, *CONNECTIVES):
        if is_functor(goal, "\\+", 1):
            yield from _comparisons(goal.args[0], forms)
        elif isinstance(goal, Compound) and goal.name in _COMPARISONS and len(goal.args) == 2:
            sides = [forms.get(side, side) if isinstance(side, Var) else side for side in goal.args]
            sides = [side.args[0] if is_functor(side, "quote", 1) else side for side in sides]
            for form, other in (sides, sides[::-1]):
                is_lookup = isinstance(form, Compound) and form.name in ("getf", "getr")
                if isinstance(form, Compound) and is_lookup and type(other) is Atom:
                    yield form, other


def _possible_values(
    form: Term, network: Network, features: list[_Feature], followed: set[Term]
) -> set[Term] | None:
    """All that a form can be, beside empty; None if that is not known."""
    name, args = getattr(form, "name", ""), arguments(form)
    found: set[Term] = set()
    if name == "quote":
        found = {args[0]} - {NIL}
    elif name == "getf" and isinstance(args[0], Atom):
        found = {feature.value for feature in features if feature.name == str(args[0])}
    elif name != "getr":
        return None
    elif args[0] not in followed:
        followed.add(args[0])
        actions = (a for arc in network.arcs for a in arc.actions if a.name != "hold")
        for action in (each for each in actions if each.args[0] == args[0]):
            more = _possible_values(action.args[1], network, features, followed)
            if more is None or action.name in ("addl", "addr"):
                return None
            found |= more
    return None if any(isinstance(value, Var) for value in found) else found
