/*  Prints what pygram must know about SWI-Prolog when it is not installed:

        swipl scripts/swi_facts.pl > pygram/terms/swi_facts.txt
*/

:- initialization(main, main).

main :-
    current_prolog_flag(version, Version),
    format("# Names from SWI-Prolog ~d. Rebuild with scripts/swi_facts.pl.~n", [Version]),
    findall(Name/Arity, built_in(Name, Arity), BuiltIns),
    print_row(system, predicates, BuiltIns),
    include(is_iso, BuiltIns, Standard),
    print_row(iso, predicates, Standard),
    forall(library_exports(Library, Exports), print_library(Library, Exports)).

built_in(Name, Arity) :-
    predicate_property(system:Head, defined),
    functor(Head, Name, Arity),
    \+ sub_atom(Name, 0, _, _, $).

is_iso(Name/Arity) :-
    functor(Head, Name, Arity),
    predicate_property(system:Head, iso).

library_exports(Library, Exports) :-
    setof(Name-File, library_file(Name, File), Pairs),
    member(Library-File, Pairs),
    catch(prolog_xref:xref_public_list(File, -, [exports(Exports), silent(true)]), _, fail).

library_file(Name, File) :-
    use_module(library(prolog_xref), []),
    absolute_file_name(library(.), Root, [file_type(directory), solutions(all), access(read)]),
    directory_member(Root, File, [recursive(true), extensions([pl])]),
    directory_file_path(Root, Relative, File),
    file_name_extension(Name, pl, Relative).

print_library(Library, Exports) :-
    findall(Op, ( member(op(Priority, Type, Names), Exports),
                  (is_list(Names) -> member(Name, Names) ; Name = Names),
                  atom(Name),
                  format(atom(Op), "~w:~w:~w", [Priority, Type, Name]) ), Operators),
    print_row(Library, operators, Operators),
    (   serves_grammars(Library)
    ->  findall(Predicate, (member(Export, Exports), as_predicate(Export, Predicate)), Predicates),
        print_row(Library, predicates, Predicates)
    ;   true
    ).

% Libraries that grammars often load, and that change nothing in how a file is read but operators.
serves_grammars(Library) :-
    memberchk(Library, ['dcg/basics', 'dcg/high_order', 'clp/clpfd', aggregate, apply, assoc, ctypes,
                        debug, dif, error, gensym, lists, ordsets, pairs, pure_input, random,
                        readutil, solution_sequences, tabling, when]).

as_predicate(Name/Arity, Name/Arity).
as_predicate(Name//Shown, Name/Arity) :- Arity is Shown + 2.

print_row(_, _, []) :- !.
print_row(Library, Kind, Entries) :-
    sort(Entries, Sorted),
    format("~w ~w", [Library, Kind]),
    forall(member(Entry, Sorted), print_entry(Entry)),
    nl.

print_entry(Name/Arity) :- !, format(" ~w/~d", [Name, Arity]).
print_entry(Operator) :- format(" ~w", [Operator]).
