"""Keeps two rules from giving one parse twice, since NLTK counts equal instances once.

With `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]`, "dogs" is one NP. A rule that another
always repeats is dropped. Where two only sometimes coincide, the earlier is a *rival* of the later,
which gains a goal that fails wherever their instances are the same.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import Places, loose_on_exit
from pygram.formats.nltk.conversion import Conversion
from pygram.formats.nltk.features import Kind, Signature
from pygram.formats.nltk.values import LIST, Category, Collection, Line, Logic, Value, Variable
from pygram.grammar.model import GrammarModel, Rule
from pygram.terms import (
    Atom,
    Compound,
    String,
    Term,
    arguments,
    conjoin,
    flatten,
    indicator,
    make,
    make_list,
    unifiable,
    variables,
)


class Slot(NamedTuple):
    """Where a rule has a value other than a structure. The feature "" is a structure's name."""

    value: Value
    structure: Category
    feature: str
    kind: Kind
    is_in_body: bool


def outline(line: Line, signature: Signature) -> tuple[tuple[object, ...], list[Slot]]:
    """A rule's categories and feature names, and apart from them its values."""
    shape: list[object] = []
    slots: list[Slot] = []
    for symbol in (line.head, *line.body):
        if isinstance(symbol, str):
            shape.append(symbol)
            continue
        pending, in_body = [(symbol, signature.kind_of(str(symbol.name)))], symbol is not line.head
        for structure, kind in pending:
            names = sorted(structure.features)
            shape.append((structure.name if isinstance(structure.name, str) else None, *names))
            if isinstance(structure.name, Variable):
                slots.append(Slot(structure.name, structure, "", kind, in_body))
            for name in names:
                value = structure.features[name]
                inner = kind if structure.name == LIST else kind.below(name)
                shape.append(isinstance(value, Category))
                if isinstance(value, Category):
                    pending.append((value, inner))
                    continue
                if not isinstance(value, Variable | Logic | Collection):
                    value = signature.constant(value, inner)
                slots.append(Slot(value, structure, name, inner, in_body))
    return tuple(shape), slots


@dataclass(eq=False)
class Converted:
    """A line of the file, with the rule that was made of it."""

    line: Line
    rule: Rule
    conversion: Conversion
    slots: list[Slot]

    def __post_init__(self) -> None:
        self.found = {s.value for s in self.slots if s.is_in_body and type(s.value) is Variable}
        """The variables that the body can bind."""


def _may_coincide(one: Converted, other: Converted) -> bool:
    """Whether two rules of one outline can have the same instance."""
    pairs = [(a.value, b.value) for a, b in zip(one.slots, other.slots, strict=True)]
    for mine, theirs in (pair for pair in pairs if pair[0] != pair[1]):
        for value, rule in ((mine, one), (theirs, other)):
            if isinstance(value, Logic | Collection | Variable) and value not in rule.found:
                return False
        if mine not in one.found and theirs not in other.found:
            return False
    sides = zip(zip(*pairs, strict=True), (one, other), strict=True)
    return unifiable(*(make_list(_comparable(v, rule) for v in values) for values, rule in sides))


def _comparable(value: Value, rule: Converted) -> Term:
    """A slot's value as a term to unify. Meanings are known to be equal, and all count as 0."""
    if isinstance(value, Variable):
        return rule.conversion.variable(value)
    return value if isinstance(value, Atom | String | int) else 0


def _subsumes(general: Converted, special: Converted, loose: Places) -> bool:
    """Whether `special` only fixes variables of `general` that its body always binds."""
    calls = (call for call in flatten(general.rule.body, ",") if isinstance(call, Compound))
    bound = {
        var
        for call in calls
        for place, arg in enumerate(arguments(call))
        if place not in loose.get(indicator(call), ()) and call.name != "{}"
        for var in variables(arg)
    }
    matched: dict[object, object] = {}
    for general_slot, special_slot in zip(general.slots, special.slots, strict=True):
        mine, theirs = general_slot.value, special_slot.value
        if not isinstance(mine, Variable):
            if mine != theirs:
                return False
        elif matched.setdefault(mine, theirs) != theirs or (
            mine != theirs and general.conversion.variable(mine) not in bound
        ):
            return False
    return True


