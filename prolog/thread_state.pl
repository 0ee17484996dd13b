:- module(pygram_thread_state,
          [ restore_state/2,            % +Program, +Use
            save_state/1,               % +Program
            note_thread_local/2,        % +Program, +Module
            forget_state/1              % +Program
          ]).

/** <module> Carries a program's global variables and thread-local clauses from engine to engine

In SWI-Prolog these belong to a thread, and any of pygram's threads may serve a program's next
request. So a request that may have changed them saves them under a new version number, and an
engine that holds another version restores them before it runs the program.
*/

:- dynamic
    version/2,                          % Program, Version
    saved/2,                            % Program, Item
    local_predicate/2.                  % Program, Module:Head
:- thread_local
    holds/2,                            % Program, Version
    holds_global/1.                     % Key

%!  restore_state(+Program, +Use) is det.
%
%   Give this engine the state that Program last saved. If Use is `changes` and there is none, take
%   away any other program's, which would be saved as this one's.

restore_state(Program, Use) :-
    (   (   version(Program, Version) -> \+ holds(Program, Version) ; Use == changes, holds(_, _) )
    ->  with_mutex(pygram_thread_state, replace_state(Program))
    ;   true
    ).

replace_state(Program) :-
    retractall(holds(_, _)),
    forall(retract(holds_global(Key)), nb_delete(Key)),
    forall(local_predicate(Program, Head), retractall(Head)),
    forall(saved(Program, Item), restore(Item)),
    forall(version(Program, Version), assertz(holds(Program, Version))).

restore(global(Key, Value)) :-
    nb_setval(Key, Value),
    assertz(holds_global(Key)).
restore(clause(Clause)) :-
    assertz(Clause).

%!  save_state(+Program) is det.
%
%   Keep this engine's state as Program's, unless another request has saved a newer one meanwhile.

save_state(Program) :-
    (   version(Program, Version), \+ holds(Program, Version)
    ->  true
    ;   findall(Item, item(Program, Item), Items),
        findall(Item, saved(Program, Item), Before),
        (   Items =@= Before -> true ; with_mutex(pygram_thread_state, store(Program, Items)) )
    ).

item(_, global(Key, Value)) :-
    nb_current(Key, Value),
    \+ ( member(Prefix, ['$', pygram_]), sub_atom(Key, 0, _, _, Prefix) ).
item(Program, clause(Module:(Head :- Body))) :-
    local_predicate(Program, Module:Head),
    clause(Module:Head, Body).

store(Program, Items) :-
    flag(pygram_state_version, Version, Version + 1),
    retractall(saved(Program, _)),
    forall(member(Item, Items), catch(assertz(saved(Program, Item)), error(_, _), true)),
    asserta(version(Program, Version)),
    forall(( clause(version(Program, Old), true, Clause), Old \== Version ), erase(Clause)),
    retractall(holds(_, _)),
    assertz(holds(Program, Version)),
    retractall(holds_global(_)),
    forall(member(global(Key, _), Items), assertz(holds_global(Key))).

%!  note_thread_local(+Program, +Module) is det.
%
%   Count the thread-local predicates that Module has by now as part of Program's state.

note_thread_local(Program, Module) :-
    forall(( current_predicate(_, Module:Head),
             predicate_property(Module:Head, thread_local),
             \+ predicate_property(Module:Head, imported_from(_))
           ),
           assertz(local_predicate(Program, Module:Head))).

%!  forget_state(+Program) is det.
%
%   Drop all that has been saved for Program.

forget_state(Program) :-
    retractall(version(Program, _)),
    retractall(saved(Program, _)),
    retractall(local_predicate(Program, _)).

% The engine of an open chart runs a program without restoring its state first.
:- multifile user:exception/3.

user:exception(undefined_global_variable, Key, retry) :-
    atom(Key),
    Key \== pygram_program,
    nb_current(pygram_program, Program),
    saved(Program, global(Key, Value)),
    nb_setval(Key, Value).
