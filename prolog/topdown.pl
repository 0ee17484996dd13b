:- module(pygram_topdown,
          [ compile_rules/4,            % +Module, +Nonterminals, +Rules, -Done
            parse/5,                    % +Module, +Start, +Sentences, +Options, -Result
            only_parse/4,               % +Module, +Start, +Words, -Found
            collect/4,                  % +Template, :Goal, +Window, -Result
            enter_grammar/2,            % +Module, +OnLoop
            grammar_goal/2,             % +Site, +Goal
            procedure//2,               % +Body, -Children
            curtailing/0
          ]).
:- use_module(library(error), [must_be/2]).    % only_parse/4 has no time to autoload.

/** <module> DCG, run in Prolog's own order, with derivation trees

The translation is the standard one (Pereira and Warren, "Definite Clause Grammars for
Language Analysis") with two changes. A nonterminal gains an argument for its tree: t(Name,
Children), with w(Word) for a leaf. And np//1 becomes 'np//1'/4, so that a nonterminal may
share its name with a built-in.
*/

:- meta_predicate collect(?, 0, +, -).

%!  compile_rules(+Module, +Nonterminals, +Rules, -Done) is det.
%
%   Nonterminals lists nonterminal(Name, Arity, Traits), where a trait is `tabled`, `public`
%   (Prolog may call it by its own name) or watched(Stretch): it may be left-recursive, and
%   pushback may turn a word into Stretch words.
%   Rules lists rule(Head, Pushback, Body).

compile_rules(Module, Nonterminals, Rules, true) :-
    dynamic(Module:'$nonterminal'/4),
    maplist(declare(Module), Nonterminals),
    forall(member(Rule, Rules), compile_rule(Module, Rule)).

declare(Module, nonterminal(Name, Arity, Traits)) :-
    format(atom(Entry), "~w//~d", [Name, Arity]),
    length(Arguments, Arity),
    extended(Entry, Arguments, [_, Words, Rest], EntryHead),
    (   memberchk(watched(Stretch), Traits)
    ->  atom_concat(Entry, ' rules', Inner),
        EntryHead =.. [_|All],
        InnerHead =.. [Inner|All],
        Descend = descend(Entry, Name/Arity, Stretch, Arguments, Words, Outer),
        assertz(Module:(EntryHead :- pygram_topdown:Descend, InnerHead, b_setval(Entry, Outer)))
    ;   Inner = Entry
    ),
    assertz(Module:'$nonterminal'(Name, Arity, Entry, Inner)),
    (   memberchk(tabled, Traits)
    ->  extended(Entry, Arguments, [first, _, _], Modes),
        table(Module:Modes)
    ;   true
    ),
    (   memberchk(public, Traits)
    ->  extended(Name, Arguments, [Words, Rest], PlainHead),
        assertz(Module:(PlainHead :- EntryHead))
    ;   true
    ).

extended(Name, Arguments, Extra, Goal) :-
    append(Arguments, Extra, All),
    Goal =.. [Name|All].

name_and_arguments(Callable, Name, Arguments) :-
    (   atom(Callable)
    ->  Name = Callable, Arguments = []
    ;   compound_name_arguments(Callable, Name, Arguments)
    ).

compile_rule(Module, rule(Head, Pushback, Body)) :-
    name_and_arguments(Head, Name, Arguments),
    length(Arguments, Arity),
    Module:'$nonterminal'(Name, Arity, _, Inner),
    extended(Inner, Arguments, [t(Name, Children), Words, Rest], ClauseHead),
    (   Pushback == []
    ->  body(Body, Module, Children, [], Words, Rest, Goal0)
    ;   body(Body, Module, Children, [], Words, Unread, Matched),
        append(Pushback, Unread, Returned),
        Goal0 = (Matched, Rest = Returned)
    ),
    words_into_head(Goal0, Words, Goal),
    assertz(Module:(ClauseHead :- Goal)).

% With its first words in the head, a lexicon entry is found through an index.
words_into_head(Left = List, Words, true) :- Left == Words, nonvar(List), !, Words = List.
words_into_head((First0, Second), Words, (First, Second)) :- !, words_into_head(First0, Words, First).
words_into_head(Goal, _, Goal).

%   body(+Body, +Module, -Children, ?ChildrenTail, ?Words, ?Rest, -Goal) is det.

body(Body, Module, Kids, Tail, S0, S, pygram_topdown:run_body(Body, Module, Kids, Tail, S0, S)) :-
    var(Body),
    !.
body((A, B), Module, Kids, Tail, S0, S, (GoalA, GoalB)) :-
    !,
    body(A, Module, Kids, Middle, S0, S1, GoalA),
    body(B, Module, Middle, Tail, S1, S, GoalB).
