"""The particles, endings and irregular stems of data/, and what each must follow.

A morpheme *offers* some joints and *needs* one of some joints; both are sets of bits.
One may follow another if the two sets meet: 사과 offers VOWEL, which 를 needs and 을 does not.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pygram.korean.hangul import FINAL, is_final, is_syllable, spread, spread_morpheme

DATA = Path(__file__).with_name("data")

# After anything but a stem: how it ends.
VOWEL, CONSONANT, RIEUL = 1, 2, 4
FREE = VOWEL | CONSONANT | RIEUL
# After a stem: the shape that it has. With 살다 "live" and 먹다 "eat":
PLAIN = 8  # 살-고, 먹-고
BEFORE_N = 16  # 사-는, 먹-는
LINKED = 32  # 살-면, 먹으-면
LINKED_BEFORE_N = 64  # 사-ㄴ, 먹으-ㄴ
OPEN = 128  # 사-ㅂ니다
CLOSED = 256  # 먹-습니다
INFINITIVE = 512  # 살아-서, 먹어-서

PREDICATE_TAGS = frozenset({"VV", "VA", "VX", "VCP", "VCN", "XSV", "XSA"})
_DROPS_RIEUL = re.compile(f"[{FINAL['ㄴ']}{FINAL['ㄹ']}{FINAL['ㅂ']}나-니사-시오]")


class Shape(NamedTuple):
    """One spread spelling of an affix, and the joints after which it has that spelling."""

    spelled: str
    needs: int


class Affix(NamedTuple):
    """A particle or an ending. `form` is as the data file writes it, and stands for all shapes."""

    form: str
    tag: str
    names: tuple[str, ...]
    shapes: tuple[Shape, ...]


def rows(name: str) -> Iterator[list[str]]:
    """The fields of each line of a file in data/, less its comments."""
    for line in (DATA / name).read_text(encoding="utf-8").splitlines():
        if fields := line.partition("#")[0].split():
            yield fields


def ending_sound(spelled: str) -> int:
    """What a particle hears at the end of `spelled`. Digits and foreign words may be any."""
    last = spelled[-1]
    if is_final(last):
        return RIEUL if last == FINAL["ㄹ"] else CONSONANT
    return VOWEL if is_syllable(last) else FREE


def particle_shapes(form: str) -> Iterator[tuple[str, int]]:
    """Each shape of an entry such as `을/를` or `(으)로`, with the sounds that it follows."""
    if form.startswith("(으)"):
        yield from (("으" + form[3:], CONSONANT), (form[3:], VOWEL | RIEUL))
    elif form.startswith("(이)") or "/" in form:
        closed, open_ = form.split("/") if "/" in form else ("이" + form[3:], form[3:])
        if closed != "-":
            yield closed, CONSONANT | RIEUL
        yield open_, VOWEL
    else:
        yield form, FREE


@cache
def particles() -> list[Affix]:
    """Every particle. Each shape is a morpheme of its own, as in the Sejong corpus."""
    return [
        Affix(shape, tag, tuple(names), (Shape(spread_morpheme(shape), needs),))
        for form, tag, *names in rows("particles.txt")
        for shape, needs in particle_shapes(form)
    ]


@cache
def _particle_pairs() -> dict[str, tuple[str, int]]:
    """For each shape of a particle that has two: the other, and what this one must follow."""
    pairs = {}
    for form, tag, *_ in rows("particles.txt"):
        if len(shapes := list(particle_shapes(form))) == 2 and tag != "JKV" and "(이)" not in form:
            for (shape, needs), (other, _) in (shapes, shapes[::-1]):
                pairs[shape] = other, needs
    return pairs


def other_shape(particle: str) -> str | None:
    """The particle's shape after another kind of sound, if it has one: 를 for 을."""
    return _particle_shapes_by_shape().get(particle)


@cache
def _particle_shapes_by_shape() -> dict[str, str]:
    others: dict[str, str] = {}
    for form, *_ in rows("particles.txt"):
        if len(shapes := [shape for shape, _ in particle_shapes(form)]) == 2:
            others |= dict(zip(shapes, reversed(shapes), strict=True))
    return others


def right_form(host: str, particle: str) -> str:
    """The form that `particle` should have after `host`: 를 should be 을 after 책."""
    other, needs = _particle_pairs().get(particle, ("", FREE))
    return particle if not is_syllable(host[-1]) or needs & ending_sound(spread(host)) else other


def ending_shapes(form: str) -> tuple[Shape, ...]:
    """The shapes of an entry of endings.txt, less any 으 or 어 that the stem's shape holds."""
    link, rest = (form[1], form[3:]) if form[0] == "(" else ("", form)
    spelled = spread_morpheme(rest)
    drops_rieul = _DROPS_RIEUL.match(spelled)
    if link == "으":
        return (Shape(spelled, LINKED_BEFORE_N if drops_rieul else LINKED),)
    if link:
        return Shape(spelled, OPEN), Shape(link + spelled, CLOSED)
    if spelled[0] == "어":
        return (Shape(spelled[1:], INFINITIVE),)
    return (Shape(spelled, BEFORE_N if drops_rieul else PLAIN),)


@cache
def endings() -> list[Affix]:
    return [
        Affix(form, tag, (name,), ending_shapes(form))
        for tag, name, *forms in rows("endings.txt")
        for form in forms
    ]


@cache
def affix_names() -> dict[tuple[str, str], tuple[str, ...]]:
    """The names of each particle and ending, by its form and tag."""
    return {(affix.form, affix.tag): affix.names for affix in [*particles(), *endings()]}


@cache
def listed_classes() -> dict[str, list[str]]:
    """The conjugation classes of each stem in irregular.txt."""
    classes: dict[str, list[str]] = {}
    for name, *stems in rows("irregular.txt"):
        for stem in stems:
            classes.setdefault(stem, []).append(name)
    return classes
