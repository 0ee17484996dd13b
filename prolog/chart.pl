:- module(pygram_chart,
          [ parse/5,                    % +Grammar, +Start, +Positions, +Edges, -Result
            parse_with_heads/5,         % +Grammar, +Start, +Positions, +Edges, -Result
            new_chart/5,                % +Grammar, +Positions, ?Store, +Words, -Chart
            begin/2,                    % +Chart, +Start
            add/2,                      % +Addition, +Chart
            rethrow/1,                  % +Error
            chart_stats/2,              % +Chart, -Stats
            chart_field/3,              % +Name, +Chart, -Value
            chart_place/2,              % ?Name, ?Place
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

A _path_ lists, last first, an _event_ for what each of a production's items has matched: a node's
number, w(Edge), g(Variables, Number) for a goal's solution, or p(Variables, Number, Trees) for a
procedure's. The solutions of one call are numbered from 0, which lets the forest be read in
Prolog's order.

A production that waits is item(Rest, OwnSlot, From, Path). Rest says which clause of resume/6 goes
on with it, and holds the variables that are still needed. OwnSlot is where its head will be filed.
From and To are the numbers of positions, while At is the at/4 term of the position reached.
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

%!  chart_place(?Name, ?Place) is nondet.
%
%   The fields of a term chart(...), and the argument that holds each.

chart_place(plan, 1).                   % The name that its compiled productions have.
chart_place(symbol_count, 2).
chart_place(positions, 3).              % A term with one at/4 for each position.
chart_place(store, 4).                  % Its forest; see forest.pl.
chart_place(cycle_depth, 5).            % How often the present step has gone round a cycle.
chart_place(constrained, 6).            % Whether variables may have constraints.
chart_place(words, 7).                  % The sentence, for procedures to read.
chart_place(passed, 8).                 % Nothing more will be awaited up to this position.
chart_place(constituents, 9).           % How many it has.

% The fields of a term at(...). The first three are sets of kinds, as bits.
at_place(predicted, 1).
at_place(can_start, 2).
at_place(can_end, 3).
at_place(position, 4).

%!  chart_field(+Name, +Chart, -Value) is det.

chart_field(Name, Chart, Value) :-
    chart_place(Name, Place),
    arg(Place, Chart, Value).

% In this file a field's name becomes its number as the clause is compiled, and so costs nothing.
goal_expansion(chart_field(Name, Chart, Value), arg(Place, Chart, Value)) :-
    chart_place(Name, Place).
goal_expansion(set_chart_field(Name, Chart, Value), setarg(Place, Chart, Value)) :-
    chart_place(Name, Place).
goal_expansion(nb_set_chart_field(Name, Chart, Value), nb_setarg(Place, Chart, Value)) :-
    chart_place(Name, Place).
goal_expansion(at_field(Name, At, Value), arg(Place, At, Value)) :-
    at_place(Name, Place).
goal_expansion(nb_set_at_field(Name, At, Value), nb_setarg(Place, At, Value)) :-
    at_place(Name, Place).
goal_expansion(position(Chart, Position, At),
               ( chart_field(positions, Chart, Positions),
                 Index is Position + 1,
                 arg(Index, Positions, At)
               )).
goal_expansion(slot(Chart, Symbol, Position, Slot),
               ( chart_field(symbol_count, Chart, SymbolCount),
                 Slot is Position * SymbolCount + Symbol
               )).

%!  parse(+Grammar, +Start, +Positions, +Edges, -Result) is det.
%
%   Fill a chart from left to right. Grammar is grammar(Module, limits(Curtailed, Goals), Plan,
%   SymbolCount, Constrained), with Goals as for limit_goals/1. Start is an item, and Edges lists
%   edge(Number, From, To, Word) by From. Result is result(Forest, stats(Arcs, Constituents,
%   Lapse)), with Forest as with_forest/3 gives it and Lapse as lapse/1 does.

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
%   Parse as parse/5 does, but give the trees of procedures as flat_terms/2 does.

parse_with_heads(Grammar, Start, Positions, Edges, Result) :-
    b_setval(pygram_with_heads, true),
    parse(Grammar, Start, Positions, Edges, Result).

%!  rethrow(+Error) is det.
%
%   Throw Error again. If the chart itself could not hash or store a term, that is no fault of the
%   grammar's, and the signal `unpackable` is thrown instead.

rethrow(Error) :-
    (   member(Ours, [variant_sha1/2, assertz/1]),
        subsumes_term(error(_, context(system:Ours, _)), Error)
    ->  throw(pygram(unpackable))
    ;   throw(Error)
    ).

%!  new_chart(+Grammar, +Positions, ?Store, +Words, -Chart) is det.
%
%   Chart is empty, and Grammar is entered. Grammar is as for parse/5.

new_chart(grammar(Module, limits(Curtailed, Goals), Plan, SymbolCount, Constrained), Positions, Store, Words,
          chart(Plan, SymbolCount, Positions, Store, 0, Constrained, Words, -1, 0)) :-
    enter_grammar(Module, Curtailed),
    limit_goals(Goals).

%!  begin(+Chart, +Start) is failure.
%
%   Await Start. Without the left-corner filter, everything is predicted everywhere from the outset.

begin(Chart, Start) :-
    (   chart_field(positions, Chart, Positions),
        arg(_, Positions, At),
        at_field(predicted, At, Predicted),
        Predicted =\= 0,
        chart_field(plan, Chart, Plan),
        opener(Plan, Chart, Predicted, At)
    ;   position(Chart, 0, At),
        awaiting(Start, Chart, At, item(accept(Category), root, 0, []), Category, Await),
        call(Await)
    ).

add_in_order(Edges, Chart) :-
    member(Edge, Edges),
    Edge = edge(_, From, _, _),
    set_chart_field(passed, Chart, From),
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
    chart_field(constituents, Chart, Constituents).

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
    (   chart_field(constrained, Chart, true)
    ->  add_root([g(Category, 0)|Path])
    ;   add_root(Path)
    ),
    fail.

last_position(Chart, Last) :-
    chart_field(positions, Chart, Positions),
    functor(Positions, _, Count),
    Last is Count - 1.

% File a new constituent, extend the items that await it (the fundamental rule), and begin the
% predicted productions of which it is the left Corner. Corner is `none` for the answer to a call.
add_constituent(Chart, Slot, Category, Corner, From, At, Event) :-
    position(Chart, From, at(Predicted, _, _, _)),
    chart_field(passed, Chart, Passed),
    (   From =< Passed
    ->  true
    ;   at_field(position, At, To),
        store_fact(Chart, found(Slot, Category, To, Event)),
        (   Corner == none -> true ; store_fact(Chart, launched(From, Corner, To, Event)) )
    ),
    (   waiting(Slot, Category, Rest, OwnSlot, Origin, Path),
        resume(Rest, Chart, OwnSlot, Origin, At, [Event|Path])
    ;   launch(Corner, Event, Chart, Predicted, From, At)
    ).

launch(word(Word), Event, Chart, Predicted, From, At) :-
    !,
    chart_field(plan, Chart, Plan),
    word_corner(Word, Plan, Event, Chart, Predicted, From, At).
launch(Category, Event, Chart, Predicted, From, At) :-
    corner(Category, Event, Chart, Predicted, From, At).

% A fact keeps its constraints, such as dif/2, as its body.
store_fact(Chart, Fact) :-
    (   chart_field(constrained, Chart, false)
    ->  assertz(Fact)
    ;   copy_term(Fact, Plain, Constraints),
        assertz((Plain :- maplist(grammar_goal(none), Constraints)))
    ).

% What variants of Term, under the same constraints, have in common.
variant_key(Chart, Term, Key) :-
    (   chart_field(constrained, Chart, false)
    ->  Key = Term
    ;   copy_term(Term, Plain, Constraints),
        Key = Plain-Constraints
    ).

% Record a derivation of Term. True only for the first, so a variant is processed once: this is the
% packing.
first_derivation(Chart, Term, Production, Path, Node) :-
    variant_key(Chart, Term, Key),
    chart_field(store, Chart, Store),
    new_node(Store, Key, Production, Path, Node).

% Give a partly matched production a node, so that its different ways to one place go on as one.
% The -1 stands for no production, as nothing is finished yet.
pack(Chart, Category, Rest, Slot, at(_, _, _, To), Path, [Node]) :-
    first_derivation(Chart, item(Category, Rest, Slot, To), -1, Path, Node).

% A production has matched all its items. If its Head is a new constituent, add that.
% Mode is `bottom_up`, or `called` if it was expanded for a call.
complete(Chart, Head, Mode, Cyclic, Slot, From, At, Production, Path) :-
    at_field(position, At, To),
    first_derivation(Chart, constituent(Slot, To, Head), Production, Path, Node),
    chart_field(constituents, Chart, Before),
    Count is Before + 1,
    nb_set_chart_field(constituents, Chart, Count),
    (   Cyclic == true -> count_cycle_round(Chart, Production) ; true ),
    (   Mode == called -> Corner = none ; Corner = Head ),
    add_constituent(Chart, Slot, Head, Corner, From, At, Node).

% A cycle whose arguments grow would fill the chart for ever.
count_cycle_round(Chart, Production) :-
    chart_field(cycle_depth, Chart, Before),
    Depth is Before + 1,
    set_chart_field(cycle_depth, Chart, Depth),
    last_position(Chart, Length),
    (   Depth > 2000 + 20 * Length
    ->  throw(pygram(endless(Production)))
    ;   true
    ).

% File an item that wants a Category in Slot, and extend it by each one that is there already.
await(Chart, Slot, Category, item(Rest, OwnSlot, From, Path)) :-
    store_fact(Chart, waiting(Slot, Category, Rest, OwnSlot, From, Path)),
    found(Slot, Category, To, Event),
    position(Chart, To, At),
    resume(Rest, Chart, OwnSlot, From, At, [Event|Path]).

await_word(Chart, Word, at(_, _, _, Position), Item) :-
    slot(Chart, 0, Position, Slot),
    await(Chart, Slot, Word, Item).

await_symbol(Chart, Symbol, Kind, LeftCorners, Category, At, Item) :-
    at_field(position, At, Position),
    slot(Chart, Symbol, Position, Slot),
    (   await(Chart, Slot, Category, Item)
    ;   at_field(predicted, At, Before),
        getbit(Before, Kind) =:= 0,
        predict(Chart, LeftCorners, Before, At)
    ).

% Add LeftCorners to what is predicted at At. For the kinds that are new, begin the productions that
% earlier constituents could not begin, and those that begin with no constituent.
predict(Chart, LeftCorners, Before, At) :-
    New is LeftCorners /\ \ Before,
    After is Before \/ New,
    nb_set_at_field(predicted, At, After),
    (   at_field(position, At, Position),
        launched(Position, Corner, To, Event),
        position(Chart, To, End),
        launch(Corner, Event, Chart, New, Position, End)
    ;   chart_field(plan, Chart, Plan),
        opener(Plan, Chart, New, At)
    ).

% Await the answers to a call, and expand it unless a variant has been expanded at this position.
% Its slot is negative, so as to differ from every symbol's.
await_call(Chart, Category, Recursion, At, Item) :-
    at_field(position, At, Position),
    call_depth(Recursion, Chart, Position, Item, Depth),
    variant_key(Chart, Category, Key),
    variant_sha1(Key, Hash),
    (   called(Hash, Position, KnownDepth, Slot),
        KnownDepth =< Depth
    ->  await(Chart, Slot, Category, Item)
    ;   chart_field(store, Chart, Store),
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
    count_cycle_round(Chart, Production).
call_depth(left(Size), Chart, Position, item(_, OwnSlot, _, _), Depth) :-
    (   call_slot(OwnSlot, Position, Before)
    ->  Depth is Before + 1,
        last_position(Chart, Length),
        Depth =< Size * (Length - Position + 1)
    ;   Depth = 0
    ).

% Run Body top-down on the words from a position on. At is where it ends.
run_procedure(Chart, Body, Steps, at(_, _, _, From), At, Number) :-
    chart_field(words, Chart, Sentence),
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
