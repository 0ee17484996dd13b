:- module(pygram_bridge,
          [ serve/2,                    % +Request, -Reply
            serve_in_this_thread/2,     % +Request, -Reply
            prepare_engine/1,           % +StackMegabytes
            load_library/2,             % +Path, -Done
            interrupt/2,                % +Thread, -Done
            pause/2,                    % +Thread, -Done
            collector_thread/2,         % +IsOn, -Done
            stop_collector/1,           % -Done
            in_engine/2,                % +Engine, :Goal
            send_output_to/2,           % +Stream, -Done
            ask_python/2,               % +Question, -Answer
            encode/2,                   % +Term, -Reply
            tokens_unread/2,            % +Error, -Left
            message_text/2              % +Error, -Text
          ]).

/** <module> The one door between Python and SWI-Prolog

A request is the text of a goal that lacks its last argument. Any further lines are a sentence,
which is never read as Prolog. The reply is one string that holds the result as a flat list.
No query stays open, and no term crosses in pyswip's own conversion, which loses list tails, large
integers and deep terms.
*/

:- set_prolog_flag(optimise, true).
:- meta_predicate in_engine(+, 0).
:- dynamic running/2.                   % Thread, Engine

%!  prepare_engine(+StackMegabytes) is det.
%
%   Set up the calling thread to serve requests.

prepare_engine(StackMegabytes) :-
    Bytes is StackMegabytes * 1 000 000,
    set_prolog_flag(debug_on_error, false),
    set_prolog_flag(encoding, utf8),
    set_prolog_flag(stack_limit, Bytes),
    (   current_prolog_flag(version, Version), Version >= 90200
    ->  set_prolog_flag(max_integer_size, infinite)     % A thread made in C begins with a small one.
    ;   true
    ),
    forall(member(Stream, [user_output, user_error]), set_stream(Stream, encoding(utf8))),
    flag(pygram_threads, Thread, Thread + 1),   % Unlike a thread's id, this is never used again.
    nb_setval(pygram_thread, Thread),
    nb_setval(pygram_serving, false).

:- initialization(
       ( '$wrap_predicate'(system:halt(_), pygram, _, Halt, pygram_bridge:refuse_halt(Halt)),
         '$wrap_predicate'(system:sleep(Time), pygram, _, Sleep,
                           pygram_bridge:interruptible_sleep(Time, Sleep))
       )).

%!  load_library(+Path, -Done) is det.
%
%   Load one of pygram's own files, unless it is loaded already.

load_library(Path, true) :-
    load_files(user:Path, [if(not_loaded), imports([])]).

%!  interrupt(+Thread:integer, -Done) is det.
%
%   Abort the request that another thread serves. This takes no signal of the operating system's.

interrupt(Thread, true) :-
    forall(running(Thread, Engine), catch(thread_signal(Engine, abort), _, true)),
    thread_signal(Thread, pygram_bridge:stop_request).

%!  pause(+Thread:integer, -Done) is det.
%
%   Make another thread call Python at its next safe place, where it waits for a fork to end.

pause(Thread, true) :-
    forall(running(Thread, Engine), catch(thread_signal(Engine, pygram_bridge:stand_aside), _, true)),
    thread_signal(Thread, pygram_bridge:stand_aside).

% A child would wait for ever for a mutex that a lost thread held, or a file that it was loading.
stand_aside :-
    thread_self(Self),
    (   ( source_location(_, _) ; mutex_property(_, status(Status)), Status = locked(Self, _) )
    ->  true
    ;   ignore(python("", _))
    ).

%!  collector_thread(+IsOn:boolean, -Done) is semidet.
%
%   Start or stop SWI-Prolog's thread for collecting atoms and clauses. False if it was so already.

collector_thread(IsOn, true) :-
    \+ current_prolog_flag(gc_thread, IsOn),
    set_prolog_gc_thread(IsOn).

%!  stop_collector(-Done) is det.
%
%   End the thread for collecting atoms and clauses, if it runs. It starts again when it is needed.

stop_collector(true) :-
    set_prolog_gc_thread(stop).

%!  in_engine(+Engine, :Goal) is semidet.
%
%   Call Goal, which runs Engine, so that interrupt/2 reaches that too.

in_engine(Engine, Goal) :-
    thread_self(Self),
    thread_property(Self, id(Thread)),
    setup_call_cleanup(assertz(running(Thread, Engine), Clause), once(Goal), erase(Clause)).

% Unlike any other exception, an abort is raised again after catch/3 has caught it.
stop_request :-
    (   nb_current(pygram_serving, true)
    ->  abort
    ;   true
    ).

% Nothing wakes a thread from sleep/1, so a request waits in a way that can be interrupted.
interruptible_sleep(Seconds, Sleep) :-
    (   nb_current(pygram_serving, true), number(Seconds), Seconds > 0.2
    ->  thread_self(Self),
        ignore(thread_get_message(Self, pygram_never, [timeout(Seconds)]))
    ;   call(Sleep)
    ).

