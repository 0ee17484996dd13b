:- module(pygram_workbench,
          [ solutions/3,                % +Module, +Goal, -Found
            matches/4,                  % +Module, +Body, +Words, -Found
            trace_topdown/4,            % +Module, +Start, +Sentences, -Events
            trace_bup/5                 % +Modules, +Categories, +Start, +Sentences, -Events
          ]).
:- use_module(topdown, [enter_grammar/2]).
:- use_module(search, [limited/3, search/5]).

/** <module> Looks inside a parse, for explanations and traces
*/

:- thread_local event/1.

%!  solutions(+Module, +Goal, -Found) is det.
%
%   Found lists the first solutions of Goal, or is `unknown` if it raises or runs too long.

solutions(Module, Goal, Found) :-
    bounded(Module, Goal, Module:Goal, Found).

%!  matches(+Module, +Body, +Words, -Found) is det.
%
%   Found lists Body-Left for each of the first matches of a DCG body, where Left is how many of
%   Words it leaves. It is `unknown` if Body raises or runs too long.

matches(Module, Body, Words, Found) :-
    Goal = ( pygram_topdown:procedure(Body, _, Words, Rest), length(Rest, Left) ),
    bounded(Module, Body-Left, Goal, Found).

bounded(Module, Template, Goal, Found) :-
    enter_grammar(Module, []),
    All = findall(Template, limit(300, Goal), List),
    (   catch(with_output_to(string(_), limited(All, 1 000 000, How)), _, fail),
        How \== inference_limit_exceeded,
        acyclic_term(List)
    ->  Found = List
    ;   Found = unknown
    ).

		 /*******************************
		 *            TRACES            *
		 *******************************/

%!  trace_topdown(+Module, +Start, +Sentences, -Events) is det.
%
%   Events lists event(Port, Depth, WordsLeft, Term) for the real parser's run.

trace_topdown(Module, Start, Sentences, Events) :-
    findall(watch(Module:Head, ports(want, found, Call, Words, Rest)),
            ( Module:'$nonterminal'(Name, Arity, Entry, _),
              length(Arguments, Arity),
              Call =.. [Name|Arguments],
              append(Arguments, [_, Words, Rest], All),
              Head =.. [Entry|All]
            ),
            Watches),
    Parse = search(trees(Module, Start, []), Sentences, first(none, 0), none, _),
    watching(Watches, Parse, Events).

%!  trace_bup(+Modules, +Categories, +Start, +Sentences, -Events) is det.
%
%   Events is as trace_topdown/4 gives it, for a run of BUP. Categories pairs each category's
%   predicate with the author's name for it.

trace_bup(modules(Grammar, Translation), Categories, Start, Sentences, Events) :-
    (   current_predicate(Translation:subgoal/4) -> Seek = subgoal ; Seek = goal ),
    Seeking =.. [Seek, Goal, Arguments, Words, Rest],
    findall(watch(Translation:Head, climb(category(Name, Found), For, After)),
            ( member(Predicate-Name, Categories),
              current_predicate(Translation:Predicate/5),
              Head =.. [Predicate, For, Found, _, After, _]
            ),
            Climbs),
    Watch = watch(Translation:Seeking, ports(want, found, category(Goal, Arguments), Words, Rest)),
    Parse = search(bup_trees(Grammar, Translation, Start), Sentences, first(none, 0), none, _),
    watching([Watch|Climbs], Parse, Events).

% Events has what the Watches report while Parse runs.
watching(Watches, Parse, Events) :-
    retractall(event(_)),
    nb_setval(pygram_events, 0),
    nb_setval(pygram_passing, false),
    b_setval(pygram_depth, 0),
    setup_call_cleanup(
        convlist(intercept, Watches, Clauses),
        catch(ignore(Parse), pygram(Signal), assertz(event(stopped(Signal)))),
        ( maplist(erase, Clauses), nb_delete(pygram_passing) )),
    findall(Event, retract(event(Event)), Events).

% A first clause reports each call, and makes it again past itself. wrap_predicate/4 would do, but
% taking its wrappers off corrupts the atom table of SWI-Prolog 9.0.
intercept(watch(Module:Head, Watcher), Clause) :-
    \+ predicate_property(Module:Head, tabled),
    functor(Head, Name, Arity),
    dynamic(Module:Name/Arity),
    Again = ( nb_setval(pygram_passing, true), Module:Head ),
    Body = ( pygram_workbench:is_first_call, !, pygram_workbench:call(Watcher, Again) ),
    asserta(Module:(Head :- Body), Clause).

:- public is_first_call/0, ports/6, climb/4.

is_first_call :-
    nb_current(pygram_passing, Passing),   % Only the thread that is tracing has this.
    nb_setval(pygram_passing, false),
    Passing == false.

% Call Goal, and record its entry, each of its exits, and its failure if it has none.
ports(Enter, Leave, Call, Words, Rest, Goal) :-
    b_getval(pygram_depth, Depth),
    record(Enter, Depth, Words, Call),
    Inner is Depth + 1,
    b_setval(pygram_depth, Inner),
    (   call(Goal)
    *-> b_setval(pygram_depth, Depth),
        record(Leave, Depth, Rest, Call)
    ;   record(fail, Depth, Words, Call),
        fail
    ).

climb(Category, For, Words, Goal) :-
    b_getval(pygram_depth, Depth),
    record(have(For), Depth, Words, Category),
    call(Goal).

record(Port, Depth, Words, Term) :-
    nb_getval(pygram_events, Count),
    (   Count >= 2000 -> throw(pygram(too_long)) ; true ),
    Next is Count + 1,
    nb_setval(pygram_events, Next),
    '$skip_list'(Left, Words, _),
    (   nb_current(bup_pass, Pass) -> true ; Pass = none ),
    (   Pass == build -> true ; assertz(event(event(Port, Depth, Left, Term))) ).
