/*  Prints what pygram must know about SWI-Prolog when it is not installed:

        swipl scripts/swi_facts.pl > pygram/terms/swi_facts.txt
*/

:- initialization(main, main).

main :-
    current_prolog_flag(version, Version),
    format("# Names from SWI-Prolog ~d. Rebuild with scripts/swi_facts.pl.~n", [Version]),
    findall(Name/Arity, built_in(Name, Arity), BuiltIns),
    print_row(system, predicates, BuiltIns),
    forall(library_exports(Library, Exports), print_library(Library, Exports)).

built_in(Name, Arity) :-
    predicate_property(system:Head, defined),
    functor(Head, Name, Arity),
    Arity >= 2,
    \+ sub_atom(Name, 0, _, _, $).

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

serves_grammars(Library) :- sub_atom(Library, 0, _, _, 'dcg/').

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
