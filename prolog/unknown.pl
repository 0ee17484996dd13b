:- module(pygram_unknown,
          [ unknown/1,                  % ?Term
            solve/3,                    % +Goal, +Waiting0, -Waiting
            assume/1,                   % +Waiting
            stored/2,                   % +Term, -Stored
            restore/1,                  % +Constraints
            tests_on/2                  % +Term, -Names
          ]).

/** <module> Runs a grammar's goals on words that have not been typed yet

An _unknown_ variable will have a value in a real parse. A goal that can list its solutions, such
as a lookup, runs on it and so finds the words. Any other goal waits in case a later one finds them,
and in the end is assumed to hold. The attribute of an unknown variable lists the tests that it has
been assumed to pass.
*/

%!  unknown(?Term) is det.
%
%   Mark each variable of Term as unknown.

unknown(Term) :-
    term_variables(Term, Variables),
    maplist(add_tests([]), Variables).

add_tests(Tests, Variable) :-
    (   get_attr(Variable, pygram_unknown, Old) -> true ; Old = [] ),
    append(Old, Tests, All),
    put_attr(Variable, pygram_unknown, All).

attr_unify_hook(Tests, Value) :-
    (   var(Value)
    ->  add_tests(Tests, Value)
    ;   unknown(Value),
        forall(( ground(Value), member(Test, Tests) ), passes(Test, Value))
    ).

passes(Test, Value) :-
    mapsubterms(filled(Value), Test, Goal),
    run(Goal).

filled(Value, '$tested', Value).

attribute_goals(Variable) -->
    { get_attr(Variable, pygram_unknown, Tests), sort(Tests, Sorted) },
    [ pygram_unknown:add_tests(Sorted, Variable) ].

has_unknown(Term) :-
    term_variables(Term, Variables),
    member(Variable, Variables),
    get_attr(Variable, pygram_unknown, _),
    !.

%!  stored(+Term, -Stored) is det.
%!  restore(+Constraints) is semidet.
%
%   Stored is Plain-Constraints, which has no attributed variable.

stored(Term, Plain-Constraints) :-
    copy_term(Term, Plain, Constraints).

restore(Constraints) :-
    b_getval(pygram_module, Module),
    maplist(call_in(Module), Constraints).

call_in(Module, Goal) :- call(Module:Goal).

%!  tests_on(+Term, -Names) is det.
%
%   Names has the name of each test that the unknown variable Term is assumed to pass.

tests_on(Term, Names) :-
    findall(Name, ( get_attr(Term, pygram_unknown, Tests), member(_:Test, Tests), functor(Test, Name, _) ),
            Names).

%!  assume(+Waiting) is det.
%
%   Take the goals that still wait to hold. One with a single variable runs if that gets a value.

assume([]).
assume([Goal|Goals]) :-
    (   term_variables(Goal, [Only])
    ->  copy_term_nat(Only-Goal, '$tested'-Test),
        add_tests([Test], Only)
    ;   unknown(Goal)
    ),
    assume(Goals).

%!  solve(+Goal, +Waiting0, -Waiting) is nondet.
%
%   Run as much of Goal as can be run. Waiting0 and Waiting list the goals that wait, before and
%   after.

solve(Goal, Waiting0, Waiting) :-
    b_getval(pygram_module, Module),
    goal(Goal, Module, 6, Waiting0, Waiting1),
    wake(Waiting1, Waiting).

% Run each waiting goal that has become ready.
wake(Waiting0, Waiting) :-
    (   select(Module:Goal, Waiting0, Others), is_ready(Goal, Module)
    ->  run(Module:Goal),
        wake(Others, Waiting)
    ;   Waiting = Waiting0
    ).

% What waits may bind any of its variables, so they all count as unknown.
wait(Goal, Waiting, [Goal|Waiting]) :-
    unknown(Goal).

run(Goal) :-
    catch(Goal, error(_, _), fail).

