:- module(pygram_records,
          [ records/4,                  % +Search, +Input, +Settings, -Result
            record_tree/4               % +Search, +Input, +Kind, -Flat
          ]).
:- use_module(library(lists), [last/2, member/2, nth0/3]).
:- use_module(bridge, [encode/2, message_text/2, tokens_unread/2]).
:- use_module(lazy_words).
:- use_module(search, [flat_terms/2, flat_trees/2, limited/3, phrase_goal/5, sentence/2]).

/** <module> Takes one phrase after another off a window of a long input

The window is a lazy list. A record that looks past its end is not yet whole, and is tried again
when Python has read more.
*/

:- set_prolog_flag(optimise, true).
:- initialization(allow_locations).

%!  records(+Search, +Input, +Settings, -Result) is det.
%
%   Search is as for phrase_goal/5. Settings is settings(Choice, Breaks, AtLineStart, IsLast, Budget):
%
%     - Choice is `first` for the start's first answer, or `longest`.
%     - Breaks says when a line break before a record is passed over: `first`, before the start is
%       tried on it; `last`, only after; or `never`.
%     - Budget is the inferences that one record may take, or `none`.
%
%   Result is records(Ends, Terms, Position, Why). Ends is the text of a list with the start and the
%   end of each record, and Terms encodes a list of their terms. Why says what stopped the records
%   at Position: `more` input is needed, `no_parse`, raised(Message, Left), or `doubt` if the budget
%   ran out or the longest record has several parses.

records(Search, Input, settings(Choice, Breaks, AtLineStart, IsLast, Budget), Result) :-
    window(Input, Tokens, Length),
    Touched = touched(false),
    lazy_words(Tokens, 0, watch(Length, pygram_records:next_block(IsLast, Touched)), Words),
    phrase_goal(Search, Here, Rest, Start-_, Goal),
    Reader = reader(phrase(Here, Rest, Start, Goal), Choice, Budget, Touched, Length),
    records_from(Words, 0, AtLineStart, [], Breaks, Reader, Ends, Terms, stop(Position, Why)),
    format(string(Written), "~w", [Ends]),
    encode(Terms, Encoded),
    Result = records(Written, Encoded, Position, Why).

window(codes, text(Text), Length) :-
    !,
    b_getval(pygram_text, Text),
    string_length(Text, Length).
window(Input, Tokens, Length) :-
    once(sentence(Input, Tokens)),
    length(Tokens, Length).

:- public next_block/5.

% Blocks are short, since finding where a record ended walks to the end of one.
next_block(IsLast, Touched, Tokens, place(Position, Watch), Words) :-
    Watch = watch(Length, _),
    Size is min(1024, Length - Position),
    (   Size =:= 0
    ->  (   IsLast == true -> Words = [] ; nb_setarg(1, Touched, true), throw(pygram(more)) )
    ;   Tokens = text(Text)
    ->  sub_string(Text, Position, Size, _, Block),
        format(codes(Codes, Tail), "~w", [Block]),
        Next is Position + Size,
        lazy_words(Tokens, Next, Watch, Tail),
        Words = Codes
    ;   revealed(Size, Tokens, place(Position, Watch), Words)
    ).

%   records_from(+Words, +Position, +AtLineStart, +Passed, +Breaks, +Reader,
%                -Ends, -Terms, -Stop) is det.
%
%   Passed has Words-Position for the last two line breaks that were passed over, the later first.
%   A start that fails after them may yet begin with them.

records_from(Words, Position, AtLineStart, Passed, Breaks, Reader, Ends, Terms, Stop) :-
    Reader = reader(_, _, _, _, Length),
    (   Position =:= Length
    ->  Outcome = more
    ;   Breaks \== never, line_break(Words, Position, Length, After, Next)
    ->  at_line_break(Breaks, AtLineStart, Reader, Words, Position, Next, Outcome)
    ;   attempt(Reader, Words, Position, Own),
        (   Own == no_parse, Breaks == first, member(Earlier-From, Passed),
            attempt(Reader, Earlier, From, Other), Other \== no_parse
        ->  Outcome = Other
        ;   Outcome = Own
        )
    ),
    (   Outcome = record(First, Last, Term, Rest)
    ->  Ends = [First, Last|MoreEnds],
        Terms = [Term|MoreTerms],
        records_from(Rest, Last, after(Words, Position), [], Breaks, Reader,
                     MoreEnds, MoreTerms, Stop)
    ;   Outcome == passed
    ->  (   Passed = [Latest|_] -> Kept = [Latest] ; Kept = [] ),
        records_from(After, Next, true, [Words-Position|Kept], Breaks, Reader, Ends, Terms, Stop)
    ;   Ends = [], Terms = [],
        (   Outcome == more, last(Passed, _-Again) -> true ; Again = Position ),
        Stop = stop(Again, Outcome)
    ).

