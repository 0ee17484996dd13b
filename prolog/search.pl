:- module(pygram_search,
          [ search/5,                   % +Search, +Input, +Window, +Budget, -Result
            search_in_this_thread/6,    % +Module, +Start, +Words, +Wanted, +Budget, -Result
            phrase_goal/5,              % +Search, ?Words, ?Rest, -Solution, -Goal
            limited/3,                  % :Goal, +Budget, -How
            is_the_grammars/1,          % +Ball
            page_terms/3,               % +Page, +Size, -Terms
            page_trees/2,               % +Page, -Trees
            page_heads/2,               % +Page, -Trees
            free_page/2,                % +Page, -Done
            sentence/2,                 % +Input, -Words
            flat_trees/2,               % +Trees, -Steps
            flat_terms/2                % +Trees, -Flat
          ]).
:- use_module(topdown, [enter_grammar/2, tree_goal/6]).

/** <module> Parsing by backtracking: counts the solutions, and keeps a page of them

A page stays in Prolog's recorded database. Python fetches its terms or its trees when they are
read, so counting pays for neither.
*/

:- set_prolog_flag(optimise, true).
:- meta_predicate limited(0, +, -).

%!  search(+Search, +Input, +Window, +Budget, -Result) is det.
%
%   Search says what runs:
%
%     - plain(Module, Start): the user's own clauses
%     - trees(Module, Start, Curtailed): the rules, compiled to build trees
%     - bup_file(Module, Start): a BUP translation
%     - bup_trees(Grammar, Translation, Start): one whose categories build trees
%     - flat(Search, Count): the first Count solutions of a search, with only their flat trees
%
%   Window is first(Page, Size) to keep Size solutions and count them all, range(Page, From, To)
%   to stop at To, or only(Page) to give up at a second. Budget is a number of inferences, or `none`.
%   Result is found(Count), `ambiguous` or `over_budget`.

search(Search, Input, Window, Budget, Result) :-
    search_goal(Search, Input, Solution, Goal),
    Counter = counter(0),
    within_budget(Budget, ignore(keep_solutions(Window, Goal, Solution, Counter)), IsWithin),
    arg(1, Counter, Count),
    (   IsWithin == false -> Result = over_budget
    ;   Window = only(_), Count > 1 -> Result = ambiguous
    ;   Result = found(Count)
    ).

search_goal(flat(Search, Count), Input, []-Steps, ( Found, flat_trees(Trees, Steps) )) :-
    !,
    search_goal(Search, Input, _-Trees, Goal),
    (   Count =:= 1 -> Found = ( once(Goal), make_room ) ; Found = Goal ).
search_goal(Search, Input, Solution, ( Ends, Goal )) :-
    (   Search = bup_trees(_, _, _)
    ->  Ends = pygram_bup:ends(Input, Words, Rest)
    ;   Ends = sentence(Input, Words),
        Rest = []
    ),
    phrase_goal(Search, Words, Rest, Solution, Goal).

%!  phrase_goal(+Search, ?Words, ?Rest, -Solution, -Goal) is det.
%
%   Goal takes a phrase off Words as Search says, and leaves Rest. Solution is Start-Trees.

phrase_goal(plain(Module, Start), Words, Rest, Start-[], call(Module:Start, Words, Rest)) :-
    enter_grammar(Module, []).
phrase_goal(trees(Module, Start, Curtailed), Words, Rest, Start-Trees, Goal) :-
    enter_grammar(Module, Curtailed),
    tree_goal(Module, Start, Trees, Words, Rest, Goal).
phrase_goal(bup_file(Module, Start), Words, Rest, Start-[], Goal) :-
    Start =.. [Category|Arguments],
    Goal = Module:goal(Category, Arguments, Words, Rest).
phrase_goal(bup_trees(Grammar, Translation, Start), Words, Rest, Start-[Tree], Goal) :-
    enter_grammar(Grammar, []),
    Start =.. [Category|Own],
    append(Own, [Tree], Arguments),
    Goal = Translation:goal(Category, Arguments, Words, Rest).

% A catch/3 in the grammar may swallow the limit, so the count of inferences has the last word.
within_budget(none, Goal, true) :-
    !,
    call(Goal).
within_budget(Budget, Goal, IsWithin) :-
    statistics(inferences, Before),
    limited(Goal, Budget, _),
    statistics(inferences, After),
    (   After - Before < Budget -> IsWithin = true ; IsWithin = false ).

