"""Finds where sentences end, also where the writer has left the full stop out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pygram.korean.analyzer import Analyzer
from pygram.korean.hangul import compose

_CLOSERS = "\"'”’)\\]」』>"
_WORD = re.compile(r"\S+?(?:(?<=[가-힣])[.?!]+(?=[가-힣])(?!라[고는며]|이라|하[고는며])|(?!\S))")
_MARKED = re.compile(rf"[.?!。？！…][{_CLOSERS}]*[^\w,]*[ㄱ-ㅣ]*$")
_ABBREVIATED = re.compile(r"(?:[0-9]{1,4}\.)+|(?:[A-Za-z]\.)+|(?:Mr|Mrs|Ms|Dr|vs)\.")
_TRAILING = re.compile(r"(?:[ㄱ-ㅣ]|[^\w\"'“‘(\[<#@-])+")
"""Laughter, emoticons and marks, which belong to the sentence before them."""
_CORE = re.compile(r"(.*[가-힣])((?:[ㄱ-ㅣ]|[^\w,])*)")
_QUOTING = re.compile(r"(?:이?라[고는며]|고|며|하[고는며면니]\w*|했다\W*|싶\w+|보[니면]\w*)$")
_SURE_ENDING = re.compile(r"(?:[다요죠까냐오]|[구군]나|[을는]래|거야|잖아|는군)$")
_LOOSE_ENDING = re.compile(
    r"(?:[았었였했겠있없][어네지니나음]|[이거]야|같[아네]|좋[아네]|싶[어네]|줘)$"
)


def _ends_unmarked(word: str, analyzer: Analyzer) -> bool:
    """An ending such as 어 may also join two clauses, so only some count."""
    match = _CORE.fullmatch(word)
    if not match or any(char in _CLOSERS for char in match[2]):
        return False
    core, has_flourish = match[1], bool(match[2])
    if not (has_flourish or _SURE_ENDING.search(core) or _LOOSE_ENDING.search(core)):
        return False
    tags = analyzer.lexicon.model.morphemes.get(core, ())
    is_word = any(tag[0] in "NM" for tag in tags)  # As 바다 "sea" is, and 보다 "more".
    if is_word or core.endswith("니까") and not _is_formal(core):
        return has_flourish
    last = analyzer.best(core + ".")[-1].morphemes[-2]
    return last.tag in ("EF", "ETN") or last.tag == "JX" and last.form == "요"


def _is_formal(core: str) -> bool:
    """합니까 asks, where 하니까 gives a reason."""
    return len(core) > 2 and (ord(core[-3]) - ord("가")) % 28 == 17


def _sentences_of(line: str, analyzer: Analyzer) -> Iterator[str]:
    found = list(_WORD.finditer(line))
    words = [compose(match[0])[0] for match in found]
    first, is_over = 0, False
    for number, (word, following) in enumerate(zip(words, [*words[1:], ""], strict=False)):
        if not (is_over and _TRAILING.fullmatch(word)):
            is_marked = bool(_MARKED.search(word)) and not _ABBREVIATED.fullmatch(word)
            is_over = is_marked or _ends_unmarked(word, analyzer)
        is_quoted = _QUOTING.match(following) and not word.endswith(".")
        if not following or is_over and not (is_quoted or _TRAILING.fullmatch(following)):
            yield line[found[first].start() : found[number].end()]
            first, is_over = number + 1, False


def sentences(text: str, analyzer: Analyzer) -> list[str]:
    return [each for line in text.splitlines() for each in _sentences_of(line, analyzer)]