line_break([First|Rest], Position, Length, After, Next) :-
    (   ( First == 0'\n ; First == '\n' )
    ->  After = Rest,
        Next is Position + 1
    ;   ( First == 0'\r ; First == '\r' ),
        Position + 1 < Length,
        Rest = [Second|After],
        ( Second == 0'\n ; Second == '\n' )
    ->  Next is Position + 2
    ).

% In text, the break that ends a record's line is passed over. A blank line is a record only if
% the start takes just that much.
at_line_break(first, AtLineStart, Reader, Words, Position, Next, Outcome) :-
    (   is_at_line_start(AtLineStart, Position),
        attempt(Reader, Words, Position, Own),
        ( Own = record(_, Next, _, _) ; Own == more )
    ->  Outcome = Own
    ;   Outcome = passed
    ).
at_line_break(last, _, Reader, Words, Position, _, Outcome) :-
    attempt(Reader, Words, Position, Own),
    (   Own == no_parse -> Outcome = passed ; Outcome = Own ).

is_at_line_start(true, _).
is_at_line_start(after(Words, From), Position) :-
    Count is Position - From - 1,
    Count >= 0,
    nth0(Count, Words, Last),
    ( Last == 0'\n ; Last == '\n' ).

%   attempt(+Reader, +Words, +Position, -Outcome) is det.
%
%   Outcome is record(From, To, Term, Rest), or one of the reasons to stop that records/4 lists.

attempt(reader(Phrase, Choice, Budget, Touched, Length), Words, Position, Outcome) :-
    copy_term(Phrase, phrase(Words, Rest, Start, Goal)),
    (   Choice == first -> Found = Goal ; Found = longest(Goal, Rest, How) ),
    (   Budget == none -> Run = Found ; Run = limited(Found, Budget, Limit) ),
    (   catch(Run, Ball, true) -> Succeeded = true ; Succeeded = false ),
    (   arg(1, Touched, true)           % The grammar's own catch/3 may have swallowed the ball.
    ->  Outcome = more
    ;   nonvar(Ball)
    ->  raised(Ball, Outcome)
    ;   ( Limit == inference_limit_exceeded ; How == ambiguous )
    ->  Outcome = doubt
    ;   Succeeded == true,
        tokens_left(Rest, Left),
        End is Length - Left,
        End > Position
    ->  Outcome = record(Position, End, Start, Rest)
    ;   Outcome = no_parse
    ).

longest(Goal, Rest, How) :-
    findall(Left, ( Goal, tokens_left(Rest, Left) ), Lefts),
    msort(Lefts, [Least|Others]),
    (   Others = [Least|_]
    ->  How = ambiguous
    ;   call(Goal), tokens_left(Rest, Least)
    ).

% Our own signals, an abort and a full stack end the whole run.
raised(Ball, raised(Message, Left)) :-
    (   ( Ball = pygram(_) ; Ball == '$aborted' ; Ball = error(resource_error(_), _) )
    ->  throw(Ball)
    ;   message_text(Ball, Message),
        tokens_unread(Ball, Left)
    ).

%!  record_tree(+Search, +Input, +Kind, -Flat) is det.
%
%   Flat is the tree of the first answer at the start of Input, with `names` or with `heads`.

record_tree(Search, Input, Kind, Flat) :-
    once(sentence(Input, Words)),
    phrase_goal(Search, Words, _, _-Trees, Goal),
    (   call(Goal) -> true ; throw(error(pygram_fatal("the record is gone when it is parsed again"), _)) ),
    (   Kind == heads -> flat_terms(Trees, Flat) ; flat_trees(Trees, Flat) ).
