:- module(pygram_chart_goals,
          [ limit_goals/1,              % +Limits
            run_goal/4,                 % +Site, +Goal, +MayNotEnd, -Number
            solution/3,                 % :Goal, +MayNotEnd, -Number
            lapse/1                     % -Lapse
          ]).
:- use_module(search, [limited/3]).

/** <module> How a chart runs a grammar's goals

A chart runs every goal to its last solution, even one that Prolog would reach only after the first
parse. So when no more than that parse is wanted, it runs them _leniently_: a goal that raises, runs
too long or has too many solutions is taken to have no more.
*/

:- set_prolog_flag(optimise, true).
:- meta_predicate solution(0, +, -).

%!  limit_goals(+Limits) is det.
%
%   Until backtracking, Limits holds for the goals that may not end. It is strict(MostSolutions),
%   where 0 is no limit and more solutions are an error, or lenient(MostSolutions, MostSteps).

limit_goals(Limits) :-
    b_setval(pygram_goal_limits, Limits),
    b_setval(pygram_lapse, lapse(none)).

%!  lapse(-Lapse) is det.
%
%   Lapse is the worst reason for which a goal has been skipped: `none`, `raised` or `cut_short`.

lapse(Lapse) :-
    (   nb_current(pygram_lapse, lapse(Worst)) -> Lapse = Worst ; Lapse = none ).

%!  run_goal(+Site, +Goal, +MayNotEnd, -Number) is nondet.
%
%   Run one of the grammar's `{}` goals as solution/3 does. An exception will be blamed on Site.

run_goal(Site, Goal, MayNotEnd, Number) :-
    b_getval(pygram_module, Module),
    nb_linkval(pygram_site, Site),
    solution(Module:Goal, MayNotEnd, Number).

%!  solution(:Goal, +MayNotEnd, -Number) is nondet.
%
%   Number counts the solutions of Goal from 0. MayNotEnd is `true`, `false` or `unknown`.

solution(Goal, MayNotEnd, Number) :-
    b_getval(pygram_goal_limits, Limits),
    Counter = counter(0),
    (   Limits = strict(Most)
    ->  call(Goal),
        arg(1, Counter, Number),
        Count is Number + 1,
        nb_setarg(1, Counter, Count),
        (   Count =:= Most, MayNotEnd == true -> throw(pygram(too_many_solutions)) ; true )
    ;   catch(leniently(Goal, MayNotEnd, Limits, Counter, Number), Ball, skip_goal(Ball))
    ).

leniently(Goal, MayNotEnd, lenient(Most, Steps), Counter, Number) :-
    (   MayNotEnd == false -> call(Goal) ; limited(Goal, Steps, How) ),
    arg(1, Counter, Number),
    Count is Number + 1,
    nb_setarg(1, Counter, Count),
    (   ( How == inference_limit_exceeded ; MayNotEnd \== false, Count > Most )
    ->  throw(pygram(cut_short))
    ;   true
    ).

% Note why a goal is skipped, and fail. Any other signal of ours is thrown again.
skip_goal(Ball) :-
    b_getval(pygram_lapse, Lapse),
    (   Ball == pygram(cut_short)
    ->  nb_setarg(1, Lapse, cut_short)
    ;   subsumes_term(pygram(_), Ball)
    ->  throw(Ball)
    ;   Lapse = lapse(none)
    ->  nb_setarg(1, Lapse, raised)
    ),
    fail.
