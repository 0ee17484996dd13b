:- module(pygram_module_names,
          [ localised_comparisons/3     % +Program, +Body, -Local
          ]).
:- use_module(modules, [declare_module/3, is_shared/1, private_module/3]).

/** <module> Lets the built-ins that take a module's name find a program's private module

In imported_from(lexicon) the name of a module is data, and may not be known until the goal runs. So
a program imports its own version of each built-in that takes such a name. That version puts the
private module in the name's place, and calls the real built-in.
*/

%   takes_names(?Spec) is nondet.
%
%   Spec gives the kind of each argument: module, properties (one, or a list of options),
%   qualified (a term that gains the caller's module) or other.

takes_names(predicate_property(qualified, properties)).
takes_names(current_predicate(other, qualified)).
takes_names(load_files(qualified, properties)).
takes_names(module_property(module, other)).
takes_names(current_module(module)).
takes_names(import_module(module, module)).
takes_names(default_module(module, module)).
takes_names(add_import_module(module, module, other)).
takes_names(delete_import_module(module, module)).
takes_names(source_file_property(other, properties)).
takes_names(clause_property(other, properties)).

names_module(imported_from(Name), Name, imported_from(Module), Module).
names_module(implementation_module(Name), Name, implementation_module(Module), Module).
names_module(module(Name), Name, module(Module), Module).

:- public call_with_private_modules/2, load_context/2.

call_with_private_modules(Spec, Goal) :-
    (   nb_current(pygram_program, Program)
    ->  declare_target(Program, Goal),
        Goal =.. [Name|Arguments],
        Spec =.. [_|Kinds],
        maplist(private_argument(Program), Kinds, Arguments, Privates),
        Local =.. [Name|Privates]
    ;   Local = Goal
    ),
    call(system:Local).

% The option module(Name) of load_files/2 makes the module if there is none.
declare_target(Program, Goal) :-
    (   Goal = load_files(_, Options),
        is_list(Options),
        member(Option, Options),
        subsumes_term(module(_), Option),
        Option = module(Name),
        atom(Name),
        \+ private_module(Program, _, Name),
        \+ is_shared(Name)
    ->  declare_module(Program, Name, _)
    ;   true
    ).

private_argument(_, _, Argument, Argument) :-
    var(Argument),
    !.
private_argument(Program, module, Name, Module) :-
    private_module(Program, Name, Module),
    !.
private_argument(Program, qualified, Name:Term, Module:Term) :-
    !,
    private_argument(Program, module, Name, Module).
private_argument(Program, properties, Options, Privates) :-
    is_list(Options),
    !,
    maplist(private_argument(Program, properties), Options, Privates).
private_argument(Program, properties, Property, Private) :-
    names_module(Property, Name, Private, Module),
    !,
    private_argument(Program, module, Name, Module).
private_argument(_, _, Argument, Argument).

load_context(Key, Value) :-
    (   Key == (module), nb_current(pygram_program, Program)
    ->  private_argument(Program, module, Value, Private)
    ;   Private = Value
    ),
    prolog_load_context(Key, Private).

% Define, in pygram_own_hooks, the version of a built-in that programs import.
define_version(Spec) :-
    Spec =.. [Name|Kinds],
    maplist(meta_argument, Kinds, Modes, Arguments),
    Meta =.. [Name|Modes],
    Head =.. [Name|Arguments],
    redefine_system_predicate(pygram_own_hooks:Head),
    meta_predicate(pygram_own_hooks:Meta),
    length(Kinds, Arity),
    pygram_own_hooks:export(Name/Arity),
    compile_aux_clauses([pygram_own_hooks:(Head :- pygram_module_names:call_with_private_modules(Spec, Head))]).

meta_argument(Kind, Mode, _) :-
    (   Kind == qualified -> Mode = (:) ; Mode = (?) ).

:- forall(takes_names(Spec), define_version(Spec)).

:- pygram_own_hooks:export(prolog_load_context/2).

pygram_own_hooks:prolog_load_context(Key, Value) :-
    load_context(Key, Value).

%!  localised_comparisons(+Program, +Body, -Local) is det.
%
%   A built-in that is asked for a module answers with the private one, so that assertz(Module:Fact)
%   stays in the program. Where Body compares that answer with a name, as in
%   `prolog_load_context(module, M), M \== user`, Local compares it with the private module.

localised_comparisons(Program, Body, Local) :-
    module_answers(Body, Answers, []),
    (   Answers == [] -> Local = Body ; compared(Program, Answers, Body, Local) ).

% Answers lists the variables that goals in a body bind to a module.
module_answers(Goal, Answers, Tail) :-
    (   \+ compound(Goal)
    ->  Answers = Tail
    ;   control(Goal, _, Parts)
    ->  foldl(module_answers, Parts, Answers, Tail)
    ;   answers_with_module(Goal, Answer), var(Answer)
    ->  Answers = [Answer|Tail]
    ;   Answers = Tail
    ).

answers_with_module(prolog_load_context(Key, Module), Module) :- Key == (module).
answers_with_module(context_module(Module), Module).
answers_with_module(strip_module(_, Module, _), Module).
answers_with_module(predicate_property(_, Property), Module) :-
    nonvar(Property),
    names_module(Property, Module, _, _).

control(Goal, Name, Parts) :-
    compound_name_arguments(Goal, Name, Parts),
    memberchk(Name, [',', ;, ->, *->, \+]).

compared(Program, Answers, Goal, Local) :-
    (   \+ compound(Goal)
    ->  Local = Goal
    ;   control(Goal, Name, Parts)
    ->  maplist(compared(Program, Answers), Parts, Locals),
        compound_name_arguments(Local, Name, Locals)
    ;   compound_name_arguments(Goal, Name, [Left, Right]),
        memberchk(Name, [=, \=, ==, \==]),
        member(Answer, Answers),
        ( Answer == Left ; Answer == Right )
    ->  maplist(private_argument(Program, module), [Left, Right], Sides),
        compound_name_arguments(Local, Name, Sides)
    ;   Local = Goal
    ).
