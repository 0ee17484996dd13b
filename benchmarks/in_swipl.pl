/*  Times one job in plain SWI-Prolog, from text in memory to the answers:

        swipl in_swipl.pl -- GRAMMAR START INPUT codes|words phrase|once|bup

    It prints the seconds to load, the seconds to parse, the number of parses and the peak in kB.
*/

:- module(in_swipl, []).
:- initialization(main, main).

main :-
    current_prolog_flag(argv, [Grammar, StartText, Input, Tokens, How]),
    set_prolog_flag(stack_limit, 2 000 000 000),
    read_file_to_string(Input, Text, []),
    term_to_atom(Start, StartText),
    timed(load_files(user:Grammar, []), Loading),
    timed(( tokens(Tokens, Text, Words), findall(Start, parse(How, Start, Words), Parses) ), Parsing),
    length(Parses, Count),
    peak(Kilobytes),
    format("~w ~w ~w ~w~n", [Loading, Parsing, Count, Kilobytes]).

timed(Goal, Seconds) :-
    get_time(Before),
    once(Goal),
    get_time(After),
    Seconds is After - Before.

tokens(codes, Text, Codes) :- string_codes(Text, Codes).
tokens(words, Text, Words) :- atomic_list_concat(Words, ' ', Text).

parse(phrase, Start, Words) :- phrase(user:Start, Words).
parse(once, Start, Words) :- once(phrase(user:Start, Words)).
parse(bup, Start, Words) :- Start =.. [Name|Arguments], user:goal(Name, Arguments, Words, []).

peak(Kilobytes) :-
    (   catch(read_file_to_string('/proc/self/status', Status, []), _, fail),
        sub_string(Status, _, _, After, "VmHWM:")
    ->  sub_string(Status, _, After, 0, Rest),
        split_string(Rest, "k", " \t", [Number|_]),
        number_string(Kilobytes, Number)
    ;   Kilobytes = 0
    ).
