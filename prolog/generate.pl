:- module(pygram_generate,
          [ load_rules/4,               % +Store, +Rules, +Samples, -Done
            of_length/5,                % +Modules, +Items, +Room, +Wanted, -Found
            at_random/5,                % +Modules, +Items, +Room, +Seed, -Found
            choose/3                    % +Order, ?Template, :Goal
          ]).
:- use_module(search, [limited/3]).
:- use_module(topdown, [enter_grammar/2]).

/** <module> Runs a grammar backwards

Each nonterminal has a least length. A rule is entered only while the words that it adds to that
fit in the room that is left, which is what stops left recursion. Words are chosen before the goals
that follow them run, so a goal sees what it would see in a parse.
*/

%!  load_rules(+Store, +Rules, +Samples, -Done) is det.
%
%   Rules lists rule(Head, Extra, Items), where Extra is how many more words the rule needs than
%   its head's shortest. Samples are the tokens to try where a rule does not spell its word.

load_rules(Store, Rules, Samples, true) :-
    dynamic(Store:rule/3),
    forall(member(Rule, Rules), assertz(Store:Rule)),
    assertz(Store:samples(Samples)).

%!  of_length(+Modules, +Items, +Room, +Wanted, -Found) is det.
%
%   Found is found(Sentences, More): up to Wanted sentences that are Room words longer than the
%   least, and whether a longer one may exist.

of_length(modules(Grammar, Store), Items, Room, Wanted, found(Sentences, More)) :-
    enter_grammar(Grammar, []),
    nb_setval(pygram_cramped, false),
    Goal = sentence(Items, context(Grammar, Store, in_order), Room, 0, Words),
    with_output_to(string(_), findall(Words, limit(Wanted, distinct(Words, Goal)), Sentences)),
    nb_getval(pygram_cramped, More).

%!  at_random(+Modules, +Items, +Room, +Seed, -Found) is det.
%
%   Found is a list of one sentence, or of none if this try ran too long.

at_random(modules(Grammar, Store), Items, Room, Seed, Found) :-
    enter_grammar(Grammar, []),
    set_random(seed(Seed)),
    Goal = sentence(Items, context(Grammar, Store, shuffled), Room, _, Words),
    (   with_output_to(string(_), limited(Goal, 200 000, How)),
        How \== inference_limit_exceeded
    ->  Found = [Words]
    ;   Found = []
    ).

sentence(Items, Context, Room, Left, Words) :-
    items(Items, Context, [], Room, Unused, Words, []),
    Left = Unused,
    term_variables(Words, Open),
    maplist(=(x), Open).

%   items(+Items, +Context, +Above, +Room, -Left, -Words, ?Rest) is nondet.
%
%   Above lists the calls that have been entered since the room last shrank.

items([], _, _, Room, Room, Words, Words).
items([Item|Items], Context, Above, Room0, Room, Words, Rest) :-
    item(Item, Context, Above, Room0, Room1, Words, Middle),
    (   Room1 < Room0 -> Since = [] ; Since = Above ),
    items(Items, Context, Since, Room1, Room, Middle, Rest).

item(word(Word), _, _, Room, Room, [Word|Rest], Rest).
item(any(Word), Context, _, Room, Room, [Word|Rest], Rest) :-
    (   var(Word) -> sample(Context, Word) ; true ).
% The goals that follow may be able to make a word that is not among the samples.
item(made(Word), Context, _, Room, Room, [Word|Rest], Rest) :-
    (   var(Word) -> ( sample(Context, Word) ; true ) ; true ).
item(goal(Goal), context(Grammar, _, Order), _, Room, Room, Words, Words) :-
    choose(Order, Goal, limit(100 000, catch(Grammar:Goal, error(_, _), fail))).
item(body(Body), Context, _, Room0, Room, Words, Rest) :-
    nb_setval(pygram_cramped, true),
    between(0, Room0, Length),
    Room is Room0 - Length,
    length(Own, Length),
    Match = catch(pygram_topdown:procedure(Body, _, Own, []), error(_, _), fail),
    (   call(Match) *-> true ; maplist(sample(Context), Own), call(Match) ),
    append(Own, Rest, Words).
item(call(Call), Context, Above, Room0, Room, Words, Rest) :-
    Context = context(_, Store, Order),
    \+ goes_round(Call, Above),
    copy_term_nat(Call, Entered),
    choose(Order, Call-Extra-Items, Store:rule(Call, Extra, Items)),
    (   Extra =< Room0 -> true ; nb_setval(pygram_cramped, true), fail ),
    Room1 is Room0 - Extra,
    (   Extra > 0 -> Inside = [] ; Inside = [Entered|Above] ),
    items(Items, Context, Inside, Room1, Room, Words, Rest).

% A cycle that adds no word is left after a round that changes nothing, or after many.
goes_round(Call, Above) :-
    (   member(Earlier, Above), Earlier =@= Call -> true ; length(Above, 200) ).

%!  choose(+Order, ?Template, :Goal) is nondet.
%
%   The solutions of Goal, `in_order` or `shuffled`.

:- meta_predicate choose(+, ?, 0).

choose(in_order, _, Goal) :-
    call(Goal).
choose(shuffled, Template, Goal) :-
    findall(Template, Goal, All),
    random_permutation(All, Shuffled),
    member(Template, Shuffled).

sample(context(_, Store, Order), Word) :-
    Store:samples(Samples),
    choose(Order, Word, member(Word, Samples)).
