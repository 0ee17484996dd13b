:- module(pygram_listing,
          [ program_listing/2           % +Program, -Listing
          ]).
:- use_module(loader, [noted/2, renamed_nonterminal/2]).
:- use_module(modules).

/** <module> Tells Python what a program came to, once SWI-Prolog has loaded it

By now conditions are decided, expansions have run and directives have had their effects. What is
left is clauses, imports and settings. Modules go by the names that the author gave them.
*/

%!  program_listing(+Program, -Listing:list) is det.
%
%   Listing holds main(Module) and any number of
%
%     - predicate(Module, Name, Arity, IsNonterminal, Clauses), each a clause(Path, Line, Term)
%     - import(Module, Name, Arity, Home), where Home is module(Name) or library(Name)
%     - directive(Module, Goal), for a declaration
%     - features(Name, Features), for a declaration of library(features)
%     - state(Key, Goal), where Goal would set a global value again

program_listing(Program, Listing) :-
    findall(Public, ( entry(Program, Entry), with_public_names(Program, Entry, Public) ), Listing).

%   entry(+Program, -Entry) is nondet.
%
%   Entry is one member of the listing. Terms inside it may still name private modules.

entry(Program, main(Name)) :-
    noted(Program, main(Id)),
    (   module_property(Module, file(Id)), private_module(Program, Name, Module)
    ->  true
    ;   Name = user
    ).
entry(Program, directive(Name, Directive)) :-
    noted(Program, Note),
    noted_directive(Note, Name, Directive).
entry(Program, directive(user, set_prolog_flag(Flag, Value))) :-
    program_flag(Program, Flag, Value).
entry(Program, Entry) :-
    private_module(Program, Name, Module),
    module_entry(Program, Name, Module, Entry).
entry(Program, features(Name, Features)) :-
    features:declared(Program, Name, Features).
entry(_, state(Key, Goal)) :-
    global_state(Key, Goal),
    atom(Key),
    \+ sub_atom(Key, 0, _, _, $),
    acyclic_term(Goal).

noted_directive(table(Name, Spec), Name, table(Spec)).
noted_directive(library(Name, Spec, Imports), Name, Directive) :-
    (   Imports == all -> Directive = use_module(Spec) ; Directive = use_module(Spec, Imports) ).

global_state(Key, nb_setval(Key, Value)) :- nb_current(Key, Value).
global_state(Key, flag(Key, _, Value)) :- current_flag(Key), flag(Key, Value, Value).
global_state(Key, recordz(Key, Value)) :- current_key(Key), recorded(Key, Value).

%   module_entry(+Program, +Name, +Module, -Entry) is nondet.
%
%   Entry is an operator, a flag, a predicate or an import of the private Module, which the author
%   calls Name. Operators are listed where they differ from those that every program inherits.

module_entry(_, Name, Module, directive(Name, op(Priority, Type, Operator))) :-
    current_op(Priority, Type, Module:Operator),
    \+ current_op(Priority, Type, pygram_own_hooks:Operator).
module_entry(_, Name, Module, directive(Name, op(0, Type, Operator))) :-
    current_op(_, Type, pygram_own_hooks:Operator),
    \+ current_op(_, _, Module:Operator).
module_entry(_, Name, Module, directive(Name, set_prolog_flag(unknown, fail))) :-
    current_prolog_flag(Module:unknown, fail).
module_entry(Program, Name, Module, Entry) :-
    '$c_current_predicate'(_, Module:Head),     % Unlike current_predicate/2, it lists imports.
    functor(Head, Functor, Arity),
    \+ is_bookkeeping(Functor, Arity),
    '$get_predicate_attribute'(Module:Head, defined, 1),
    predicate_property(Module:Head, implementation_module(Home)),
    (   Home == Module
    ->  predicate_entry(Program, Name, Module:Head, Functor/Arity, Entry)
    ;   private_module(Program, HomeName, Home)
    ->  Entry = import(Name, Functor, Arity, module(HomeName))
    ;   \+ memberchk(Home, [system, pygram_own_hooks]),
        Entry = import(Name, Functor, Arity, library(Home))
    ).

% The hooks have done their work, and a name such as $tabled belongs to a declaration.
is_bookkeeping(Functor, _) :-
    sub_atom(Functor, 0, _, _, $),
    sub_atom(Functor, 1, 1, _, Second),
    char_type(Second, alpha).
is_bookkeeping(term_expansion, Arity) :- memberchk(Arity, [2, 4]).
is_bookkeeping(goal_expansion, Arity) :- memberchk(Arity, [2, 4]).
is_bookkeeping(file_search_path, 2).

predicate_entry(Program, Name, Head, Functor/Arity,
                predicate(Name, Written, Arity, IsNonterminal, Clauses)) :-
    (   renamed_nonterminal(Written, Functor) -> true ; Written = Functor ),
    (   predicate_property(Head, non_terminal) -> IsNonterminal = true ; IsNonterminal = false ),
    findall(Clause, listed_clause(Program, Head, Written, Clause), Clauses).
predicate_entry(_, Name, Head, Predicate, directive(Name, dynamic(Predicate))) :-
    (   predicate_property(Head, dynamic) ; \+ predicate_property(Head, number_of_clauses(_)) ),
    !.
predicate_entry(_, Name, Head, Predicate, directive(Name, Directive)) :-
    (   predicate_property(Head, meta_predicate(Spec))
    ->  Directive = meta_predicate(Spec)
    ;   predicate_property(Head, transparent),
        Directive = module_transparent(Predicate)
    ).

listed_clause(Program, Head, Name, clause(Path, Line, Term)) :-
    catch(rule(Head, Rule, Reference), error(permission_error(_, _, _), _), fail),
    strip_module(Rule, _, Plain),
    with_name(Plain, Name, Term),
    (   clause_property(Reference, file(File)), clause_property(Reference, line_count(Line))
    ->  (   own_source(Program, Path, File) -> true ; Path = File )
    ;   Path = '', Line = 0
    ).

% A clause with Name for the name of its head, which undoes renamed_nonterminal/2.
with_name((Head :- Body), Name, (Named :- Body)) :- !, with_name(Head, Name, Named).
with_name((Head => Body), Name, (Named => Body)) :- !, with_name(Head, Name, Named).
with_name((Head, Guard), Name, (Named, Guard)) :- !, with_name(Head, Name, Named).
with_name(Qualified, Name, Named) :-
    strip_module(Qualified, _, Head),
    (   compound(Head)
    ->  compound_name_arguments(Head, _, Arguments),
        compound_name_arguments(Named, Name, Arguments)
    ;   Named = Name
    ).

% Public is Term with the author's name in place of each private module.
with_public_names(Program, Term, Public) :-
    (   compound(Term), \+ is_dict(Term), acyclic_term(Term)
    ->  renamed_modules(Program, Term, Public)
    ;   Public = Term
    ).

renamed_modules(Program, Term, Public) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Functor, Arguments),
        maplist(renamed_modules(Program), Arguments, Renamed),
        compound_name_arguments(Public, Functor, Renamed)
    ;   atom(Term), private_module(Program, Name, Term)
    ->  Public = Name
    ;   Public = Term
    ).
