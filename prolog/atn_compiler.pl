:- module(pygram_atn_compiler,
          [ compile_network/4,          % +Network, +Registers, +Arcs, -Done
            word_entries/3,             % +Module, +Token, -Entries
            arc_word/4                  % +Module, +Token, ?To, -Word
          ]).

/** <module> Compiles the arcs of a transition network into clauses

A level is level(Registers, Hold). Registers is a term with one argument a register, so setting
one costs nothing at run time and backtracking undoes it. What LIFTR sends up waits in the
register lifted(Name). Hold lists own(Category, Value), inherited(Category, Value), and `taken`
in the place of an inherited item that has been used.

An arc becomes Step(State, Arc, Level, Words, Position, Move), where Move is one of

  - go(State, Position, Level, Trees)
  - push(State, Level, Saved), after which Return(Arc, Saved, Outcome, Position, Go) goes on
  - pop(outcome(Value, Registers, Hold))
*/

%!  compile_network(+Network, +Registers, +Arcs, -Done) is det.
%
%   Network is as for pygram_atn. An arc is arc(Number, State, Kind, Test, Actions, Terminal),
%   and its Test is test(Site, Forms, Goal, Shared): Forms pairs variables of Goal with the forms
%   that give their values, and Shared lists the variables that the actions use.

compile_network(network(Module, Step, Return, _), Registers, Arcs, true) :-
    forall(( member(Predicate, [Step/6, Return/5, word/2, word/3]),
             \+ current_predicate(Module:Predicate) ),
           dynamic(Module:Predicate)),
    forall(( member(Arc, Arcs), arc_clause(Arc, Step, Return, Registers, Clause) ),
           assertz(Module:Clause)).

arc_clause(arc(Number, State, Kind, Test, Actions, Terminal), Step, Return, Names, Clause) :-
    registers(Names, Values, Registers),
    Head =.. [Step, State, Number, level(Registers, Hold), Words, Position, Move],
    Env = env(Values, _Star, _Features),
    Arc = arc(Test, Actions, Terminal, Names, Hold, Words, Position),
    (   Kind = push(Lower)
    ->  phrase(push(Lower, Arc, Env, Move), Goals),
        Move = push(_, _, Saved),
        Saved = saved(Registers, Hold, Position, Shared),
        Test = test(_, _, _, Shared),
        Back =.. [Return, Number, Saved, Outcome, End, Go],
        phrase(return(Arc, Values, Outcome, End, Go), BackGoals),
        member(ClauseHead-Body, [Head-Goals, Back-BackGoals])
    ;   phrase(arc(Kind, Arc, Env, Move), Body),
        ClauseHead = Head
    ),
    foldl(conjoin, Body, true, Goal),
    Clause = (ClauseHead :- Goal).

% While it is compiled, an arc is arc(Test, Actions, Terminal, Names, Hold, Words, Position). The
% last three are variables of its clause.
arc_test(arc(Test, _, _, _, _, _, _), Test).
arc_terminal(arc(_, _, Terminal, _, _, _, _), Terminal).
arc_hold(arc(_, _, _, _, Hold, _, _), Hold).

conjoin(Goal, Before, (Before, Goal)).

registers(Names, Values, Registers) :-
    pairs_keys_values(Values, Names, Variables),
    Registers =.. [r|Variables].

		 /*******************************
		 *             ARCS             *
		 *******************************/

% These nonterminals list the goals of a clause's body. Env is env(Values, Star, Features): Values
% pairs each register with the term that it holds by then, and Star is the value of `*`.

arc(cat(Category), Arc, Env, Move) -->
    { Arc = arc(_, _, _, _, Hold, Words, _), Env = env(_, Root, one(Features, Entries)), Head =.. [Category, Root] },
    [ lists:member(word(_, Entries, To, Token), Words),
      lists:member(entry(Category, Root, Features), Entries)
    ],
    proceed(Arc, Env, Hold, To, [t(n(-1, Head), [w(Token)])], Move).
arc(wrd(Wanted), Arc, Env, Move) -->
    { Env = env(_, Form, _) },
    any_word(Arc, Env, To, Token),
    [ memberchk(Form, Wanted) ],
    { arc_hold(Arc, Hold) },
    proceed(Arc, Env, Hold, To, [w(Token)], Move).
arc(tst(_), Arc, Env, Move) -->
    { arc_terminal(Arc, to(_)), arc_hold(Arc, Hold) },
    !,
    any_word(Arc, Env, To, Token),
    proceed(Arc, Env, Hold, To, [w(Token)], Move).
