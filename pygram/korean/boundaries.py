"""Finds where sentences end, also where the writer has left the full stop out.

A final mark ends a sentence, unless it stands in a quotation, a bracket or an abbreviation. Any
other word ends one if a learned model gives that good enough odds. They must be far better in a
line whose writer marks the ends: 최다 "the most" and 보이다 "while showing" only look like ends.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from pygram.korean.hangul import compose, spread

_CLOSERS = "\"'”’)\\]」』>"
_PARTICLE = "(?:[은는이가을를의와과도로에]|에서|으로)"
_WORD = re.compile(
    rf"\S+?(?:(?<=[가-힣])[.?!]+(?=[가-힣])(?!라[고는며]|이라|하[고는며]|(?<!\.){_PARTICLE}\b)"
    r"|(?<=[다요])\.(?=[0-9A-Z《〈「『])|(?<=。)(?=\w)|(?!\S))"
)
_NOTE = re.compile(
    r"\[(?:[가-힣a-z]{1,2} ?)?\d{1,3}(?:[-–,] ?\d{1,3})*\](?::\d+(?:[-–]\d+)?)?"
    r"|\[[가-힣 ]{1,12}(?:필요|\?)\]"
    r"|(?<=[.?!\]\"”])(?:\[[^\[\]]{1,30}\]|[⁰¹²³⁴-⁹]+)"
    r"|(?<=[가-힣]\.)(?:\([^()]{1,200}\)|\d{1,3}\))(?![^\s\[])"
)
"""A footnote mark, or a remark in brackets straight after a full stop."""
_MARKED = re.compile(rf"(?:[?!。？！]|(?<![.…])\.)[{_CLOSERS}]*[^\w,.]*[ㄱ-ㅣ]*$")
_ABBREVIATED = re.compile(
    r"\W*(?:(?:[0-9]{1,4}\.)+[~∼–]?|(?:[A-Za-z]\.)+|[IVX]{2,4}\."
    r"|(?:Mrs?|Ms|Dr|Prof|St|Mt|Jr|Sr|No|Op|[Vv]ol|pp|vs|cf|ca|al|Inc|Co|Corp|Ltd|Bros|Ph\.D|feat)\.)"
)
_ITEM_LETTER = re.compile(r"[가나다라마바사아자차카타파하]\.")
_TRAILING = re.compile(r"(?:[ㄱ-ㅣ]|[^\w\"'“‘(\[<《〈「『【#@•▪■□▲△▶◆○●※-])+")
"""Laughter, emoticons and marks, which belong to the sentence before them. Bullets do not."""
_CORE = re.compile(r"(.*[가-힣])((?:[ㄱ-ㅣ]|[^\w,\"'”’)\]」』>》〉])*)")
_JOINERS = tuple(":·ㆍ/&+=→–—-(")
_QUOTING = re.compile(r"(?:이?라[고는며]|고|며|하[고는며면니]\w*|했다\W*|싶\w+|보[니면]\w*)$")
_AFTER_QUOTATION = re.compile(rf"(?:이?란|등{_PARTICLE}?|같은|[은는을를의와과로에])$")
_ENCLOSED = re.compile(
    r"""(?<![^\s(:,.])"(?! )(?:[^"“”]|“[^"“”]{1,100}”){1,500}["”]|“[^“”]{1,500}”|“[^"“”]{1,500}"|"""
    r"""「[^「」]{1,500}」|『[^『』]{1,500}』"""
    r"""|(?<![^\s(])'(?=\w)(?!\d\d\W)[^']{1,100}(?<! )'|‘[^‘’]{1,200}’"""
    r"|(?<![:;])\((?:[^()]|\([^()]{0,100}\)){1,300}\)|\[[^\[\]]{1,100}\]"
    r"|《[^《》]{1,100}》|〈[^〈〉]{1,100}〉|<(?=\w)[^<>]{1,60}>"
)
_BEFORE_POLITE = "어아해세네예에데군까워와봐줘돼져려고든서게래지나"
"""What stands before the polite ending 요, and not before the 요 of nouns: 민요 "folk song"."""
_SPOKEN_END = re.compile(rf"(?:[죠ㄱ-ㅣ\W]|(?<!아)니다|[{_BEFORE_POLITE}]요)$")
_WRITTEN_END = re.compile(r"(?:(?<!니)다|아니다|[0-9A-Za-z)])[\"”’]?\.\W*$")
_FORMAL_END = re.compile(r"니다\.\W*$")
_UNTENSED = re.compile("(?<![\u11ab\u11bb니])다$")
"""A 다 with no tense, in the spread spelling. It may be short for -다가 "while", and no end."""
_EMOTICON_ODDS, _DOTS_ODDS = 3.0, 1.5
"""What laughter or an emoticon, and what a row of dots, add to the log odds of an end."""
_LIKELY, _VERY_LIKELY, _CONFIDENT = -0.5, 0.5, 2.0
"""Log odds of an unmarked end. A confident one shows that the writer leaves marks out."""
_MARKS_PER_OMISSION = 3
"""A line is still taken to have its marks if it lacks one for so many that it has."""


class _Gap(NamedTuple):
    """A place between two words, or the end of a line."""

    place: int
    word: str
    """The word before it."""
    odds: float
    """The log odds that a sentence ends here; infinite after a final mark."""


def sentence_clues(before: str, word: str, after: str) -> list[str]:
    """The clues to whether a sentence ends with `word`.

    Each begins with a letter that tells its kind. The model's weights are stored under these texts.
    """
    last, spelled = word[-1], spread(word)
    return [
        *("", "a" + last, "b" + word[-2:], "c" + word[-3:], "d" + word, "e" + spelled[-2:]),
        *(
            "f" + spelled[-3:],
            "g" + after[:1],
            "h" + after[:2],
            "i" + after,
            "j" + last + after[:1],
        ),
        *(f"k{last} {after[:2]}", f"l{before[-1:]} {word}", f"m{before[-1:]} {last}"),
    ]


