:- module(pygram_generate,
          [ load_rules/5,               % +Store, +Rules, +Lengths, +Samples, -Done
            of_length/5,                % +Modules, +Items, +Room, +Wanted, -Found
            of_length_within/6,         % +Modules, +Items, +Room, +Wanted, +Budget, -Found
            at_random/5,                % +Modules, +Items, +Room, +Seed, -Found
            by_phrase/5,                % +Modules, +Items, +Wanted, +Budget, -Found
            by_term/6,                  % +Modules, +Items, +Repeats, +Wanted, +Budget, -Found
            choose/3                    % +Order, ?Template, :Goal
          ]).
:- use_module(generate_library, [basic_shape/2, class_codes/3, high_order_rule/2]).
:- use_module(made_words, [backwards/2]).
:- use_module(search, [limited/3]).
:- use_module(topdown, [enter_grammar/2, procedure//2]).

/** <module> Runs a grammar backwards

Each nonterminal has a least length. A rule is entered only while the words that it adds to that
fit in the room that is left, which is what stops left recursion. Words are chosen before the goals
that follow them run, so a goal sees what it would see in a parse.

A search has one of three orders: `in_order` takes the rules as they are written, and `shuffled`
takes them at random. `by_term(Repeats)` has all the room it wants, and lets a given term lead it:
what stops its recursion is that a call may lie inside at most Repeats calls just like it.
*/

:- thread_local spelled/1.

%!  load_rules(+Store, +Rules, +Lengths, +Samples, -Done) is det.
%
%   Rules lists rule(Head, Extra, Items), where Extra is how many more words the rule needs than
%   its head's shortest. Lengths lists least(Name, Arity, Length) for each nonterminal. Samples
%   lists samples(Order, Usual, Rare): the tokens to try where a rule does not spell its word, and
%   those to try if its goals refuse all of the usual ones.

load_rules(Store, Rules, Lengths, Samples, true) :-
    dynamic([Store:rule/3, Store:least/3]),
    append([Rules, Lengths, Samples], Facts),
    forall(member(Fact, Facts), assertz(Store:Fact)).

%!  of_length(+Modules, +Items, +Room, +Wanted, -Found) is det.
%
%   Found is found(Sentences, More): up to Wanted sentences that are Room words longer than the
%   least, and whether a longer one may exist.

of_length(modules(Grammar, Store), Items, Room, Wanted, found(Sentences, More)) :-
    enter_grammar(Grammar, []),
    nb_setval(pygram_out_of_room, false),
    Goal = sentence(Items, context(Grammar, Store, in_order), Room, 0, Words),
    with_output_to(string(_), findall(Words, limit(Wanted, distinct(Words, Goal)), Sentences)),
    nb_getval(pygram_out_of_room, More).

%!  of_length_within(+Modules, +Items, +Room, +Wanted, +Budget, -Found) is det.
%
%   Found is what of_length/5 gives, or `over_budget` if that takes more than Budget inferences.

of_length_within(Modules, Items, Room, Wanted, Budget, Found) :-
    limited(of_length(Modules, Items, Room, Wanted, Whole), Budget, How),
    (   How == inference_limit_exceeded -> Found = over_budget ; Found = Whole ).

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

%!  by_phrase(+Modules, +Items, +Wanted, +Budget, -Found) is det.
%
%   Found is found(Sentences, IsAll): the first Wanted sentences that phrase/2 gives for the one
%   call in Items within Budget inferences, and whether those are all that it has.

by_phrase(modules(Grammar, _), [call(Start)], Wanted, Budget, Found) :-
    enter_grammar(Grammar, []),
    first_sentences(Words, procedure(Start, _, Words, []), Wanted, Budget, Found).

%!  by_term(+Modules, +Items, +Repeats, +Wanted, +Budget, -Found) is det.
%
%   Found is as by_phrase/5 gives it, for the derivations in which no call lies inside more than
%   Repeats calls just like it. With 0 there is no optional white space, and with 1 there is some.

by_term(modules(Grammar, Store), Items, Repeats, Wanted, Budget, Found) :-
    enter_grammar(Grammar, []),
    Goal = sentence(Items, context(Grammar, Store, by_term(Repeats)), 1 000 000 000, _, Words),
    first_sentences(Words, Goal, Wanted, Budget, Found).

% The sentences are asserted, so that those before an error or the end of the budget are kept.
first_sentences(Words, Goal, Wanted, Budget, found(Sentences, IsAll)) :-
    retractall(spelled(_)),
    Keep = forall(limit(Wanted, distinct(Words, Goal)), assertz(spelled(Words))),
    with_output_to(string(_), catch(limited(Keep, Budget, How), _, How = raised)),
    findall(Words, retract(spelled(Words)), Sentences0),
    (   memberchk(How, [!, true]), ground(Sentences0), \+ length(Sentences0, Wanted)
    ->  IsAll = true
    ;   IsAll = false
    ),
    convlist(closed_sentence, Sentences0, Sentences).

closed_sentence(Words, Words) :-
    catch(length(Words, _), error(type_error(_, _), _), fail),
    !,
    fill_open_words(Words).

fill_open_words(Words) :-
    exclude(is_morpheme, Words, Plain),
    term_variables(Plain, Open),
    catch(maplist(=(x), Open), error(_, _), fail).   % A constraint may want a number.

% What a morpheme leaves open is filled when it is spelled, to suit its neighbours.
is_morpheme(Word) :-
    subsumes_term(m(_, _, _), Word).

wake_goals(Context, Word) :-
    (   term_attvars(Word, []) -> true ; sample(Context, Word) ).

sentence(Items, Context, Room, Left, Words) :-
    b_setval(pygram_late_words, []),
    items(Items, Context, [], Room, Unused, Words, []),
    Left = Unused,
    b_getval(pygram_late_words, Late),
    maplist(wake_goals(Context), Late),
    fill_open_words(Words).

%   items(+Items, +Context, +Above, +Room, -Left, -Words, ?Rest) is nondet.
%
%   Above lists the calls that have been entered since the room last shrank. In a search by_term
%   it has a hash of each call that is open.

items([], _, _, Room, Room, Words, Words).
items([Item|Items], Context, Above, Room0, Room, Words, Rest) :-
    item(Item, Context, Above, Room0, Room1, Words, Middle),
    (   Room1 < Room0, Context \= context(_, _, by_term(_)) -> Since = [] ; Since = Above ),
    items(Items, Context, Since, Room1, Room, Middle, Rest).

item(word(Word), _, _, Room, Room, [Word|Rest], Rest).
item(any(Word), Context, _, Room, Room, [Word|Rest], Rest) :-
    (   var(Word) -> sample(Context, Word) ; fill_in(Context, Word) ).
% The goals that follow may be able to make a word that is not among the samples.
item(made(Word), Context, _, Room, Room, [Word|Rest], Rest) :-
    (   var(Word) -> ( sample(Context, Word) ; true ) ; fill_in(Context, Word) ).
% A late word stays open, for a goal to make. It becomes a sample only if a goal fails without it.
item(late(Word), _, _, Room, Room, [Word|Rest], Rest) :-
    b_getval(pygram_late_words, Late),
    b_setval(pygram_late_words, [Word|Late]).
% Tests are the goals that come straight after a character.
item(character(Word, Tests), Context, _, Room, Room, [Word|Rest], Rest) :-
    Passes = items(Tests, Context, [], 0, _, [], []),
    (   nonvar(Word)
    ->  call(Passes)
    ;   few_if_shuffled(Context, ( sample(Context, Word), Passes ))
    *-> true
    ;   limit(4, ( rare_sample(Context, Word), Passes ))
    ).
item(goal(Goal), Context, _, Room, Room, Words, Words) :-
    (   solve(Context, Goal)
    *-> true
    ;   b_getval(pygram_late_words, Late),
        reverse(Late, InOrder),
        include(shares_variable(Goal), InOrder, [Word|Others]),
        maplist(sample(Context), [Word|Others]),
        solve(Context, Goal)
    ).
item(call(Call), Context, Above, Room0, Room, Words, Rest) :-
    Context = context(_, Store, Order),
    entered(Order, Call, Above, Open),
    choose(Order, Call-Extra-Items, Store:rule(Call, Extra, Items)),
    take_room(Extra, Room0, Room1),
    (   Order = by_term(_)
    ->  Inside = Open,
        reverse(Items, Backwards),
        maplist(take_term_apart, Backwards)
    ;   Extra > 0
    ->  Inside = []
    ;   Inside = Open
    ),
    items(Items, Context, Inside, Room1, Room, Words, Rest).
% The least length of the rule has Counted words for this body already.
item(body(Body, Counted), Context, Above, Room0, Room, Words, Rest) :-
    Room1 is Room0 + Counted,
    item(body(Body), Context, Above, Room1, Room, Words, Rest),
    Room =< Room0.
item(body(Body), Context, Above, Room0, Room, Words, Rest) :-
    nonvar(Body),
    body_items(Body, Context, Items),
    items(Items, Context, Above, Room0, Room, Words, Rest).
item(room(Length), _, _, Room0, Room, Words, Words) :-
    take_room(Length, Room0, Room).
item(high_order(Call), Context, Above, Room0, Room, Words, Rest) :-
    Context = context(_, _, Order),
    entered(Order, Call, Above, Open),
    choose(Order, Call-Items, high_order_rule(Call, Items)),
    items(Items, Context, Open, Room0, Room, Words, Rest).
item(basic(Call), Context, _, Room0, Room, Words, Rest) :-
    (   given_text(Call, Codes)
    ->  length(Codes, Length),
        take_room(Length, Room0, Room)
    ;   Context = context(_, _, Order),
        choose(Order, Shape, basic_shape(Call, Shape)),
        shaped(Shape, Context, Room0, Room, Codes),
        matches(Call, Codes)
    ),
    append(Codes, Rest, Words).
item(opaque(Body), Context, _, Room0, Room, Words, Rest) :-
    opaque_words(Context, Body, Room0, Own),
    length(Own, Length),
    Room is Room0 - Length,
    append(Own, Rest, Words).

solve(context(Grammar, _, Order), Goal) :-
    choose(Order, Goal, limit(100 000, backwards(Grammar, Goal))).

shares_variable(Goal, Word) :-
    term_variables(Word, Variables),
    member(Variable, Variables),
    contains_var(Variable, Goal),
    !.

% Spend Length words of the room. If there are too few, note that a longer sentence may exist.
take_room(Length, Room0, Room) :-
    (   Length =< Room0
    ->  Room is Room0 - Length
    ;   nb_setval(pygram_out_of_room, true),
        fail
    ).

%   entered(+Order, +Call, +Above, -Open) is semidet.
%
%   Open is Above with Call, unless that would go round a cycle. A cycle that adds no word is left
%   after a round that changes nothing, or after many.

entered(by_term(Repeats), Call, Above, [Hash|Above]) :-
    !,
    (   term_attvars(Call, []) -> Plain = Call ; copy_term_nat(Call, Plain) ),
    variant_sha1(Plain, Hash),
    (   memberchk(Hash, Above)
    ->  include(==(Hash), Above, Same),
        length(Same, Count),
        Count =< Repeats
    ;   true
    ).
entered(_, Call, Above, [Entered|Above]) :-
    \+ ( member(Earlier, Above), Earlier =@= Call ),
    \+ length(Above, 200),
    copy_term_nat(Call, Entered).

% A goal that builds the result, as {Tree = sum(A, B)} does, mostly stands last in its rule. Run
% first and backwards, it hands the parts of a given term down to the calls before it.
take_term_apart(Item) :-
    (   Item = goal(Goal), is_reversible(Goal)
    ->  catch(Goal, error(_, _), fail)
    ;   true
    ).

is_reversible(Goal) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Whole, _]),
    (   Name == (=)
    ->  true
    ;   nonvar(Whole),
        memberchk(Name, [ =.., atom_chars, atom_codes, atom_string, char_code, number_chars,
                          number_codes, string_chars, string_codes
                        ])
    ).

		 /*******************************
		 *     BODIES KNOWN ONLY NOW    *
		 *******************************/