body((A ; B), Module, Kids, Tail, S0, S, (GoalA ; GoalB)) :-
    !,
    branch(A, Module, Kids, Tail, S0, S, GoalA),
    branch(B, Module, Kids, Tail, S0, S, GoalB).
body((A | B), Module, Kids, Tail, S0, S, Goal) :-
    !,
    body((A ; B), Module, Kids, Tail, S0, S, Goal).
body((If -> Then), Module, Kids, Tail, S0, S, (GoalIf -> GoalThen)) :-
    !,
    body((If, Then), Module, Kids, Tail, S0, S, (GoalIf, GoalThen)).
body((If *-> Then), Module, Kids, Tail, S0, S, (GoalIf *-> GoalThen)) :-
    !,
    body((If, Then), Module, Kids, Tail, S0, S, (GoalIf, GoalThen)).
body(\+ A, Module, Kids, Kids, S0, S, (\+ Goal, S = S0)) :-
    !,
    body(A, Module, _, [], S0, _, Goal).
body({Goal}, _, Kids, Kids, S0, S, (Goal, S = S0)) :- !.
body(!, _, Kids, Kids, S0, S, (!, S = S0)) :- !.
body(String, Module, Kids, Tail, S0, S, Goal) :-
    string(String),
    !,
    string_codes(String, Codes),
    body(Codes, Module, Kids, Tail, S0, S, Goal).
body(List, _, Kids, Tail, S0, S, S0 = Words) :-
    is_list(List),
    !,
    append(List, S, Words),
    leaves(List, Kids, Tail).
body(Call, Module, Kids, Tail, S0, S, Goal) :-
    must_be(callable, Call),
    name_and_arguments(Call, Name, Arguments),
    length(Arguments, Arity),
    (   Module:'$nonterminal'(Name, Arity, Entry, _)
    ->  Kids = [Tree|Tail],
        extended(Entry, Arguments, [Tree, S0, S], Goal)
    ;   Call = phrase(Body)
    ->  Goal = pygram_topdown:run_body(Body, Module, Kids, Tail, S0, S)
    ;   Name == call, Arguments = [Closure|Extra]
    ->  Goal = pygram_topdown:run_closure(Closure, Extra, Module, Kids, Tail, S0, S)
    ;   Kids = [t(Label, Leaves)|Tail],
        strip_module(Call, _, Plain),
        (   callable(Plain) -> name_and_arguments(Plain, Label, _) ; Label = call ),
        Goal = (call(Call, S0, S), pygram_topdown:consumed(S0, S, Leaves))
    ).

% Each branch binds the children as it runs, since the branches bind them differently.
branch(Body, Module, Kids, Tail, S0, S, Goal) :-
    body(Body, Module, OwnKids, OwnTail, S0, S, Own),
    Bind = (Kids = OwnKids, Tail = OwnTail),
    (   Own = (If -> Then)  -> Goal = ((Bind, If) -> Then)
    ;   Own = (If *-> Then) -> Goal = ((Bind, If) *-> Then)
    ;   Goal = (Bind, Own)
    ).

leaves([], Tail, Tail).
leaves([Word|Words], [w(Word)|Kids], Tail) :- leaves(Words, Kids, Tail).

:- public run_body/6, run_closure/7, consumed/3, descend/6.

run_body(Qualified, Module, Kids, Tail, S0, S) :-
    strip_module(Module:Qualified, Home, Plain),
    (   Home == Module -> Body = Plain ; Body = Qualified ),
    must_be(nonvar, Body),
    body(Body, Module, Kids, Tail, S0, S, Goal),
    call(Module:Goal).

run_closure(Qualified, Extra, Module, Kids, Tail, S0, S) :-
    strip_module(Module:Qualified, Home, Closure),
    must_be(callable, Closure),
    name_and_arguments(Closure, Name, Arguments),
    extended(Name, Arguments, Extra, Call),
    run_body(Home:Call, Module, Kids, Tail, S0, S).

% The words that a nonterminal written in plain Prolog took.
consumed(Words, Rest, Leaves) :-
    (   taken(Words, Rest, Taken) -> Leaves = Taken ; Leaves = [] ).

taken(Words, Rest, []) :- same_term(Words, Rest), !.
taken(Words, Rest, [w(Word)|Leaves]) :- nonvar(Words), Words = [Word|More], taken(More, Rest, Leaves).

		 /*******************************
		 *        LEFT RECURSION        *
		 *******************************/

