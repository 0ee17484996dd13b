:- module(pygram_chart,
          [ parse/5,                    % +Grammar, +Start, +Positions, +Edges, -Result
            parse_with_heads/5,         % +Grammar, +Start, +Positions, +Edges, -Result
            new_chart/5,                % +Grammar, +Positions, ?Store, +Words, -Chart
            begin/2,                    % +Chart, +Start
            add/2,                      % +Addition, +Chart
            rethrow/1,                  % +Error
            chart_stats/2,              % +Chart, -Stats
            awaiting/6                  % +Item, ?Chart, ?At, ?Waiter, -Category, -Goal
          ]).
:- use_module(forest).
:- use_module(search, [flat_terms/2, flat_trees/2]).
:- use_module(topdown, [enter_grammar/2, grammar_goal/2, procedure//2]).
:- use_module(chart_goals).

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
pygram/analysis/refinement.py.

A _path_ lists, last first, what a production's items have matched: a node's number, w(Edge),
g(Variables, Number) for a goal's solution, or p(Variables, Number, Trees) for a procedure's. The
solutions of one call are numbered from 0, which lets the forest be read in Prolog's order.
*/

:- set_prolog_flag(optimise, true).

% Productions, as chart_compiler.pl compiles them. A category's functor belongs to one plan alone.
:- dynamic
    corner/6,                           % Category, Event, Chart, Predicted, From, At
    word_corner/7,                      % Word, Plan, Event, Chart, Predicted, From, At
    opener/4,                           % Plan, Chart, Predicted, At
    expansion/4,                        % Category, Chart, Slot, At
    resume/6.                           % Rest, Chart, Slot, From, At, Path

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

%!  parse(+Grammar, +Start, +Positions, +Edges, -Result) is det.
%
%   Grammar is grammar(Module, limits(Curtailed, Goals), Plan, SymbolCount, Constrained),
%   with Goals as for limit_goals/1. Start is an item, and Edges lists edge(Number, From, To, Word) by From. Result is
%   result(Forest, stats(Arcs, Constituents, Lapse)), with Forest as with_forest/3 gives it and
%   Lapse as lapse/1 does.

parse(Grammar, Start, Positions, Edges, result(Forest, Stats)) :-
    findall(Word, member(edge(_, _, _, Word), Edges), Words),
    new_chart(Grammar, Positions, Store, Words, Chart),
    Fill = ( begin(Chart, Start) ; add_in_order(Edges, Chart) ),
    call_cleanup(
        ( catch(with_forest(Store, Fill, Forest), Error, rethrow(Error)),
          chart_stats(Chart, Stats)
        ),
        clear).

%!  parse_with_heads(+Grammar, +Start, +Positions, +Edges, -Result) is det.
%
%   The same, with the trees of procedures as flat_terms/2 gives them.

parse_with_heads(Grammar, Start, Positions, Edges, Result) :-
    b_setval(pygram_with_heads, true),
    parse(Grammar, Start, Positions, Edges, Result).

%!  rethrow(+Error) is det.
%
%   A term that the chart cannot hash or store is no fault of the grammar's.

rethrow(Error) :-
    (   member(Ours, [variant_sha1/2, assertz/1]),
        subsumes_term(error(_, context(system:Ours, _)), Error)
    ->  throw(pygram(unpackable))
    ;   throw(Error)
    ).

%!  new_chart(+Grammar, +Positions, ?Store, +Words, -Chart) is det.

new_chart(grammar(Module, limits(Curtailed, Goals), Plan, SymbolCount, Constrained), Positions, Store, Words,
          chart(Plan, SymbolCount, Positions, Store, 0, Constrained, Words, -1, 0)) :-
    enter_grammar(Module, Curtailed),
    limit_goals(Goals).

%!  begin(+Chart, +Start) is failure.
%
%   Await Start. Without the left-corner filter, everything is predicted everywhere from the outset.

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

%!  add(+Addition, +Chart) is failure.
%
%   Add an edge or a constituent, and all that follows from it.

add(edge(Number, From, To, Word), Chart) :-
    slot(Chart, 0, From, Slot),         % Words are the constituents of symbol 0.
    position(Chart, To, At),
    add_constituent(Chart, Slot, Word, word(Word), From, At, w(Number)).
add(constituent(Symbol, Category, Production, edge(Number, From, To, _)), Chart) :-
    slot(Chart, Symbol, From, Slot),
    position(Chart, To, At),
    complete(Chart, Category, bottom_up, false, Slot, From, At, Production, [w(Number)]).

%!  chart_stats(+Chart, -Stats) is det.

chart_stats(Chart, stats(Arcs, Constituents, Lapse)) :-
    lapse(Lapse),
    predicate_property(waiting(_, _, _, _, _, _), number_of_clauses(Waiting)),
    Arcs is Waiting - 1,                % One item awaits the start.
    arg(9, Chart, Constituents).

%!  awaiting(+Item, ?Chart, ?At, ?Waiter, -Category, -Goal) is det.
%
%   Goal makes Waiter wait for Item, which is a Category.

awaiting(word(Word), Chart, At, Item, Word, await_word(Chart, Word, At, Item)).
awaiting(symbol(Symbol, Kind, Corners, Category), Chart, At, Item, Category,
         await_symbol(Chart, Symbol, Kind, Corners, Category, At, Item)).
awaiting(call(_, Category, Recursion), Chart, At, Item, Category,
         await_call(Chart, Category, Recursion, At, Item)).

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
    ->  add_root([g(Category, 0)|Path])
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

run_procedure(Chart, Body, Steps, at(_, _, _, From), At, Number) :-
    arg(7, Chart, Sentence),
    length(Skipped, From),
    append(Skipped, Words, Sentence),
    solution(procedure(Body, Trees, Words, Rest), unknown, Number),
    (   nb_current(pygram_with_heads, true) -> flat_terms(Trees, Steps) ; flat_trees(Trees, Steps) ),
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
