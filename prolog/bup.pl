:- module(pygram_bup,
          [ ends/3,                     % +Input, -First, -Last
            lattice_word/3              % ?Word, +From, -To
          ]).
:- use_module(search, [sentence/2]).

/** <module> The input of a BUP translation: a list of words, or positions in a lattice
*/

%!  ends(+Input, -First, -Last) is multi.
%
%   Input is as for sentence/2, or a term lattice(...) that lists Word-To for the edges leaving
%   each position.

ends(Input, First, Last) :-
    (   functor(Input, lattice, Count)
    ->  b_setval(pygram_lattice, Input),
        First = 0,
        Last is Count - 1
    ;   sentence(Input, First),
        Last = []
    ).

%!  lattice_word(?Word, +From, -To) is nondet.
%
%   An edge of the lattice that ends/3 was given has Word, and leads from From to To.

lattice_word(Word, From, To) :-
    b_getval(pygram_lattice, Lattice),
    Index is From + 1,
    arg(Index, Lattice, Edges),
    member(Word-To, Edges).
