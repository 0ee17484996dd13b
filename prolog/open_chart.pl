:- module(pygram_open_chart,
          [ open_chart/5,               % +Name, +Grammar, +Start, +Positions, -Done
            ask_chart/3,                % +Name, +Request, -Reply
            close_chart/2               % +Name, -Done
          ]).
:- use_module(bridge, [in_engine/2]).
:- use_module(chart, [new_chart/5, begin/2, add/2, chart_stats/2, rethrow/1]).
:- use_module(forest).

/** <module> Keeps a chart open between additions, and reports what is in it
*/

%!  open_chart(+Name, +Grammar, +Start, +Positions, -Done) is det.
%
%   Start a chart that takes its edges one at a time. It lives in an engine of its own, which
%   keeps its facts apart from those of every other chart.

open_chart(Name, Grammar, Start, Positions, true) :-
    b_getval(pygram_program, Program),
    Serve = ( b_setval(pygram_program, Program), serve_chart(Grammar, Start, Positions, Reply) ),
    engine_create(Reply, Serve, _, [alias(Name)]).

serve_chart(Grammar, Start, Positions, _) :-
    new_chart(Grammar, Positions, Store, [], Chart),
    with_forest(Store, ( begin(Chart, Start) ; repeat, serve_request(Chart) ), _).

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
%   Request adds an edge or a constituent, or is `forest`, `stats`, `constituents` or `arcs`.

ask_chart(Name, Request, Reply) :-
    in_engine(Name, engine_post(Name, Request, Reply)),
    (   Reply = failed(Error, Site)
    ->  nb_linkval(pygram_site, Site),
        rethrow(Error)
    ;   true
    ).

%!  close_chart(+Name, -Done) is det.

close_chart(Name, true) :-
    engine_destroy(Name).

report(forest, Chart, Forest) :-
    arg(4, Chart, Store),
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

slot_position(Chart, Slot, Position) :-
    (   pygram_chart:call_slot(Slot, Position, _)
    ->  true
    ;   arg(2, Chart, SymbolCount),
        Position is Slot // SymbolCount
    ).
