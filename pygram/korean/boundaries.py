"""Finds where sentences end, also where the writer has left the full stop out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from pygram.korean.hangul import compose, spread

_CLOSERS = "\"'”’)\\]」』>"
_WORD = re.compile(r"\S+?(?:(?<=[가-힣])[.?!]+(?=[가-힣])(?!라[고는며]|이라|하[고는며])|(?!\S))")
_MARKED = re.compile(rf"(?:[?!。？！]|(?<![.…])\.)[{_CLOSERS}]*[^\w,.]*[ㄱ-ㅣ]*$")
_ABBREVIATED = re.compile(r"(?:[0-9]{1,4}\.)+|(?:[A-Za-z]\.)+|(?:Mr|Mrs|Ms|Dr|vs)\.")
_TRAILING = re.compile(r"(?:[ㄱ-ㅣ]|[^\w\"'“‘(\[<#@-])+")
"""Laughter, emoticons and marks, which belong to the sentence before them."""
_CORE = re.compile(r"(.*[가-힣])((?:[ㄱ-ㅣ]|[^\w,\"'”’)\]」』>])*)")
_QUOTING = re.compile(r"(?:이?라[고는며]|고|며|하[고는며면니]\w*|했다\W*|싶\w+|보[니면]\w*)$")
_QUOTATION = re.compile(r'(?<!\S)"[^"]{1,200}"|“[^“”]{1,200}”')
_FLOURISH, _DOTS = 3.0, 1.5
"""What laughter or an emoticon, and what a row of dots, add to the log odds of an end."""


def sentence_clues(before: str, word: str, after: str) -> list[str]:
    """The clues to whether a sentence ends with `word`."""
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
    match = _CORE.fullmatch(word)
    if not match:
        return 1.0 if word.endswith(("..", "…")) else -_FLOURISH
    following = (_CORE.fullmatch(after) or (after, after))[1]
    odds = sum(weights.get(clue, 0.0) for clue in sentence_clues(before, match[1], following))
    return odds + (_FLOURISH if match[2].strip(".…") else _DOTS if match[2] else 0.0)


def _sentences_of(line: str, weights: Mapping[str, float]) -> Iterator[str]:
    found = list(_WORD.finditer(line))
    words = [compose(match[0])[0] for match in found]
    proper = [n for n, word in enumerate(words) if not (n and _TRAILING.fullmatch(word))]
    quotations = [match.span() for match in _QUOTATION.finditer(line)]
    first, before = 0, ""
    for number, following in zip(proper, [*proper[1:], len(words)], strict=False):
        word, after = "".join(words[number:following]), "".join(words[following : following + 1])
        if _QUOTING.match(after) and not word.endswith(".") or _ABBREVIATED.fullmatch(word):
            is_over = False
        else:
            is_over = (
                bool(_MARKED.search(word)) or _odds_of_end(before, word, after, weights) > -0.5
            )
        end = found[following - 1].end()
        is_over = is_over and not any(start < end < close for start, close in quotations)
        if is_over or not after:
            yield line[found[first].start() : end]
            first = following
        before = word


def sentences(text: str, weights: Mapping[str, float]) -> list[str]:
    """`weights` has the log odds for each of `sentence_clues`."""
    return [each for line in text.splitlines() for each in _sentences_of(line, weights)]
