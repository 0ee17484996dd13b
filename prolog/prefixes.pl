:- module(pygram_prefixes,
          [ load_rules/3,               % +Store, +Rules, -Done
            next_tokens/6,              % +Grammar, +Start, +Words, +Samples, +Limits, -Result
            first_ends/5,               % +Grammar, +Start, +Input, +IsLast, -Result
            matches_with_heads/6,       % +Module, +Start, +Input, +IsLast, +Budget, -Result
            longest_matches/6,          % +Module, +Start, +Input, +IsLast, +Budget, -Result
            viable/5                    % +Module, +Start, +Words, +Tokens, -Viable
          ]).
:- use_module(bridge, [encode/2]).
:- use_module(search, [limited/3, is_the_grammars/1, sentence/2, flat_terms/2, flat_trees/2]).
:- use_module(topdown, [enter_grammar/2, procedure//2, tree_goal/6]).
:- use_module(unknown).

/** <module> Parses words whose end is not known, for completion and for search

After Lang, "Parsing Incomplete Sentences": the input goes on with one unknown word, and then with
any number of others. A position is a number up to the count of known words, or `free` past them.
Tabling brings left recursion and the free part to an end.

A grammar is rules(Module, Store), or network(Network, Looking), where Looking lists the arcs that
look at a word and do not take it. A rule's cuts and negations have been left out.
*/

:- table derives(_, _, _, _, min), walks(_, _, _, _, _, _, min).
:- thread_local member_of/2.            % Class, Token

%!  load_rules(+Store, +Rules, -Done) is det.
%
%   Rules lists rule(Head, Items). An item is word(Word, Class), call(Call), given(Call) for one
%   that must be passed all its arguments, goal(Goal), assumed(Goal) or body(Body, Class).

load_rules(Store, Rules, true) :-
    dynamic(Store:rule/2),
    forall(member(Rule, Rules), assertz(Store:Rule)).

%!  next_tokens(+Grammar, +Start, +Words, +Samples, +Limits, -Result) is det.
%
%   Samples is samples(Tokens, Always): what to try where only a real token will do, and whether
%   the next one is always tried so. Limits is limits(Budget, MostFreeWords). Result is
%   found(Tokens, IsWhole) or `over_budget`. A token is word(Word) or open(Class, Pattern, Tests).
%   For rules, Start is an item.

next_tokens(Grammar, Start, Words, Samples, limits(Budget, Most), Result) :-
    All = findall(Token, ( whole(Grammar, Start, 0, free, Next), offered(Next, Token) ), Tokens),
    Limited = catch(limited(All, Budget, How), inference_limit_exceeded, How = inference_limit_exceeded),
    with_input(Grammar, Words, open(Samples, Most), with_output_to(string(_), Limited)),
    (   How == inference_limit_exceeded
    ->  Result = over_budget
    ;   maplist(copy_term_nat, Tokens, Plain),
        sort(Plain, Sorted),
        (   nb_getval(pygram_touched, true) -> IsWhole = false ; IsWhole = true ),
        Result = found(Sorted, IsWhole)
    ).

offered(class(Class), word(Token)) :- member_of(Class, Token).
offered(next(Token, Class), Offer) :-
    (   ground(Token)
    ->  Offer = word(Token)
    ;   tests_on(Token, Tests),
        Offer = open(Class, Token, Tests)
    ).

%!  first_ends(+Grammar, +Start, +Input, +IsLast, -Result) is det.
%
%   Result is ends(From, Ends) for the first position at which Start may match, or stop(From) if
%   there is none before From. Unless IsLast, words after Input may matter from there on.

first_ends(Grammar, Start, Input, IsLast, Result) :-
    sentence(Input, Words),
    length(Words, Length),
    with_input(Grammar, Words, closed,
        (   between(0, Length, From),
            findall(To, ( whole(Grammar, Start, From, To, _), To > From ), Ends),
            (   ( From =:= Length ; IsLast == false, nb_getval(pygram_touched, true) )
            ->  Result = stop(From)
            ;   Ends \== [],
                sort(0, @>, Ends, Sorted),
                Result = ends(From, Sorted)
            )
        )).

% Call Goal once on Words, with empty tables. End is `closed`, or open(Samples, MostFreeWords) if
% more words may follow.
with_input(Grammar, Words, End, Goal) :-
    (   Grammar = rules(Module, _) -> true ; Grammar = network(network(Module, _, _, _), _) ),
    enter_grammar(Module, []),
    suffixes(Words, Suffixes),
    Input =.. [input|Suffixes],
    length(Words, Length),
    b_setval(pygram_prefix, prefix(Grammar, Input, Length, End)),
    nb_setval(pygram_touched, false),
    setup_call_cleanup(forget, once(Goal), forget).

forget :-
    abolish_module_tables(pygram_prefixes),
    retractall(member_of(_, _)).

suffixes([], [[]]).
suffixes(Words, [Words|Suffixes]) :- Words = [_|Rest], suffixes(Rest, Suffixes).

suffix(Position, Words) :-
    b_getval(pygram_prefix, prefix(_, Input, _, _)),
    Index is Position + 1,
    arg(Index, Input, Words).

% Start matches from From to To. Next is what it takes as the first unknown word, or `none`.
whole(rules(_, _), Start, From, To, Next) :-
    item(Start, From, End, none, Next, 0, _, Start-[], _),
    To = End.
whole(network(network(_, _, _, Registers), _), Start, From, To, Next) :-
    Start =.. [State, Result],
    walks(State, level(Registers, []), From, outcome(Result, _, _), End, Next, _),
    (   End == at(end) -> To = free ; To = End ).

% Note that the answer may be short of something, and fail.
touched :-
    nb_setval(pygram_touched, true),
    fail.

% The words past the known ones may be counted, so that an endless set of answers is cut off.
free_words(Before, More, After) :-
    b_getval(pygram_prefix, prefix(_, _, _, End)),
    (   End = open(_, Most), integer(Most)
    ->  After is Before + More,
        (   After =< Most -> true ; touched )
    ;   After = 0
    ).

		 /*******************************
		 *            RULES             *
		 *******************************/

% Call derives the words from From to To, of which Free are past the first unknown one.
% An answer is Head-Next-Constraints, since a table holds no attributed variable.
derives(Call, From, To, Answer, Free) :-
    b_getval(pygram_prefix, prefix(rules(_, Store), _, _, _)),
    copy_term(Call, Head-Constraints),
    restore(Constraints),
    Store:rule(Head, Items),
    items(Items, From, To, none, Offer, 0, Free, (Head-Items)-[], _-Waiting),
    assume(Waiting),
    as_class(Offer, Head-From-To, Next),
    stored(Head-Next, Answer),
    check_growth(To, Answer).

% An answer that grows without end takes ever longer for each inference, so it ends the budget.
check_growth(To, Answer) :-
    (   To == free,
        b_getval(pygram_prefix, prefix(_, _, Length, open(_, any))),
        term_size(Answer, Cells),
        Cells > 400 + 20 * Length
    ->  throw(inference_limit_exceeded)
    ;   true
    ).

% The words that give one phrase are alike to all above it, so they go up as one class.
as_class(Offer, Phrase, Next) :-
    (   Offer = next(Token, _), ground(Token)
    ->  stored(Phrase, Key),
        variant_sha1(Key, Class),
        (   member_of(Class, Token) -> true ; assertz(member_of(Class, Token)) ),
        Next = class(Class)
    ;   Next = Offer
    ).

% The last two arguments pair the whole rule with the goals that wait.
items([], At, At, Next, Next, Free, Free, Waiting, Waiting).
items([Item|Items], From, To, Next0, Next, Free0, Free, Waiting0, Waiting) :-
    item(Item, From, Middle, Next0, Next1, Free0, Free1, Waiting0, Waiting1),
    items(Items, Middle, To, Next1, Next, Free1, Free, Waiting1, Waiting).

item(word(Word, Class), From, To, Next0, Next, Free0, Free, Waiting, Waiting) :-
    (   From == free
    ->  To = free, Next = Next0,
        unknown(Word),
        free_words(Free0, 1, Free)
    ;   Free = Free0,
        suffix(From, Words),
        (   Words = [Known|_]
        ->  Word = Known, To is From + 1, Next = Next0
        ;   To = free, Next = next(Word, Class),
            past_the_end(samples(Samples, Always)),
            (   Always == true, var(Word) -> member(Word, Samples) ; unknown(Word) )
        )
    ).
item(call(Call), From, To, Next0, Next, Free0, Free, Waiting, Waiting) :-
    restricted(3, Call, General),
    tabled_call(General-[], Call, From, To, Next0, Next, Free0, Free, Waiting).
item(given(Call), From, To, Next0, Next, Free0, Free, Waiting, Waiting) :-
    stored(Call, Stored),
    tabled_call(Stored, Call, From, To, Next0, Next, Free0, Free, Waiting).
item(goal(Goal), At, At, Next, Next, Free, Free, Rule-Waiting0, Rule-Waiting) :-
    solve(Goal, Waiting0, Waiting).
item(assumed(Goal), At, At, Next, Next, Free, Free, Waiting, Waiting) :-
    unknown(Goal).
item(body(Body, Class), From, To, Next0, Next, Free0, Free, Waiting0, Waiting) :-
    (   as_nonterminal(Body, Call)
    ->  item(given(Call), From, To, Next0, Next, Free0, Free, Waiting0, Waiting)
    ;   Free = Free0, Waiting = Waiting0,
        body(From, Body, Class, To, Next0, Next)
    ).

past_the_end(Samples) :-
    b_getval(pygram_prefix, prefix(_, _, _, End)),
    (   End = open(Samples, _) -> true ; touched ).

% A call that tabling suspends would lose its attributes, so they are taken off meanwhile.
tabled_call(Stored, Call, From, To, Next0, Next, Free0, Free, Live) :-
    term_attvars(Call-Next0-Live, Variables),
    maplist(get_attrs, Variables, Attributes),
    maplist(del_attrs, Variables),
    derives(Stored, From, To, Answer, Own),
    maplist(put_attrs, Variables, Attributes),
    free_words(Free0, Own, Free),
    Answer = Head-Offer-Constraints,
    restore(Constraints),
    Call = Head,
    (   Offer == none -> Next = Next0 ; Next = Offer ).

% Shieber's restriction keeps a growing argument from making endless calls.
restricted(Depth, Term, General) :-
    (   atomic(Term)
    ->  General = Term
    ;   compound(Term), Depth > 0
    ->  Less is Depth - 1,
        mapargs(restricted(Less), Term, General)
    ;   true
    ).

as_nonterminal(Body, Call) :-
    callable(Body),
    (   Body =.. [call, Closure|Extra]
    ->  callable(Closure),
        Closure =.. Own,
        append(Own, Extra, All),
        Call =.. All
    ;   Call = Body
    ),
    b_getval(pygram_prefix, prefix(rules(_, Store), _, _, _)),
    functor(Call, Name, Arity),
    functor(Head, Name, Arity),
    \+ \+ Store:rule(Head, _).

% What only Prolog can run is run on the known words, and tried on each sample after them.
body(free, Body, _, free, Next, Next) :-
    !,
    unknown(Body).
body(From, Body, _, To, Next, Next) :-
    suffix(From, Words),
    matches(Body, Words, Rest),
    '$skip_list'(Left, Rest, _),
    b_getval(pygram_prefix, prefix(_, _, Length, _)),
    To is Length - Left,
    To >= From.
body(From, Body, Class, free, _, next(Token, Class)) :-
    suffix(From, Words),
    reads_past(Words, Open, matches(Body, Open, _)),
    past_the_end(samples(Samples, _)),
    member(Token, Samples),
    append(Words, [Token], Longer),
    (   reads_past(Longer, Further, matches(Body, Further, _)) -> true ; \+ \+ matches(Body, Longer, []) ),
    unknown(Body).

matches(Body, Words, Rest) :-
    catch(procedure(Body, _, Words, Rest), error(_, _), fail).

% Whether Goal, with all its solutions, looks past Words in the list Open.
reads_past(Words, Open, Goal) :-
    Flag = flag(false),
    \+ ( open_list(Words, Flag, Open), call(Goal), fail ),
    arg(1, Flag, true).

open_list(Words, Flag, Open) :-
    freeze(Tail, ( nb_setarg(1, Flag, true), fail )),
    append(Words, Tail, Open).

		 /*******************************
		 *           NETWORKS           *
		 *******************************/

% A position may also be at(Word), once an arc has looked at a word that is not known, or at(end).
walks(State, Level, From, Outcome, To, Next, Free) :-
    b_getval(pygram_prefix, prefix(network(Network, Looking), _, _, _)),
    ahead(From, Network, Words, Seen, Offer),
    Network = network(Module, Step, Return, _),
    call(Module:Step, State, Arc, Level, Words, stay, Move),
    (   ( Move = go(_, After, _, _), After \== stay ; memberchk(Arc, Looking) )
    ->  At = Seen, Next0 = Offer
    ;   At = From, Next0 = none
    ),
    (   Move = pop(Outcome)
    ->  To = At, Next = Next0, Free = 0
    ;   (   Move = push(Lower, LowerLevel, Saved)
        ->  walks(Lower, LowerLevel, At, Result, Popped, Next1, Below),
            Saved = saved(Registers, Hold, _, Shared),
            call(Module:Return, Arc, saved(Registers, Hold, At, Shared), Result, Popped, go(Target, Here, NextLevel, _))
        ;   Move = go(Target, Moved, NextLevel, _),
            Next1 = none,
            (   Moved == stay -> Here = At, Below = 0 ; Here = Moved, ( Here == free -> Below = 1 ; Below = 0 ) )
        ),
        walks(Target, NextLevel, Here, Outcome, To, Next2, Later),
        free_words(Below, Later, Free),
        (   member(Next, [Next0, Next1, Next2]), Next \== none -> true ; Next = none )
    ).

ahead(at(end), _, [], at(end), none).
ahead(at(token(Token)), Network, [Word], at(token(Token)), none) :-
    entry(Network, Token, free, Word).
ahead(free, Network, Words, Seen, none) :-
    (   Words = [], Seen = at(end)
    ;   sampled(Network, Words, Seen, _)
    ).
ahead(Position, Network, Words, Seen, Offer) :-
    integer(Position),
    suffix(Position, Known),
    (   Known = [Token|_]
    ->  To is Position + 1, Seen = Position, Offer = none, Words = [Word],
        entry(Network, Token, To, Word)
    ;   sampled(Network, Words, Seen, Token), Offer = next(Token, word)
    ;   b_getval(pygram_prefix, prefix(_, _, _, closed)),
        Words = [], Seen = Position, Offer = none
    ).

sampled(Network, [Word], at(token(Token)), Token) :-
    past_the_end(samples(Samples, _)),
    member(Token, Samples),
    entry(Network, Token, free, Word).

entry(network(Module, _, _, _), Token, To, Word) :-
    pygram_atn_compiler:arc_word(Module, Token, To, Word).

		 /*******************************
		 *     IN PROLOG'S OWN ORDER    *
		 *******************************/

%!  viable(+Module, +Start, +Words, +Tokens, -Viable) is det.
%
%   Viable has the Tokens after which the grammar itself, cuts and all, ends or reads on.

viable(Module, Start, Words, Tokens, Viable) :-
    enter_grammar(Module, []),
    with_output_to(string(_), include(is_viable(Module, Start, Words), Tokens, Viable)).

is_viable(Module, Start, Words, Token) :-
    append(Words, [Token], Longer),
    tree_goal(Module, Start, _, Sentence, [], Goal),
    Try = ( \+ \+ ( Sentence = Longer, Goal ) -> true ; reads_past(Longer, Sentence, Goal) ),
    \+ \+ catch(limited(Try, 200 000, _), Ball, is_the_grammars(Ball)).

%!  longest_matches(+Module, +Start, +Input, +IsLast, +Budget, -Result) is det.
%
%   Result is found(Matches, Stop) or `over_budget`. A match is match(From, To, Term, Tree), with
%   its tree encoded. Unless IsLast, words after Input may matter from Stop on.

longest_matches(Module, Start, Input, IsLast, Budget, Result) :-
    enter_grammar(Module, []),
    sentence(Input, Known),
    length(Known, Length),
    Flag = flag(false),
    (   IsLast == true -> Words = Known ; open_list(Known, Flag, Words) ),
    tree_goal(Module, Start, Trees, Here, Rest, Goal),
    Scan = scan(Words, 0, Length, try(Here, Rest, Start-Trees, Goal), Flag, Matches, Stop),
    (   Budget == none -> call(Scan) ; limited(Scan, Budget, How) ),
    (   How == inference_limit_exceeded -> Result = over_budget ; Result = found(Matches, Stop) ).

%!  matches_with_heads(+Module, +Start, +Input, +IsLast, +Budget, -Result) is det.
%
%   Result is as longest_matches/6 gives it with no budget, but each tree is as flat_terms/2 gives
%   it.

matches_with_heads(Module, Start, Input, IsLast, _, Result) :-
    b_setval(pygram_with_heads, true),
    longest_matches(Module, Start, Input, IsLast, none, Result).

% Find the longest match at each position in turn, and go on after it. Flag is set once the grammar
% has looked past the known words.
scan(_, Length, Length, _, _, [], Length) :- !.
scan(Words, From, Length, Try, Flag, Matches, Stop) :-
    Best = best(From, none),
    \+ \+ ignore(( longer(Try, Words, Length, Best), arg(1, Flag, true) )),
    (   arg(1, Flag, true)
    ->  Matches = [], Stop = From
    ;   Best = best(To, Term-Trees)
    ->  (   nb_current(pygram_with_heads, true) -> flat_terms(Trees, Steps) ; flat_trees(Trees, Steps) ),
        encode(Steps, Tree),
        Matches = [match(From, To, Term, Tree)|More],
        Taken is To - From,
        length(Skipped, Taken),
        append(Skipped, Rest, Words),
        scan(Rest, To, Length, Try, Flag, More, Stop)
    ;   Words = [_|Rest],
        Next is From + 1,
        scan(Rest, Next, Length, Try, Flag, Matches, Stop)
    ).

longer(try(Words, Rest, Found, Goal), Words, Length, Best) :-
    call(Goal),
    '$skip_list'(Left, Rest, _),
    To is Length - Left,
    arg(1, Best, Before),
    (   To > Before -> nb_setarg(1, Best, To), nb_setarg(2, Best, Found) ; true ).
