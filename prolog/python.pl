:- module(pygram_python,
          [ call_python/2,              % +Function, ?Arguments
            query/4                     % +Module, +Goal, +Wanted, -Last
          ]).
:- use_module(bridge, [ask_python/2]).
:- use_module(modules, [outside_program/1, localised/3]).
:- use_module(topdown, [enter_grammar/2]).

/** <module> Lets Python be a predicate, and take a goal's solutions one at a time
*/

:- thread_local dropped/1.

%!  call_python(+Function:integer, ?Arguments:list) is nondet.
%
%   Arguments unifies with each row that a Python function gives. An iterator's rows are fetched
%   one at a time, and Python hears with the next call that the rest are not wanted.

call_python(Function, Arguments) :-
    findall(Iterator, retract(dropped(Iterator)), Dropped),
    outside_program(ask_python(call(Function, Arguments, Dropped), Reply)),
    (   Reply = more(Iterator, _)
    ->  call_cleanup(row(Reply, Arguments), assertz(dropped(Iterator)))
    ;   row(Reply, Arguments)
    ).

row(rows(Rows), Arguments) :-
    lists:member(Arguments, Rows).
row(more(Iterator, Row), Arguments) :-
    (   Arguments = Row
    ;   outside_program(ask_python(next(Iterator), Reply)),
        row(Reply, Arguments)
    ).
row(raised(Message), _) :-
    throw(error(python_error(Message), _)).

%!  query(+Module, +Goal, +Wanted, -Last:list) is det.
%
%   Hand Python the term Wanted for each solution of Goal. One that leaves no choice is in Last.

query(Module, Goal, Wanted, Last) :-
    enter_grammar(Module, []),
    b_getval(pygram_program, Program),
    localised(Program, Goal, Local),
    (   call_cleanup(Module:Local, IsLast = true),
        (   IsLast == true -> true ; outside_program(ask_python(solution(Wanted), _)), fail )
    ->  Last = [Wanted]
    ;   Last = []
    ).
