:- module(pygram_atn,
          [ parse/4,                    % +Network, +Start, +Input, -Forest
            first_arcs/5,               % +Network, +Start, +Input, +Budget, -Result
            trace/4,                    % +Network, +Start, +Input, -Steps
            replay/5,                   % +Network, +Start, +Input, +Derivations, -Parses
            take_arc/7,                 % +Network, +Words, +State, +Position, +Level, ?Arc, -Move
            come_back/6,                % +Network, +Arc, +Saved, +Outcome, +Position, -Move
            replay_heads/5              % +Network, +Start, +Input, +Derivations, -Trees
          ]).
:- use_module(forest).
:- use_module(search, [flat_terms/2, flat_trees/2, limited/3]).
:- use_module(topdown, [enter_grammar/2]).
:- use_module(atn_compiler, [arc_word/4]).

/** <module> Runs an augmented transition network

Woods, "Transition Network Grammars for Natural Language Analysis".

A configuration is a state, a position and a level, within one call of a network. Each is
explored once. A call's results are remembered and handed to everyone who makes that call,
earlier or later, so a left-recursive PUSH and a JUMP cycle both come to an end.

Network is network(Module, Step, Return, Registers): the two predicates that atn_compiler made,
and empty registers. Start is start(State, Result). Input is input(Length, Edges), with
edge(From, To, Word) for each edge. A derivation is a list of a(Arc, N): the Nth way to take
that arc.
*/

:- set_prolog_flag(optimise, true).
:- thread_local
    called/2,                           % Hash, Call
    waiting/2,                          % Call, Caller
    popped/4,                           % Call, Outcome, Position, Node
    step_taken/1.

%!  parse(+Network, +Start, +Input, -Forest) is det.
%
%   Forest is the packed forest of all the parses, as with_forest/3 gives it.

parse(Network, Start, Input, Forest) :-
    run(Network, Start, Input, quiet, Forest).

%!  first_arcs(+Network, +Start, +Input, +Budget, -Result) is det.
%
%   Search depth first, remembering nothing. Result lists the first derivation or none, or is
%   `over_budget` after Budget inferences.

first_arcs(Network, start(State, Value), Input, Budget, Result) :-
    prepare(Network, Input, Words, Level),
    Input = input(Length, _),
    Search = ( descend(Network-Words, State, 0, Level, End, Outcome, Arcs, []),
               End == Length,
               Outcome = outcome(Value, _, _)
             ),
    limited(findall(Arcs, once(Search), Found), Budget, How),
    (   How == inference_limit_exceeded -> Result = over_budget ; Result = Found ).

descend(Network-Words, State, Position, Level, End, Outcome, [a(Arc, Way)|Arcs], Rest) :-
    Counter = last(none, 0),
    take_arc(Network, Words, State, Position, Level, Arc, Move),
    way_number(Counter, Arc, Way),
    (   Move = pop(Outcome)
    ->  End = Position, Arcs = Rest
    ;   (   Move = push(Lower, LowerLevel, Saved)
        ->  descend(Network-Words, Lower, Position, LowerLevel, Popped, Result, Arcs, Later),
            come_back(Network, Arc, Saved, Result, Popped, go(Next, To, NextLevel, _))
        ;   Move = go(Next, To, NextLevel, _),
            Later = Arcs
        ),
        descend(Network-Words, Next, To, NextLevel, End, Outcome, Later, Rest)
    ).

%!  trace(+Network, +Start, +Input, -Steps) is det.
%
%   Steps lists step(Depth, Position, Event) in the order of the search.

trace(Network, Start, Input, Steps) :-
    retractall(step_taken(_)),
    catch(run(Network, Start, Input, budget(2000), _), pygram(trace_full), true),
    findall(Step, retract(step_taken(Step)), Steps).

run(Network, start(State, Result), Input, Tracing, Forest) :-
    prepare(Network, Input, Words, Level),
    Input = input(Length, _),
    Limit is 2000 + 20 * Length,
    Run = run(Network, Words, Store, Limit, Tracing),
    call_cleanup(
        with_forest(Store, push(Run, State, 0, Level, root(Result, Length), 0, 0), Forest),
        ( retractall(called(_, _)), retractall(waiting(_, _)), retractall(popped(_, _, _, _)) )).

