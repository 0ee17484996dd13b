/*  Reads Prolog files with SWI-Prolog's own reader, for comparison with pygram's.

    For each file named on standard input, prints a line `file PATH`, then for each clause a line
    `LINE FORM`, where FORM is the clause in preorder with its variables numbered.
*/

:- use_module(library(prolog_xref), []).
:- initialization(main, main).

main :-
    read_string(user_input, _, Input),
    split_string(Input, "\n", "", Paths),
    forall(( member(Path, Paths), Path \== "" ), print_file(Path)).

print_file(Path) :-
    format("file ~s~n", [Path]),
    in_temporary_module(Module, true, read_file(Path, Module)).

read_file(Path, Module) :-
    setup_call_cleanup(open(Path, read, In, [encoding(utf8)]), read_clauses(In, Module), close(In)).

read_clauses(In, Module) :-
    (   peek_string(In, 2, "#!") -> skip(In, 10) ; true ),
    repeat,
    catch(read_term(In, Term, [module(Module), term_position(Position)]), _, fail),
    (   Term == end_of_file
    ->  !
    ;   stream_position_data(line_count, Position, Line),
        \+ \+ ( b_setval(variables, 0), format("~d ", [Line]), form(Term), nl ),
        catch(obey(Term, Module), _, true),
        fail
    ).

obey(Term, Module) :-
    nonvar(Term), Term = (:- Goals),
    forall(( comma_list(Goals, List), member(Goal, List), nonvar(Goal) ), ignore(syntax(Goal, Module))).

syntax(op(Priority, Type, Qualified), Module) :-
    strip_module(Qualified, _, Names), op(Priority, Type, Module:Names).
syntax(module(_, Exports), Module) :-
    forall(member(op(P, T, N), Exports), syntax(op(P, T, N), Module)).
syntax(set_prolog_flag(Flag, Value), Module) :-
    memberchk(Flag, [double_quotes, back_quotes]), set_prolog_flag(Module:Flag, Value).
syntax(Import, Module) :-
    Import =.. [Name, library(Library)|_],
    memberchk(Name, [use_module, ensure_loaded, reexport, autoload]),
    absolute_file_name(library(Library), File, [file_type(prolog), access(read)]),
    prolog_xref:xref_public_list(File, -, [exports(Exports), silent(true)]),
    syntax(module(_, Exports), Module).

form(Term) :- var(Term), !,
    b_getval(variables, Number), Next is Number + 1, b_setval(variables, Next),
    Term = '$variable'(Number), form(Term).
form(Term) :- is_dict(Term), !,
    dict_pairs(Term, Tag, Pairs), maplist(keyed_entry, Pairs, Keyed),
    keysort(Keyed, Sorted), pairs_values(Sorted, Entries),
    compound_name_arguments(Plain, '$dict', [Tag|Entries]), form(Plain).
form('$variable'(Number)) :- !, format("v~d ", [Number]).
form(Term) :- Term == [], !, write('nil ').
form(Term) :- compound(Term), !,
    compound_name_arguments(Term, Name, Arguments), length(Arguments, Arity),
    text(c, Name), format("~d ", [Arity]), maplist(form, Arguments).
form(Term) :- number(Term), !, format("n~q ", [Term]).
form(Term) :- string(Term), !, text(s, Term).
form(Term) :- text(a, Term).

keyed_entry(Key-Value, Text-(Key:Value)) :- term_to_atom(Key, Text).

text(Kind, Text) :-
    format(codes(Codes), "~w", [Text]), format("~w~w ", [Kind, Codes]).
