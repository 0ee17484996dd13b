:- module(pygram_loader,
          [ load_program/5,             % +Program, +Path, +Text, +Added, -Problems
            will_be_listed/2,           % +Program, -Done
            library_predicates/2,       % +Predicates, -Defined
            noted/2,                    % ?Program, ?Note
            renamed_nonterminal/2       % ?Name, ?Renamed
          ]).
:- use_module(bridge, [ask_python/2, message_text/2]).
:- use_module(module_names).
:- use_module(modules).
:- use_module(thread_state, [note_thread_local/2]).

/** <module> Loads a grammar's files with SWI-Prolog's own loader

The hooks here do three things. They take a file's text from Python, which knows its encoding. They
move the program into private modules, after the user's own expansions have run. And they collect
what SWI-Prolog would only have printed.
*/

:- meta_predicate run_directive(0).

%!  noted(?Program, ?Note) is nondet.
%
%   What was seen while Program loaded, and cannot be asked of SWI-Prolog afterwards. Note is
%   main(SourceId), listed, table(Module, Spec) or library(Module, Spec, Imports).

:- dynamic noted/2.
:- thread_local
    loading/1,                          % Program: this thread is loading it
    problem/1,                          % problem(Severity, Path, Line, Message)
    is_open/1,                          % SourceId: its loading has begun and not ended
    to_include/2,                       % Path, Text: what the next include/1 is to read
    including/1,                        % Path: its inclusion has begun and not ended
    unread/1,                           % Path: an added file that nothing has loaded yet
    in_tests/0.                         % Between begin_tests and end_tests, which is skipped

%!  load_program(+Program, +Path, +Text, +Added, -Problems) is det.
%
%   Load Text as if it were the file Path, and ended by including each of the paths Added.
%   Problems lists problem(Severity, Path, Line, Message).

load_program(Program, Path, Text, Added, Problems) :-
    forall(( noted(Old, _), \+ private_module(Old, _, _) ), retractall(noted(Old, _))),
    source_id(Program, Path, Id),
    assertz(noted(Program, main(Id))),
    retractall(unread(_)),
    forall(member(Other, Added), assertz(unread(Other))),
    % The goal expansion of library(clpfd) would hide a constraint from the analyses.
    create_prolog_flag(clpfd_goal_expansion, false, []),
    setup_call_cleanup(
        start_loading(Program, Inputs),
        catch(load_text(Program:Id, Text, []), Ball, note_problem(error, Ball)),
        stop_loading(Inputs)),
    note_flags(Program),
    forall(private_module(Program, _, Module), note_thread_local(Program, Module)),
    findall(Problem, retract(problem(Problem)), Problems).

% A script that reads as it loads must not eat the sentences on standard input.
start_loading(Program, inputs(Real, Empty)) :-
    maplist(retractall, [problem(_), in_tests, to_include(_, _), including(_)]),
    stream_property(Real, alias(user_input)),
    open_string("", Empty),
    set_stream(Empty, eof_action(error)),
    read_from(Empty),
    asserta(loading(Program)).

stop_loading(inputs(Real, Empty)) :-
    retractall(loading(_)),
    set_prolog_flag(optimise_unify, true),
    read_from(Real),
    close(Empty, [force(true)]).

read_from(Stream) :-
    set_stream(Stream, alias(user_input)),
    set_input(Stream).

load_text(Module:Id, Text, Options) :-
    setup_call_cleanup(
        ( open_text(Text, Stream), asserta(is_open(Id)) ),
        load_files(Module:Id, [stream(Stream), silent(true)|Options]),
        ( retractall(is_open(Id)), close(Stream, [force(true)]) )).

% The stream of a string is Latin-1 if it can be and otherwise UTF-8, and that cannot be changed.
% include/1 hands its own file's encoding on, so a wide character makes every stream UTF-8.
open_text(Text, Stream) :-
    string_concat("\u0100", Text, Wide),
    open_string(Wide, Stream),
    get_char(Stream, _).

%!  will_be_listed(+Program, -Done) is det.
%
%   Say, before loading it, that the clauses of Program must read back as they were written.

will_be_listed(Program, true) :-
    assertz(noted(Program, listed)).

% SWI-Prolog moves a leading X = f(Y) into the head, and version 9.0 then lists the other uses of X
% wrongly. A rule with no goals is safe, and needs the move to be indexed by its first word.
set_optimise_unify(Term) :-
    (   Term = (_ --> Body),
        nb_current('$term', Read), Read == Term,
        \+ ( sub_term(Part, Body), subsumes_term({_}, Part) )
    ->  set_prolog_flag(optimise_unify, true)
    ;   set_prolog_flag(optimise_unify, false)
    ).