% Words holds, for each position, the list of its words with their lexicon entries.
prepare(network(Module, _, _, Registers), input(Length, Edges), Words, level(Registers, [])) :-
    enter_grammar(Module, []),
    positions(0, Length, Edges, Module, Lists),
    Words =.. [words|Lists].

positions(Length, Length, _, _, [[]]) :- !.
positions(Position, Length, Edges, Module, [Here|Lists]) :-
    words_at(Edges, Position, Module, Here, Later),
    Next is Position + 1,
    positions(Next, Length, Later, Module, Lists).

words_at([edge(Position, To, Token)|Edges], Position, Module, [Word|Words], Later) :-
    !,
    arc_word(Module, Token, To, Word),
    words_at(Edges, Position, Module, Words, Later).
words_at(Later, _, _, [], Later).

%!  take_arc(+Network, +Words, +State, +Position, +Level, ?Arc, -Move) is nondet.
%
%   Move is what comes of taking an Arc out of State; atn_compiler.pl lists the kinds of move.

take_arc(network(Module, Step, _, _), Words, State, Position, Level, Arc, Move) :-
    Index is Position + 1,
    arg(Index, Words, Here),
    call(Module:Step, State, Arc, Level, Here, Position, Move).

%!  come_back(+Network, +Arc, +Saved, +Outcome, +Position, -Move) is semidet.
%
%   Move finishes the PUSH Arc, whose sub-network has popped Outcome at Position.

come_back(network(Module, _, Return, _), Arc, Saved, Outcome, To, Move) :-
    call(Module:Return, Arc, Saved, Outcome, To, Move).

		 /*******************************
		 *          THE SEARCH          *
		 *******************************/

% Explore a configuration, unless it has been: then its node only gains Path as a derivation.
% Idle counts the steps since a word was last taken. Depth is only for the trace.
visit(Run, Call, State, Position, Level, Path, Depth, Idle) :-
    Run = run(Network, Words, Store, Limit, _),
    new_node(Store, at(Call, State, Position, Level), -1, Path, Node),
    (   Idle > Limit -> throw(pygram(endless(State))) ; true ),
    note(Run, Depth, Position, state(State, Level)),
    Counter = last(none, 0),
    take_arc(Network, Words, State, Position, Level, Arc, Move),
    way_number(Counter, Arc, Way),
    note(Run, Depth, Position, arc(Arc)),
    Idler is Idle + 1,
    move(Move, Run, Call, Position, [a(Arc, Way), Node], Depth, Idler).

% Way counts the solutions for one Arc from 1. Counter is last(Arc, Way), and survives backtracking.
way_number(Counter, Arc, Way) :-
    (   Counter = last(Arc, Before)
    ->  Way is Before + 1
    ;   Way = 1,
        nb_setarg(1, Counter, Arc)
    ),
    nb_setarg(2, Counter, Way).

move(go(State, To, Level, _), Run, Call, Position, Path, Depth, Idle0) :-
    (   To > Position -> Idle = 0 ; Idle = Idle0 ),
    visit(Run, Call, State, To, Level, Path, Depth, Idle).
move(push(State, Level, Saved), Run, Call, Position, Path, Depth, Idle) :-
    Deeper is Depth + 1,
    push(Run, State, Position, Level, caller(Call, Saved, Path, Depth), Deeper, Idle).
move(pop(Outcome), Run, Call, Position, Path, Depth, Idle) :-
    Run = run(_, _, Store, _, _),
    new_node(Store, pop(Call, Position, Outcome), -1, Path, Node),
    note(Run, Depth, Position, popped(Outcome)),
    assertz(popped(Call, Outcome, Position, Node)),
    waiting(Call, Caller),
    resume(Caller, Run, Outcome, Position, Node, Idle).

