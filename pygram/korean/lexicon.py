"""Finds the morphemes that can begin at a point of a word, scored by a model."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from operator import attrgetter

from pygram.korean import inventory
from pygram.korean.conjugation import listed_form, prefinal_shapes, stem_shapes
from pygram.korean.hangul import gather, spread, spread_morpheme, vowel_of, with_vowel
from pygram.korean.inventory import FREE, PREDICATE_TAGS, VOWEL, ending_sound
from pygram.korean.model import (
    END,
    GUESSED_STEM_TAGS,
    GUESSED_TAGS,
    LONGEST_GUESS,
    UNSEEN_AFFIX,
    UNSEEN_LINK,
    UNSEEN_SYLLABLE,
    Model,
    Morph,
    Table,
    guess_keys,
    tag_of,
    unseen_guess,
)

_URL = r"(?:https?://|www\.)[!#-&*-;=?-Z_a-z~]*[0-9A-Za-z/=_#&%~-]"
_EMAIL = r"[0-9A-Za-z][-+.0-9A-Z_a-z]{0,63}@[-0-9A-Za-z]+(?:\.[-0-9A-Za-z]+)+"
_DATE = r"\d{4}[-/]\d\d?[-/]\d\d?(?!\d)"
_OTHER_SCRIPTS = re.compile(
    rf"(?P<SN>(?!{_EMAIL})(?:{_DATE}|\d+(?:[.,]\d+)*))|(?P<SL>{_URL}|{_EMAIL}|"
    r"[A-Za-zÀ-ÖØ-öø-ɏͰ-ӿＡ-Ｚａ-ｚ]+)"
    r"|(?P<SH>[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f]+)|(?P<SE>\.{2,}|…+)|(?P<SF>[.?!。？！])"
    r"|(?P<SP>[,·:;/ㆍ、，])|(?P<SO>[~∼～]+)|(?P<SS>[-–—'\"`‘’“”()\[\]{}<>〈〉《》「」『』【】])"
    r"|(?P<SW>[ㄱ-ㅣ]+|[\U0001f1e6-\U0001f1ff]{2}|.(?:[\ufe0f\u20e3\U0001f3fb-\U0001f3ff]|\u200d.)*)",
    re.DOTALL,
)
_SYLLABLES = re.compile(f"(?:[가-힣](?:\u11af\u11b7|[\u11a8-\u11c2])?){{1,{LONGEST_GUESS}}}")
_USER_SCORE = -5.0
_OPEN_STEM = stem_shapes("이")["이"]
_LONGEST_NEW_STEM = 4
_UNCONTRACTED = {"ㅕ": "ㅣ", "ㅝ": "ㅜ", "ㅘ": "ㅗ", "ㅙ": "ㅚ"}


class _Spelling(dict[str, tuple[int, int]]):
    """For a syllable, its length when spread and the sound that it ends in."""

    def __missing__(self, syllable: str) -> tuple[int, int]:
        self[syllable] = found = len(spread(syllable)), ending_sound(spread(syllable))
        return found


_SPELLING = _Spelling()


class Links(dict[str, float]):
    """The score of each class after one class, worked out when first asked for."""

    def __init__(self, left: str, table: Table) -> None:
        super().__init__({"": 0.0})
        self._general = table.get(tag_of(left), {})
        self._own = table.get(left, {}) if "/" in left else {}

    def __missing__(self, right: str) -> float:
        if "/" in right:
            score = self[right.rpartition("/")[2]] + self._general.get(right, 0.0)
        else:
            score = self._general.get(right, UNSEEN_LINK)
        score += self._own.get(right, 0.0)
        self[right] = score
        return score


class LinkTable(dict[str, Links]):
    """The Links after each class: `table[left][right]` scores two neighbours."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def __missing__(self, left: str) -> Links:
        self[left] = links = Links(left, self._table)
        return links


class Entry:
    """One spelling of a morpheme, or of a few fused ones.

    `size` is its length when spread, and `first` and `last` are the classes of its outer morphemes.
    `needs` and `offers` are its joints, as in inventory.py. A guess is a word that nothing lists.
    """

    __slots__ = ("first", "is_guess", "last", "morphs", "needs", "offers", "score", "size")

    def __init__(
        self,
        size: int,
        morphs: tuple[Morph, ...],
        first: str,
        last: str,
        needs: int,
        offers: int,
        score: float,
        is_guess: bool = False,
    ) -> None:
        self.size = size
        self.morphs = morphs
        self.first = first
        self.last = last
        self.needs = needs
        self.offers = offers
        self.score = score
        self.is_guess = is_guess


