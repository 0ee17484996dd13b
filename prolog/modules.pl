:- module(pygram_modules,
          [ new_program/2,              % +Program, -Done
            free_program/2,             % +Program, -Done
            in_program/4,               % +Program, +Use, :Goal, -Result
            outside_program/1,          % :Goal
            private_module/3,           % ?Program, ?Name, ?Module
            declare_module/3,           % +Program, +Name, -Module
            is_shared/1,                % +Name
            localised/3,                % +Program, +Goal, -Local
            localised_name/3,           % +Program, +Name, -Local
            note_flags/1,               % +Program
            program_flag/3,             % ?Program, ?Flag, ?Value
            source_id/3,                % +Program, +Path, -Id
            own_source/3                % ?Program, ?Path, ?Id
          ]).
:- use_module(thread_state).

/** <module> Keeps the programs of different grammars apart

SWI-Prolog has one set of module names, and each grammar needs its own. So a program gets a private
module that stands for `user`, and one for each module that it names. Where its text qualifies a
goal or a head, the qualifier is replaced as it loads. Data is never changed: a goal that is built
while the program runs finds the private predicate through a link, which lasts for one request.
*/

:- meta_predicate outside_program(0).
:- dynamic
    private_module/3,                   % Program, Name, Module
    program_flag/3,                     % Program, Flag, Value
    own_source/3.                       % Program, Path, Id
:- thread_local
    link/1.                             % Name:Predicate

%!  new_program(+Program, -Done) is det.
%
%   Make the module that stands for `user`. It sees the system and its libraries, and nothing else.

new_program(Program, true) :-
    set_module(Program:class(temporary)),
    set_module(Program:base(pygram_library_hooks)),
    import_own_builtins(Program),
    assertz(private_module(Program, user, Program)),
    forall(user_hook(Hook), ( multifile(Program:Hook), dynamic(Program:Hook) )).

user_hook(term_expansion/2).
user_hook(term_expansion/4).
user_hook(goal_expansion/2).
user_hook(goal_expansion/4).
user_hook(file_search_path/2).

%!  declare_module(+Program, +Name, -Module) is det.
%
%   Module is Program's private module for Name. It is made if there is none yet.

declare_module(Program, Name, Module) :-
    private_module(Program, Name, Module),
    !.
declare_module(Program, Name, Module) :-
    atomic_list_concat([Program, Name], '/', Module),
    set_module(Program:class(user)),    % No clause may refer to a temporary module.
    set_module(Module:base(Program)),
    import_own_builtins(Module),
    assertz(private_module(Program, Name, Module)).

% These are the versions in module_names.pl. Inheriting them would not do, as the compiler binds a
% call to the built-in unless the module has the name. A weak import gives way to the program's own.
import_own_builtins(Module) :-
    module_property(pygram_own_hooks, exports(Predicates)),
    forall(member(Predicate, Predicates), @('$import'(pygram_own_hooks:Predicate, weak), Module)).

%!  source_id(+Program, +Path, -Id) is det.
%
%   Id names the file for SWI-Prolog, which would load one path only once. It keeps the folder.

source_id(Program, Path, Id) :-
    own_source(Program, Path, Id),
    !.
source_id(Program, Path, Id) :-
    atomic_list_concat([Path, Program], '#', Id),
    assertz(own_source(Program, Path, Id)).

%!  free_program(+Program, -Done) is det.
%
%   SWI-Prolog can only destroy a temporary module. Any other is emptied, where that is safe.

free_program(Program, true) :-
    findall(Module, retract(private_module(Program, _, Module)), Modules),
    findall(Id, retract(own_source(Program, _, Id)), Files),
    maplist(abolish_module_tables, Modules),
    retractall(program_flag(Program, _, _)),
    forget_state(Program),
    forall(member(Module, Modules), retractall(system:'$load_context_module'(_, Module, _))),
    (   Modules == [Program]
    ->  '$destroy_module'(Program),
        maplist(unload_file, Files)
    ;   may_erase_clauses
    ->  maplist(unload_file, Files),
        forall(( member(Module, Modules), own_dynamic(Module, Head) ), retractall(Module:Head))
    ;   true
    ).

% SWI-Prolog 10.1 can free an index twice when it collects the erased clauses of a predicate that is
% indexed inside compound arguments. Destroying a module does not take that path.
may_erase_clauses :-
    current_prolog_flag(version, Version),
    Version < 90300.

own_dynamic(Module, Head) :-
    current_predicate(_, Module:Head),
    predicate_property(Module:Head, dynamic),
    \+ predicate_property(Module:Head, imported_from(_)).

		 /*******************************
		 *      QUALIFIERS IN TEXT      *
		 *******************************/

%!  localised(+Program, +Goal, -Local) is det.
%
%   Local is Goal, or a DCG body, with private modules for those that it names.

localised(_, Goal, Goal) :-
    \+ compound(Goal),
    !.
localised(Program, Name:Goal, Module:Local) :-
    !,
    (   atom(Name), private_module(Program, Name, Module) -> true ; Module = Name ),
    localised(Program, Goal, Local).
% The compiler always binds this ISO built-in, but call/1 finds the version in module_names.pl.
localised(Program, predicate_property(Head, Property), call(predicate_property(Local, Property))) :-
    !,
    localised_name(Program, Head, Local).
localised(Program, Goal, Local) :-
    goal_arguments(Goal, Spec),
    !,
    Goal =.. [Name|Arguments],
    Spec =.. [_|Kinds],
    maplist(localised_argument(Program), Kinds, Arguments, Locals),
    Local =.. [Name|Locals].
localised(_, Goal, Goal).

