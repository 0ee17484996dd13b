:- module(pygram_atn_generate,
          [ of_length/6,                % +Network, +Start, +Samples, +Length, +Wanted, -Found
            at_random/6                 % +Network, +Start, +Samples, +Length, +Seed, -Found
          ]).
:- use_module(atn, [come_back/6, take_arc/7]).
:- use_module(atn_compiler, [word_entries/3]).
:- use_module(generate, [choose/3]).
:- use_module(search, [limited/3]).
:- use_module(topdown, [enter_grammar/2]).

/** <module> Finds the sentences of a transition network

The network runs on a sentence whose words are not chosen yet. A word is chosen when a state first
stands before it, so tests see just what they would see in a parse. Found is as in generate.pl.
*/

%!  of_length(+Network, +Start, +Samples, +Length, +Wanted, -Found) is det.
%
%   Found has up to Wanted sentences of Length words, each word one of Samples.

of_length(Network, Start, Samples, Length, Wanted, found(Sentences, More)) :-
    nb_setval(pygram_out_of_room, false),
    Goal = sentence(Network, Start, Samples, in_order, Length, Tokens),
    with_output_to(string(_), findall(Tokens, limit(Wanted, distinct(Tokens, Goal)), Sentences)),
    nb_getval(pygram_out_of_room, More).

%!  at_random(+Network, +Start, +Samples, +Length, +Seed, -Found) is det.
%
%   Found is a list of one sentence of Length words, or of none if this try ran too long.

at_random(Network, Start, Samples, Length, Seed, Found) :-
    set_random(seed(Seed)),
    Goal = sentence(Network, Start, Samples, shuffled, Length, Tokens),
    (   with_output_to(string(_), limited(Goal, 200 000, How)), How \== inference_limit_exceeded
    ->  Found = [Tokens]
    ;   Found = []
    ).

sentence(Network, start(State, Result), Samples, Order, Length, Tokens) :-
    Network = network(Module, _, _, Registers),
    enter_grammar(Module, []),
    findall(Token-Entries, ( member(Token, Samples), word_entries(Module, Token, Entries) ), Lexicon),
    length(Slots, Length),
    append(Slots, [[]], All),
    Words =.. [words|All],
    Run = run(Network, Words, Lexicon, Order, Length),
    walk(Run, State, 0, level(Registers, []), [], [], Length, outcome(Result, _, _)),
    findall(Token, member([word(_, _, _, Token)], Slots), Tokens).

% Seen has the configurations of this level since its last word. Open has the networks that were
% entered at this position, so that left recursion stops where too few words are left for it.
walk(Run, State, Position, Level, Seen, Open, End, Outcome) :-
    Run = run(Network, Words, _, Order, Length),
    \+ ( member(Earlier, Seen), Earlier =@= State-Level ),
    \+ length(Seen, 50),
    choose_word(Run, Position),
    choose(Order, Arc-Move, take_arc(Network, Words, State, Position, Level, Arc, Move)),
    (   Move = pop(Outcome)
    ->  End = Position
    ;   (   Move = push(Lower, LowerLevel, Saved)
        ->  include(==(Lower), Open, Same),
            length(Same, Depth),
            Depth =< Length - Position,
            walk(Run, Lower, Position, LowerLevel, [], [Lower|Open], Popped, Result),
            come_back(Network, Arc, Saved, Result, Popped, go(Next, To, NextLevel, _))
        ;   Move = go(Next, To, NextLevel, _)
        ),
        (   To > Position
        ->  walk(Run, Next, To, NextLevel, [], [], End, Outcome)
        ;   walk(Run, Next, To, NextLevel, [State-Level|Seen], Open, End, Outcome)
        )
    ).

choose_word(run(_, Words, Lexicon, Order, Length), Position) :-
    To is Position + 1,
    arg(To, Words, Slot),
    (   Position =:= Length -> nb_setval(pygram_out_of_room, true) ; true ),
    (   nonvar(Slot)
    ->  true
    ;   choose(Order, Token-Entries, member(Token-Entries, Lexicon)),
        Slot = [word(Token, Entries, To, Token)]
    ).