arc(tst(_), Arc, Env, Move) -->
    arc(jump, Arc, Env, Move).
arc(jump, Arc, Env, Move) -->
    { Arc = arc(_, _, _, _, Hold, _, Position) },
    peek(Arc, Env),
    proceed(Arc, Env, Hold, Position, [], Move).
arc(vir(Category), Arc, Env, Move) -->
    { Arc = arc(_, _, _, _, Hold, _, Position), Env = env(_, Value, []), Head =.. [Category, Value] },
    [ pygram_atn_compiler:take_held(Hold, Category, Value, Left) ],
    proceed(Arc, Env, Left, Position, [t(n(-1, Head), [])], Move).
arc(pop(Form), Arc, Env, pop(outcome(Value, Lifted, Hold))) -->
    { Arc = arc(Test, _, _, _, Hold, _, _), Env = env(Values, _, _),
      convlist(lifted_value, Values, Lifted)
    },
    [ \+ memberchk(own(_, _), Hold) ],
    peek(Arc, Env),
    test(Test, Env),
    form(Form, Env, Value).

lifted_value(lifted(_)-Value, Value).

any_word(arc(_, _, _, _, _, Words, _), env(_, Form, any(Entries)), To, Token) -->
    [ lists:member(word(Form, Entries, To, Token), Words) ].

% An arc that takes no word sees the next one, or nothing at the end.
peek(arc(_, _, _, _, _, Words, _), env(_, Form, any(Entries))) -->
    [ ( Words = [word(Form, Entries, _, _)|_] -> true ; Form = [], Entries = [] ) ].

proceed(Arc, Env, Hold, To, Trees, Move) -->
    { arc_test(Arc, Test) },
    test(Test, Env),
    act(Arc, Env, Hold, To, Trees, Move).

act(arc(_, Actions, Terminal, _, _, _, Position), Env0, Hold0, To, Trees, Go) -->
    actions(Actions, Env0, env(Values, _, _), Hold0, Hold),
    { pairs_values(Values, Variables),
      Registers =.. [r|Variables],
      (   Terminal = to(Next)
      ->  Go = go(Next, To, level(Registers, Hold), Trees)
      ;   Terminal = jump(Next),
          Go = go(Next, Position, level(Registers, Hold), [])
      )
    }.

push(Lower, Arc, Env, push(Lower, level(Registers, Inherited), _)) -->
    { Arc = arc(Test, Actions, _, Names, Hold, _, _),
      findall(Name-[], member(Name, Names), Empty)
    },
    peek(Arc, Env),
    test(Test, Env),
    send(Actions, Env, Empty, Sent),
    [ pygram_atn_compiler:inherit(Hold, Inherited) ],
    { pairs_values(Sent, Variables), Registers =.. [r|Variables] }.

send([], _, Sent, Sent) --> [].
send([Action|Actions], Env, Sent0, Sent) -->
    (   { Action = sendr(Name, Form) }
    ->  { memberchk(Name-Old, Sent0) },
        unless_skipped(Form, Env, Given, Given, Old, Value),
        { set(Name, Value, Sent0, Sent1) }
    ;   { Sent1 = Sent0 }
    ),
    send(Actions, Env, Sent1, Sent).

return(Arc, Values0, outcome(Value, Lifted, Returned), End, Go) -->
    { arc_hold(Arc, Hold0),
      findall(Name, member(lifted(Name)-_, Values0), Names),
      same_length(Names, Lifted)
    },
    receive(Names, Lifted, Values0, Values),
    [ pygram_atn_compiler:restore_hold(Hold0, Returned, Hold) ],
    act(Arc, env(Values, Value, []), Hold, End, [shown], Go).

receive([], [], Values, Values) --> [].
receive([Name|Names], [Lifted|More], Values0, Values) -->
    { memberchk(Name-Old, Values0), set(Name, New, Values0, Values1) },
    [ ( Lifted = [New] -> true ; New = Old ) ],
    receive(Names, More, Values1, Values).

		 /*******************************
		 *    TESTS, ACTIONS AND FORMS  *
		 *******************************/

% A test is true or false. Only values that it hands to the actions make an arc ambiguous.
test(test(_, _, true, _), _) --> !.
test(test(Site, Pairs, Goal, Shared), Env) -->
    { pairs_keys_values(Pairs, Variables, Forms) },
    forms(Forms, Env, Variables),
    [ nb_linkval(pygram_site, Site) ],
    (   { Shared == [] }
    ->  [ ( Goal -> true ) ]
    ;   [ distinct(Shared, Goal) ]
    ).