%   body_items(+Body, +Context, -Items) is nondet.
%
%   Items stand for a library's nonterminal, or for a body that was handed down as an argument.

body_items((First, Second), _, [body(First), body(Second)]) :- !.
body_items(Choice, context(_, _, Order), [body(Branch)]) :-
    ( Choice = (Left ; Right) ; Choice = (Left | Right) ),
    \+ subsumes_term((_ -> _), Left),
    \+ subsumes_term((_ *-> _), Left),
    !,
    choose(Order, Side, member(Side, [left, right])),
    (   Side == left -> Branch = Left ; Branch = Right ).
body_items({Goal}, _, [goal(Goal)]) :- !.
body_items(phrase(Body), _, [body(Body)]) :- !.
body_items(String, Context, Items) :-
    string(String),
    !,
    string_codes(String, Codes),
    body_items(Codes, Context, Items).
body_items(Words, _, [room(Length)|Items]) :-
    is_list(Words),
    !,
    length(Words, Length),
    maplist(word_item, Words, Items).
body_items(Body, _, [body(Call)]) :-
    compound(Body),
    compound_name_arguments(Body, call, [Closure|Extra]),
    callable(Closure),
    Closure \= _:_,
    !,
    Closure =.. Own,
    append(Own, Extra, All),
    Call =.. All.