goal_arguments({_}, {0}).
goal_arguments((_|_), (0|0)).
goal_arguments(Goal, Spec) :-
    compound_name_arity(Goal, Name, Arity),
    current_predicate(system:Name/Arity),
    predicate_property(system:Goal, meta_predicate(Spec)).

localised_argument(Program, Kind, Argument, Local) :-
    (   Kind == (:)
    ->  localised_name(Program, Argument, Local)
    ;   ( integer(Kind) ; Kind == (//) ; Kind == (^) )
    ->  localised(Program, Argument, Local)
    ;   Local = Argument
    ).

%!  localised_name(+Program, +Name, -Local) is det.
%
%   Local is Name with private modules for those that it names. Name is a head, a clause, or
%   indicators. A module that is not there yet is made, unless it is one of the system's.

localised_name(_, Name, Name) :-
    \+ compound(Name),
    !.
localised_name(Program, Name:Inner, Module:Local) :-
    atom(Name),
    !,
    (   \+ private_module(Program, Name, _), is_shared(Name)
    ->  Module = Name
    ;   declare_module(Program, Name, Module)
    ),
    localised_name(Program, Inner, Local).
localised_name(Program, (Head :- Body), (LocalHead :- LocalBody)) :-
    !,
    localised_name(Program, Head, LocalHead),
    localised(Program, Body, LocalBody).
localised_name(Program, Names, Local) :-
    compound_name_arguments(Names, Joiner, [First, Second]),
    memberchk(Joiner, [',', '[|]']),
    !,
    maplist(localised_name(Program), [First, Second], Locals),
    Local =.. [Joiner|Locals].
localised_name(_, Name, Name).

%!  is_shared(+Name) is semidet.
%
%   Name is a module of SWI-Prolog's own, of which no program gets a private copy.

is_shared(prolog).
is_shared(Name) :-
    current_module(Name),
    module_property(Name, class(Class)),
    memberchk(Class, [system, library]).

		 /*******************************
		 *      QUALIFIERS IN DATA      *
		 *******************************/

%!  in_program(+Program, +Use, :Goal, -Result) is semidet.
%
%   Call Goal with the module names, the flags and the global variables that Program has. Use is
%   `changes` if Goal may change them and has the program to itself, and `reads` otherwise.

in_program(Program, Use, Goal, Result) :-
    b_setval(pygram_program, Program),
    findall(Flag-Value, ( answer_flag(Flag), current_prolog_flag(Flag, Value) ), Flags),
    (   Use == changes
    ->  % Failing back undoes b_setval/2, so that only the lasting state is saved.
        setup_call_cleanup(( enter(Program, Use), link_dynamic(Program) ),
                           findall(Result, once(call(Goal, Result)), [Result]),
                           ( leave(Flags), save_state(Program) ))
    ;   setup_call_cleanup(enter(Program, Use), once(call(Goal, Result)), leave(Flags))
    ).

%!  outside_program(:Goal) is semidet.
%
%   Call Goal, during which another program may run, with this one's links taken away.

outside_program(Goal) :-
    (   link(_)
    ->  b_getval(pygram_program, Program),
        leave([]),
        once(Goal),
        link_dynamic(Program)
    ;   once(Goal)
    ).

enter(Program, Use) :-
    forall(program_flag(Program, Flag, Value), set_prolog_flag(Flag, Value)),
    restore_state(Program, Use).

% assertz/1 would make a predicate of its own, and never miss the private one.
link_dynamic(Program) :-
    forall(( private_module(Program, Name, Module), Name \== user, own_dynamic(Module, Head) ),
           ignore(add_link(Name, Module, Head))).

leave(Flags) :-
    forall(( member(Flag-Value, Flags), \+ current_prolog_flag(Flag, Value) ),
           set_prolog_flag(Flag, Value)),
    forall(retract(link(Predicate)), catch(abolish(Predicate), error(_, _), true)).

% Import a private predicate into the real module Name, until leave/1 takes it out.
add_link(Name, Module, Head) :-
    \+ is_shared(Name),
    functor(Head, Functor, Arity),
    \+ ( current_predicate(Name:Functor/Arity), predicate_property(Name:Head, number_of_clauses(_)) ),
    predicate_property(Module:Head, implementation_module(Home)),
    assertz(link(Name:Functor/Arity)),
    catch(Name:import(Home:Functor/Arity), error(_, _), fail).

:- multifile user:exception/3, user:message_hook/3, user:file_search_path/2.

user:exception(undefined_predicate, Predicate, retry) :-
    nb_current(pygram_program, Program),
    (   Predicate = Name:Functor/Arity -> true ; Predicate = Functor/Arity, Name = user ),
    private_module(Program, Name, Module),
    \+ link(Name:Functor/Arity),
    current_predicate(Module:Functor/Arity),
    functor(Head, Functor, Arity),
    add_link(Name, Module, Head).

user:message_hook(import_private(_, _), _, _) :-
    link(_).

user:file_search_path(Alias, Folder) :-
    nb_current(pygram_program, Program),
    private_module(Program, user, _),
    Program:file_search_path(Alias, Folder).

		 /*******************************
		 *            FLAGS             *
		 *******************************/

%!  note_flags(+Program) is det.
%
%   Make the flags that have been set while Program loaded its own.

note_flags(Program) :-
    forall(( default_flag(Flag, Default), current_prolog_flag(Flag, Value), Value \== Default ),
           assertz(program_flag(Program, Flag, Value))).

% The flags that change answers, and that belong to a thread and not to a module.
answer_flag(occurs_check).
answer_flag(prefer_rationals).
answer_flag(iso).
answer_flag(float_overflow).
answer_flag(float_zero_div).
answer_flag(float_undefined).

:- dynamic default_flag/2.
:- forall(( answer_flag(Flag), current_prolog_flag(Flag, Value) ), assertz(default_flag(Flag, Value))).