def _odds_of_end(before: str, word: str, after: str, weights: Mapping[str, float]) -> float:
    """The log odds that a sentence ends with `word`, which has no final mark."""
    match = _CORE.fullmatch(word)
    if not match:
        return 1.0 if word.endswith(("..", "…")) else -_EMOTICON_ODDS
    if match[2] in _JOINERS:
        return -_EMOTICON_ODDS
    following = (_CORE.fullmatch(after) or (after, after))[1]
    odds = sum(weights.get(clue, 0.0) for clue in sentence_clues(before, match[1], following))
    return odds + (_EMOTICON_ODDS if match[2].strip(".…") else _DOTS_ODDS if match[2] else 0.0)


def _words(line: str) -> list[tuple[str, int, int]]:
    """Each word with the marks that trail it, its start and its end. Footnote marks are omitted."""
    words: list[tuple[str, int, int]] = []
    for match in _WORD.finditer(_NOTE.sub(lambda note: " " * len(note[0]), line)):
        if words and _TRAILING.fullmatch(match[0]):
            word, start, _ = words[-1]
            words[-1] = (word + match[0], start, match.end())
        else:
            words.append((match[0], *match.span()))
    return words


def _is_part_of_sentence(enclosed: re.Match[str], after: str) -> bool:
    """Whether a sentence goes on after a quotation or bracket, whatever mark that ends in."""
    text, front = enclosed[0], enclosed.string[max(enclosed.start() - 4, 0) : enclosed.start()]
    if text[0] in "《〈<" or _AFTER_QUOTATION.match(after):
        return True
    is_inside = bool(re.search(r"(?![다요])\w ?$", front))
    return is_inside and (text[0] == "(" or text[-2] != ".")


def _gaps(line: str, weights: Mapping[str, float]) -> Iterator[_Gap]:
    """The places in `line` where a sentence could end."""
    words, enclosures = _words(line), list(_ENCLOSED.finditer(line))
    inside = {place for each in enclosures for place in range(each.start() + 1, each.end())}
    closed_at = {each.end(): each for each in enclosures}
    is_lettered = {"가.", "나."} <= {word for word, _, _ in words}
    for number, (word, _, end) in enumerate(words):
        before = words[number - 1][0] if number else ""
        after, place, _ = words[number + 1] if number + 1 < len(words) else ("", len(line), 0)
        is_label = _ITEM_LETTER.fullmatch(word) and (
            not number or is_lettered and _MARKED.search(before)
        )
        if (
            end in inside
            or is_label
            or _ABBREVIATED.fullmatch(word)
            or (_QUOTING.match(after) and not word.endswith("."))
            or (end in closed_at and _is_part_of_sentence(closed_at[end], after))
        ):
            continue
        is_marked = _MARKED.search(word)
        yield _Gap(
            place, word, math.inf if is_marked else _odds_of_end(before, word, after, weights)
        )


def _may_only_look_final(word: str) -> bool:
    return bool(_UNTENSED.search(spread(word))) or (
        word[-1] == "요" and not _SPOKEN_END.search(word)
    )


def _has_its_marks(gaps: list[_Gap]) -> bool | None:
    """Whether the writer marks the ends of sentences. A heading shows neither, and gives None."""
    marks = sum(gap.odds == math.inf for gap in gaps)
    unmarked = [gap.word for gap in gaps if _CONFIDENT < gap.odds < math.inf]
    excused = min(marks, sum(map(_may_only_look_final, unmarked)))
    return marks >= _MARKS_PER_OMISSION * (len(unmarked) - excused) if marks or unmarked else None


def _is_end(gap: _Gap, closing: str) -> bool:
    """Whether a sentence ends at `gap`, in a line that has its marks.

    `closing` is the next word with a final mark. Those who write as they speak drop marks readily.
    """
    if _WRITTEN_END.search(closing):
        return gap.odds > _VERY_LIKELY and bool(_SPOKEN_END.search(gap.word))
    if not closing or _FORMAL_END.search(closing):
        return gap.odds > _VERY_LIKELY and not _may_only_look_final(gap.word)
    return gap.odds > _LIKELY


def _ends(gaps: list[_Gap], has_marks: bool) -> list[int]:
    """The places at which the sentences of a line end."""
    places, closing = [], ""
    for gap in reversed(gaps):
        if is_marked := gap.odds == math.inf:
            closing = gap.word
        if is_marked or (_is_end(gap, closing) if has_marks else gap.odds > _LIKELY):
            places.append(gap.place)
    return places[::-1]


def sentences(text: str, weights: Mapping[str, float]) -> list[str]:
    """The sentences of `text`. `weights` has the log odds for each of `sentence_clues`."""
    lines = [(line, *compose(line)) for line in text.splitlines()]
    gaps_by_line = [list(_gaps(composed, weights)) for _, composed, _ in lines]
    as_a_whole = bool(_has_its_marks([gap for gaps in gaps_by_line for gap in gaps]))
    found: list[str] = []
    for (line, _, offsets), gaps in zip(lines, gaps_by_line, strict=True):
        own = _has_its_marks(gaps)
        places = _ends(gaps, as_a_whole if own is None else own)
        ends = [offsets[place] for place in places] if offsets else places
        pieces = (line[start:end] for start, end in pairwise([0, *ends, len(line)]))
        found += filter(None, map(str.strip, pieces))
    return found
