:- module(pygram_chart_compiler,
          [ compile_plan/3,             % +Plan, +Productions, -Done
            free_plan/2                 % +Plan, -Done
          ]).
:- use_module(chart, [awaiting/6, chart_place/2]).

/** <module> Compiles productions into the clauses that chart.pl runs

A production becomes one clause that begins it, and one that resumes it after each item that must
be awaited. So s --> np(N), vp(N) becomes, in outline:

    corner(np(N), ...) :- s is predicted here, await vp(N) and then resume with Rest.
    resume(Rest, ...)  :- complete s.

Rest holds only the variables that the head or a later item still needs, so items that differ in
nothing else can be packed.
*/

:- dynamic plan_clause/2.               % Plan, ClauseReference

%!  compile_plan(+Plan:atom, +Productions:list, -Done) is det.
%
%   A production is production(Number, Symbol, Kind, Head, Items, Start, Cyclic). Start is
%   `bottom_up` or `called`. An item is one of
%
%     - word(Word)
%     - symbol(Symbol, Kind, LeftCorners, Category), found bottom-up
%     - call(Kind, Category, Recursion), expanded for this call
%     - goal(Site, Goal, Variables, MayNotEnd)
%     - procedure(Body, Variables)

compile_plan(Plan, Productions, true) :-
    current_prolog_flag(optimise, Before),
    setup_call_cleanup(
        set_prolog_flag(optimise, true),    % Arithmetic is then compiled inline.
        forall(( member(Production, Productions), production_clause(Plan, Production, Clause) ),
               ( assertz(pygram_chart:Clause, Reference), assertz(plan_clause(Plan, Reference)) )),
        set_prolog_flag(optimise, Before)),
    build_indexes.

% SWI-Prolog indexes a predicate at its first call, which would fall on the first sentence.
build_indexes :-
    \+ pygram_chart:corner([], _, _, _, _, _),
    \+ pygram_chart:word_corner('$none', [], _, _, _, _, _),
    \+ pygram_chart:resume([], _, _, _, _, _).

%!  free_plan(+Plan, -Done) is det.

free_plan(Plan, true) :-
    forall(retract(plan_clause(Plan, Reference)), erase(Reference)).

production_clause(Plan, production(Number, Symbol, Kind, Head, Items, Start, Cyclic), Clause) :-
    Rule = rule(Plan, Number, Kind, Head, Start, Cyclic),
    State = state(Chart, Slot, From, At, Path),
    chart_place(symbol_count, Place),
    Admit = ( getbit(Predicted, Kind) =:= 1, Look,
              arg(Place, Chart, SymbolCount), Slot is From * SymbolCount + Symbol, Body ),
    (   Start == called
    ->  Path = [], Rest = Items, Seen = [Head],
        Entry = (expansion(Head, Chart, Slot, At) :- At = at(_, _, _, From), Look, Body)
    ;   Items = [word(Word)|Rest]
    ->  Path = [Event], Seen = [Word],
        Entry = (word_corner(Word, Plan, Event, Chart, Predicted, From, At) :- Admit)
    ;   Items = [symbol(_, _, _, Category)|Rest]
    ->  Path = [Event], Seen = [Category],
        Entry = (corner(Category, Event, Chart, Predicted, From, At) :- Admit)
    ;   Path = [], Rest = Items, Seen = [],
        Entry = (opener(Plan, Chart, Predicted, At) :- At = at(_, _, _, From), Admit)
    ),
    lookahead(Rest, Kind, At, Look),
    phrase(continue(Rest, Seen, Rule, State, Body), Later),
    member(Clause, [Entry|Later]).

%   lookahead(+Items, +Kind, +At, -Test) is det.
%
%   Test is whether the words at At allow the first of Items, or else the end of a Kind.

lookahead([], Kind, At, ( At = at(_, _, CanEnd, _), getbit(CanEnd, Kind) =:= 1 )).
lookahead([Item|_], _, At, Test) :-
    (   ( Item = symbol(_, Kind, _, _) ; Item = call(Kind, _, _) )
    ->  Test = ( At = at(_, CanStart, _, _), getbit(CanStart, Kind) =:= 1 )
    ;   Test = true
    ).

%   continue(+Items, +Seen, +Rule, +State, -Body)// is det.
%
%   Body matches Items as far as the first that must be awaited. The list holds the clauses
%   that resume from there.

continue([], _, rule(_, Number, _, Head, Start, Cyclic), state(Chart, Slot, From, At, Path),
         complete(Chart, Head, Start, Cyclic, Slot, From, At, Number, Path)) -->
    [].
continue([goal(Site, Goal, Variables, MayNotEnd)|Items], Seen, Rule, state(Chart, Slot, From, At, Path),
         ( run_goal(Site, Goal, MayNotEnd, Number), Body )) -->
    !,
    check_and_continue(Items, [Goal|Seen], Rule,
                       state(Chart, Slot, From, At, [g(Variables, Number)|Path]), Body).
continue([procedure(Code, Variables)|Items], Seen, Rule, state(Chart, Slot, From, At, Path),
         ( run_procedure(Chart, Code, Trees, At, End, Number), Body )) -->
    !,
    check_and_continue(Items, [Code|Seen], Rule,
                       state(Chart, Slot, From, End, [p(Variables, Number, Trees)|Path]), Body).
continue([Item|Items], Seen, Rule, state(Chart, Slot, From, At, Path), ( Pack, Await )) -->
    { Rule = rule(Plan, Number, _, Head, _, _),
      length(Items, Left),
      format(atom(Name), "~w ~d ~d", [Plan, Number, Left]),
      shared_variables([Item|Seen], Head-Items, Live),
      Rest =.. [Name|Live],
      awaiting(Item, Chart, At, item(Rest, Slot, From, Packed), Category, Await),
      (   Seen = [_, _|_]
      ->  Pack = pack(Chart, Category, Rest, Slot, At, Path, Packed)
      ;   Pack = true, Packed = Path
      )
    },
    [ (resume(Rest, Chart1, Slot1, From1, At1, Path1) :- Body) ],
    check_and_continue(Items, [Item|Seen], Rule, state(Chart1, Slot1, From1, At1, Path1), Body).

check_and_continue(Items, Seen, Rule, State, ( Look, Body )) -->
    { Rule = rule(_, _, Kind, _, _, _),
      State = state(_, _, _, At, _),
      lookahead(Items, Kind, At, Look)
    },
    continue(Items, Seen, Rule, State, Body).

% Shared has the variables of Term that Other has too, in the order of Term.
shared_variables(Term, Other, Shared) :-
    term_variables(Term, Variables),
    findall(Marks, ( term_variables(Other, Others), maplist(=(shared), Others), Marks = Variables ),
            [Marked]),
    foldl(keep_marked, Marked, Variables, Shared, []).

keep_marked(Mark, Variable, Kept, Tail) :-
    (   Mark == shared -> Kept = [Variable|Tail] ; Kept = Tail ).
