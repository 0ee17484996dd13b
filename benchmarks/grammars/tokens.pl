% A list of words, kept as it is read.
words([]) --> [].
words([Word|More]) --> [Word], {is_word(Word)}, words(More).

is_word(alpha).
is_word(beta).
is_word(gamma).
