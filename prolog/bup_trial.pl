:- module(pygram_bup_trial,
          [ try_file/0
          ]).
:- use_module(library(prolog_codewalk), [prolog_walk_code/1]).

/** <module> Tries a BUP file in a plain SWI-Prolog process of its own

The working folder holds the file as bup.pl, and in samples.pl one sample(Start, Words, Answers) a
line. Each finding is a line of standard output, with tabs between its fields.
*/

:- dynamic is_loading/0.

%!  try_file is det.
%
%   Report warning(Text) for each message that loading prints, undefined(Module, Name, Arity) for
%   each call that leads nowhere, then `loaded`, and then a verdict for each sample in turn.

try_file :-
    set_stream(user_output, encoding(utf8)),
    setup_call_cleanup(assertz(is_loading), load_files(user:'bup.pl', []), retractall(is_loading)),
    prolog_walk_code([undefined(trace), on_trace(report_undefined), module_class([user]),
                      source(false), autoload(false), infer_meta_predicates(false)]),
    report([loaded]),
    read_file_to_string('samples.pl', Text, [encoding(utf8)]),
    split_string(Text, "\n", "", Lines),
    forall(( member(Line, Lines), Line \== "" ), ( verdict(Line, Verdict), report(Verdict) )).

report(Fields) :-
    atomic_list_concat(Fields, '\t', Line),
    writeln(user_output, Line),
    flush_output(user_output).

:- multifile user:message_hook/3.

% A clause that overrides a library's predicate drew the same warning in the grammar.
user:message_hook(Message, Kind, Lines) :-
    is_loading,
    memberchk(Kind, [warning, error]),
    Message \= ignored_weak_import(_, _),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    normalize_space(string(Line), Text),
    report([warning, Line]).

:- public report_undefined/3.

report_undefined(Module:Goal, _Caller, _Place) :-
    (   predicate_property(Module:Goal, defined)        % This autoloads.
    ->  true
    ;   functor(Goal, Name, Arity),
        report([undefined, Module, Name, Arity])
    ).

verdict(Line, Verdict) :-
    catch(term_string(sample(Start, Words, Expected), Line, [module(pygram_bup_trial)]), error(_, _), fail),
    Start =.. [Name|Arguments],
    Query = goal(Name, Arguments, Words, []),
    catch(findall(Answer, ( user:Query, copy_term_nat(Start, Answer) ), Found), Ball, true),
    (   var(Ball)
    ->  acyclic_term(Found),
        compared(Found, Expected, Verdict)
    ;   Ball \= error(resource_error(_), _),
        format(string(Text), "it raises ~W", [Ball, [quoted(true), max_depth(6)]]),
        Verdict = [differs, Text]
    ),
    !.
verdict(_, [unknown]).

compared(Found, Expected, Verdict) :-
    maplist(maplist(numbered), [Found, Expected], Numbered),
    maplist(msort, Numbered, [Ours, Theirs]),
    (   Ours == Theirs
    ->  Verdict = [agrees]
    ;   format(string(Text), "it gives ~W where the grammar gives ~W",
               [Ours, [quoted(true), numbervars(true), max_depth(8)],
                Theirs, [quoted(true), numbervars(true), max_depth(8)]]),
        Verdict = [differs, Text]
    ).

numbered(Term, Copy) :-
    copy_term(Term, Copy),
    numbervars(Copy, 0, _).
