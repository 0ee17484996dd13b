:- module(pygram_bup,
          [ parse/5,                    % +Modules, +Start, +Input, +Window, -Result
            lattice_word/3              % ?Word, +From, -To
          ]).
:- use_module(topdown, [collect/4, enter_grammar/2]).

/** <module> Queries a grammar's BUP translation
*/

%!  parse(+Modules, +Start, +Input, +Window, -Result) is det.
%
%   Modules is modules(Grammar, Translation). Input is a list of sentences, or a term lattice(...)
%   that lists Word-To for the edges leaving each position. Result is as for pygram_topdown:parse/5.

parse(modules(Grammar, Translation), Start, Input, Window, Result) :-
    enter_grammar(Grammar, []),
    Start =.. [Category|Own],
    append(Own, [Tree], Arguments),
    collect(parse(Start, [Tree]),
            ( ends(Input, First, Last), Translation:goal(Category, Arguments, First, Last) ),
            Window, Result).

ends(Sentences, Words, []) :-
    is_list(Sentences),
    !,
    member(Words, Sentences).
ends(Lattice, 0, Last) :-
    b_setval(pygram_lattice, Lattice),
    functor(Lattice, _, Count),
    Last is Count - 1.

%!  lattice_word(?Word, +From, -To) is nondet.

lattice_word(Word, From, To) :-
    b_getval(pygram_lattice, Lattice),
    Index is From + 1,
    arg(Index, Lattice, Edges),
    member(Word-To, Edges).