%!  limited(:Goal, +Budget, -How) is semidet.
%
%   Call Goal as call_with_inference_limit/3 does. Its limit could leave a library half loaded, so
%   while it is in force any autoloading is done by another engine.

limited(Goal, Budget, How) :-
    b_setval(pygram_limited, true),
    call_with_inference_limit(Goal, Budget, How),
    b_setval(pygram_limited, false).

:- multifile user:exception/3.

user:exception(undefined_predicate, Module:Name/Arity, retry) :-
    nb_current(pygram_limited, true),
    functor(Head, Name, Arity),
    setup_call_cleanup(
        engine_create(true, predicate_property(Module:Head, defined), Engine,
                      [stack_limit(200 000 000)]),
        engine_next(Engine, _),
        engine_destroy(Engine)).

%!  is_the_grammars(+Ball) is det.
%
%   True if running a grammar raised Ball. Any other, such as an interrupt, is thrown again.

is_the_grammars(Ball) :-
    (   ( Ball = error(_, _) ; Ball = pygram(_) ) -> true ; throw(Ball) ).

% Count and keep the solutions of Goal in a failure-driven loop. True if Window ends it early.
keep_solutions(Window, Goal, Solution, Counter) :-
    call(Goal),
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count),
    is_last(Window, Count, Solution).

is_last(first(Page, Size), Count, Solution) :-
    Count =< Size,
    recordz(Page, Solution),
    fail.
is_last(range(Page, From, To), Count, Solution) :-
    Count > From,
    recordz(Page, Solution),
    Count =:= To.
is_last(only(Page), Count, Solution) :-
    (   Count =:= 1 -> recordz(Page, Solution), fail ; true ).

%!  search_in_this_thread(+Module, +Start, +Words, +Wanted, +Budget, -Result) is det.
%
%   Parse a short sentence in one request, and keep nothing. Wanted is its `first` parse, or its
%   `only` one. Result lists that parse or none, or is as for search/5 when that gives up.

search_in_this_thread(Module, Start, Words, Wanted, Budget, Result) :-
    (   Wanted == first
    ->  Goal = once(call(Module:Start, Words, []))
    ;   Goal = ( call(Module:Start, Words, []), stop_at_second(Counter) ),
        Counter = counter(0)
    ),
    catch(limited(findall(Start, Goal, Found), Budget, How), pygram(ambiguous), How = ambiguous),
    (   How == ambiguous -> Result = ambiguous
    ;   How == inference_limit_exceeded -> Result = over_budget
    ;   Result = Found
    ).

stop_at_second(Counter) :-
    (   arg(1, Counter, 0) -> nb_setarg(1, Counter, 1) ; throw(pygram(ambiguous)) ).

%!  sentence(+Input, -Words) is multi.
%
%   Input is paths(Sentences), or says how to split the text that came with the request.

sentence(paths(Sentences), Words) :- member(Words, Sentences).
sentence(codes, Words) :- b_getval(pygram_text, Text), string_codes(Text, Words).
sentence(chars, Words) :- b_getval(pygram_text, Text), string_chars(Text, Words).
sentence(atoms, Words) :- b_getval(pygram_text, Text), atomic_list_concat(Words, ' ', Text).

%!  page_terms(+Page, +Size, -Terms) is det.
%
%   Terms is terms(IsGround, List), where List has the start term of each of the Size solutions
%   kept.

page_terms(Page, Size, terms(IsGround, Terms)) :-
    (   Size =:= 1                      % This saves a copy of what may be a very large term.
    ->  once(recorded(Page, Only-_)),
        Terms = [Only]
    ;   findall(Term, recorded(Page, Term-_), Terms)
    ),
    (   ground(Terms) -> IsGround = true ; IsGround = false ).

%!  page_trees(+Page, -Trees:list) is det.
%
%   Trees has each kept solution's tree, as flat_trees/2 gives it.

page_trees(Page, Flat) :-
    make_room,
    findall(Steps,
            ( recorded(Page, _-Kept), ( is_list(Kept) -> flat_trees(Kept, Steps) ; Steps = Kept ) ),
            Flat).