def _fused_shapes(spelled: str, last: Morph) -> dict[str, int]:
    """The spellings of a contraction that ends in `last`, with the joints that they offer."""
    if last[1] == "EP":
        front = spelled.removesuffix(spread(last[0]))
        return {front + shape: offers for shape, offers in prefinal_shapes(last[0]).items()}
    return {spelled: _OPEN_STEM if last[1] == "VCP" else ending_sound(spelled)}


def _possible_stems(text: str) -> Iterator[str]:
    """What `text` could begin with, if its stem is regular: 꼬물렸다 gives 꼬물리, among others."""
    for length, syllable in enumerate(text[:_LONGEST_NEW_STEM]):
        bare = spread(syllable)[0]
        full = with_vowel(bare, _UNCONTRACTED.get(vowel_of(bare), vowel_of(bare)))
        # A final ㅆ, ㄴ or ㅂ is far more often an ending than the stem's own.
        own = syllable if spread(syllable)[-1] not in "\u11bb\u11ab\u11b8" else bare
        yield from (text[:length] + last for last in dict.fromkeys((own, bare, full)))


class Lexicon:
    """The entries for each spread spelling, from a model and a user's own `words`.

    Each of those is a form, a tag, and for a stem perhaps its conjugation class.
    """

    def __init__(self, model: Model, words: Iterable[tuple[str, str, str | None]] = ()) -> None:
        self.model = model
        self.inside, self.across = LinkTable(model.inside), LinkTable(model.across)
        self._entries: dict[str, list[Entry]] = {}
        self._added: set[Morph] = set()
        # Spellings that are not simply a form of the model's: (morphs, needs, offers).
        self._shapes: dict[str, list[tuple[tuple[Morph, ...], int, int]]] = {}
        self._added_by_start: dict[str, list[str]] = {}
        for form, tag, kind in words:
            self._added.add((form, tag))
            self._added_by_start.setdefault(form[:2], []).append(form)
            self._add_word(form, tag, kind)
        for form, tags in model.morphemes.items():
            for tag in tags:
                if tag in PREDICATE_TAGS and (form, tag) not in self._added:
                    self._add_word(form, tag, None)
        self._add_affixes()
        self.forms = dict(
            zip(spread("\n".join(model.morphemes)).split("\n"), model.morphemes, strict=True)
        )
        self.spellings = self.forms.keys() | self._shapes.keys()
        self.longest = max(map(len, self.spellings))

    def _add(self, spelled: str, morphs: tuple[Morph, ...], needs: int, offers: int) -> None:
        self._shapes.setdefault(spelled, []).append((morphs, needs, offers))

    def _add_word(self, form: str, tag: str, kind: str | None) -> None:
        if tag in PREDICATE_TAGS:
            for spelled, offers in stem_shapes(form, [kind] if kind else None).items():
                needs = VOWEL if (tag, spelled) == ("VCP", "여") else FREE
                self._add(spelled, ((form, tag),), needs, offers)
        else:
            spelled = spread_morpheme(form)
            self._add(spelled, ((form, tag),), FREE, ending_sound(spelled))

    def _add_affixes(self) -> None:
        for affix in [*inventory.particles(), *inventory.endings()]:
            morphs = ((affix.form, affix.tag),)
            for spelled, needs in affix.shapes:
                if affix.tag == "EP":
                    shapes = prefinal_shapes(affix.form)
                else:
                    shapes = {spelled: ending_sound(spelled or "어")}
                for shape, offers in shapes.items():
                    self._add(shape, morphs, needs, offers)
        for form, *parts in inventory.rows("contractions.txt"):
            pairs = (part.split("/") for part in parts)
            fused = tuple((listed_form(part, tag) or part, tag) for part, tag in pairs)
            spelled, (first, tag) = spread_morpheme(form), fused[0]
            needs = inventory.ending_shapes(first)[0].needs if tag[0] == "E" else FREE
            for shape, offers in _fused_shapes(spelled, fused[-1]).items():
                self._add(shape, fused, needs, offers)
        # After a vowel the copula may go unwritten, as in 사과다.
        self._add("", (("이", "VCP"),), VOWEL, _OPEN_STEM)

    def closing(self, last: str) -> float:
        """The score of ending a sentence with the class `last`, with or without a full stop."""
        plain = self.across[last][END]
        return plain if last.endswith("SF") else max(plain, self.inside[last]["./SF"])

    def class_of(self, morph: Morph) -> str:
        return self.model.classes.get(f"{morph[0]}/{morph[1]}", morph[1])

    def knows(self, morph: Morph) -> bool:
        return morph in self._added or morph[1] in self.model.morphemes.get(morph[0], ())

    def known_beginning(self, text: str) -> int:
        """The length of the model's longest morpheme that `text` begins with."""
        sizes = range(min(len(text), self.longest), 0, -1)
        return next((size for size in sizes if text[:size] in self.model.morphemes), 0)

    def added_in(self, text: str) -> Iterator[tuple[int, int]]:
        """The start and end of each of the user's words, of two syllables or more, in `text`."""
        for start in range(len(text) - 1 if self._added else 0):
            for form in self._added_by_start.get(text[start : start + 2], ()):
                if text.startswith(form, start):
                    yield start, start + len(form)

    def score_of(self, morph: Morph) -> float:
        score = self.model.morphemes.get(morph[0], {}).get(morph[1], UNSEEN_AFFIX)
        return max(score, _USER_SCORE) if morph in self._added else score

    def entry(self, size: int, morphs: tuple[Morph, ...], needs: int, offers: int) -> Entry:
        """The entry for `morphs`, scored with the links between them."""
        first = last = self.class_of(morphs[0])
        score = self.score_of(morphs[0])
        for morph in morphs[1:]:
            before, last = last, self.class_of(morph)
            score += self.score_of(morph) + self.inside[before][last]
        return Entry(size, morphs, first, last, needs, offers, score)

    def entries(self, spelled: str) -> list[Entry]:
        """The entries spelled so; `spelled` is one of `spellings`."""
        found = self._entries.get(spelled)
        if found is None:
            size = len(spelled)
            found = [self.entry(size, *shape) for shape in self._shapes.get(spelled, ())]
            form = self.forms.get(spelled, "")
            for tag in self.model.morphemes.get(form, ()):
                if (
                    tag[0] not in "EJS"
                    and tag not in PREDICATE_TAGS
                    and (form, tag) not in self._added
                ):
                    found.append(self.entry(size, ((form, tag),), FREE, ending_sound(spelled)))
            if len(found) > 1:
                found.sort(key=attrgetter("score"), reverse=True)
            self._entries[spelled] = found
        return found

    def other_script(self, spelled: str, start: int) -> Entry:
        """The number, foreign word, mark or symbol that begins at `start`."""
        match = _OTHER_SCRIPTS.match(spelled, start)
        assert match is not None and match.lastgroup is not None
        form, tag = match.group(), match.lastgroup
        if tag == "SW" and unicodedata.category(form[0]) == "Lo" and not "ㄱ" <= form[0] <= "ㅣ":
            tag = "SL"
        name = self.class_of((form, tag))
        return Entry(len(form), ((form, tag),), name, name, FREE, FREE, 0.0)

    def guesses(self, spelled: str, start: int, floor: float = -math.inf) -> list[Entry]:
        """Each run of syllables from `start` on, as an unseen noun that scores above `floor`."""
        run = _SYLLABLES.match(spelled, start)
        text, found = gather(run.group()) if run else "", []
        for tag in GUESSED_TAGS if text else ():
            get, opening = self.model.guesses[tag].get, "<" + text[0]
            so_far, size = get(opening, 0.0), 0
            for length, syllable in enumerate(text[:LONGEST_GUESS], 1):
                so_far += get(syllable, UNSEEN_SYLLABLE)
                added, offers = _SPELLING[syllable]
                size += added
                score = so_far + get(">" + syllable, 0.0) + get(digit := str(length), 0.0)
                score += get(opening + digit, 0.0)
                if score > floor and not self.knows(morph := (text[:length], tag)):
                    found.append(Entry(size, (morph,), tag, tag, FREE, offers, score, True))
        return found

    def guessed_stems(self, spelled: str, floor: float) -> list[Entry]:
        """The verbs and adjectives, unseen by the model, that `spelled` could begin with.

        Those that score `floor` or less are left out.
        """
        run, found = _SYLLABLES.match(spelled), []
        for stem in _possible_stems(gather(run.group()) if run else ""):
            if any(self.knows((stem, tag)) for tag in GUESSED_STEM_TAGS):
                continue
            keys = guess_keys(stem)
            for tag in filter(self.model.guesses.__contains__, GUESSED_STEM_TAGS):
                get = self.model.guesses[tag].get
                score = sum(map(get, keys, map(unseen_guess, keys)))
                if score > floor:
                    found += [
                        Entry(len(shape), ((stem, tag),), tag, tag, FREE, offers, score, True)
                        for shape, offers in stem_shapes(stem).items()
                        if spelled.startswith(shape)
                    ]
        return found
