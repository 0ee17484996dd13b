% The grammar of Lee and Lee, "Multi-path LR parsing for nonsegmental words using one-pass
% strategy", over Korean segments. The text may lack its spaces.
% A segment is np(Form, Features), v(Root, Features), or a(Form) for an adverb.

% pygram: start(s(T))
% pygram: tokenizer(segments)

s(s(XP, S)) --> xp(XP), s(S).
s(v(Root, Features)) --> [v(Root, Features)].

xp(xp(S, XP)) --> s(S), xp(XP).
xp(np(Form, Features)) --> [np(Form, Features)].
xp(a(Form)) --> [a(Form)].