:- public store_facts/1.

%   store_facts(+Count) is det.
%
%   Python puts this directive before a run of facts that it has proved no expansion would change.

store_facts(Count) :-
    prolog_load_context(stream, Stream),
    findall(Fact, ( between(1, Count, _), read_term(Stream, Fact, []) ), Facts),
    compile_aux_clauses(Facts).

%!  library_predicates(+Predicates, -Defined) is det.
%
%   Defined has those of the Name/Arity terms that are built in or can be autoloaded.

library_predicates(Predicates, Defined) :-
    include(is_provided, Predicates, Defined).

is_provided(Name/Arity) :-
    (   current_predicate(system:Name/Arity)
    ->  true
    ;   '$in_library'(Name, Arity, _)
    ).

		 /*******************************
		 *            FILES             *
		 *******************************/

:- multifile user:prolog_load_file/2, prolog:open_source_hook/3, user:message_hook/3.

% library(features) is found here, and keeps each program's declarations apart.
:- prolog_load_context(directory, Here),
   atom_concat(Here, '/library', Folder),
   assertz(user:file_search_path(library, Folder)).

:- multifile features:declared/3, features:program_hook/2.

features:program_hook(Module, Program) :-
    private_module(Program, _, Module).

user:prolog_load_file(Module:Spec, Options) :-
    private_module(Program, Name, Module),
    (   own_path(Program, Spec, Path)
    ->  load_own_file(Program, Module, Path, Options)
    ;   Spec = library(_),
        find_file(Spec, [], _),
        option(imports(Imports), Options, all),
        assertz(noted(Program, library(Name, Spec, Imports))),
        fail
    ).

% A file that is being loaded, or is loaded and need not be again, is only imported from.
load_own_file(Program, Module, Path, Options) :-
    (   own_source(Program, Path, Id),
        (   is_open(Id) -> true ; \+ option(if(true), Options, true) )
    ->  (   module_property(Loaded, file(Id))
        ->  '$import_from_loaded_module'(Loaded, Module, Options)
        ;   true
        )
    ;   file_text(Path, Text),
        source_id(Program, Path, Id),
        load_text(Module:Id, Text, Options)
    ).

% The libraries are shared. Any other file is loaded anew for each program.
own_path(Program, Spec, Path) :-
    \+ ( Spec = library(_), b_setval(pygram_program, none), find_file(Spec, [], _) ),
    (   find_file(Spec, [], Path)
    ->  true
    ;   once(own_source(Program, Main, _)),
        find_file(Spec, [relative_to(Main)], Path)
    ),
    current_prolog_flag(home, Home),
    \+ sub_atom(Path, 0, _, _, Home),
    \+ source_file(Path).

find_file(Spec, Options, Path) :-
    absolute_file_name(Spec, Path, [file_type(prolog), access(read), file_errors(fail)|Options]).

file_text(Path, Text) :-
    retractall(unread(Path)),
    ask_python(source(Path), Text).

% include/1 insists on a file that exists, so it is given this one, and then other text to read.
inclusion(Path, (:- include(Existing))) :-
    (   including(Path)
    ->  format(string(Message), "~w includes itself", [Path]),
        throw(error(pygram_fatal(Message), _))
    ;   file_text(Path, Text),
        assertz(to_include(Path, Text)),
        module_property(pygram_loader, file(Existing))
    ).

prolog:open_source_hook(Existing, Stream, _Options) :-
    module_property(pygram_loader, file(Existing)),
    retract(to_include(Path, Text)),
    open_text(Text, Stream),
    set_stream(Stream, file_name(Path)).

% The directives that include Path, and that mark it meanwhile so that a cycle is noticed.
included(Path, [(:- pygram_loader:asserta(including(Path))), Include,
                (:- pygram_loader:retractall(including(Path)))]) :-
    inclusion(Path, Include).

		 /*******************************
		 *          EXPANSION           *
		 *******************************/

% A program's modules inherit from these two, so their hooks run after the user's.
:- set_module(pygram_own_hooks:base(system)),
   set_module(pygram_library_hooks:base(pygram_own_hooks)).

% SWI-Prolog declares this operator in `user` and not in `system`, so a program would not inherit it.
:- op(1, fx, pygram_own_hooks:($)).

pygram_own_hooks:term_expansion(Term, Expanded) :-
    needs_expansion(Term),
    prolog_load_context(source, Id),
    own_source(Program, _, Id),
    (   noted(Program, listed) -> set_optimise_unify(Term) ; true ),
    (   in_tests, Term \== end_of_file
    ->  Expanded = [],
        (   Term = (:- end_tests(_)) -> retractall(in_tests) ; true )
    ;   expansion(Term, Program, Expanded)
    ).

