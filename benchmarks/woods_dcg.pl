% The bundled `woods` network as a DCG. The benchmark adds the network's own lexicon.
% A Gap argument pair carries the held wh-phrase: gap(NP) until it is used, then none.

s([s, dcl, Subj, Aux, VP]) --> np(Number, NP, none, none), predicate(Number, NP, Subj, Aux, VP).
s([s, q, Subj, Aux, VP]) --> inverted(Subj, Aux, VP, none).
s([s, q, Subj, Aux, VP]) --> cat(wh, W, _), predicate(singular, [np, [wh, W]], Subj, Aux, VP).
s([s, q, Subj, Aux, VP]) --> cat(wh, W, _), inverted(Subj, Aux, VP, gap([np, [wh, W]])).

predicate(Number, Subj, Subj, [], VP) -->
    cat(v, V, [form=finite, number=Number, objects=Objects]),
    complements(Objects, V, VP, none).
predicate(Number, NP, Subj, Aux, VP) -->
    cat(aux, Aux, [number=Number, takes=Form]),
    after_auxiliary(Form, NP, Subj, VP, none).

inverted(Subj, Aux, VP, Gap) -->
    cat(aux, Aux, [number=Number, takes=Form]),
    np(Number, NP, Gap, Left),
    after_auxiliary(Form, NP, Subj, VP, Left).

after_auxiliary(Form, Subj, Subj, VP, Gap) -->
    cat(v, V, [form=Form, objects=Objects]),
    complements(Objects, V, VP, Gap).
after_auxiliary(passive, Object, Subj, [vp, [v, V], Object|PPs], Gap) -->
    cat(v, V, [form=participle, objects=1]),
    pps(PPs, More, Gap, Left),
    agent(Subj, More, Left).

agent([np, [pro, someone]], [], none) --> [].
agent(Subj, PPs, Gap) --> [by], np_or_gap(Subj, Gap, Left), pps(PPs, [], Left, none).

complements(0, V, [vp, [v, V]|PPs], Gap) --> pps(PPs, [], Gap, none).
complements(1, V, [vp, [v, V], NP|PPs], Gap) --> np_or_gap(NP, Gap, Left), pps(PPs, [], Left, none).

np_or_gap(NP, Gap, Left) --> np(_, NP, Gap, Left).
np_or_gap(NP, gap(NP), none) --> [].

np(Number, [np, [det, D]|Parts], Gap, Left) -->
    cat(det, D, [number=Number]),
    nominal(Number, Parts, Gap, Left).
np(plural, [np|Parts], Gap, Left) --> nominal(plural, Parts, Gap, Left).
np(singular, [np, [npr, Name]], Gap, Gap) --> cat(npr, Name, _).

nominal(Number, [[adj, A]|Parts], Gap, Left) --> cat(adj, A, _), nominal(Number, Parts, Gap, Left).
nominal(Number, [[n, N]|PPs], Gap, Left) --> cat(n, N, [number=Number]), pps(PPs, [], Gap, Left).

pps(Tail, Tail, Gap, Gap) --> [].
pps([[pp, [prep, P], NP]|PPs], Tail, Gap, Left) -->
    cat(prep, P, _),
    np_or_gap(NP, Gap, Middle),
    pps(PPs, Tail, Middle, Left).

cat(Category, Word, Features) --> [Word], {word(Word, Category, Features)}.
