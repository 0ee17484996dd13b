"""Korean in Universal Dependencies: its words, its parts of speech, and the parser for it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from pygram import korean
from pygram.dependency.parser import BUNDLED, Parser, load
from pygram.errors import InputError
from pygram.text.treebanks import Sentence, Word

BUNDLED_UD = BUNDLED.with_name("korean-ud.model")
_MARKS = frozenset({"SF", "SP", "SS", "SE", "SO"})
_CATEGORIES = {
    "PROPN": "NNP", "PRON": "NP", "NUM": "NR SN", "VERB": "VV VX XSV VCP", "ADJ": "VA XSA VCN",
    "DET": "MMA MMD MMN", "ADV": "MAG JKB", "CCONJ": "MAJ", "INTJ": "IC", "SYM": "SW",
}  # fmt: skip
_CATEGORY_OF = {tag: name for name, tags in _CATEGORIES.items() for tag in tags.split()}
_RELATION = re.compile(
    "(?:acl|advcl|advmod|amod|appos|aux|case|cc|ccomp|clf|compound|conj|cop|csubj|dep|det|discourse"
    "|dislocated|expl|fixed|flat|goeswith|iobj|list|mark|nmod|nsubj|nummod|obj|obl|orphan|parataxis"
    "|punct|reparandum|root|vocative|xcomp)(?::[a-z]+)?"
)
_UNSEEN = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u200b\ufeff]+")


def category_of(tags: list[str]) -> str:
    """The Universal POS tag, as UD Korean-GSD gives it: there, 학교에 "at school" is an ADV."""
    if tags[0] in _MARKS or tags[0][0] == "J":
        return "ADP" if tags[0][0] == "J" else "PUNCT"
    if "JKB" in tags and "VCP" not in tags and tags[-1] != "JKG":
        return "ADV"
    predicates = [tag for tag in tags if _CATEGORY_OF.get(tag) in ("VERB", "ADJ")]
    if predicates and "ETN" not in tags:
        return _CATEGORY_OF[predicates[0]]
    is_alone = not predicates and all(tag[0] == "J" or tag == "XSN" for tag in tags[1:])
    return _CATEGORY_OF.get(tags[0], "NOUN") if is_alone else "NOUN"


def _parts(word: korean.Word, text: str) -> Iterator[Word]:
    """A word as UD has it: each mark is a word of its own, and so is what stands between marks."""
    kinds = (m.start if m.tag in _MARKS else -1 for m in word.morphemes)
    groups = [list(group) for _, group in groupby(word.morphemes, lambda _: next(kinds))]
    starts = [word.start, *(group[0].start for group in groups[1:])]
    for group, start, end in zip(groups, starts, [*starts[1:], word.end], strict=True):
        if start < end:
            tags, lemmas = [m.tag for m in group], [m.form for m in group]
            yield Word(text[start:end], lemmas, tags, category_of(tags), joins_next=end < word.end)


def in_words(sentence: str | Sentence, name: str) -> Sentence:
    """A sentence ready for the parser. A treebank's own words stay, if they are UD's already."""
    if isinstance(sentence, Sentence) and all(word.category != "_" for word in sentence.words):
        is_named = any(re.match(r"#\s*sent_id\s*=", line) for line in sentence.comments)
        heading = [] if is_named else [f"# sent_id = {name}"]
        return replace(sentence, comments=heading + sentence.comments)
    text = sentence if isinstance(sentence, str) else sentence.text
    text = unicodedata.normalize("NFC", _UNSEEN.sub(" ", text).strip())
    words = [part for word in korean.best(text) for part in _parts(word, text)]
    return Sentence(words, comments=[f"# sent_id = {name}"])


def load_universal(path: str | None) -> Parser:
    """The parser at `path`, or the bundled one. Raises InputError if its relations are not UD's."""
    parser = load(path or BUNDLED_UD)
    if foreign := [label for label in parser.labels if not _RELATION.fullmatch(label)]:
        cause = (
            f"{path} gives relations such as {foreign[0]}, which are not Universal Dependencies'"
        )
        raise InputError(cause, hint="leave out --model, or train one on a UD treebank")
    return parser


def present_relation(relation: str, category: str) -> str:
    """The relation as UD Korean-GSD has named it since release 2.11.

    The bundled model learned from an earlier release, in which a genitive was `det:poss`, and
    nouns and verbs could be `advmod` or `mark`.
    """
    if relation == "det:poss":
        return "nmod:poss"
    if relation in ("advmod", "mark") and category in ("NOUN", "PROPN", "PRON", "NUM"):
        return "obl"
    return "advcl" if (relation, category) == ("advmod", "VERB") else relation


def tidied(tree: Sentence) -> Sentence:
    """`tree`, changed in place to UD's present relations, with `root` only on the root."""
    for word in tree.words:
        if word.head == 0 or word.relation == "root":
            word.relation = "dep" if word.head else "root"
        word.relation = present_relation(word.relation, word.category)
    return tree
