:- module(pygram_topdown,
          [ compile_rules/4,            % +Module, +Nonterminals, +Rules, -Done
            declare_empty/2,            % +Predicates, -Done
            add_plain_rules/3,          % +Module, +Rules, -Done
            tree_goal/6,                % +Module, +Start, -Trees, ?Words, ?Rest, -Goal
            enter_grammar/2,            % +Module, +Curtailed
            grammar_goal/2,             % +Site, +Goal
            solved/4,                   % +Module, +Site, +Goal, -Solved
            procedure//2,               % +Body, -Children
            curtailing/0
          ]).
:- use_module(lazy_words, [tokens_left/2]).
:- use_module(modules, [private_module/3]).

/** <module> DCG, run in Prolog's own order, with derivation trees

The translation is the standard one (Pereira and Warren, "Definite Clause Grammars for
Language Analysis") with two changes. A nonterminal gains an argument for its tree: t(n(Rule,
Head), Children), with w(Word) for a leaf. And np//1 becomes 'np//1'/4, so that a nonterminal may
share its name with a built-in.
*/

%!  compile_rules(+Module, +Nonterminals, +Rules, -Done) is det.
%
%   Nonterminals lists nonterminal(Name, Arity, Traits), where a trait is one of
%
%     - origin(Home, Written): the module and the name of its own clauses
%     - redirected: those clauses are to call the compiled ones
%     - tabled
%     - watched(Watch): it may be left-recursive; see descend/6
%
%   Rules lists rule(Head, Pushback, Body).

compile_rules(Module, Nonterminals, Rules, true) :-
    dynamic([Module:'$nonterminal'/4, Module:'$origin'/4]),
    maplist(declare(Module), Nonterminals),
    forall(nth0(Number, Rules, Rule), compile_rule(Module, Number, Rule)).

%!  declare_empty(+Predicates, -Done) is det.
%
%   Make the undefined Predicates fail.

declare_empty(Predicates, true) :-
    dynamic(Predicates).

%!  add_plain_rules(+Module, +Rules, -Done) is det.
%
%   Add the standard translation of DCG rules, but for any that would redefine a built-in.

add_plain_rules(Module, Rules, true) :-
    forall(( member(Rule, Rules), dcg_translate_rule(Rule, Clause) ),
           catch(assertz(Module:Clause), error(permission_error(_, _, _), _), true)).

% Record the predicate that a nonterminal's callers enter, and the one that holds its rules. They
% differ only if a table or a watch for left recursion stands between.
declare(Module, nonterminal(Name, Arity, Traits)) :-
    format(atom(Entry), "~w//~d", [Name, Arity]),
    length(Arguments, Arity),
    extended(Entry, Arguments, [_, Words, Rest], EntryHead),
    atom_concat(Entry, ' rules', Rules),
    EntryHead =.. [_|All],
    InnerHead =.. [Rules|All],
    (   memberchk(tabled, Traits)       % Tabling ends a ground call at its first answer.
    ->  Inner = Rules,
        assertz(Module:(EntryHead :- ground(Arguments-Words-Rest) -> once(InnerHead) ; InnerHead))
    ;   memberchk(watched(Watch), Traits)
    ->  Inner = Rules,
        Descend = descend(Entry, Name/Arity, Watch, Arguments, Words, Outer),
        assertz(Module:(EntryHead :- pygram_topdown:Descend, InnerHead, b_setval(Entry, Outer)))
    ;   Inner = Entry
    ),
    assertz(Module:'$nonterminal'(Name, Arity, Entry, Inner)),
    memberchk(origin(Home, Written), Traits),
    assertz(Module:'$origin'(Written, Arity, Home, Entry)),
    (   memberchk(tabled, Traits)
    ->  extended(Entry, Arguments, [first, _, _], Modes),
        table(Module:Modes)
    ;   true
    ),
    (   memberchk(redirected, Traits)
    ->  extended(Written, Arguments, [Words, Rest], PlainHead),
        (   Home == Module -> Compiled = EntryHead ; Compiled = Module:EntryHead ),
        redirect(Home:PlainHead, Words, Compiled)
    ;   true
    ).

% Facts that share the predicate, as noun(cat, sg) does with noun//0, stay within reach.
redirect(Home:Head, Words, Compiled) :-
    functor(Head, Name, Arity),
    dynamic(Home:Name/Arity),
    asserta(Home:(Head :- nonvar(Words), ( Words == [] ; Words = [_|_] ), !, Compiled)).

extended(Name, Arguments, Extra, Goal) :-
    append(Arguments, Extra, All),
    Goal =.. [Name|All].

name_and_arguments(Callable, Name, Arguments) :-
    (   atom(Callable)
    ->  Name = Callable, Arguments = []
    ;   compound_name_arguments(Callable, Name, Arguments)
    ).

