:- module(pygram_open_chart,
          [ open_chart/5,               % +Name, +Grammar, +Start, +Positions, -Done
            ask_chart/3,                % +Name, +Request, -Reply
            close_chart/2               % +Name, -Done
          ]).
:- use_module(bridge, [in_engine/2]).
:- use_module(chart, [new_chart/5, begin/2, add/2, chart_stats/2, chart_field/3, rethrow/1]).
:- use_module(forest).

/** <module> Keeps a chart open between additions, and reports what is in it
*/

:- dynamic
    opened/4,                           % Name, Grammar, Start, Positions
    added/2,                            % Name, Request
    home/2.                             % Name, Thread

%!  open_chart(+Name, +Grammar, +Start, +Positions, -Done) is det.
%
%   Start a chart that takes its edges one at a time. It lives in an engine of its own, which
%   keeps its facts apart from those of every other chart.

open_chart(Name, Grammar, Start, Positions, true) :-
    assertz(opened(Name, Grammar, Start, Positions)).

% SWI-Prolog aborts if an engine runs on a second thread's C stack. So when another thread asks,
% the chart is made again there from what has been added.
engine_here(Name) :-
    nb_getval(pygram_thread, Thread),
    (   home(Name, Thread)
    ->  true
    ;   destroy_engine(Name),
        opened(Name, Grammar, Start, Positions),
        b_getval(pygram_program, Program),
        Serve = ( b_setval(pygram_program, Program), serve_chart(Grammar, Start, Positions, Reply) ),
        engine_create(Reply, Serve, _, [alias(Name)]),
        forall(added(Name, Request), in_engine(Name, engine_post(Name, Request, _))),
        assertz(home(Name, Thread))
    ).

destroy_engine(Name) :-
    retractall(home(Name, _)),
    (   is_engine(Name) -> engine_destroy(Name) ; true ).

serve_chart(Grammar, Start, Positions, _) :-
    new_chart(Grammar, Positions, Store, [], Chart),
    with_forest(Store, ( begin(Chart, Start) ; repeat, serve_request(Chart) ), _).

% Take one request, yield its reply, and fail back to repeat/0 for the next.
serve_request(Chart) :-
    engine_fetch(Request),
    nb_linkval(pygram_site, none),
    catch(( add(Request, Chart) ; report(Request, Chart, Reply) -> true ; Reply = true ),
          Error,
          ( nb_getval(pygram_site, Site), Reply = failed(Error, Site) )),
    nonvar(Reply),
    engine_yield(Reply).

%!  ask_chart(+Name, +Request, -Reply) is det.
%
%   Request adds an edge or a constituent, or is `forest`, `stats`, `constituents`, `arcs` or
%   near_misses(Rules).

ask_chart(Name, Request, Reply) :-
    engine_here(Name),
    (   is_report(Request) -> true ; assertz(added(Name, Request)) ),
    in_engine(Name, engine_post(Name, Request, Reply)),
    (   Reply = failed(Error, Site)
    ->  nb_linkval(pygram_site, Site),
        rethrow(Error)
    ;   true
    ).

%!  close_chart(+Name, -Done) is det.

close_chart(Name, true) :-
    destroy_engine(Name),
    retractall(opened(Name, _, _, _)),
    retractall(added(Name, _)).

is_report(Request) :-
    (   atom(Request) -> true ; Request = near_misses(_) ).

report(forest, Chart, Forest) :-
    chart_field(store, Chart, Store),
    forest_so_far(Store, Forest).
report(stats, Chart, Stats) :-
    chart_stats(Chart, Stats).
report(constituents, Chart, Constituents) :-
    findall(c(Production, From, To),
            ( pygram_chart:found(Slot, _, To, Node),
              integer(Node),
              slot_position(Chart, Slot, From),
              From < To,
              production_of(Node, Production)
            ),
            Constituents).
% The functor of what is left of an item is named 'Plan Production ItemsLeft'.
report(arcs, Chart, Arcs) :-
    findall(a(Production, Left, From, To),
            ( pygram_chart:waiting(Slot, _, Rest, OwnSlot, From, _),
              OwnSlot \== root,
              slot_position(Chart, Slot, To),
              functor(Rest, Name, _),
              atomic_list_concat([_|Texts], ' ', Name),
              maplist(atom_number, Texts, [Production, Left])
            ),
            Arcs).
report(near_misses(Rules), Chart, Misses) :-
    forall(( pygram_chart:found(Slot, Found, To, Event), slot_position(Chart, Slot, From) ),
           (   integer(Event)
           ->  functor(Found, Name, _), assertz(phrase_found(Name, From, To, Found))
           ;   assertz(phrase_found(word, From, To, word(Found)))
           )),
    findall(Miss, limit(20 000, near_miss(Rules, Miss)), Misses),
    retractall(phrase_found(_, _, _, _)).

:- thread_local phrase_found/4.         % Name, From, To, Category

% A rule whose items match phrases in a row, but for one argument of one item.
near_miss(Rules, miss(Number, Head, From, To, Place, First, Last, Argument, Wanted, Found)) :-
    distinct(Head-From-To,
             ( member(rule(Number, Head, Items), Rules),
               in_a_row(Items, 0, From, To, none, Clash),
               Clash = clash(Place, First, Last, Argument, Wanted, Found),
               From < To )).

% Match Items against phrases in a row, with at most one clash among them all.
in_a_row([], _, To, To, Clash, Clash).
in_a_row([Item|Items], Place, From, To, Clash0, Clash) :-
    functor(Item, Name, _),
    phrase_found(Name, From, Next, Found),
    (   Item = Found
    ->  Clash1 = Clash0
    ;   Clash0 == none, Name \== word, From < Next,
        Item =.. [_|Wanted],
        Found =.. [_|Had],
        all_but_one(Wanted, Had, 1, Argument, Ours, Theirs),
        Clash1 = clash(Place, From, Next, Argument, Ours, Theirs)
    ),
    Later is Place + 1,
    in_a_row(Items, Later, Next, To, Clash1, Clash).

% Two lists of arguments unify except at the place Argument, where they have Left and Right.
all_but_one([Wanted|Ours], [Had|Theirs], Number, Argument, Left, Right) :-
    (   Wanted = Had
    ->  Next is Number + 1,
        all_but_one(Ours, Theirs, Next, Argument, Left, Right)
    ;   Ours = Theirs,
        Argument-Left-Right = Number-Wanted-Had
    ).

slot_position(Chart, Slot, Position) :-
    (   pygram_chart:call_slot(Slot, Position, _)
    ->  true
    ;   chart_field(symbol_count, Chart, SymbolCount),
        Position is Slot // SymbolCount
    ).
