"""Tells which legacy encoding a file has, where its bytes leave little doubt.

Korean, Chinese and Japanese code pages use the same bytes, so decoding without an error proves
nothing. The text that comes out must also look like the language. General detectors need more
running text for that than the few quoted words of a grammar.
"""

from __future__ import annotations

import re
from collections.abc import Callable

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
"""These make up most of any Korean text, and little of Chinese that is misread as Korean."""
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_PAIRS_APART = re.compile(rb"(?<![A-Za-z\x80-\xff])(?:[\x80-\xff]{2})+(?![A-Za-z\x80-\xff])")
_FEWEST_CHINESE, _FEWEST_KOREAN = 6, 8


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _share(data: bytes, encoding: str, is_typical: Callable[[str], bool]) -> float:
    """How many of the letters beyond ASCII are typical; 0 if `data` is not in the encoding."""
    letters = [c for c in _decoded(data, encoding) or "" if c.isalpha() and not c.isascii()]
    return sum(map(is_typical, letters)) / max(1, len(letters))


def _is_common_hanzi(letter: str) -> bool:
    return b"\xb0" <= letter.encode("gb2312", "ignore") < b"\xd8"  # Level 1 of GB 2312.


def legacy_encoding(data: bytes, is_korean: bool) -> str | None:
    """That of `data`, which is not UTF-8; None if unclear. `is_korean` if the language is known."""
    runs = _HIGH_BYTES.findall(data)
    high = sum(map(len, runs))
    if sum(len(run) for run in runs if _decoded(run, "utf-8")) * 2 > high:
        return None  # Damaged UTF-8.
    if sum(len(run) for run in runs if len(run) % 2 == 0) * 2 > high:
        korean = _share(data, "cp949", _COMMON_SYLLABLES.__contains__)
        hangul = _share(data, "cp949", lambda letter: "가" <= letter <= "힣")
        has_rival = not is_korean and any(
            _decoded(data, rival) for rival in ("gbk", "cp932", "big5")
        )
        # Two in five Chinese letters would come out as Hanja, so a long file with none is Korean.
        is_pure = hangul == 1 and high >= 2 * _FEWEST_KOREAN and _decoded(data, "euc_kr")
        if korean > 0.5 or is_pure or hangul > 0.5 and not has_rival:
            return "cp949"
        if high >= 2 * _FEWEST_CHINESE and _share(data, "gbk", _is_common_hanzi) > 0.9:
            return "gbk" if korean < 0.35 and hangul < 0.85 else None
    if _share(data, "cp932", lambda letter: "ぁ" <= letter <= "ヿ") > 0.2:
        return "cp932"
    if high > 3 and _decoded(data, "big5") and sum(b < 0xC0 for b in b"".join(runs)) * 3 > high:
        return None  # As western text, it would be full of signs such as ¤ and §.
    # Western accents stand alone or touch plain letters.
    if max(map(len, runs)) <= 3 and sum(map(len, _PAIRS_APART.findall(data))) * 2 <= high:
        return "cp1252" if _decoded(b"".join(runs), "cp1252") else "latin-1"
    return None