refuse_halt(Halt) :-
    (   nb_current(pygram_serving, true)
    ->  throw(error(pygram_halt, _))
    ;   call(Halt)
    ).

%!  send_output_to(+Stream, -Done) is det.
%
%   Make Stream the place where a grammar's write/1 goes.

send_output_to(Stream, true) :-
    set_stream(Stream, alias(user_output)),
    set_output(Stream).

%!  serve(+Request:string, -Reply:string) is det.
%
%   Reply encodes done(Result), signal(Term, Site) for a thrown pygram(Term), or
%   raised(Message, Site, Left). Site is the last goal of the grammar that was entered, and Left is
%   as for tokens_unread/2.

serve(Request, Reply) :-
    nb_linkval(pygram_site, none),
    setup_call_cleanup(
        nb_setval(pygram_serving, true),
        catch(answer(Request, Reply), Error, describe_error(Error, Reply)),
        stop_serving).

%!  serve_in_this_thread(+Request:string, -Reply:string) is semidet.
%
%   Reply encodes Result alone. False if the goal fails or raises. The goal must limit its own work.

serve_in_this_thread(Request, Reply) :-
    term_string(Goal, Request, [module(system)]),
    catch(( call(Goal, Result), encode(Result, Reply) ), _, fail).

%!  ask_python(+Question, -Answer) is det.
%
%   The thread that made the request answers. If it raises, the request is given up.

ask_python(Question, Answer) :-
    encode(Question, Request),
    (   python(Request, Reply)
    ->  term_string(Answer, Reply, [module(system)])
    ;   abort
    ).

stop_serving :-
    nb_setval(pygram_serving, false),
    catch(flush_output(user_output), _, true).

answer(Request, Reply) :-
    (   sub_string(Request, Before, 1, After, "\n")
    ->  sub_string(Request, 0, Before, _, Written),
        sub_string(Request, _, After, 0, Text),
        b_setval(pygram_text, Text)
    ;   Written = Request
    ),
    term_string(Goal, Written, [module(system)]),
    (   call(Goal, Result)
    ->  encode(done(Result), Reply)
    ;   throw(error(determinism_error(Goal, det, fail, guard), _))
    ).

describe_error(Error, Reply) :-
    nb_getval(pygram_site, Site),
    (   Error = pygram(Signal)
    ->  encode(signal(Signal, Site), Reply)
    ;   Error = error(resource_error(_), Context), is_dict(Context, stack_overflow)
    ->  encode(signal(out_of_stack, Site), Reply)
    ;   message_text(Error, Message),
        tokens_unread(Error, Left),
        encode(raised(Message, Site, Left), Reply)
    ).

%!  tokens_unread(+Error, -Left) is det.
%
%   Left is the number of tokens after the place where syntax_error//1 raised Error, or `none`.

tokens_unread(Error, Left) :-
    (   subsumes_term(error(_, end_of_file-_), Error), Error = error(_, _-Count), integer(Count)
    ->  Left = Count
    ;   Left = none
    ).

%!  message_text(+Error, -Text:string) is det.
%
%   Error is an exception, message(Term) for one of SWI-Prolog's messages, or text(Text).

message_text(text(Text), Text) :- string(Text), !.
message_text(error(Formal, _), Text) :- subsumes_term(python_error(_), Formal), !, arg(1, Formal, Text).
message_text(message(Message), Text) :- !, translated_message(Message, Text).
message_text(error(Formal, _), Text) :- subsumes_term(pygram_fatal(_), Formal), !, arg(1, Formal, Text).
message_text(error(Formal, _), "the grammar calls halt, which would end Python") :-
    Formal == pygram_halt,
    !.
message_text(error(Formal, _), Text) :-
    subsumes_term(resource_error(_), Formal),
    !,
    arg(1, Formal, Resource),
    format(string(Text), "not enough of the resource ~q", [Resource]).
message_text(error(existence_error(procedure, Qualified), _), Text) :-
    !,
    strip_module(Qualified, _, Predicate),
    format(string(Text), "unknown predicate ~q", [Predicate]).
message_text(error(Formal, Context), Text) :-
    !,
    (   subsumes_term(context(system:_, _), Context)
    ->  translated_message(error(Formal, Context), Text)
    ;   translated_message(error(Formal, _), Text)
    ).
message_text(Ball, Text) :-
    format(string(Text), "unhandled exception: ~W", [Ball, [quoted(true), max_depth(12)]]).

translated_message(Message, Text) :-
    (   catch(message_to_string(Message, Text), _, fail)
    ->  true
    ;   format(string(Text), "~W", [Message, [quoted(true), max_depth(12)]])
    ).

		 /*******************************
		 *           ENCODING           *
		 *******************************/

