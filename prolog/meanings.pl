% ---- Computing meanings ------------------------------------------------------
%
% logic(Expression) is a lambda expression. In it, X^Body abstracts, @(Function, Argument) applies,
% and variables are atoms such as x and 'P'. The other values are tuple(Items) and set(Items),
% which concat(Parts) and union(Parts) join.

%!  reduce(+Written, -Value) is det.
%
%   Value is Written with all its applications and joins carried out.

reduce(Written, Value) :-
    (   nonvar(Written), reduced(Written, Reduced) -> Value = Reduced ; Value = Written ).

reduced(logic(Expression), logic(Normal)) :-
    findall(Name, free_name(Expression, [], Name), Taken),
    denotation(Expression, [], Denoted),
    normal_form(Denoted, Taken, Normal).
reduced(tuple(Items), tuple(Values)) :-
    maplist(reduce, Items, Values).
reduced(set(Items), set(Sorted)) :-
    maplist(reduce, Items, Values),
    sort(Values, Sorted).
reduced(concat(Parts), Value) :-
    joined_parts(Parts, concat, tuple, Value).
reduced(union(Parts), Value) :-
    joined_parts(Parts, union, set, Joined),
    (   Joined = set(_) -> reduced(Joined, Value) ; Value = Joined ).
reduced(arg(Place, Record), Part) :-
    (   var(Record) -> true ; arg(Place, Record, Part) ).

% A join waits for as long as one of its parts is unknown.
joined_parts(Parts, Join, Kind, Value) :-
    maplist(reduce, Parts, Reduced),
    spliced_parts(Reduced, Join, Flat),
    (   member(Part, Flat), var(Part)
    ->  Value =.. [Join, Flat]
    ;   spliced_parts(Flat, Kind, Items),
        Value =.. [Kind, Items]
    ).

spliced_parts([], _, []).
spliced_parts([Part|Parts], Kind, Items) :-
    (   compound(Part), Part =.. [Kind, Own] -> append(Own, More, Items) ; Items = [Part|More] ),
    spliced_parts(Parts, Kind, More).

% Beta reduction by evaluation. A binder keeps the bindings in force where it was written, and gets
% a fresh name only when the result is written out, so no variable can be captured.

denotation(Open, _, applied(Open, [])) :-
    var(Open),
    !.
denotation(logic(Closed), _, Denoted) :-
    !,
    denotation(Closed, [], Denoted).
denotation(Name, Bindings, Denoted) :-
    atomic(Name),
    !,
    (   memberchk(Name-Bound, Bindings) -> Denoted = Bound ; Denoted = applied(Name, []) ).
denotation(Term, Bindings, Denoted) :-
    Term =.. [Name|Arguments],
    (   binder_name(Name), Arguments = [Variable, Body]
    ->  Denoted = binder(Name, Variable, Body, Bindings)
    ;   memberchk(Name, [not, and, or, implies, iff, =])
    ->  maplist(denotation_in(Bindings), Arguments, Operands),
        Denoted = connective(Name, Operands)
    ;   Name \== (@), sub_atom(Name, 0, 1, _, @)
    ->  Denoted = applied(Term, [])
    ;   (   Name == (@) -> Parts = Arguments ; Parts = [Name|Arguments] ),
        maplist(denotation_in(Bindings), Parts, [Function|Values]),
        foldl(application, Values, Function, Denoted)
    ).

denotation_in(Bindings, Expression, Denoted) :-
    denotation(Expression, Bindings, Denoted).

binder_name(^).
binder_name(all).
binder_name(exists).
binder_name(iota).

application(Argument, binder(^, Variable, Body, Bindings), Denoted) :-
    !,
    denotation(Body, [Variable-Argument|Bindings], Denoted).
application(Argument, applied(Head, Before), applied(Head, After)) :-
    !,
    append(Before, [Argument], After).
application(Argument, Function, applied(whole(Function), [Argument])).

normal_form(applied(Head, Values), Taken, Normal) :-
    maplist(normal_form_among(Taken), Values, Arguments),
    (   nonvar(Head), Head = whole(Inner) -> normal_form(Inner, Taken, Function) ; Function = Head ),
    (   Arguments == [] -> Normal = Function
    ;   atom(Function), Function \== logic, Function \== (@) -> Normal =.. [Function|Arguments]
    ;   Normal =.. [@, Function|Arguments]
    ).
normal_form(connective(Name, Values), Taken, Normal) :-
    maplist(normal_form_among(Taken), Values, Operands),
    Normal =.. [Name|Operands].
normal_form(binder(Name, Variable, Body, Bindings), Taken, Normal) :-
    fresh_name(Variable, Taken, Fresh),
    denotation(Body, [Variable-applied(Fresh, [])|Bindings], Denoted),
    normal_form(Denoted, [Fresh|Taken], Inside),
    Normal =.. [Name, Fresh, Inside].

normal_form_among(Taken, Denoted, Normal) :-
    normal_form(Denoted, Taken, Normal).

free_name(Name, Bound, Name) :-
    atom(Name),
    \+ memberchk(Name, Bound).
free_name(Term, Bound, Name) :-
    compound(Term),
    Term =.. [Functor|Arguments],
    (   Functor == logic -> member(Part, Arguments), free_name(Part, [], Name)
    ;   binder_name(Functor), Arguments = [Variable, Body] -> free_name(Body, [Variable|Bound], Name)
    ;   member(Part, [Functor|Arguments]), free_name(Part, Bound, Name)
    ).

% Individuals are x, y, z, x1, x2 and so on; functions P, Q, R, P1; and events e, e1.
fresh_name(Like, Taken, Fresh) :-
    sub_atom(Like, 0, 1, _, Initial),
    (   char_type(Initial, upper) -> Usual = ['P', 'Q', 'R']
    ;   Initial == e -> Usual = [e]
    ;   Usual = [x, y, z]
    ),
    (   member(Fresh, Usual)
    ;   Usual = [Stem|_], between(1, inf, Number), atom_concat(Stem, Number, Fresh)
    ),
    \+ memberchk(Fresh, Taken),
    !.