compile_rule(Module, Number, rule(Head, Pushback, Body)) :-
    name_and_arguments(Head, Name, Arguments),
    length(Arguments, Arity),
    Module:'$nonterminal'(Name, Arity, _, Inner),
    extended(Inner, Arguments, [t(n(Number, Head), Children), Words, Rest], ClauseHead),
    (   Pushback == []
    ->  body(Body, Module, Children, [], Words, Rest, Goal0)
    ;   findall(put_back, member(_, Pushback), Marks),
        body(Body, Module, Children, Marks, Words, Unread, Matched),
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
%
%   Goal is the translation of Body, with one clause here for each DCG construct. It threads two
%   difference lists: the words, and the trees of what Body matches.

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
        extended(Entry, Arguments, [Tree, S0, S], Entered),
        (   predicate_property(Module:Entered, tabled)  % A table copies the tree by itself.
        ->  Goal = (Entered, Tree = t(n(_, Call), _))
        ;   Goal = Entered
        )
    ;   Call = phrase(Body)
    ->  Goal = pygram_topdown:run_body(Body, Module, Kids, Tail, S0, S)
    ;   Name == call, Arguments = [Closure|Extra]
    ->  Goal = pygram_topdown:run_closure(Closure, Extra, Module, Kids, Tail, S0, S)
    ;   Call = _:_
    ->  Goal = pygram_topdown:run_body(Call, Module, Kids, Tail, S0, S)
    ;   Kids = [t(n(-1, Call), Leaves)|Tail],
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

% Run a body that was not known when its rule was compiled.
run_body(Qualified, Module, Kids, Tail, S0, S) :-
    home_of(Module:Qualified, Home, Body),
    must_be(nonvar, Body),
    (   Home == Module
    ->  body(Body, Module, Kids, Tail, S0, S, Goal),
        call(Module:Goal)
    ;   Body =.. [call, Closure|Extra]
    ->  run_closure(Home:Closure, Extra, Module, Kids, Tail, S0, S)
    ;   is_control(Body)
    ->  call_dcg(Home:Body, S0, S),
        consumed(S0, S, Leaves),
        append(Leaves, Tail, Kids)
    ;   run_closure(Home:Body, [], Module, Kids, Tail, S0, S)
    ).

run_closure(Qualified, Extra, Module, [Tree|Tail], Tail, S0, S) :-
    home_of(Module:Qualified, Context, Closure),
    must_be(callable, Closure),
    name_and_arguments(Closure, Name, Own),
    append(Own, Extra, Arguments),
    length(Arguments, Arity),
    extended(Name, Arguments, [S0, S], Plain),
    (   Module:'$origin'(Name, Arity, Home, Entry),
        (   Home == Context -> true ; predicate_property(Context:Plain, implementation_module(Home)) )
    ->  extended(Entry, Arguments, [Tree, S0, S], Goal),
        call(Module:Goal)
    ;   Called =.. [Name|Arguments],
        Tree = t(n(-1, Called), Leaves),
        call(Context:Plain),
        consumed(S0, S, Leaves)
    ).

% A qualifier that came as data still has its author's name.
home_of(Qualified, Home, Plain) :-
    strip_module(Qualified, Named, Plain),
    (   nb_current(pygram_program, Program), private_module(Program, Named, Private)
    ->  Home = Private
    ;   Home = Named
    ).

is_control(Body) :-
    (   callable(Body), Body \= [_|_]
    ->  functor(Body, Name, Arity),
        memberchk(Name/Arity, [(',')/2, (;)/2, ('|')/2, (->)/2, (*->)/2, (\+)/1, {}/1, !/0])
    ;   true
    ).

% The words that a nonterminal written in plain Prolog took.
consumed(Words, Rest, Leaves) :-
    (   taken(Words, Rest, Taken)
    ->  Leaves = Taken
    ;   tokens_left(Words, Before),     % It put words back, so only the distance is known.
        tokens_left(Rest, After),
        Distance is abs(Before - After),
        (   Before > After -> Mark = passed_over ; Mark = put_back ),
        findall(Mark, between(1, Distance, _), Leaves)
    ).

taken(Words, Rest, []) :- same_term(Words, Rest), !.
taken(Words, Rest, [w(Word)|Leaves]) :- nonvar(Words), Words = [Word|More], taken(More, Rest, Leaves).

		 /*******************************
		 *        LEFT RECURSION        *
		 *******************************/

%   descend(+Key, +Nonterminal, +Watch, +Arguments, +Words, -Outer) is semidet.
%
%   Count how often a nonterminal is open at one position. Past the number of words left, a
%   recursion that takes a word each time round can add no parse (Frost and Hafiz, "A New Top-Down
%   Parsing Algorithm to Accommodate Ambiguity and Left Recursion in Polynomial Time").
%
%   Watch is watch(Stretch, TakesWord, RepeatIsProof, Patience). Pushback may turn a word into
%   Stretch words. A recursion that counts an argument down, or that a cut may stop, has Patience
%   steps in which to end.

descend(Key, Nonterminal, Watch, Arguments, Words, Outer) :-
    (   nb_current(Key, Outer) -> true ; Outer = none ),
    (   Outer = open(Before, Depth0, Left, Doubt0), same_term(Before, Words)
    ->  Depth is Depth0 + 1,
        (   var(Left) -> tokens_left(Words, Left) ; true ),
        Watch = watch(Stretch, _, _, _),
        Surplus is Depth - Left * Stretch - 1,
        (   Surplus =< 0
        ->  Doubt = Doubt0
        ;   \+ ( nb_current(pygram_curtailed, Curtailed), memberchk(Nonterminal, Curtailed) ),
            doubt(Surplus, Arguments, Doubt0, Doubt),
            check_for_loop(Doubt, Surplus, Watch, Nonterminal)
        ),
        b_setval(Key, open(Words, Depth, Left, Doubt))
    ;   b_setval(Key, open(Words, 1, _, none))
    ).

% A call is compared with the one at the last power of two (Brent's method), but only for a few
% rounds, since the arguments may be growing.
doubt(1, Arguments, _, doubt(Now, Plain-Constraints, false)) :-
    !,
    statistics(inferences, Now),
    copy_term(Arguments, Plain, Constraints).
doubt(Surplus, Arguments, doubt(Since, Saved0, Repeats0), doubt(Since, Saved, Repeats)) :-
    Round is Surplus - (1 << msb(Surplus)),
    (   Round < 32, Repeats0 == false
    ->  copy_term(Arguments, Plain, Constraints),
        (   Plain-Constraints =@= Saved0 -> Repeats = true ; Repeats = false ),
        (   Round =:= 0 -> Saved = Plain-Constraints ; Saved = Saved0 )
    ;   Saved = Saved0, Repeats = Repeats0
    ).

% Throw left_recursion(Name, Arity, MayCurtail) if the recursion is shown to loop, or has run out of
% patience. MayCurtail says that cutting it off would lose no parse.
check_for_loop(doubt(Since, _, Repeats), Surplus, watch(_, TakesWord, IsProof, Patience),
               Name/Arity) :-
    statistics(inferences, Now),
    (   (   Repeats == true, ( IsProof == true ; Now - Since > 200 000 )
        ;   TakesWord == true, ( Surplus > 2000 ; Now - Since > 200 000 )
        )
    ->  throw(pygram(left_recursion(Name, Arity, true)))
    ;   Now - Since > Patience
    ->  throw(pygram(left_recursion(Name, Arity, false)))
    ;   true
    ).

%!  curtailing is semidet.
%
%   True when some hopeless left recursion is being cut off.

curtailing :-
    nb_current(pygram_curtailed, [_|_]).

		 /*******************************
		 *            PARSING           *
		 *******************************/

%!  enter_grammar(+Module, +Curtailed) is det.
%
%   Until backtracking, run goals and procedures in Module. Left recursion raises an error, but in
%   the nonterminals that Curtailed lists it is cut off.

enter_grammar(Module, Curtailed) :-
    b_getval(pygram_program, Program),
    forall(( private_module(Program, _, Own), current_predicate(Own:'$tabled'/2) ),
           abolish_module_tables(Own)),
    b_setval(pygram_module, Module),
    b_setval(pygram_curtailed, Curtailed).

%!  grammar_goal(+Site, +Goal) is nondet.
%
%   Call one of the grammar's `{}` goals. An exception will be blamed on Site.

grammar_goal(Site, Goal) :-
    b_getval(pygram_module, Module),
    nb_linkval(pygram_site, Site),
    call(Module:Goal).

%!  solved(+Module, +Site, +Goal, -Solved) is det.
%
%   Solved is the first solution of a goal that a chart put off.

solved(Module, Site, Goal, Goal) :-
    enter_grammar(Module, []),
    once(grammar_goal(Site, Goal)).

%!  procedure(+Body, -Children)// is nondet.
%
%   Run a DCG body top-down for another strategy. A cut in Body is local to it.

procedure(Body, Children, Words, Rest) :-
    b_getval(pygram_module, Module),
    Goal = run_body(Body, Module, Children, [], Words, Rest),
    (   is_tabled(Module, Body)
    ->  findall(Key-Goal, ( Goal, answer_key(Children, Key) ), Keyed),
        keysort(Keyed, Sorted),
        member(_-Goal, Sorted)
    ;   call(Goal)
    ).

is_tabled(Module, Call) :-
    callable(Call),
    functor(Call, Name, Arity),
    Module:'$nonterminal'(Name, Arity, Entry, _),
    Full is Arity + 3,
    functor(Head, Entry, Full),
    predicate_property(Module:Head, tabled).

% A table gives its answers in an order that depends on all that was loaded before. They are put in
% the order of their rules, read from the top and from the left, and then in that of their terms.
answer_key(Trees, Rules-Plain) :-
    phrase(rule_numbers(Trees), Rules),
    copy_term_nat(Trees, Plain),
    numbervars(Plain, 0, _).

rule_numbers([]) --> [].
rule_numbers([Tree|Trees]) -->
    (   { Tree = t(n(Number, _), Children) } -> [Number], rule_numbers(Children) ; [] ),
    rule_numbers(Trees).

%!  tree_goal(+Module, +Start, -Trees, ?Words, ?Rest, -Goal) is det.
%
%   Goal parses Words, less Rest, as Start, and lists its one tree.

tree_goal(Module, Start, Trees, Words, Rest, Module:Goal) :-
    body(Start, Module, Trees, [], Words, Rest, Goal).
