:- module(pygram_bup,
          [ parse/5                     % +Modules, +Start, +Sentences, +Window, -Result
          ]).
:- use_module(topdown, [collect/4, enter_grammar/2]).

/** <module> Queries a grammar's BUP translation
*/

%!  parse(+Modules, +Start, +Sentences, +Window, -Result) is det.
%
%   Modules is modules(Grammar, Translation). Result is as for pygram_topdown:parse/5.

parse(modules(Grammar, Translation), Start, Sentences, Window, Result) :-
    enter_grammar(Grammar, raise),
    Start =.. [Category|Own],
    append(Own, [Tree], Arguments),
    collect(parse(Start, [Tree]),
            ( member(Words, Sentences), Translation:goal(Category, Arguments, Words, []) ),
            Window, Result).
