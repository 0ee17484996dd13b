% pygram: start(s(T))
% pygram: inline([animal])
:- op(700, xfx, does).
s(NP does VP) --> np(N, NP), vp(N, VP).
s(and(A, B)) --> s(A), [','], s(B).
np(N, W) --> animal(N, W).
np(N, near(A, B)) --> np(N, A), pp(B).   % pygram: weight(0.2)
vp(plural, nap) --> [nap].
vp(plural, see(NP)) --> [see], np(_, NP).
vp(N, near(A, B)) --> vp(N, A), pp(B).   % pygram: weight(0.7)
pp(NP) --> [near], np(_, NP).
animal(N, W) --> [W], {animal(W, N)}.
animal(cats, plural).
animal(dogs, plural).
animal(rex, singular).