% Once any grammar has loaded one of these libraries, it would rewrite the goals of every later
% one, and a compiled lambda shares other variables. A goal is not expanded inside its own expansion.
pygram_own_hooks:goal_expansion(Goal, (Goal, true)) :-
    compound(Goal),
    compound_name_arity(Goal, Name, _),
    expanded_by(Name, Libraries),
    prolog_load_context(source, Id),
    own_source(Program, _, Id),
    \+ ( member(Library, Libraries), noted(Program, library(_, library(Library), _)) ).

expanded_by(>>, [yall]).
expanded_by(Name, [apply_macros, clpfd]) :-
    memberchk(Name, [maplist, forall, once, ignore, phrase, call_dcg]).

% A lexicon of facts passes by at once.
needs_expansion(_ :- _) :- !.
needs_expansion(:- _) :- !.
needs_expansion(?- _) :- !.
needs_expansion(_ --> _) :- !.
needs_expansion(_ : _) :- !.
needs_expansion(end_of_file) :- !.
needs_expansion(_) :- in_tests.

% Libraries put their hooks in the real `user`. So may the host, whose own are left out.
pygram_library_hooks:term_expansion(Term, Expanded) :- library_hook(term_expansion(Term, Expanded)).
pygram_library_hooks:goal_expansion(Goal, Expanded) :- library_hook(goal_expansion(Goal, Expanded)).

library_hook(Head) :-
    clause(user:Head, Body, Clause),
    clause_property(Clause, file(File)),
    module_property(_, file(File)),
    call(user:Body).

%   expansion(+Term, +Program, -Expanded) is semidet.
%
%   Expanded is Term with the private modules of Program in place of those that it names. At the
%   end of the main file, it includes the added files.

expansion((:- Directive), Program, Expanded) :-
    nonvar(Directive),
    (   source_location(File, Line) -> nb_setval(pygram_directive, File:Line) ; true ),
    directive(Directive, Program, Expanded).
expansion((?- Directive), Program, Expanded) :-
    expansion((:- Directive), Program, Expanded).
expansion((Head :- Written), Program, Local) :-
    localised_comparisons(Program, Written, Body),
    (   subsumes_term(system:_, Head), is_hook(Head)
    ->  Head = _:Hook,
        localised_name(Program, (user:Hook :- Body), Local)
    ;   localised_name(Program, (Head :- Body), Local)
    ).
expansion(Name:Clause, Program, Local) :-
    (   is_hook(Name:Clause) -> Home = user ; Home = Name ),
    localised_name(Program, Home:Clause, Local).
expansion((Head --> Body), Program, (LocalHead --> LocalBody)) :-
    definable_head(Head, Definable),
    localised_name(Program, Definable, LocalHead),
    localised(Program, Body, LocalBody).
expansion(end_of_file, Program, Expanded) :-
    retractall(in_tests),
    prolog_load_context(source, Id),
    noted(Program, main(Id)),
    findall(Path, retract(unread(Path)), Paths),
    Paths \== [],
    foldl(add_included, Paths, Expanded, [end_of_file]).

add_included(Path, Terms, Tail) :-
    included(Path, Own),
    append(Own, Tail, Terms).

is_hook(Head) :-
    member(Hook, [term_expansion(_, _), term_expansion(_, _, _, _),
                  goal_expansion(_, _), goal_expansion(_, _, _, _)]),
    subsumes_term(system:Hook, Head).

%   directive(+Goal, +Program, -Terms) is det.
%
%   Terms are loaded in place of the directive Goal. A script's main goal and its unit tests are
%   left out, and so is its encoding, since Python has decoded the text.

directive(Header, Program, [(:- Local), (:- set_module(base(Program)))]) :-
    Header =.. [module, Name|Rest],
    Rest \== [],
    !,
    (   var(Name)
    ->  prolog_load_context(source, Id),
        file_base_name(Id, File),
        file_name_extension(Name, _, File)
    ;   true
    ),
    declare_module(Program, Name, Module),
    Local =.. [module, Module|Rest].
directive(include(Spec), _, Terms) :-
    !,
    (   find_file(Spec, [], Path)
    ->  included(Path, Terms)
    ;   format(string(Message), "cannot find the file ~q", [Spec]),
        throw(error(pygram_fatal(Message), _))
    ).
directive(encoding(_), _, []) :- !.
directive(initialization(_, When), _, []) :- When == main, !.
directive(begin_tests(_), _, []) :- !, assertz(in_tests).
directive(begin_tests(_, _), _, []) :- !, assertz(in_tests).
directive(autoload(Spec), _, (:- use_module(Spec))) :- !.
directive(autoload(Spec, Imports), _, (:- use_module(Spec, Imports))) :- !.
directive(table(Spec), Program, (:- table(Local))) :-
    !,
    prolog_load_context(module, Module),
    private_module(Program, Name, Module),
    assertz(noted(Program, table(Name, Spec))),
    localised_name(Program, Spec, Local).
