:- module(pygram_lazy_words,
          [ lazy_words/4,               % +Tokens, +Position, +Watch, -Words
            revealed/4,                 % +Count, +Tokens, +Place, ?Words
            tokens_left/2,              % +Words, -Count
            allow_locations/0
          ]).

/** <module> A list of words that is revealed as a grammar reads it

The unread tail is an attributed variable, as in library(pure_input). Unifying it calls back, which
tells how far the grammar has looked, even through cuts and library nonterminals.
*/

:- set_prolog_flag(optimise, true).

%!  lazy_words(+Tokens:list, +Position, +Watch, -Words) is semidet.
%
%   Words will turn out to be Tokens, which begin at Position. Watch is watch(Length, Reveal), where
%   Length is that of the whole input. When Words is unified, Reveal is called with Tokens,
%   place(Position, Watch) and Words. It goes on with revealed/4.

lazy_words(Tokens, Position, Watch, Words) :-
    (   var(Words), \+ get_attr(Words, pygram_lazy_words, _)
    ->  put_attr(Words, pygram_lazy_words, unread(Tokens, Position, Watch))
    ;   attr_unify_hook(unread(Tokens, Position, Watch), Words)
    ).

attr_unify_hook(unread(Tokens, Position, Watch), Words) :-
    Watch = watch(_, Reveal),
    call(Reveal, Tokens, place(Position, Watch), Words).

attribute_goals(_) --> [].

%!  revealed(+Count, +Tokens, +Place, ?Words) is semidet.
%
%   Words begins with the first Count of Tokens, and the rest of it is lazy again.

revealed(Count, Tokens, place(Position, Watch), Words) :-
    (   Tokens == []
    ->  Words = []
    ;   first_tokens(Tokens, Count, Short, Later, Words, Tail),
        Next is Position + Count - Short,
        lazy_words(Later, Next, Watch, Tail)
    ).

first_tokens(Tokens, Count, Short, Later, Words, Tail) :-
    (   Count > 0, Tokens = [Token|More]
    ->  Words = [Token|Rest],
        Fewer is Count - 1,
        first_tokens(More, Fewer, Short, Later, Rest, Tail)
    ;   Short = Count, Later = Tokens, Words = Tail
    ).

%!  tokens_left(+Words, -Count) is det.
%
%   Count is the length of Words, which may be lazy. Nothing is revealed.

tokens_left(Words, Count) :-
    '$skip_list'(Seen, Words, Tail),
    (   get_attr(Tail, pygram_lazy_words, unread(_, Position, watch(Length, _)))
    ->  Count is Seen + Length - Position
    ;   Count = Seen
    ).

% syntax_error//1 and its kin know only plain lists and their own lazy ones. On ours they are made
% to answer as they do on a plain list.
:- public located/3.

located(Words, Location, Original) :-
    '$skip_list'(_, Words, Tail),
    (   get_attr(Tail, pygram_lazy_words, _)
    ->  tokens_left(Words, Count),
        Location = end_of_file-Count
    ;   call(Original)
    ).

%!  allow_locations is det.
%
%   Put located/3 in place. That loads a library, so it is done only by those who make lazy lists.

allow_locations :-
    use_module(library(pure_input), []),
    forall(member(Name, [lazy_list_location, lazy_list_character_count]),
           ( Head =.. [Name, Words, Location],
             Located = pygram_lazy_words:located(Words, Location, Original),
             '$wrap_predicate'(pure_input:Head, pygram, _, Original, Located)
           )).
