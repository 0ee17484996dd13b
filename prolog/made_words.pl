:- module(pygram_made_words,
          [ made_words/4,               % +Module, +Word, +Goals, -Found
            backwards/2                 % +Module, +Goal
          ]).
:- use_module(library(when), [when/2]).
:- use_module(search, [limited/3]).
:- use_module(topdown, [enter_grammar/2]).

/** <module> Finds the words that goals make, by running the goals with the word left open

In `[W], {atom_concat(Stem, s, W), noun(Stem)}` the first goal cannot run until the second has. So a
goal that lacks an argument waits for it.
*/

%!  backwards(+Module, +Goal) is nondet.
%
%   The solutions of Goal, where any part that raises an instantiation error is put off until one of
%   its variables is bound. Cuts in the clauses that this looks into are ignored.

backwards(Module, (First, Second)) :-
    !,
    backwards(Module, First),
    backwards(Module, Second).
backwards(Module, Goal) :-
    catch(Module:Goal, error(Formal, _), ( Formal == instantiation_error, Lacks = true )),
    (   Lacks == true -> in_parts(Module, Goal) ; true ).

in_parts(Module, Goal) :-
    (   ( Goal = (Left ; Right) ; Goal = (Left | Right) )
    ->  ( backwards(Module, Left) ; backwards(Module, Right) )
    ;   Goal = (If -> Then)
    ->  backwards(Module, (If, Then))
    ;   Goal = Other:Plain, atom(Other)
    ->  backwards(Other, Plain)
    ;   predicate_property(Module:Goal, implementation_module(Home)),
        sub_atom(Home, 0, _, _, pygram_program),
        \+ predicate_property(Module:Goal, tabled)
    ->  catch(clause(Home:Goal, Body), error(_, _), fail),
        backwards(Home, Body)
    ;   term_variables(Goal, [Variable|Variables]),
        foldl(or_bound, Variables, nonvar(Variable), Condition),
        when(Condition, pygram_made_words:backwards(Module, Goal))
    ).

or_bound(Variable, Condition, ( Condition ; nonvar(Variable) )).

%!  made_words(+Module, +Word, +Goals, -Found) is det.
%
%   Found is found(Words, IsAll): the values of Word that Goals give, and whether there can be no
%   other. Goals that fail for an open word may be tests that many words pass.

made_words(Module, Word, Goals, found(Words, IsAll)) :-
    enter_grammar(Module, []),
    Most = 20 000,
    All = findall(Plain, limit(Most, ( backwards(Module, Goals), copy_term_nat(Word, Plain) )), Found),
    (   catch(with_output_to(string(_), limited(All, 5 000 000, How)), error(_, _), fail),
        How \== inference_limit_exceeded
    ->  include(ground, Found, Ground),
        sort(Ground, Words),
        (   Found == Ground, Found \== [], \+ length(Found, Most) -> IsAll = true ; IsAll = false )
    ;   Words = [], IsAll = false
    ).
