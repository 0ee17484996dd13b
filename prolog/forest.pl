:- module(pygram_forest,
          [ with_forest/3,              % -Store, :Fill, -Forest
            new_node/5,                 % +Store, +Key, +Production, +Path, -Node
            add_root/1,                 % +Path
            forest_so_far/2,            % +Store, -Forest
            production_of/2,            % +Node, -Production
            next_number/2               % +Store, -Number
          ]).
:- use_module(bridge, [encode/2]).

/** <module> A packed forest, as the chart and the ATN interpreter build it

A node is a number. A derivation of a node has a _path_, which lists what it matched, last
first: the numbers of other nodes, and any other terms as events.
*/

:- set_prolog_flag(optimise, true).
:- meta_predicate with_forest(-, 0, -).
:- thread_local derivation/3.           % Node, Production, Path

%!  with_forest(-Store, :Fill, -Forest) is det.
%
%   Run Fill to exhaustion. Forest then lists encoded pages, which have d(Node, Production,
%   Event...) for each derivation of each node below the root, node 0. Production may be -1.

with_forest(Store, Fill, Forest) :-
    Store = store(Nodes, _),
    setup_call_cleanup(
        ( trie_new(Nodes), nb_setarg(2, Store, 0) ),
        ( forall(Fill, true), forest_so_far(Store, Forest) ),
        ( trie_destroy(Nodes), retractall(derivation(_, _, _)) )).

%!  next_number(+Store, -Number) is det.
%
%   Number has not been given out by Store before.

next_number(Store, Number) :-
    arg(2, Store, Last),
    Number is Last + 1,
    nb_setarg(2, Store, Number).

%!  new_node(+Store, +Key, +Production, +Path, -Node) is semidet.
%
%   Record a derivation of the node that the variants of Key share. True only for the first.

new_node(Store, Key, Production, Path, Node) :-
    variant_sha1(Key, Hash),
    arg(1, Store, Nodes),
    (   trie_lookup(Nodes, Hash, Known)
    ->  assertz(derivation(Known, Production, Path)),
        fail
    ;   next_number(Store, Node),
        trie_insert(Nodes, Hash, Node),
        assertz(derivation(Node, Production, Path))
    ).

%!  add_root(+Path) is det.
%
%   Record a derivation of the whole input.

add_root(Path) :-
    assertz(derivation(0, -1, Path)).

%!  production_of(+Node, -Production) is semidet.
%
%   Production is that of the first derivation of Node.

production_of(Node, Production) :-
    once(derivation(Node, Production, _)).

%!  forest_so_far(+Store, -Forest) is det.
%
%   Forest is as with_forest/3 gives it, for what has been recorded until now.

forest_so_far(store(_, Last), Forest) :-
    Count is Last + 1,
    functor(Visited, visited, Count),
    derivations([0], Visited, Derivations),
    pages(Derivations, Forest).

% Each page is encoded by itself, so that the work of encoding a huge forest never piles up.
pages([], []) :- !.
pages(Derivations, [Page|Pages]) :-
    first_derivations(5000, Derivations, First, Rest),
    compound_name_arguments(Term, page, First),
    encode(Term, Page),
    pages(Rest, Pages).

first_derivations(Count, Derivations, First, Rest) :-
    (   Count > 0, Derivations = [Derivation|More]
    ->  First = [Derivation|Others],
        Left is Count - 1,
        first_derivations(Left, More, Others, Rest)
    ;   First = [], Rest = Derivations
    ).

% Collect the derivations of the nodes that are pending, depth first and each node once.
derivations([], _, []).
derivations([Node|Pending], Visited, Derivations) :-
    (   integer(Node),
        Index is Node + 1,
        arg(Index, Visited, Mark),
        var(Mark)
    ->  Mark = visited,
        findall(Production-Path, derivation(Node, Production, Path), Found),
        describe(Found, Node, Derivations, More, Pending, Next),
        derivations(Next, Visited, More)
    ;   derivations(Pending, Visited, Derivations)
    ).

describe([], _, Tail, Tail, Pending, Pending).
describe([Production-Path|Found], Node, [Derivation|Derivations], Tail, Pending, Next) :-
    Derivation =.. [d, Node, Production|Path],
    append(Path, Pending, Longer),
    describe(Found, Node, Derivations, Tail, Longer, Next).
