"""Guesses which legacy encoding a file has, with chardet.

A grammar is mostly ASCII punctuation and English names, which drown the evidence in its few quoted
words. So chardet is shown only the words that hold a byte beyond ASCII. It still does worse than a
count of common syllables on a word or two of Korean, so that and a few plain signs come first.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import islice

_CANDIDATES = (
    *("cp949", "gb18030", "big5hkscs", "cp932", "euc_jis_2004"),
    *("cp1252", "mac-roman", "cp1250", "iso8859-2", "cp1254", "cp1257"),
    *("cp1251", "koi8-r", "koi8-u", "cp866", "cp1253", "iso8859-7", "cp1255", "cp1256", "cp874"),
)
"""The encodings in wide use. With a few words to go by, a rare one would often win by chance."""
_ICELANDIC_WEIGHT = 0.95
_WESTERN_WEIGHT = 2.0
"""A few accents fit several encodings about equally well, and then cp1252 is the likeliest."""
_COMMON_SYLLABLES = frozenset(
    "가각간갈감갔강같개거건걸검것게겠겨격견결경계고곳공과관광괜교구국군권귀그극근글금급기긴길"
    "김까꺼께꾸끝나난날남났내낸냐냥너넘네녀녁년노놀높놓누눈뉴느는늘능니님다단달담답당대더던데"
    "도독돈돌동돼됐되된될두뒤드든들듯등디따때떠떤떨떻또라락란람랑래량러런럼럽렇레려력련렸령로"
    "록론료루류르른를름리린릴림립마막만많말망맞매머먹먼메며면명몇모목몰못무문물뭐미민바박반받"
    "발밝밤방배백버번벌법베변별병보복본볼봐봤부북분불브블비빠사삭산살삼상새색생서석선설성세소"
    "속손송수숙순술쉬스슨습승시식신실싫심십싶썸쓰씨아악안않알았앞애야약양어억언얼엄업없었에엔"
    "여역연열였영예오온올와완왔왜외요욕용우운울움워원월웠위유육으은을음의이인일읽임입있잊자작"
    "잘잠잡장재저적전절점접정제져졌조족존좀종좋죠주죽준줄중줘즈증지직진질집짜짝째쪽차착찮찰참"
    "창찾채책처천철청체초총최추축출충취치친칠침카커컨케켜코크큰키타탁태택터테토통투트특틀티파"
    "판페편평포폭표품풍프피필하학한할함합항해했행향허험헤혀현형호혼화확환활황회획효후휴희히힘"
)
"""The syllables that make up most of any Korean text, and little of Chinese misread as Korean."""
_UNLIKELY_SPELLING = re.compile(
    r"[A-Za-z][\u0370-\u06ff\u0e00-\u0e7f]|[\u0370-\u06ff\u0e00-\u0e7f][A-Za-z]"
    r"|[^\W\d][¡-©«¬®-±¶¸¹»-¿†‡‰ˆ˜][^\W\d]"
)
"""A Latin letter beside one of another alphabet, or a sign such as § in the middle of a word."""
_WORDS_SHOWN = 2_000
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
# The second byte of a Chinese or Japanese character may be an ASCII one from @ on.
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+(?>(?:[\x80-\xff][@-~]?[A-Za-z]*+)+)")
_REST_OF_LINE = re.compile(rb"[\x80-\xff].*")
_SHARED_ACCENT = re.compile("(?<=[a-zA-Z])[äöüßáéíóúâç]".encode("cp1252"))
"""Accents on which Western, Central European and Turkish encodings agree: they need no detector."""
_WESTERN_MARK = re.compile(
    rb"(?<![\x80-\xff])(?:[\xc0\xc8\xc9\xe0\xe8\xe9\xec\xf2\xf9](?![A-Za-z])"
    rb"|[\x80\x85\x91-\x97\xa0\xa7\xa9\xab\xb0\xbb]|[\xa3\xa5](?![A-Za-z]))(?![\x80-\xff])"
)
"""Signs such as € and “, and final accents, which chardet takes for other alphabets."""


def _decoded(data: bytes, encoding: str) -> str:
    """The text of `data`, or nothing if it is not valid in `encoding`."""
    try:
        return data.decode(encoding)
    except UnicodeError:
        return ""


def _share(data: bytes, encoding: str, is_typical: Callable[[str], bool]) -> float:
    """The share of the non-ASCII characters that are typical; 0 if `encoding` does not fit."""
    characters = [c for c in _decoded(data, encoding) if not c.isascii()]
    return sum(map(is_typical, characters)) / max(1, len(characters))


def _words(data: bytes) -> Iterator[bytes]:
    """The words that hold a byte beyond ASCII. Lines with none are skipped, which is quick."""
    for rest in _REST_OF_LINE.finditer(data):
        line_start = data.rfind(b"\n", 0, rest.start()) + 1
        yield from (word[0] for word in _WORD.finditer(data, line_start, rest.end()))


def _is_korean(words: bytes, is_expected: bool) -> bool:
    if _share(words, "cp949", _COMMON_SYLLABLES.__contains__) > 0.5:
        return True
    return is_expected and _share(words, "cp949", lambda c: "가" <= c <= "힣") > 0.5


def legacy_encoding(data: bytes, is_korean: bool) -> str | None:
    """The likeliest encoding of `data`, which is not UTF-8, or None if none fits.

    `is_korean` says that the file is expected to be Korean, as the analyzer's word lists are.
    """
    runs = _HIGH_BYTES.findall(data)
    if sum(len(run) for run in runs if _decoded(run, "utf-8")) * 2 > sum(map(len, runs)):
        return None  # Damaged UTF-8.
    words = b" ".join(islice(_words(data), _WORDS_SHOWN)) + b" "
    high = sum(byte > 0x7F for byte in words)
    evident = []
    if _is_korean(words, is_korean):
        evident.append("cp949")
    if (
        len(_WESTERN_MARK.findall(words)) >= 0.8 * high
        or len(_SHARED_ACCENT.findall(words)) == high
    ):
        evident.append("cp1252")
    # chardet can miss kana among rare kanji.
    if _share(words, "cp932", lambda c: "ぁ" <= c <= "ヿ") > 0.2:
        evident.append("cp932")
    fitting = (name for name in evident or _ranked_by_chardet(words) if _decoded(data, name))
    return next(fitting, None)


def _ranked_by_chardet(words: bytes) -> list[str]:
    """The encodings that `words` may have, the likeliest first."""
    import chardet  # It takes a tenth of a second to start, and most files are UTF-8.

    guesses = chardet.detect_all(
        words, ignore_threshold=True, include_encodings=_CANDIDATES, compat_names=False
    )
    scores = {}
    for guess in guesses:
        name, score = guess["encoding"], guess["confidence"]
        if not name or not score:
            continue
        # Turkish read as cp1252 has the ð and þ of Icelandic, and chardet often ties them.
        if name == "cp1252":
            score *= _ICELANDIC_WEIGHT if re.search(b"[\xf0\xfe]", words) else _WESTERN_WEIGHT
        text = _decoded(words, name)
        oddities = len(_UNLIKELY_SPELLING.findall(text)) / max(1, len(text.split()))
        scores[name] = score / (1 + 10 * oddities)
    return sorted(scores, key=scores.__getitem__, reverse=True)
