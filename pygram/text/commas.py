"""Tells the commas that separate a sentence's parts from those inside lists and numbers."""

from __future__ import annotations

from collections.abc import Sequence

from pygram.terms import Atom, Term, is_functor

_CONJUNCTIONS = frozenset({"and", "or", "&", "nor", "etc", "etc."})
_CLAUSAL = frozenset({"AUX", "SCONJ"})
_LONGEST_ITEM = 5
_KINDS = {"NOUN": "thing", "PROPN": "thing", "NUM": "thing", "X": "thing", "ADJ": "quality"}
_PRONOUNS = frozenset({"i", "you", "he", "she", "it", "we", "they", "who", "which"})


def word_and_tag(token: Term) -> tuple[str, str]:
    """The lower-case word and the tag of a `Word/Tag` token. A plain word has an empty tag."""
    word, tag = token.args if is_functor(token, "/", 2) else (token, Atom(""))
    return str(getattr(word, "name", word)).lower(), str(getattr(tag, "name", ""))


def is_comma(token: Term) -> bool:
    return (token.args[0] if is_functor(token, "/", 2) else token) == Atom(",")


def _is_number(word: str) -> bool:
    return word.replace(".", "", 1).isdecimal()


def _is_item(words: Sequence[tuple[str, str]], kind: str | None) -> bool:
    """Whether `words` are short, hold no clause, and end like the item before them."""
    if not 0 < len(words) <= _LONGEST_ITEM or any(
        t in _CLAUSAL or w in _PRONOUNS for w, t in words
    ):
        return False
    tags = [tag for _, tag in words]
    return (
        not tags[0] or "VERB" not in tags[1:] and tags[0] != "ADP" and _KINDS.get(tags[-1]) == kind
    )


def _begins_item(words: Sequence[tuple[str, str]], kind: str | None) -> bool:
    """Whether `words` begin with a last item, and not with a clause."""
    for size in range(1, min(len(words), _LONGEST_ITEM) + 1):
        following = words[size][1] if size < len(words) else ""
        if _is_item(words[:size], kind) and following not in ("VERB", "AUX", "NOUN", "PROPN"):
            return True
    return False


def comma_kinds(tokens: Sequence[Term]) -> dict[int, str]:
    """For the place of each comma: `separator`, `list` or `number`. Tags help, if any.

    The commas are judged from right to left, since a list shows itself at its end: in "apples,
    pears, figs and plums" the second comma is a list's because of "and", and the first because of
    the second.
    """
    words = list(map(word_and_tag, tokens))
    commas = [place for place, token in enumerate(tokens) if is_comma(token)]
    kinds = dict.fromkeys(commas, "separator")
    for place, next_comma in reversed(list(zip(commas, [*commas[1:], len(words)], strict=False))):
        after = words[place + 1 : next_comma]
        if place == 0 or not after or place - 1 in kinds:
            continue
        word, tag = words[place - 1]
        kind = _KINDS.get(tag)
        and_at = next((n for n, (w, _) in enumerate(after) if w in _CONJUNCTIONS), None)
        closing = [w for w, _ in words[next_comma + 1 : next_comma + 2] if w in _CONJUNCTIONS]
        if _is_number(word) and _is_number(after[0][0]):
            kinds[place] = "number"
        elif tag == "ADJ" == after[0][1] or tag and kind is None:
            kinds[place] = "list" if kind else "separator"
        elif and_at and _is_item(after[:and_at], kind) and _begins_item(after[and_at + 1 :], kind):
            kinds[place] = "list"  # apples, pears and figs
        elif _is_item(after, kind) and kinds.get(next_comma) == "list":
            kinds[place] = "list"
        elif _is_item(after, kind) and closing:  # apples, pears, and figs
            last = words[next_comma + 2 :]
            if closing[0].startswith("etc") or _begins_item(last, kind):
                kinds[place] = kinds[next_comma] = "list"
    return kinds