%   descend(+Key, +Nonterminal, +Stretch, +Arguments, +Words, -Outer) is semidet.
%
%   Count how often a nonterminal is open at one position. Past the number of words left, the
%   recursion can add no parse (Frost and Hafiz, "A New Top-Down Parsing Algorithm to
%   Accommodate Ambiguity and Left Recursion in Polynomial Time"). A recursion that counts down
%   an argument may still end, so it gets more room.

descend(Key, Nonterminal, Stretch, Arguments, Words, Outer) :-
    (   nb_current(Key, Outer) -> true ; Outer = none ),
    (   Outer = open(Before, Depth0, Left, Seen0), same_term(Before, Words)
    ->  Depth is Depth0 + 1,
        (   var(Left) -> '$skip_list'(Left, Words, _) ; true ),
        (   Depth =< Left * Stretch + 1
        ->  Seen = Seen0
        ;   \+ curtailing,
            copy_term_nat(Arguments, Plain),
            variant_sha1(Plain, Hash),
            Seen = [Hash|Seen0],
            (   ( memberchk(Hash, Seen0) ; Depth > Left * Stretch + 2000 )
            ->  throw(pygram(left_recursion(Nonterminal)))
            ;   true
            )
        ),
        b_setval(Key, open(Words, Depth, Left, Seen))
    ;   b_setval(Key, open(Words, 1, _, []))
    ).

%!  curtailing is semidet.
%
%   True when a hopeless left recursion fails, instead of raising an error.

curtailing :-
    nb_current(pygram_on_loop, curtail).

		 /*******************************
		 *            PARSING           *
		 *******************************/

%!  enter_grammar(+Module, +OnLoop) is det.
%
%   Until backtracking, run goals and procedures in Module. OnLoop is `raise` or `curtail`.

enter_grammar(Module, OnLoop) :-
    (   current_predicate(Module:'$tabled'/2) -> abolish_module_tables(Module) ; true ),
    b_setval(pygram_module, Module),
    b_setval(pygram_on_loop, OnLoop).

%!  grammar_goal(+Site, +Goal) is nondet.
%
%   Call one of the grammar's `{}` goals. An exception will be blamed on Site.

grammar_goal(Site, Goal) :-
    b_getval(pygram_module, Module),
    nb_setval(pygram_site, Site),
    call(Module:Goal).

%!  procedure(+Body, -Children)// is nondet.
%
%   Run a DCG body top-down for another strategy. A cut in Body is local to it.

procedure(Body, Children, Words, Rest) :-
    b_getval(pygram_module, Module),
    run_body(Body, Module, Children, [], Words, Rest).

%!  parse(+Module, +Start, +Sentences, +Options, -Result) is det.
%
%   Result is as for collect/4, over parse(Start, Tree) for each parse of each list of words.

parse(Module, Start, Sentences, options(OnLoop, Window), Result) :-
    enter_grammar(Module, OnLoop),
    body(Start, Module, Trees, [], Words, [], Goal),
    collect(parse(Start, Trees), (member(Words, Sentences), Module:Goal), Window, Result).

%!  only_parse(+Module, +Start, +Words, -Found) is semidet.
%
%   Found is `none`, or parse(Start, Step...) with the tree in postfix order: 0 for the next word,
%   and a label with its number of children. False if there are several parses.

only_parse(Module, Start, Words, Found) :-
    b_setval(pygram_module, Module),
    body(Start, Module, Trees, [], Words, [], Goal),
    Counter = counter(0),
    findall(Start-Trees, in_window(range(0, 2), Module:Goal, Counter), Parses),
    (   Parses = [Bound-Children]
    ->  postfix(Children, 0, _, Steps, []),
        Found =.. [parse, Bound|Steps]
    ;   Parses == [],
        Found = none
    ).

postfix([], Count, Count, Steps, Steps).
postfix([Tree|Trees], Before, Count, Steps, Tail) :-
    (   Tree = t(Label, Children)
    ->  postfix(Children, 0, Own, Steps, [Label, Own|More])
    ;   Steps = [0|More]
    ),
    succ(Before, Next),
    postfix(Trees, Next, Count, More, Tail).

%!  collect(+Template, :Goal, +Window, -Result) is det.
%
%   Result is found(Count, Solutions), where Solutions has Template for each solution in the
%   Window: first(N) keeps N and counts them all, range(From, To) stops at To.

collect(Template, Goal, Window, found(Count, Solutions)) :-
    Counter = counter(0),
    findall(Template, in_window(Window, Goal, Counter), List),
    arg(1, Counter, Count),
    compound_name_arguments(Solutions, solutions, List).

in_window(first(Wanted), Goal, Counter) :-
    counted(Goal, Counter, Count),
    Count =< Wanted.
in_window(range(From, To), Goal, Counter) :-
    counted(Goal, Counter, Count),
    Count > From,
    (   Count =:= To -> ! ; true ).

counted(Goal, Counter, Count) :-
    call(Goal),
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count).
