:- module(pygram_chart,
          [ compile_plan/3,             % +Plan, +Productions, -Done
            free_plan/2,                % +Plan, -Done
            parse/5,                    % +Grammar, +Start, +Positions, +Edges, -Result
            open_chart/5,               % +Name, +Grammar, +Start, +Positions, -Done
            ask_chart/3,                % +Name, +Request, -Reply
            close_chart/2               % +Name, -Done
          ]).
:- use_module(forest).
:- use_module(topdown, [enter_grammar/2, grammar_goal/2, procedure//2]).

/** <module> A left-corner chart parser with unification

After Moore, "Improved Left-Corner Chart Parsing for Large Context-Free Grammars", and Pereira
and Warren, "Parsing as Deduction".

Most nonterminals are found bottom-up, whoever wants them, and constituents that are variants
of one another are packed. A nonterminal that reads its caller's arguments is instead expanded
once for each distinct call.

Constituents, and the items that await them, are filed under a _slot_: a number that stands for
a symbol at a position, or for one such call. Each pair meets once, whichever is filed first,
and a prediction that comes late revisits what it had turned away. So words may come in any
order. When they come from left to right, nothing more can be awaited at a position that has been
passed, so what begins there is not filed at all. Every step runs to exhaustion and then fails.

The filters know a head or a call by its _kind_, which is finer than its symbol; see
pygram/grammar/refinement.py.

A _path_ lists, last first, what a production's items have matched: a node's number, w(Edge),
g(GoalVariables) or p(Variables, Trees).
*/

:- set_prolog_flag(optimise, true).

% Compiled productions. A category's functor belongs to one plan alone.
:- dynamic
    corner/6,                           % Category, Event, Chart, Predicted, From, At
    word_corner/7,                      % Word, Plan, Event, Chart, Predicted, From, At
    opener/4,                           % Plan, Chart, Predicted, At
    expansion/4,                        % Category, Chart, Slot, At
    resume/6,                           % Rest, Chart, Slot, From, At, Path
    plan_clause/2.                      % Plan, ClauseReference

% The chart being filled.
:- thread_local
    found/4,                            % Slot, Category, To, Event
    waiting/6,                          % Slot, Category, Rest, OwnSlot, From, Path
    launched/4,                         % From, Category, To, Event
    called/4,                           % Hash, Position, Depth, Slot
    call_slot/3.                        % Slot, Position, Depth

% chart(Plan, SymbolCount, Positions, Store, Depth, Constrained, Words, Passed, Constituents), where
% Positions holds at(Predicted, CanStart, CanEnd, Position): three sets of kinds, as bits.
goal_expansion(position(Chart, Position, At),
               ( arg(3, Chart, Positions), Index is Position + 1, arg(Index, Positions, At) )).
goal_expansion(slot(Chart, Symbol, Position, Slot),
               ( arg(2, Chart, SymbolCount), Slot is Position * SymbolCount + Symbol )).

		 /*******************************
		 *           COMPILING          *
		 *******************************/

%!  compile_plan(+Plan:atom, +Productions:list, -Done) is det.
%
%   A production is production(Number, Symbol, Kind, Head, Items, Start, Cyclic). Start is
%   `bottom_up` or `called`. An item is one of
%
%     - word(Word)
%     - symbol(Symbol, Kind, LeftCorners, Category), found bottom-up
%     - call(Kind, Category, Recursion), expanded for this call
%     - goal(Site, Goal, Variables)
%     - procedure(Body, Variables)

compile_plan(Plan, Productions, true) :-
    current_prolog_flag(optimise, Before),
    setup_call_cleanup(
        set_prolog_flag(optimise, true),    % Arithmetic is then compiled inline.
        forall(( member(Production, Productions), production_clause(Plan, Production, Clause) ),
               ( assertz(Clause, Reference), assertz(plan_clause(Plan, Reference)) )),
        set_prolog_flag(optimise, Before)),
    build_indexes.

% SWI-Prolog indexes a predicate at its first call, which would fall on the first sentence.
build_indexes :-
    \+ corner([], _, _, _, _, _),
    \+ word_corner('$none', [], _, _, _, _, _),
    \+ resume([], _, _, _, _, _).

%!  free_plan(+Plan, -Done) is det.

free_plan(Plan, true) :-
    forall(retract(plan_clause(Plan, Reference)), erase(Reference)).

production_clause(Plan, production(Number, Symbol, Kind, Head, Items, Start, Cyclic), Clause) :-
    Rule = rule(Plan, Number, Kind, Head, Start, Cyclic),
    State = state(Chart, Slot, From, At, Path),
    Admit = ( getbit(Predicted, Kind) =:= 1, Look,
              arg(2, Chart, SymbolCount), Slot is From * SymbolCount + Symbol, Body ),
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
continue([goal(Site, Goal, Variables)|Items], Seen, Rule, state(Chart, Slot, From, At, Path),
         ( grammar_goal(Site, Goal), Body )) -->
    !,
    go_on(Items, [Goal|Seen], Rule, state(Chart, Slot, From, At, [g(Variables)|Path]), Body).
continue([procedure(Code, Variables)|Items], Seen, Rule, state(Chart, Slot, From, At, Path),
         ( run_procedure(Chart, Code, Trees, At, End), Body )) -->
    !,
    go_on(Items, [Code|Seen], Rule, state(Chart, Slot, From, End, [p(Variables, Trees)|Path]), Body).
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
    go_on(Items, [Item|Seen], Rule, state(Chart1, Slot1, From1, At1, Path1), Body).

go_on(Items, Seen, Rule, State, ( Look, Body )) -->
    { arg(3, Rule, Kind), arg(4, State, At), lookahead(Items, Kind, At, Look) },
    continue(Items, Seen, Rule, State, Body).

awaiting(word(Word), Chart, At, Item, Word, await_word(Chart, Word, At, Item)).
awaiting(symbol(Symbol, Kind, Corners, Category), Chart, At, Item, Category,
         await_symbol(Chart, Symbol, Kind, Corners, Category, At, Item)).
awaiting(call(_, Category, Recursion), Chart, At, Item, Category,
         await_call(Chart, Category, Recursion, At, Item)).

shared_variables(Term, Other, Shared) :-
    term_variables(Term, Variables),
    findall(Marks, ( term_variables(Other, Others), maplist(=(shared), Others), Marks = Variables ),
            [Marked]),
    foldl(keep_marked, Marked, Variables, Shared, []).

keep_marked(Mark, Variable, Kept, Tail) :-
    (   Mark == shared -> Kept = [Variable|Tail] ; Kept = Tail ).

		 /*******************************
		 *            PARSING           *
		 *******************************/

%!  parse(+Grammar, +Start, +Positions, +Edges, -Result) is det.
%
%   Grammar is grammar(Module, OnLoop, Plan, SymbolCount, Constrained), Start is an item, and
%   Edges lists edge(Number, From, To, Word) by From. Result is
%   result(Forest, stats(Arcs, Constituents)), with Forest as with_forest/3 gives it.

parse(Grammar, Start, Positions, Edges, result(Forest, Stats)) :-
    findall(Word, member(edge(_, _, _, Word), Edges), Words),
    new_chart(Grammar, Positions, Store, Words, Chart),
    call_cleanup(
        ( with_forest(Store, ( begin(Chart, Start) ; add_in_order(Edges, Chart) ), Forest),
          report(stats, Chart, Stats)
        ),
        clear).

new_chart(grammar(Module, OnLoop, Plan, SymbolCount, Constrained), Positions, Store, Words,
          chart(Plan, SymbolCount, Positions, Store, 0, Constrained, Words, -1, 0)) :-
    enter_grammar(Module, OnLoop).

% Without the left-corner filter, everything is predicted everywhere from the outset.
begin(Chart, Start) :-
    (   arg(3, Chart, Positions),
        arg(_, Positions, At),
        arg(1, At, Predicted),
        Predicted =\= 0,
        arg(1, Chart, Plan),
        opener(Plan, Chart, Predicted, At)
    ;   position(Chart, 0, At),
        awaiting(Start, Chart, At, item(accept(Category), root, 0, []), Category, Await),
        call(Await)
    ).

add_in_order(Edges, Chart) :-
    member(Edge, Edges),
    arg(2, Edge, From),
    setarg(8, Chart, From),
    add(Edge, Chart).

add(edge(Number, From, To, Word), Chart) :-
    slot(Chart, 0, From, Slot),         % Words are the constituents of symbol 0.
    position(Chart, To, At),
    add_constituent(Chart, Slot, Word, word(Word), From, At, w(Number)).
add(constituent(Symbol, Category, Production, edge(Number, From, To, _)), Chart) :-
    slot(Chart, Symbol, From, Slot),
    position(Chart, To, At),
    complete(Chart, Category, bottom_up, false, Slot, From, At, Production, [w(Number)]).

%!  open_chart(+Name, +Grammar, +Start, +Positions, -Done) is det.
%
%   Start a chart that takes its edges one at a time. It lives in an engine of its own, which
%   keeps its facts apart from those of every other chart.

open_chart(Name, Grammar, Start, Positions, true) :-
    engine_create(Reply, serve_chart(Grammar, Start, Positions, Reply), _, [alias(Name)]).

serve_chart(Grammar, Start, Positions, _) :-
    new_chart(Grammar, Positions, Store, [], Chart),
    with_forest(Store, ( begin(Chart, Start) ; repeat, serve_request(Chart) ), _).

serve_request(Chart) :-
    engine_fetch(Request),
    nb_setval(pygram_site, none),
    catch(( add(Request, Chart) ; report(Request, Chart, Reply) -> true ; Reply = true ),
          Error,
          ( nb_getval(pygram_site, Site), Reply = failed(Error, Site) )),
    nonvar(Reply),
    engine_yield(Reply).

%!  ask_chart(+Name, +Request, -Reply) is det.
%
%   Request adds an edge or a constituent, or is `forest`, `stats`, `constituents` or `arcs`.

ask_chart(Name, Request, Reply) :-
    engine_post(Name, Request, Reply),
    (   Reply = failed(Error, Site)
    ->  nb_setval(pygram_site, Site),
        throw(Error)
    ;   true
    ).

%!  close_chart(+Name, -Done) is det.

close_chart(Name, true) :-
    engine_destroy(Name).

report(forest, Chart, Forest) :-
    arg(4, Chart, Store),
    forest_so_far(Store, Forest).
report(stats, Chart, stats(Arcs, Constituents)) :-
    predicate_property(waiting(_, _, _, _, _, _), number_of_clauses(Waiting)),
    Arcs is Waiting - 1,                % One item awaits the start.
    arg(9, Chart, Constituents).
report(constituents, Chart, Constituents) :-
    findall(c(Production, From, To),
            ( found(Slot, _, To, Node),
              integer(Node),
              slot_position(Chart, Slot, From),
              From < To,
              production_of(Node, Production)
            ),
            Constituents).
report(arcs, Chart, Arcs) :-
    findall(a(Production, Left, From, To),
            ( waiting(Slot, _, Rest, OwnSlot, From, _),
              OwnSlot \== root,
              slot_position(Chart, Slot, To),
              functor(Rest, Name, _),
              atomic_list_concat([_|Texts], ' ', Name),
              maplist(atom_number, Texts, [Production, Left])
            ),
            Arcs).

slot_position(Chart, Slot, Position) :-
    (   call_slot(Slot, Position, _)
    ->  true
    ;   arg(2, Chart, SymbolCount),
        Position is Slot // SymbolCount
    ).

clear :-
    retractall(found(_, _, _, _)),
    retractall(waiting(_, _, _, _, _, _)),
    retractall(launched(_, _, _, _)),
    retractall(called(_, _, _, _)),
    retractall(call_slot(_, _, _)).

% A constraint may bind a variable long after its goal ran, so then the root keeps the outcome.
resume(accept(Category), Chart, _, _, at(_, _, _, To), Path) :-
    last_position(Chart, To),
    (   arg(6, Chart, true)
    ->  add_root([g(Category)|Path])
    ;   add_root(Path)
    ),
    fail.

last_position(Chart, Last) :-
    arg(3, Chart, Positions),
    functor(Positions, _, Count),
    Last is Count - 1.

add_constituent(Chart, Slot, Category, Corner, From, At, Event) :-
    position(Chart, From, at(Predicted, _, _, _)),
    arg(8, Chart, Passed),
    (   From =< Passed
    ->  true
    ;   arg(4, At, To),
        file(Chart, found(Slot, Category, To, Event)),
        (   Corner == none -> true ; file(Chart, launched(From, Corner, To, Event)) )
    ),
    (   waiting(Slot, Category, Rest, OwnSlot, Origin, Path),
        resume(Rest, Chart, OwnSlot, Origin, At, [Event|Path])
    ;   launch(Corner, Event, Chart, Predicted, From, At)
    ).

launch(word(Word), Event, Chart, Predicted, From, At) :-
    !,
    arg(1, Chart, Plan),
    word_corner(Word, Plan, Event, Chart, Predicted, From, At).
launch(Category, Event, Chart, Predicted, From, At) :-
    corner(Category, Event, Chart, Predicted, From, At).

% A fact keeps its constraints, such as dif/2, as its body.
file(Chart, Fact) :-
    (   arg(6, Chart, false)
    ->  assertz(Fact)
    ;   copy_term(Fact, Plain, Constraints),
        assertz((Plain :- maplist(grammar_goal(none), Constraints)))
    ).

% What variants of Term, under the same constraints, have in common.
key(Chart, Term, Key) :-
    (   arg(6, Chart, false)
    ->  Key = Term
    ;   copy_term(Term, Plain, Constraints),
        Key = Plain-Constraints
    ).

first_derivation(Chart, Term, Production, Path, Node) :-
    key(Chart, Term, Key),
    arg(4, Chart, Store),
    new_node(Store, Key, Production, Path, Node).

pack(Chart, Category, Rest, Slot, at(_, _, _, To), Path, [Node]) :-
    first_derivation(Chart, item(Category, Rest, Slot, To), -1, Path, Node).

complete(Chart, Head, Start, Cyclic, Slot, From, At, Production, Path) :-
    arg(4, At, To),
    first_derivation(Chart, constituent(Slot, To, Head), Production, Path, Node),
    arg(9, Chart, Before),
    Count is Before + 1,
    nb_setarg(9, Chart, Count),
    (   Cyclic == true -> go_round(Chart, Production) ; true ),
    (   Start == called -> Corner = none ; Corner = Head ),
    add_constituent(Chart, Slot, Head, Corner, From, At, Node).

% A cycle whose arguments grow would fill the chart for ever.
go_round(Chart, Production) :-
    arg(5, Chart, Before),
    Depth is Before + 1,
    setarg(5, Chart, Depth),
    last_position(Chart, Length),
    (   Depth > 2000 + 20 * Length
    ->  throw(pygram(endless(Production)))
    ;   true
    ).

await(Chart, Slot, Category, item(Rest, OwnSlot, From, Path)) :-
    file(Chart, waiting(Slot, Category, Rest, OwnSlot, From, Path)),
    found(Slot, Category, To, Event),
    position(Chart, To, At),
    resume(Rest, Chart, OwnSlot, From, At, [Event|Path]).

await_word(Chart, Word, at(_, _, _, Position), Item) :-
    slot(Chart, 0, Position, Slot),
    await(Chart, Slot, Word, Item).

await_symbol(Chart, Symbol, Kind, LeftCorners, Category, At, Item) :-
    arg(4, At, Position),
    slot(Chart, Symbol, Position, Slot),
    (   await(Chart, Slot, Category, Item)
    ;   arg(1, At, Before),
        getbit(Before, Kind) =:= 0,
        predict(Chart, LeftCorners, Before, At)
    ).

predict(Chart, LeftCorners, Before, At) :-
    New is LeftCorners /\ \ Before,
    After is Before \/ New,
    nb_setarg(1, At, After),
    (   arg(4, At, Position),
        launched(Position, Corner, To, Event),
        position(Chart, To, End),
        launch(Corner, Event, Chart, New, Position, End)
    ;   arg(1, Chart, Plan),
        opener(Plan, Chart, New, At)
    ).

await_call(Chart, Category, Recursion, At, Item) :-
    arg(4, At, Position),
    call_depth(Recursion, Chart, Position, Item, Depth),
    key(Chart, Category, Key),
    variant_sha1(Key, Hash),
    (   called(Hash, Position, KnownDepth, Slot),
        KnownDepth =< Depth
    ->  await(Chart, Slot, Category, Item)
    ;   arg(4, Chart, Store),
        next_number(Store, Number),
        Slot is -Number,
        assertz(called(Hash, Position, Depth, Slot)),
        assertz(call_slot(Slot, Position, Depth)),
        (   await(Chart, Slot, Category, Item)
        ;   expansion(Category, Chart, Slot, At)
        )
    ).

% Left recursion through Size nonterminals takes a word each time round, so calls that keep
% changing their arguments can be cut off when too few words are left.
call_depth(none, _, _, _, 0).
call_depth(cyclic(Production), Chart, _, _, 0) :-
    go_round(Chart, Production).
call_depth(left(Size), Chart, Position, item(_, OwnSlot, _, _), Depth) :-
    (   call_slot(OwnSlot, Position, Before)
    ->  Depth is Before + 1,
        last_position(Chart, Length),
        Depth =< Size * (Length - Position + 1)
    ;   Depth = 0
    ).

run_procedure(Chart, Body, Trees, at(_, _, _, From), At) :-
    arg(7, Chart, Sentence),
    length(Skipped, From),
    append(Skipped, Words, Sentence),
    procedure(Body, Trees, Words, Rest),
    (   length_before(Words, Rest, From, End)
    ->  position(Chart, End, At)
    ;   throw(pygram(input_rewritten))
    ).

length_before(Words, Rest, Position, End) :-
    (   same_term(Words, Rest)
    ->  End = Position
    ;   Words = [_|More],
        Next is Position + 1,
        length_before(More, Rest, Next, End)
    ->  true
    ;   Words == Rest,
        End = Position
    ).