def separate(
    model: GrammarModel, groups: list[list[Converted]]
) -> Iterator[tuple[Converted, list[Converted]]]:
    """Drop the repeated rules from `model`, and give each rule that has rivals with them.

    The rules of one group have the same outline.
    """
    open_groups = (group for group in groups if any(each.found for each in group))
    pairs = [pair for g in open_groups for pair in combinations(g, 2) if _may_coincide(*pair)]
    if not pairs:
        return
    analysis = Analysis(GrammarModel(model.name, model.rules, functions=model.functions))
    loose = loose_on_exit(analysis.outline.productions, analysis.program)
    dropped: set[Rule] = set()
    for pair in pairs:
        for general, special in (pair, pair[::-1]):
            if general.rule not in dropped and _subsumes(general, special, loose):
                dropped.add(special.rule)
    model.rules = [rule for rule in model.rules if rule not in dropped]
    rivals: dict[Converted, list[Converted]] = {}
    for earlier, later in pairs:
        if dropped.isdisjoint((earlier.rule, later.rule)):
            rivals.setdefault(later, []).append(earlier)
    yield from rivals.items()


def _differing_slots(rules: list[Converted]) -> list[int]:
    """The slots in which the rules differ, and those that share a variable with them."""
    columns = [
        [slot.value for slot in each] for each in zip(*(r.slots for r in rules), strict=True)
    ]
    places: list[int] = []
    tied: set[object] = set()
    while new := [
        place
        for place, values in enumerate(columns)
        if place not in places and (len(set(values)) > 1 or not tied.isdisjoint(values))
    ]:
        places += new
        tied.update(value for place in new for value in columns[place] if type(value) is Variable)
    return sorted(places)


def excluding_rivals(
    own: Converted, rivals: list[Converted], signature: Signature
) -> tuple[Line, Conversion, list[Term]]:
    """The line, the conversion and the goals of a rule that leaves its rivals their parses.

    In the body, each slot in which the rules differ becomes a new variable, which learns what the
    daughter has. The goals fail if a rival would make the same instance of that, and then bind the
    variables to the rule's own values.
    """
    places = _differing_slots([own, *rivals])
    in_body = [place for place in places if own.slots[place].is_in_body]
    line, conversion = deepcopy(own.line), Conversion(signature)
    _, copied = outline(line, signature)
    found = [Variable(f"found{number}") for number in range(1, len(in_body) + 1)]
    for place, variable in zip(in_body, found, strict=True):
        slot = copied[place]
        if slot.feature:
            slot.structure.features[slot.feature] = variable
        else:
            slot.structure.name = variable
    learned = make_list(map(conversion.variable, found))

    def values(rule: Converted, scope: Conversion, chosen: list[int]) -> Term:
        return make_list(scope.value(rule.slots[n].value, rule.slots[n].kind) for n in chosen)

    def instance(rule: Converted) -> tuple[list[Term], Term]:
        """Goals that make an instance of `rule`, and its values in the differing slots.

        NLTK tells unbound variables apart by their names, so the goals bind each to its name.
        """
        scope = Conversion(signature)
        named = dict.fromkeys(v for n in places if type(v := rule.slots[n].value) is Variable)
        naming = (make("=", scope.variable(v), Atom(f"?{v.name}")) for v in named)
        binding = make("copy_term", learned, values(rule, scope, in_body))
        return [binding, *(make("ignore", goal) for goal in naming)], values(rule, scope, places)

    goals: list[Term] = []
    for rival in rivals:
        (my_goals, mine), (their_goals, theirs) = instance(own), instance(rival)
        goals.append(make("\\+", conjoin([*my_goals, *their_goals, make("=@=", mine, theirs)])))
    return line, conversion, [*goals, make("=", learned, values(own, conversion, in_body))]
