% Questions about the solar system, in the tradition of Warren and Pereira's CHAT-80. A question
% becomes a logical form, and answer/2 looks that up in the facts at the end.

% pygram: start(question(Form))

% The table lets plain Prolog run the left-recursive rule for nominal//3.
:- table nominal//3.

question(Form) --> query(Form), ([] | ['?']).

query(which(X, and(Kind, Claim))) --> [which], nominal(N, X, Kind), verb_phrase(N, X, Claim).
query(which(X, Claim)) --> [who], verb_phrase(singular, X, Claim).
query(how_many(X, and(Kind, Claim))) -->
    [how, many], nominal(plural, X, Kind), verb_phrase(plural, X, Claim).
query(whether(Form)) --> do(N), noun_phrase(N, X, Claim, Form), action(plural, X, Claim).
query(whether(Form)) --> be(N), noun_phrase(N, X, Claim, Form), predicate(X, Claim).

% A noun phrase is given a Claim about X, and makes a Form in which X is quantified.
noun_phrase(singular, X, Claim, Claim) --> name(X).
noun_phrase(N, X, Claim, Form) --> determiner(N, X, Kind, Claim, Form), nominal(N, X, Kind).

determiner(singular, X, Kind, Claim, some(X, and(Kind, Claim))) --> [a] | [an].
determiner(_, X, Kind, Claim, some(X, and(Kind, Claim))) --> [some] | [any].
determiner(singular, X, Kind, Claim, every(X, Kind, Claim)) --> [every].
determiner(_, X, Kind, Claim, not(some(X, and(Kind, Claim)))) --> [no].

% "moon", "moon of mars", "moon of mars that hall discovered"
nominal(N, X, Kind) --> noun(N, X, Kind).
nominal(N, X, and(Kind, More)) --> nominal(N, X, Kind), modifier(N, X, More).

modifier(_, X, Form) --> [of], noun_phrase(_, Y, orbits(X, Y), Form).
modifier(N, X, Form) --> [that], verb_phrase(N, X, Form).
modifier(_, X, Form) --> [that], noun_phrase(N, Y, Claim, Form), verb(N, Y, X, Claim).

verb_phrase(N, X, Form) --> action(N, X, Form).
verb_phrase(N, X, Form) --> be(N), predicate(X, Form).

action(N, X, Form) --> verb(N, X, Y, Claim), noun_phrase(_, Y, Claim, Form).

predicate(X, Form) --> [larger, than], noun_phrase(_, Y, larger(X, Y), Form).
predicate(X, Form) --> [smaller, than], noun_phrase(_, Y, larger(Y, X), Form).
predicate(X, Kind) --> [a], nominal(singular, X, Kind).

% ---- Words -------------------------------------------------------------------

noun(singular, X, planet(X)) --> [planet].
noun(plural, X, planet(X)) --> [planets].
noun(singular, X, moon(X)) --> [moon].
noun(plural, X, moon(X)) --> [moons].

verb(singular, X, Y, orbits(X, Y)) --> [orbits].
verb(plural, X, Y, orbits(X, Y)) --> [orbit].
verb(singular, X, Y, orbits(Y, X)) --> [has].
verb(plural, X, Y, orbits(Y, X)) --> [have].
verb(_, X, Y, discovered(X, Y)) --> [discovered] | [discover].

be(singular) --> [is].
be(plural) --> [are].
do(singular) --> [does].
do(plural) --> [do].
do(_) --> [did].

name(X) --> [X], {body(X, _, _)}.
name(X) --> [X], {astronomer(X)}.

% ---- Answers -----------------------------------------------------------------

answer(which(X, Form), Things) :- findall(X, holds(Form), All), sort(All, Things).
answer(how_many(X, Form), Number) :- answer(which(X, Form), Things), length(Things, Number).
answer(whether(Form), Answer) :- ( holds(Form) -> Answer = yes ; Answer = no ).

holds(and(First, Second)) :- holds(First), holds(Second).
holds(some(_, Form)) :- holds(Form).
holds(every(X, Kind, Claim)) :- holds(not(some(X, and(Kind, not(Claim))))).
holds(not(Form)) :- free_variables_of(Form, Free), maplist(thing, Free), \+ holds(Form).
holds(planet(X)) :- body(X, sun, _).
holds(moon(X)) :- body(X, Planet, _), Planet \== sun.
holds(orbits(X, Y)) :- body(X, Y, _).
holds(larger(X, Y)) :- body(X, _, Greater), body(Y, _, Less), Greater > Less.
holds(discovered(X, Y)) :- discovered(X, Y).

% Negation can only test, so what a form leaves unquantified must be given a value first.
free_variables_of(Form, Free) :-
    term_variables(Form, All),
    exclude(is_quantified_in(Form), All, Free).

is_quantified_in(Form, X) :-
    sub_term(Part, Form),
    nonvar(Part),
    ( Part = some(Y, _) ; Part = every(Y, _, _) ),
    Y == X.

thing(X) :- body(X, _, _).
thing(X) :- astronomer(X).

% body(Name, WhatItOrbits, MeanDiameterInKilometres). Only a few of the moons are here.
body(mercury, sun, 4879).
body(venus, sun, 12104).
body(earth, sun, 12742).
body(mars, sun, 6779).
body(jupiter, sun, 139822).
body(saturn, sun, 116464).
body(uranus, sun, 50724).
body(neptune, sun, 49244).
body(luna, earth, 3475).
body(phobos, mars, 22).
body(deimos, mars, 12).
body(io, jupiter, 3643).
body(europa, jupiter, 3122).
body(ganymede, jupiter, 5268).
body(callisto, jupiter, 4821).
body(titan, saturn, 5150).
body(rhea, saturn, 1527).
body(titania, uranus, 1577).
body(oberon, uranus, 1523).
body(triton, neptune, 2707).

astronomer(galileo).
astronomer(huygens).
astronomer(cassini).
astronomer(herschel).
astronomer(lassell).
astronomer(hall).

discovered(galileo, io).
discovered(galileo, europa).
discovered(galileo, ganymede).
discovered(galileo, callisto).
discovered(huygens, titan).
discovered(cassini, rhea).
discovered(herschel, uranus).
discovered(herschel, titania).
discovered(herschel, oberon).
discovered(lassell, triton).
discovered(hall, phobos).
discovered(hall, deimos).
