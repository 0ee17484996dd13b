:- module(pygram_search,
          [ search/5,                   % +Search, +Input, +Window, +Budget, -Result
            search_briefly/6,           % +Module, +Start, +Words, +Wanted, +Budget, -Result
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
:- use_module(topdown, [enter_grammar/2, tree_goal/5]).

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
%
%   Window is first(Page, Size) to keep Size solutions and count them all, range(Page, From, To)
%   to stop at To, or only(Page) to give up at a second. Budget is a number of inferences, or `none`.
%   Result is found(Count), `ambiguous` or `over_budget`.

search(Search, Input, Window, Budget, Result) :-
    search_goal(Search, Input, Solution, Goal),
    Counter = counter(0),
    within(Budget, ignore(keep(Window, Goal, Solution, Counter)), IsWithin),
    arg(1, Counter, Count),
    (   IsWithin == false -> Result = over_budget
    ;   Window = only(_), Count > 1 -> Result = ambiguous
    ;   Result = found(Count)
    ).

search_goal(plain(Module, Start), Input, Start-[], ( sentence(Input, Words), Goal )) :-
    enter_grammar(Module, []),
    Goal = call(Module:Start, Words, []).
search_goal(trees(Module, Start, Curtailed), Input, Start-Trees, ( sentence(Input, Words), Goal )) :-
    enter_grammar(Module, Curtailed),
    tree_goal(Module, Start, Trees, Words, Goal).
search_goal(bup_file(Module, Start), Input, Start-[], ( sentence(Input, Words), Goal )) :-
    Start =.. [Category|Arguments],
    Goal = Module:goal(Category, Arguments, Words, []).
search_goal(bup_trees(Grammar, Translation, Start), Input, Start-[Tree], Goal) :-
    enter_grammar(Grammar, []),
    Start =.. [Category|Own],
    append(Own, [Tree], Arguments),
    Goal = ( pygram_bup:ends(Input, First, Last), Translation:goal(Category, Arguments, First, Last) ).

% A catch/3 in the grammar may swallow the limit, so the count of inferences has the last word.
within(none, Goal, true) :-
    !,
    call(Goal).
within(Budget, Goal, IsWithin) :-
    statistics(inferences, Before),
    limited(Goal, Budget, _),
    statistics(inferences, After),
    (   After - Before < Budget -> IsWithin = true ; IsWithin = false ).

%!  limited(:Goal, +Budget, -How) is semidet.
%
%   As call_with_inference_limit/3. That would leave a library half loaded, so while it is in force
%   any autoloading is done by another engine.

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

keep(Window, Goal, Solution, Counter) :-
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

%!  search_briefly(+Module, +Start, +Words, +Wanted, +Budget, -Result) is det.
%
%   The whole job for a short sentence. Wanted is its `first` parse, or its `only` one. Result lists
%   that parse or none, or is as for search/5 when that gives up.

search_briefly(Module, Start, Words, Wanted, Budget, Result) :-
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
%   Terms is terms(IsGround, List).

page_terms(Page, Size, terms(IsGround, Terms)) :-
    (   Size =:= 1                      % This saves a copy of what may be a very large term.
    ->  once(recorded(Page, Only-_)),
        Terms = [Only]
    ;   findall(Term, recorded(Page, Term-_), Terms)
    ),
    (   ground(Terms) -> IsGround = true ; IsGround = false ).

%!  page_trees(+Page, -Trees:list) is det.

page_trees(Page, Flat) :-
    findall(Steps, ( recorded(Page, _-Trees), flat_trees(Trees, Steps) ), Flat).

%!  page_heads(+Page, -Trees:list) is det.

page_heads(Page, Flat) :-
    findall(Terms, ( recorded(Page, _-Trees), flat_terms(Trees, Terms) ), Flat).

%!  free_page(+Page, -Done) is det.

free_page(Page, true) :-
    forall(recorded(Page, _, Reference), erase(Reference)).

%!  flat_trees(+Trees:list, -Steps:compound) is det.
%
%   Trees holds t(Label, Children), w(Word) and inline(Children). A label is a name, or n(Rule, Head)
%   with -1 where no rule is known. The arguments of Steps are the trees in postfix order: -1 and a
%   word, or a number of children and their name.

flat_trees(Trees, Steps) :-
    postfix(Trees, names, 0, _, List, []),
    compound_name_arguments(Steps, steps, List).

%!  flat_terms(+Trees:list, -Flat) is det.
%
%   Flat is flat(Steps, Shared). Steps is as above, with n(Rule, Head) for each name. A head often
%   holds its children's, so what occurs twice is written once, in Shared, as Variable = Term.

flat_terms(Trees, Flat) :-
    term_variables(Trees, Variables),
    findall(Plain-flat(Skeleton, Shared),
            ( copy_term_nat(Variables-Trees, Plain-Copy),
              postfix(Copy, heads, 0, _, List, []),
              compound_name_arguments(Steps, steps, List),
              '$factorize_term'(Steps, Skeleton, Shared)    % This changes Steps until it backtracks.
            ),
            [Variables-Flat]).

postfix([], _, Count, Count, Steps, Steps).
postfix([Tree|Trees], Labels, Before, Count, Steps, Tail) :-
    node(Tree, Labels, Before, Next, Steps, More),
    postfix(Trees, Labels, Next, Count, More, Tail).

node(w(Word), _, Before, After, [-1, Word|Tail], Tail) :-
    After is Before + 1.
node(t(Label, Children), Labels, Before, After, Steps, Tail) :-
    (   Labels == names, Label = n(_, Head) -> functor(Head, Shown, _, _) ; Shown = Label ),
    postfix(Children, Labels, 0, Own, Steps, [Own, Shown|Tail]),
    After is Before + 1.
node(inline(Children), Labels, Before, After, Steps, Tail) :-
    postfix(Children, Labels, Before, After, Steps, Tail).
