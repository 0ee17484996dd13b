"""Makes a Universal Dependencies tree head-final, as Korean treebanks are by tradition."""

from __future__ import annotations

from dataclasses import replace

from pygram.text.treebanks import Sentence


def to_head_final(sentence: Sentence) -> Sentence:
    """Make a tree head-final: every word's head comes after it.

    A head and its dependents on the right become a chain, whose last word takes its place. Each
    link keeps the relation of the word that it leads to. Dependents on the left stay where they
    are, so the arguments of 먹고 있다 "is eating" remain with 먹고, as in KLUE.

    Args:
        sentence: A sentence whose words have heads. It is not changed.

    Returns:
        A copy with the new heads and relations.

    Example:
        >>> from pygram.dependency import Sentence, Word
        >>> eating = Sentence([Word("먹고", head=0), Word("있다", head=1)])
        >>> [word.head for word in to_head_final(eating).words]
        [2, 0]
    """
    words = [replace(word) for word in sentence.words]
    for _ in range(len(words)):  # Only a tree that is not projective needs a second pass.
        on_right: dict[int, list[int]] = {}
        for number, word in enumerate(words, 1):
            if word.head and word.head < number:
                on_right.setdefault(word.head, []).append(number)
        if not on_right:
            break
        stands_for = {number: number for number in range(1, len(words) + 1)}
        for head in sorted(on_right, reverse=True):
            current = head
            for following in (stands_for[dependent] for dependent in on_right[head]):
                here, there = words[current - 1], words[following - 1]
                there.head, here.head = here.head, following
                there.relation, here.relation = here.relation, there.relation
                current = following
            stands_for[head] = current
    return replace(sentence, words=words)
