% Where does a prepositional phrase attach? This grammar is left-recursive and ambiguous: with
% n such phrases after the object, the number of parses is the Catalan number C(n + 1).

% pygram: start(s(T))

s(s(NP, VP)) --> np(NP), vp(VP).

np(np(Pronoun)) --> pronoun(Pronoun).
np(np(Det, Noun)) --> det(Det), noun(Noun).
np(np(NP, PP)) --> np(NP), pp(PP).

vp(vp(Verb, NP)) --> verb(Verb), np(NP).
vp(vp(VP, PP)) --> vp(VP), pp(PP).

pp(pp(Prep, NP)) --> prep(Prep), np(NP).

pronoun(pro(i)) --> [i].
pronoun(pro(we)) --> [we].
det(det(a)) --> [a].
det(det(the)) --> [the].
noun(n(dog)) --> [dog].
noun(n(hill)) --> [hill].
noun(n(man)) --> [man].
noun(n(park)) --> [park].
noun(n(telescope)) --> [telescope].
noun(n(woman)) --> [woman].
verb(v(saw)) --> [saw].
verb(v(walked)) --> [walked].
prep(p(in)) --> [in].
prep(p(near)) --> [near].
prep(p(on)) --> [on].
prep(p(with)) --> [with].