body_items(Call, context(_, Store, _), [room(Length), call(Call)]) :-
    callable(Call),
    functor(Call, Name, Arity),
    Store:least(Name, Arity, Length),
    !.
body_items(Call, Context, [basic(Call)]) :-
    is_from_library(Call, Context, dcg_basics),
    ( \+ \+ basic_shape(Call, _) ; Call = atom(_) ),
    !.
body_items(Call, Context, [high_order(Call)]) :-
    is_from_library(Call, Context, dcg_high_order),
    \+ \+ high_order_rule(Call, _),
    !.
body_items(Body, _, [opaque(Body)]).

word_item(Word, Item) :-
    (   is_morpheme(Word) -> Item = late(Word) ; Item = any(Word) ).

is_from_library(Call, context(Grammar, _, _), Library) :-
    callable(Call),
    Call \= _:_,
    functor(Call, Name, Arity),
    Full is Arity + 2,
    functor(Head, Name, Full),
    predicate_property(Grammar:Head, implementation_module(Library)).

% A nonterminal of library(dcg/basics) has its value last, and writes one that is given.
given_text(Call, Codes) :-
    compound(Call),
    functor(Call, _, Arity),
    arg(Arity, Call, Value),
    ground(Value),
    (   Call = prolog_var_name(Name)
    ->  atom(Name), atom_codes(Name, Codes)
    ;   matches(Call, Codes)
    ).