% A meta-interpreter, which looks into the grammar's own clauses down to Depth levels.
goal(Goal, Module, _, Waiting, Waiting) :-
    \+ has_unknown(Goal),
    !,
    run(Module:Goal).
goal(Goal, _, _, Waiting, Waiting) :- var(Goal), !.
goal(Module:Goal, _, Depth, Waiting0, Waiting) :-
    atom(Module),
    !,
    goal(Goal, Module, Depth, Waiting0, Waiting).
goal((First, Second), Module, Depth, Waiting0, Waiting) :-
    !,
    goal(First, Module, Depth, Waiting0, Waiting1),
    goal(Second, Module, Depth, Waiting1, Waiting).
goal((If -> Then ; Else), Module, Depth, Waiting0, Waiting) :-
    !,
    goal((If, Then ; \+ If, Else), Module, Depth, Waiting0, Waiting).
goal((If -> Then), Module, Depth, Waiting0, Waiting) :-
    !,
    goal((If, Then), Module, Depth, Waiting0, Waiting).
goal((Either ; Or), Module, Depth, Waiting0, Waiting) :-
    !,
    member(Branch, [Either, Or]),
    goal(Branch, Module, Depth, Waiting0, Waiting).
goal(once(Goal), Module, Depth, Waiting0, Waiting) :-
    !,
    goal(Goal, Module, Depth, Waiting0, Waiting).
goal(memberchk(Item, List), _, _, Waiting, Waiting) :-
    is_list(List),
    !,
    member(Item, List).
% A function that gives no row for None may only be unable to list its words.
goal(call_python(Function, Arguments), pygram_python, _, Waiting0, Waiting) :-
    !,
    Call = pygram_python:call_python(Function, Arguments),
    (   limit(100 000, run(Call)) *-> Waiting = Waiting0 ; wait(Call, Waiting0, Waiting) ).
goal(Goal, Module, Depth, Waiting0, Waiting) :-
    (   is_ready(Goal, Module)
    ->  run(Module:Goal),
        Waiting = Waiting0
    ;   Depth > 0,
        predicate_property(Module:Goal, implementation_module(Home)),
        pygram_modules:private_module(_, _, Home),
        predicate_property(Module:Goal, number_of_clauses(_)),
        \+ predicate_property(Module:Goal, tabled)
    ->  Less is Depth - 1,
        clause(Home:Goal, Body),
        goal(Body, Home, Less, Waiting0, Waiting)
    ;   wait(Module:Goal, Waiting0, Waiting)
    ).

% Whether Goal gives all the solutions that it could have once its unknown variables have values.
is_ready(Goal, Module) :-
    (   \+ has_unknown(Goal) -> true
    ;   predicate_property(Module:Goal, number_of_rules(0)), \+ predicate_property(Module:Goal, foreign) -> true
    ;   inputs(Goal, Inputs), ground(Inputs) -> true
    ;   Goal = member(_, List) -> is_list(List)
    ;   Goal = between(Low, High, _), integer(Low), integer(High), High - Low =< 1000
    ).

% A built-in gives all its solutions once Inputs is ground.
inputs(_ = _, []).
inputs(dif(_, _), []).
inputs(_ is Value, Value).
inputs(atom_concat(Front, Back, Whole), Inputs) :- ( Inputs = Front-Back ; Inputs = Whole ).
inputs(append(Front, Back, Whole), Inputs) :- ( Inputs = Front-Back ; Inputs = Whole ).
inputs(atomic_list_concat(Parts, _), Parts).
inputs(Goal, Input) :-
    Goal =.. [Name, First, Second],
    (   memberchk(Name, [succ, atom_chars, atom_codes, atom_string, char_code, number_codes, =..])
    ->  ( Input = First ; Input = Second )
    ;   memberchk(Name, [atom_length, atom_number, downcase_atom, upcase_atom, length]),
        Input = First
    ).
