:- module(pygram_furthest,
          [ furthest/5                  % +Search, +Input, +Samples, +Budget, -Reached
          ]).
:- use_module(lazy_words).
:- use_module(search, [is_the_grammars/1, limited/3, phrase_goal/5, sentence/2]).

/** <module> Finds the furthest token that a failing search looks at, and what it wanted there

The search runs twice on a lazy list. The first run reveals a block at a time, which is cheap, and
finds the last block that is opened. The second reveals that block token by token.

A rule that spells its token shows it as it unifies. One that takes any token and then tests it
does not, so the call that it runs in is noted, and afterwards tried alone on each sample token.
*/

:- set_prolog_flag(optimise, true).
:- initialization(allow_locations).

block_size(128).
% A noted call begins at most this many tokens before the one in question.
longest_context(12).

%!  furthest(+Search, +Input, +Samples:list, +Budget, -Reached) is det.
%
%   Search is as for phrase_goal/5, or prefix(Search) if it need not take the whole Input. Reached
%   is reached(Position, How, Wanted). How is `ended`, `raised` or `over_budget`. Wanted lists
%   spelled(Token) and fits(Sample) for what could have stood at Position, and `end` for nothing.
%   What the search writes or asserts is discarded.

furthest(Search, Input, Samples, Budget, reached(Position, How, Wanted)) :-
    once(sentence(Input, Tokens)),
    length(Tokens, Length),
    last_block(Search, Tokens, Length, Budget, Block),
    longest_context(Context),
    First is max(0, Block - Context),
    Seen = seen(First, [], []),         % The furthest position, its tokens, and its calls.
    length(Before, First),
    append(Before, Later, Tokens),
    append(Before, Watched, Words),
    lazy_words(Later, First, watch(Length, pygram_furthest:next_token(Seen)), Watched),
    current_prolog_flag(gc, Collects),
    call_cleanup(run(Search, Words, Budget, How), set_prolog_flag(gc, Collects)),
    Seen = seen(Position, Spelled, Calls),
    search_and_rest(Search, Inner, _),
    phrase_goal(Inner, _, _, _, _),     % This enters the grammar, for the noted calls to run in.
    without_side_effects(
        findall(fits(Sample), ( member(Sample, Samples), fits(Calls, Sample) ), Fitting)),
    append(Spelled, Fitting, Wanted).

% Block is the position of the last block of tokens that the search opens.
last_block(Search, Tokens, Length, Budget, Block) :-
    Last = last(0),
    block_size(Size),
    (   Length > 2 * Size
    ->  lazy_words(Tokens, 0, watch(Length, pygram_furthest:next_block(Last)), Words),
        run(Search, Words, Budget, _)
    ;   true
    ),
    arg(1, Last, Block).

search_and_rest(Given, Search, Rest) :-
    (   Given = prefix(Search) -> true ; Search = Given, Rest = [] ).

run(Given, Words, Budget, How) :-
    search_and_rest(Given, Search, Rest),
    Run = ( phrase_goal(Search, Words, Rest, _, Goal), limited(forall(Goal, true), Budget, Result) ),
    findall(Result, without_side_effects(catch(Run, _, Result = raised)), [Outcome]),
    (   Outcome == inference_limit_exceeded -> How = over_budget
    ;   Outcome == raised -> How = raised
    ;   How = ended
    ).

without_side_effects(Goal) :-
    with_output_to(string(_), snapshot(Goal)).

:- public next_block/4, next_token/4.

next_block(Last, Tokens, Place, Words) :-
    Place = place(Position, _),
    (   arg(1, Last, Before), Position > Before -> nb_setarg(1, Last, Position) ; true ),
    block_size(Size),
    revealed(Size, Tokens, Place, Words).

next_token(Seen, Tokens, Place, Words) :-
    set_prolog_flag(gc, false),         % It would erase arguments that note_call/2 reads.
    Place = place(Position, _),
    Seen = seen(Furthest, _, _),
    (   Position > Furthest
    ->  nb_setarg(1, Seen, Position),   % What was wanted at an earlier position is forgotten.
        nb_setarg(2, Seen, []),
        nb_setarg(3, Seen, [])
    ;   true
    ),
    (   Position >= Furthest -> note_wanted(Words, Seen) ; true ),
    revealed(1, Tokens, Place, Words).

note_wanted(Words, Seen) :-
    (   Words == []
    ->  note(tokens, Seen, end)
    ;   nonvar(Words), Words = [Token|_]
    ->  (   ground(Token) -> note(tokens, Seen, spelled(Token)) ; ignore(note_call(Words, Seen)) )
    ;   true
    ).

seen_place(tokens, 2).
seen_place(calls, 3).

% Add Item to one of the lists in Seen, unless a variant of it is there.
note(Name, Seen, Item) :-
    seen_place(Name, Field),
    arg(Field, Seen, Known),
    (   member(Other, Known), Other =@= Item -> true ; nb_setarg(Field, Seen, [Item|Known]) ).

% Note the outermost running call that began within the context, since it knows the most tests.
note_call(Cell, Seen) :-
    Seen = seen(_, _, Calls),
    \+ nth1(40, Calls, _),
    prolog_current_frame(Frame),
    outermost(40, Frame, Cell, none, found(Caller, Before)),
    prolog_frame_attribute(Caller, goal, Qualified),
    strip_module(Qualified, Module, Goal),
    Goal =.. [Name|Arguments],
    once(append(Own, [_, Rest], Arguments)),
    maplist(abridged, Own, Short),
    (   Rest == [] -> Left = [] ; true ),
    Closure =.. [Name|Short],
    copy_term_nat(call(Module:Closure, Before, Left), Call),
    note(calls, Seen, Call).

abridged(Term, Short) :-
    size_abstract_term(30, Term, Short).

% Found is the outermost of the next Frames callers whose words lead up to Cell within the context.
outermost(Frames, Frame, Cell, Found0, Found) :-
    (   Frames > 0, prolog_frame_attribute(Frame, parent, Parent)
    ->  (   reads_up_to(Parent, Cell, Before) -> Found1 = found(Parent, Before) ; Found1 = Found0 ),
        Fewer is Frames - 1,
        outermost(Fewer, Parent, Cell, Found1, Found)
    ;   Found = Found0
    ).

% A nonterminal's words are its last argument but one.
reads_up_to(Frame, Cell, Before) :-
    prolog_frame_attribute(Frame, predicate_indicator, Indicator),
    strip_module(Indicator, Module, _/Arity),
    \+ memberchk(Module, [pygram_furthest, pygram_lazy_words, '$attvar', system]),
    Place is Arity - 1,
    Place > 0,
    prolog_frame_attribute(Frame, argument(Place), Words),
    longest_context(Context),
    tokens_before(Words, Cell, Context, Before).

tokens_before(Words, Cell, Room, Before) :-
    nonvar(Words),
    (   same_term(Words, Cell)
    ->  Before = []
    ;   Room > 0, Words = [Token|Rest],
        Before = [Token|More],
        Less is Room - 1,
        tokens_before(Rest, Cell, Less, More)
    ).

% A sample fits if some call takes it, or reads on past it.
fits(Calls, Sample) :-
    member(call(Closure, Before, Rest), Calls),
    \+ \+ ( freeze(After, throw(pygram(fits))),
            append(Before, [Sample|After], Words),
            Takes = ( call(Closure, Words, Rest), same_term(Rest, After) ),
            catch(limited(Takes, 2000, How), Ball, ( is_the_grammars(Ball), Ball == pygram(fits) )),
            How \== inference_limit_exceeded
          ),
    !.