actions([], Env, Env, Hold, Hold) --> [].
actions([Action|Actions], Env0, Env, Hold0, Hold) -->
    { Env0 = env(Values0, Star, Features) },
    action(Action, Env0, Values0, Values, Hold0, Hold1),
    actions(Actions, env(Values, Star, Features), Env, Hold1, Hold).

action(setr(Name, Form), Env, Values0, Values, Hold, Hold) -->
    { memberchk(Name-Old, Values0) },
    unless_skipped(Form, Env, Given, Given, Old, Value),
    { set(Name, Value, Values0, Values) }.
action(addl(Name, Form), Env, Values0, Values, Hold, Hold) -->
    { memberchk(Name-Old, Values0) },
    unless_skipped(Form, Env, Given, [Given|Old], Old, Value),
    { set(Name, Value, Values0, Values) }.
action(addr(Name, Form), Env, Values0, Values, Hold, Hold) -->
    unless_skipped(Form, Env, Given, [Given], [], Added),
    action(setr(Name, append(getr(Name), quote(Added))), Env, Values0, Values, Hold, Hold).
action(liftr(Name, Form), Env, Values0, Values, Hold, Hold) -->
    { memberchk(lifted(Name)-Old, Values0) },
    unless_skipped(Form, Env, Given, [Given], Old, Value),
    { set(lifted(Name), Value, Values0, Values) }.
action(sendr(_, _), _, Values, Values, Hold, Hold) --> [].
action(hold(Category, Form), Env, Values, Values, Hold0, Hold) -->
    unless_skipped(Form, Env, Given, [own(Category, Given)|Hold0], Hold0, Hold).
action(hold(Form), Env, Values, Values, Hold0, Hold) -->
    unless_skipped(Form, Env, Given, [own(Category, Given)|Hold0], Hold0, Hold),
    [ pygram_atn_compiler:category_of(Given, Category) ].

% Given is the value of Form. Only a form that chooses can tell its action to do nothing.
unless_skipped(Form, Env, Given, Done, Skipped, Result) -->
    form(Form, Env, Given),
    (   { functor(Form, if, _) }
    ->  [ ( Given == '$skip' -> Result = Skipped ; Result = Done ) ]
    ;   { Result = Done }
    ).

set(Name, Value, [Name-_|Values], [Name-Value|Values]) :- !.
set(Name, Value, [Other|Values0], [Other|Values]) :- set(Name, Value, Values0, Values).

% Python has checked the forms, and has made BUILDQ a quoted term with forms for its slots.
form(quote(Value), _, Value) --> [].
form(star, env(_, Star, _), Star) --> [].
form(getr(Name), env(Values, _, _), Value) --> { memberchk(Name-Value, Values) }.
form(getf(Name), env(_, _, Features), Value) -->
    [ pygram_atn_compiler:feature(Features, Name, Value) ].
form(getf(Name, Form), Env, Value) -->
    form(Form, Env, Word),
    [ pygram_atn_compiler:word_feature(Word, Name, Value) ].
form(list(Forms), Env, Values) --> forms(Forms, Env, Values).
form(append(First, Second), Env, Value) -->
    forms([First, Second], Env, [Front, Back]),
    [ pygram_atn_compiler:join(Front, Back, Value) ].
form(cons(First, Second), Env, [Head|Tail]) -->
    forms([First, Second], Env, [Head, Rest]),
    [ pygram_atn_compiler:as_list(Rest, Tail) ].
form(car(Form), Env, Value) -->
    form(Form, Env, List),
    [ ( nonvar(List), List = [First|_] -> Value = First ; Value = [] ) ].
form(cdr(Form), Env, Value) -->
    form(Form, Env, List),
    [ ( nonvar(List), List = [_|Rest] -> Value = Rest ; Value = [] ) ].
form(splice(Forms), Env, Value) -->
    forms(Forms, Env, Parts),
    [ apply:maplist(pygram_atn_compiler:as_list, Parts, Lists), lists:append(Lists, Value) ].
form(if(Goal, Slots, Then, Else, Forms), Env, Value) -->
    forms(Forms, Env, Slots),
    { maplist(branch(Env, Value), [Then, Else], [Taken, Otherwise]) },
    [ ( Goal -> Taken ; Otherwise ) ].
form(build(Value, Slots, Forms), Env, Value) --> forms(Forms, Env, Slots).