directive(Goal, Program, (:- Directive)) :-
    localised(Program, Goal, Local),
    (   runs_users_code(Local, Program)
    ->  Directive = pygram_loader:run_directive(Module:Local),
        prolog_load_context(module, Module)
    ;   Directive = Local
    ).

% Any other directive must stay as it is, for the libraries that expand it.
runs_users_code(Goal, Program) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    (   memberchk(Name, [',', ;, ->, throw, forall, catch, once, call])
    ->  true
    ;   prolog_load_context(module, Module),
        current_predicate(Module:Name/Arity),
        predicate_property(Module:Goal, implementation_module(Home)),
        private_module(Program, _, Home)
    ).

:- public run_directive/1.

% SWI-Prolog goes on after an error(_, _), but gives the file up after any other exception.
run_directive(Goal) :-
    catch(Goal, Ball, ( Ball = error(_, _) -> throw(Ball) ; note_problem(warning, Ball) )).

%!  renamed_nonterminal(?Name, ?Renamed) is semidet.
%
%   No program may define an ISO built-in such as length/2, but a grammar may have length//0.

renamed_nonterminal(Name, Renamed) :-
    atom_concat(Name, ' (nonterminal)', Renamed).

definable_head(Head, Definable) :-
    (   nonvar(Head), Head = (Nonterminal, Pushback)
    ->  Definable = (Own, Pushback),
        definable_head(Nonterminal, Own)
    ;   callable(Head),
        Head =.. [Name|Arguments],
        length([_, _|Arguments], Arity),
        current_predicate(system:Name/Arity),
        functor(BuiltIn, Name, Arity),
        predicate_property(system:BuiltIn, iso)
    ->  renamed_nonterminal(Name, Renamed),
        Definable =.. [Renamed|Arguments]
    ;   Definable = Head
    ).

		 /*******************************
		 *           PROBLEMS           *
		 *******************************/

user:message_hook(Message, Kind, _Lines) :-
    loading(_),
    memberchk(Kind, [error, warning]),
    (   problem_of(Kind, Message, Severity, Error) -> note_problem(Severity, Error, Message) ; true ).

%   problem_of(+Kind, +Message, -Severity, -Error) is semidet.
%
%   How to report a message of SWI-Prolog's. It fails for one that is dropped, such as a warning
%   about style. Only the Severity `error` stops the grammar from loading.

problem_of(error, Error, Severity, Error) :-
    Error = error(Formal, _),
    !,
    (   is_fatal(Error, Formal) -> Severity = error ; Severity = warning ).
problem_of(error, initialization_error(_, Error, _), warning, Error) :- !.
problem_of(error, Message, warning, message(Message)).
problem_of(warning, goal_failed(_, _), warning, text("this directive failed")).
problem_of(warning, initialization_failure(_, _), warning, text("an initialization goal failed")).

% A syntax error in the file itself, and not one that a directive meets in its own input.
is_fatal(error(_, Context), Formal) :-
    subsumes_term(syntax_error(_), Formal),
    (   subsumes_term(file(_, _, _, _), Context) ; subsumes_term(stream(_, _, _, _), Context) ),
    \+ ( nb_current('$term', Term), subsumes_term((:- _), Term), Context = stream(_, _, _, _) ).
is_fatal(_, Formal) :-
    subsumes_term(pygram_fatal(_), Formal).
is_fatal(_, Formal) :-
    subsumes_term(feature_error(_), Formal).

note_problem(Severity, Error) :-
    note_problem(Severity, Error, Error).

note_problem(Severity, Error, Message) :-
    (   message_place(Message, File, Line) -> true ; File = '', Line = 0 ),
    (   own_source(_, Path, File) -> true ; Path = File ),
    message_text(Error, Text),
    (   Error = text(_), problem(problem(_, Path, Line, _))
    ->  true                            % A directive that has raised also counts as failed.
    ;   assertz(problem(problem(Severity, Path, Line, Text)))
    ).

message_place(Message, File, Line) :-
    (   subsumes_term(error(_, file(_, _, _, _)), Message)
    ->  Message = error(_, file(File, Line, _, _))
    ;   member(Message, [initialization_error(_, _, File:Line), initialization_failure(_, File:Line)]),
        integer(Line)
    ->  true
    ;   source_location(File, Line)
    ->  true
    ;   nb_current(pygram_directive, File:Line)     % A directive that reads loses its own place.
    ).
