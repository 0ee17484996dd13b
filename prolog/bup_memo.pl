%
% A first pass only recognizes. It treats phrases that differ in nothing but the results that
% they build as one, so a sentence with no parse fails in polynomial time. The second pass
% builds the parses, and reuses each table from which the first pass dropped nothing.
goal(Goal, Args, Words, Rest) :-
    retractall(solved_goal(_, _, _)),
    retractall(failed_goal(_)),
    retractall(reached(_, _)),
    nb_setval(bup_dropped, 0),
    \+ \+ ( b_setval(bup_pass, recognize(top)),
            deciding(Goal, Args, Deciding),
            subgoal(Goal, Deciding, Words, Rest)
          ),
    b_setval(bup_pass, build),
    subgoal(Goal, Args, Words, Rest).

:- thread_local solved_goal/3, failed_goal/1, reached/2.

memo_goal(Goal, Args, Words, Rest) :-
    variant_sha1(Goal-Words, Key),
    \+ failed_goal(Key),
    b_getval(bup_pass, Pass),
    (   solved_goal(Key, Kept, Answers)
    ->  true
    ;   Pass == build
    ->  Kept = none
    ;   solve_goal(Key, Goal, Words, Kept, Answers)
    ),
    (   Kept == all
    ->  lists:member(Args-Rest, Answers)
    ;   ( Pass == build ; Kept == cyclic )
    ->  b_setval(bup_pass, build),
        bottom_up(Goal, Args, Words, Rest),
        b_setval(bup_pass, Pass)
    ;   note_dropped,
        lists:member(Args-Rest, Answers)
    ).

% A cyclic term cannot be stored, so a goal that makes one is solved each time.
solve_goal(Key, Goal, Words, Kept, Answers) :-
    nb_getval(bup_dropped, Before),
    findall(Args-Rest,
            ( b_setval(bup_pass, recognize(Key)), bottom_up(Goal, Args, Words, Rest) ),
            Answers),
    (   cyclic_term(Answers)
    ->  Kept = cyclic
    ;   nb_getval(bup_dropped, Before)
    ->  Kept = all
    ;   Kept = some
    ),
    (   Answers == []
    ->  assertz(failed_goal(Key))
    ;   Kept == cyclic
    ->  assertz(solved_goal(Key, Kept, []))
    ;   assertz(solved_goal(Key, Kept, Answers))
    ).

% While recognizing, true if this goal has already climbed on from such a phrase.
reached_before(Category, Args, Rest) :-
    b_getval(bup_pass, recognize(Key)),
    deciding(Category, Args, Deciding),
    acyclic_term(Deciding),
    variant_sha1(phrase(Key, Category, Deciding, Rest), Phrase),
    (   reached(Phrase, Key)
    ->  note_dropped
    ;   assertz(reached(Phrase, Key)),
        fail
    ).

note_dropped :-
    nb_getval(bup_dropped, Before),
    After is Before + 1,
    nb_setval(bup_dropped, After).

deciding(Category, Args, Deciding) :-
    (   nonvar(Args), without_results(Category, Args, Blanked)
    ->  Deciding = Blanked
    ;   Deciding = Args
    ).