branch(Env, Value, Form, Goal) :-
    phrase(form(Form, Env, Own), Goals, [Value = Own]),
    foldl(conjoin, Goals, true, Goal).

forms([], _, []) --> [].
forms([Form|Forms], Env, [Value|Values]) --> form(Form, Env, Value), forms(Forms, Env, Values).

		 /*******************************
		 *           RUN TIME           *
		 *******************************/

:- public take_held/4, inherit/2, restore_hold/3, category_of/2, feature/3, word_feature/3, join/3.
:- public as_list/2.

%!  word_entries(+Module, +Token, -Entries) is det.
%
%   Entries lists entry(Category, Root, Features). Word/Tag has the category Tag alone, whether
%   or not the lexicon has the word.

word_entries(Module, Word/Tag, Entries) :-
    atom(Tag),
    !,
    downcase_atom(Tag, Lower),
    findall(Entry, ( entry(Module, Word, Entry), arg(1, Entry, Category), memberchk(Category, [Tag, Lower]) ),
            Listed),
    (   Listed == []
    ->  findall(entry(Category, Word, []), ( sort([Tag, Lower], Both), member(Category, Both) ), Entries)
    ;   Entries = Listed
    ).
word_entries(Module, Word, Entries) :-
    findall(Entry, entry(Module, Word, Entry), Entries).

%!  arc_word(+Module, +Token, ?To, -Word) is det.
%
%   Word is word(Form, Entries, To, Token): a token that leads to the position To, as arcs see it.

arc_word(Module, Token, To, word(Form, Entries, To, Token)) :-
    word_entries(Module, Token, Entries),
    (   Token = Form/_ -> true ; Form = Token ).

entry(Module, Word, entry(Category, Word, [])) :-
    Module:word(Word, Category).
entry(Module, Word, entry(Category, Root, Features)) :-
    Module:word(Word, Category, Features),
    (   given(Features, root, Given) -> Root = Given ; Root = Word ).

feature(Word, cat(Category), Value) :-
    !,
    (   ( Word = any(Entries) ; Word = one(_, Entries) ), memberchk(entry(Category, _, _), Entries)
    ->  Value = true
    ;   Value = []
    ).
feature(one(Features, _), Name, Value) :-
    !,
    feature(Features, Name, Value).
feature(any(Entries), Name, Value) :-
    !,
    (   member(entry(_, _, Features), Entries), feature(Features, Name, Found), Found \== []
    ->  Value = Found
    ;   Value = []
    ).
feature(Features, Name, Value) :-
    (   given(Features, Name, Found) -> Value = Found
    ;   memberchk(Name, Features) -> Value = true
    ;   Value = []
    ).

given(Features, Name, Value) :-
    (   memberchk(Name=Value, Features) -> true ; memberchk(Name:Value, Features) ).

word_feature(Word, Name, Value) :-
    b_getval(pygram_module, Module),
    (   atomic(Word) -> word_entries(Module, Word, Entries) ; Entries = [] ),
    feature(any(Entries), Name, Value).

join(Front, Back, Joined) :-
    must_be(list, Front),
    append(Front, Back, Joined).

as_list(Value, List) :-
    (   is_list(Value) -> List = Value ; List = [Value] ).

category_of(Value, Category) :-
    (   Value = [First|_] -> Category = First ; functor(Value, Category, _) ).

% Take an item off the hold list, for a VIR arc.
take_held([own(Category, Value)|Hold], Category, Value, Hold).
take_held([inherited(Category, Value)|Hold], Category, Value, [taken|Hold]).
take_held([Item|Hold], Category, Value, [Item|Left]) :-
    take_held(Hold, Category, Value, Left).

% The hold list as a sub-network sees it.
inherit([], []).
inherit([Item|Hold], Inherited) :-
    (   Item == taken
    ->  Inherited = More
    ;   Item =.. [_, Category, Value],
        Inherited = [inherited(Category, Value)|More]
    ),
    inherit(Hold, More).

% The caller's hold list, less the items that the sub-network has taken.
restore_hold([], [], []).
restore_hold([Item|Before], Returned, Hold) :-
    (   Item == taken
    ->  Hold = [taken|Rest], More = Returned
    ;   Returned = [taken|More]
    ->  (   Item = own(_, _) -> Hold = Rest ; Hold = [taken|Rest] )
    ;   Returned = [_|More], Hold = [Item|Rest]
    ),
    restore_hold(Before, More, Rest).