matches(Body, Words) :-
    catch(procedure(Body, _, Words, []), error(_, _), fail).

%   shaped(+Shape, +Context, +Room, -Left, -Codes) is nondet.

shaped([], _, Room, Room, []).
shaped([one(Class)|Shape], Context, Room0, Room, [Code|Codes]) :-
    take_room(1, Room0, Room1),
    few_if_shuffled(Context, class_code(Context, Class, Code)),
    shaped(Shape, Context, Room1, Room, Codes).
shaped([many(Class)|Shape], Context, Room0, Room, Codes) :-
    some_length(Context, Class, Room0, Length),
    Room1 is Room0 - Length,
    length(Own, Length),
    few_if_shuffled(Context, maplist(class_code(Context, Class), Own)),
    append(Own, Others, Codes),
    shaped(Shape, Context, Room1, Room, Others).

class_code(context(_, _, Order), Class, Code) :-
    class_codes(Class, Order, Codes),
    choose(Order, Code, member(Code, Codes)).

some_length(context(_, _, in_order), _, Room, Length) :-
    nb_setval(pygram_out_of_room, true),
    between(0, Room, Length).
some_length(context(_, _, shuffled), Class, Room, Length) :-
    (   Class == space -> Longest is min(Room, 1) ; Longest is min(Room, 5) ),
    choose(shuffled, Length, between(0, Longest, Length)).
some_length(context(_, _, by_term(Repeats)), _, _, Length) :-
    between(0, Repeats, Fewer),
    Length is Repeats - Fewer.

%   opaque_words(+Context, +Body, +Room, -Words) is nondet.
%
%   Nothing is known of Body, so it is run on open words or, if it refuses those, on samples.

opaque_words(context(_, _, by_term(_)), Body, _, Words) :-
    !,
    limit(20, matches(Body, Words)),
    once(length(Words, _)).
opaque_words(Context, Body, Room, Words) :-
    Context = context(_, _, Order),
    nb_setval(pygram_out_of_room, true),
    choose(Order, Length, between(0, Room, Length)),
    length(Words, Length),
    (   few_if_shuffled(Context, matches(Body, Words))
    *-> true
    ;   Order == shuffled
    ->  between(1, 10, _),
        once(maplist(sample(Context), Words)),
        once(matches(Body, Words))
    ;   maplist(sample(Context), Words),
        matches(Body, Words)
    ).

		 /*******************************
		 *            CHOICES           *
		 *******************************/

%!  choose(+Order, ?Template, :Goal) is nondet.
%
%   The solutions of Goal, at random if Order is `shuffled` and otherwise as they come.

:- meta_predicate choose(+, ?, 0).

choose(shuffled, Template, Goal) :-
    !,
    findall(Template, Goal, All),
    random_permutation(All, Shuffled),
    member(Template, Shuffled).
choose(_, _, Goal) :-
    call(Goal).

% A random search takes only three solutions: a try that has gone wrong is better begun again than
% mended by every other character.
few_if_shuffled(context(_, _, Order), Goal) :-
    (   Order == shuffled -> limit(3, Goal) ; call(Goal) ).

sample(context(_, Store, Order), Word) :-
    Store:samples(Order, Usual, _),
    choose(Order, Word, member(Word, Usual)).

rare_sample(context(_, Store, Order), Word) :-
    Store:samples(Order, _, Rare),
    choose(Order, Word, member(Word, Rare)).

% A word that is partly open, such as colour(Text), is completed by any sample that fits it.
fill_in(Context, Word) :-
    (   \+ ground(Word), sample(Context, Word) *-> true ; true ).