% Call a network for Caller. A call that was made before is not run again: Caller takes the results
% so far, and waits for any more.
push(Run, State, Position, Level, Caller, Depth, Idle) :-
    variant_sha1(call(State, Position, Level), Hash),
    (   called(Hash, Call)
    ->  assertz(waiting(Call, Caller)),
        note(Run, Depth, Position, remembered(State)),
        popped(Call, Outcome, To, Node),
        resume(Caller, Run, Outcome, To, Node, Idle)
    ;   Run = run(_, _, Store, _, _),
        next_number(Store, Call),
        assertz(called(Hash, Call)),
        assertz(waiting(Call, Caller)),
        visit(Run, Call, State, Position, Level, [], Depth, Idle)
    ).

% Hand a result to a caller: the root, or a PUSH arc that then goes on.
resume(root(Result, Length), Run, outcome(Result, _, _), Length, Node, _) :-
    note(Run, 0, Length, accepted),
    add_root([Node]).
resume(caller(Call, Saved, Path, Depth), Run, Outcome, Position, Node, Idle) :-
    Path = [a(Arc, _)|_],
    Run = run(Network, _, _, _, _),
    come_back(Network, Arc, Saved, Outcome, Position, go(State, To, Level, _)),
    visit(Run, Call, State, To, Level, [Node|Path], Depth, Idle).

note(run(_, _, _, _, Tracing), Depth, Position, Event) :-
    (   Tracing = budget(Left)
    ->  (   Left > 0
        ->  assertz(step_taken(step(Depth, Position, Event))),
            Less is Left - 1,
            nb_setarg(1, Tracing, Less)
        ;   assertz(step_taken(step(0, Position, cut_short))),
            throw(pygram(trace_full))
        )
    ;   true
    ).

		 /*******************************
		 *       READING A PARSE        *
		 *******************************/

%!  replay(+Network, +Start, +Input, +Derivations, -Parses) is det.
%
%   Take the arcs of each derivation again, with all the registers. Parses has
%   parse(Result, Steps) for each, with its tree as flat_trees/2 gives it.

replay(Network, Start, Input, Derivations, Parses) :-
    Start = start(_, Result),
    findall(parse(Result, Steps),
            ( tree(Network, Start, Input, Derivations, Tree), flat_trees([Tree], Steps) ),
            Parses).

%!  replay_heads(+Network, +Start, +Input, +Derivations, -Trees) is det.
%
%   Trees has each derivation's tree as flat_terms/2 gives it. A head is a network with what it
%   popped, or a category with its word's root.

replay_heads(Network, Start, Input, Derivations, Trees) :-
    findall(Flat, ( tree(Network, Start, Input, Derivations, Tree), flat_terms([Tree], Flat) ), Trees).

tree(Network, start(State, Result), Input, Derivations, Tree) :-
    prepare(Network, Input, Words, Level),
    member(Arcs, Derivations),
    once(follow(Arcs, [], Network-Words, State, 0, Level, _, Outcome, Trees)),
    Outcome = outcome(Result, _, _),
    popped_tree(State, Outcome, Trees, Tree).

popped_tree(State, outcome(Value, _, _), Trees, t(n(-1, Head), Trees)) :-
    Head =.. [State, Value].

% Take the given arcs through one level of the network, up to its POP. Rest is the arcs after that.
follow([a(Arc, Way)|Arcs], Rest, Network-Words, State, Position, Level, End, Outcome, Trees) :-
    (   Way =:= 1
    ->  once(take_arc(Network, Words, State, Position, Level, Arc, Move))
    ;   call_nth(take_arc(Network, Words, State, Position, Level, Arc, Move), Way)
    ),
    (   Move = pop(Outcome)
    ->  Rest = Arcs, End = Position, Trees = []
    ;   (   Move = push(Lower, LowerLevel, Saved)
        ->  follow(Arcs, Later, Network-Words, Lower, Position, LowerLevel, Popped, Result, Below),
            come_back(Network, Arc, Saved, Result, Popped, go(Next, To, NextLevel, Shown)),
            popped_tree(Lower, Result, Below, Tree),
            (   Shown == [] -> Trees = More ; Trees = [Tree|More] )
        ;   Move = go(Next, To, NextLevel, Shown),
            Later = Arcs,
            append(Shown, More, Trees)
        ),
        follow(Later, Rest, Network-Words, Next, To, NextLevel, End, Outcome, More)
    ).
