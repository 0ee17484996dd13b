"""Hangul syllables and their jamo.

Words are matched in a *spread* spelling, in which a final consonant stands apart from its
syllable: 흘렸다 is 흘렸다. An ending such as ㄴ or 었 is then a plain suffix.
"""

from __future__ import annotations

import re
import unicodedata

_FIRST, _COUNT = 0xAC00, 11172
_VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ"
_FINAL_LETTERS = "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ"
FINAL = {letter: chr(0x11A8 + number) for number, letter in enumerate(_FINAL_LETTERS)}
"""The jamo that closes a syllable, for each consonant letter."""
HANGUL = frozenset([*map(chr, range(_FIRST, _FIRST + _COUNT, 28)), *FINAL.values()])
"""The characters of Hangul in its spread spelling."""
_LETTERS = str.maketrans({jamo: letter for letter, jamo in FINAL.items()})
_RIEUL_MIEUM = FINAL["ㄹ"] + FINAL["ㅁ"]  # 삶 is 살 and the ending ㅁ.


class _Spreading(dict[int, str]):
    """A table for `str.translate`, which fills itself as characters are met.

    Unicode orders the syllables by initial, then by 21 vowels, then by 28 finals, the first of
    which is none.
    """

    def __missing__(self, code: int) -> str:
        final = (code - _FIRST) % 28 if 0 <= code - _FIRST < _COUNT else 0
        closing = chr(0x11A7 + final).replace(FINAL["ㄻ"], _RIEUL_MIEUM) if final else ""
        self[code] = spelled = chr(code - final) + closing
        return spelled


SPREADING = _Spreading()
_CLUSTER = re.compile("(?s).[\u1160-\u11ff\u0300-\u036f]*")


def spread(text: str) -> str:
    """`text` with each final consonant set apart from its syllable."""
    return text.translate(SPREADING)


def spread_morpheme(form: str) -> str:
    """Like `spread`, but a leading letter, as in ㅂ니다, closes the syllable before it."""
    return FINAL.get(form[:1], form[:1]).translate(SPREADING) + spread(form[1:])


def gather(spelled: str) -> str:
    """The inverse of `spread`."""
    return with_letters(unicodedata.normalize("NFC", spelled.replace(_RIEUL_MIEUM, FINAL["ㄻ"])))


def with_letters(text: str) -> str:
    """`text` with each stray final jamo as its letter."""
    return text.translate(_LETTERS)


def is_syllable(char: str) -> bool:
    return "가" <= char <= "힣"


def is_final(char: str) -> bool:
    """Whether `char` is a jamo that closes a syllable."""
    return "\u11a8" <= char <= "\u11c2"


def vowel_of(syllable: str) -> str:
    return _VOWELS[(ord(syllable) - _FIRST) // 28 % 21]


def with_vowel(syllable: str, vowel: str) -> str:
    return chr(ord(syllable) + 28 * (_VOWELS.index(vowel) - _VOWELS.index(vowel_of(syllable))))


def compose(text: str) -> tuple[str, list[int] | None]:
    """`text` in NFC and, if that differs, where each of its characters began as typed."""
    if unicodedata.is_normalized("NFC", text):
        return text, None
    pieces, offsets = [], []
    for cluster in _CLUSTER.finditer(text):
        pieces.append(unicodedata.normalize("NFC", cluster.group()))
        offsets += [cluster.start()] * len(pieces[-1])
    return "".join(pieces), [*offsets, len(text)]