%!  encode(+Term, -Reply) is det.
%
%   Reply is a line of integers, two for each subterm in postorder, then all the names run
%   together. pygram/engine/wire.py reads it.

encode(Term, Reply) :-
    (   acyclic_term(Term)
    ->  true
    ;   throw(pygram(cyclic_term))
    ),
    (   ground(Term)
    ->  Plain = Term
    ;   copy_term_nat(Term, Plain),
        numbervars(Plain, 0, _, [functor_name('$pygram_variable')])
    ),
    postorder(Plain, Codes, ['\n'|Names], Names, []),
    atomics_to_string(Codes, Reply).

% Codes and Names are difference lists. A subterm's first integer is its kind:
%
%   0 an integer      3 []              6 a list, after its items and its tail
%   1 an atom         4 a string        7 a float
%   2 a variable      5 another number  8 a long list of atoms, as one text
%
% A compound term's is -1 less its arity. The second integer is the length of its name or text, or
% else the integer itself, the variable's number or the count of items.
postorder(Term, Codes, CodesTail, Names, NamesTail) :-
    (   atom(Term)
    ->  atom_length(Term, Length),
        Codes = ['1 ', Length, ' '|CodesTail], Names = [Term|NamesTail]
    ;   integer(Term), abs(Term) < 1 000 000 000 000 000 000
    ->  Codes = ['0 ', Term, ' '|CodesTail], Names = NamesTail
    ;   compound(Term)
    ->  compound(Term, Codes, CodesTail, Names, NamesTail)
    ;   Term == []
    ->  Codes = ['3 0 '|CodesTail], Names = NamesTail
    ;   string(Term)
    ->  named('4 ', Term, Codes, CodesTail, Names, NamesTail)
    ;   float(Term), abs(Term) < 1.0e300
    ->  number_string(Term, Text),
        named('7 ', Text, Codes, CodesTail, Names, NamesTail)
    ;   term_string(Term, Text),
        (   number(Term) -> Kind = '5 ' ; Kind = '1 ' ),
        named(Kind, Text, Codes, CodesTail, Names, NamesTail)
    ).

compound([Item|Items], Codes, CodesTail, Names, NamesTail) :-
    atom(Item),
    '$skip_list'(Length, Items, Tail),
    Length > 50,
    Tail == [],
    all_atoms(Items),
    atomics_to_string([Item|Items], Plain),
    \+ sub_string(Plain, _, _, _, "\x1F\"),
    !,                                  % A long list of words goes as one text.
    atomic_list_concat([Item|Items], '\x1F\', Text),
    named('8 ', Text, Codes, CodesTail, Names, NamesTail).
compound([Item|Items], Codes, CodesTail, Names, NamesTail) :-
    !,
    items([Item|Items], 0, Codes, CodesTail, Names, NamesTail).
compound('$pygram_variable'(Number), ['2 ', Number, ' '|Codes], Codes, Names, Names) :-
    !.
compound(Term, Codes, CodesTail, Names, NamesTail) :-
    compound_name_arguments(Term, Functor, Arguments),
    (   atom(Functor)
    ->  postorder_all(Arguments, -1, Kind, Codes, [Kind, ' ', Length, ' '|CodesTail],
                      Names, [Functor|NamesTail]),
        atom_length(Functor, Length)
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Pairs),
        maplist(key_and_value, Pairs, Entries),
        compound_name_arguments(Plain, '$dict', [Tag|Entries]),
        compound(Plain, Codes, CodesTail, Names, NamesTail)
    ;   term_to_atom(Functor, Name),
        compound_name_arguments(Plain, Name, Arguments),
        compound(Plain, Codes, CodesTail, Names, NamesTail)
    ).

all_atoms([]).
all_atoms([Item|Items]) :- atom(Item), all_atoms(Items).

% A list is its items, its tail, and then their number.
items(List, Count, Codes, CodesTail, Names, NamesTail) :-
    (   List = [Item|Items]
    ->  postorder(Item, Codes, Codes1, Names, Names1),
        Next is Count + 1,
        items(Items, Next, Codes1, CodesTail, Names1, NamesTail)
    ;   postorder(List, Codes, ['6 ', Count, ' '|CodesTail], Names, NamesTail)
    ).

key_and_value(Key-Value, Key:Value).

postorder_all([], Kind, Kind, Codes, Codes, Names, Names).
postorder_all([Term|Terms], Kind0, Kind, Codes, CodesTail, Names, NamesTail) :-
    postorder(Term, Codes, Codes1, Names, Names1),
    Kind1 is Kind0 - 1,
    postorder_all(Terms, Kind1, Kind, Codes1, CodesTail, Names1, NamesTail).

named(Kind, Name, [Kind, Length, ' '|Codes], Codes, [Name|Names], Names) :-
    string_length(Name, Length).