% A long search leaves the stacks large, and the next step needs the memory.
make_room :-
    (   statistics(stack, Bytes), Bytes > 50 000 000
    ->  garbage_collect,
        trim_stacks
    ;   true
    ).

%!  page_heads(+Page, -Trees:list) is det.
%
%   Trees has each kept solution's tree, as flat_terms/2 gives it.

page_heads(Page, Flat) :-
    findall(Terms, ( recorded(Page, _-Trees), flat_terms(Trees, Terms) ), Flat).

%!  free_page(+Page, -Done) is det.

free_page(Page, true) :-
    forall(recorded(Page, _, Reference), erase(Reference)).

%!  flat_trees(+Trees:list, -Steps) is det.
%
%   Trees holds t(Label, Children), w(Word) and inline(Children). A label is a name, or n(Rule, Head)
%   with -1 where no rule is known. The atoms `put_back` and `passed_over` each move the position
%   by one token that the tree does not show.
%
%   Steps is steps(Numbers, Labels, Words), the trees in postfix order. Numbers is the text of a
%   list of integers, which is far cheaper to hand to Python than a long list:
%
%     - N from 0 up: a node over the last N trees, with the next of the Labels
%     - -1: the next of the Words
%     - -2 and -3: `put_back` and `passed_over`
%     - below that: the word -4 - N, which is how characters go

flat_trees(Trees, Steps) :-
    steps(Trees, names, Steps).

%!  flat_terms(+Trees:list, -Flat) is det.
%
%   Flat is flat(Steps, Shared). Steps is as flat_trees/2 gives it, with n(Rule, Head) for each
%   name. A head often holds its children's, so what occurs twice is written once, in Shared, as
%   Variable = Term.

flat_terms(Trees, Flat) :-
    term_variables(Trees, Variables),
    findall(Plain-flat(steps(Numbers, Skeleton, []), Shared),
            ( copy_term_nat(Variables-Trees, Plain-Copy),
              steps(Copy, heads, steps(Numbers, List, _)),
              compound_name_arguments(Heads, heads, List),
              '$factorize_term'(Heads, Skeleton, Shared)    % This changes Heads until it backtracks.
            ),
            [Variables-Flat]).

steps(Trees, Kind, steps(Text, Labels, Words)) :-
    current_prolog_flag(gc, Collects),  % Nothing here is garbage, and a large tree is slow to scan.
    setup_call_cleanup(set_prolog_flag(gc, false),
                       postfix(Trees, Kind, 0, _, Numbers, [], Labels, [], Words, []),
                       set_prolog_flag(gc, Collects)),
    format(string(Text), "~w", [Numbers]).

% The last six arguments are three difference lists: of numbers, of labels and of words.
postfix([], _, Count, Count, Ns, Ns, Ls, Ls, Ws, Ws).
postfix([Tree|Trees], Kind, Before, Count, Ns0, Ns, Ls0, Ls, Ws0, Ws) :-
    node(Tree, Kind, Before, Next, Ns0, Ns1, Ls0, Ls1, Ws0, Ws1),
    postfix(Trees, Kind, Next, Count, Ns1, Ns, Ls1, Ls, Ws1, Ws).

node(w(Word), _, Before, After, [Number|Ns], Ns, Ls, Ls, Ws0, Ws) :-
    (   integer(Word), Word >= 0, Word =< 0x10FFFF
    ->  Number is -4 - Word, Ws0 = Ws
    ;   Number = -1, Ws0 = [Word|Ws]
    ),
    After is Before + 1.
node(t(Label, Children), Kind, Before, After, Ns0, Ns, Ls0, Ls, Ws0, Ws) :-
    (   Kind == names, Label = n(_, Head) -> functor(Head, Shown, _, _) ; Shown = Label ),
    After is Before + 1,
    postfix(Children, Kind, 0, Own, Ns0, [Own|Ns], Ls0, [Shown|Ls], Ws0, Ws).
node(inline(Children), Kind, Before, After, Ns0, Ns, Ls0, Ls, Ws0, Ws) :-
    postfix(Children, Kind, Before, After, Ns0, Ns, Ls0, Ls, Ws0, Ws).
node(put_back, _, Before, After, [-2|Ns], Ns, Ls, Ls, Ws, Ws) :-
    After is Before + 1.
node(passed_over, _, Before, After, [-3|Ns], Ns, Ls, Ls, Ws, Ws) :-
    After is Before + 1.
