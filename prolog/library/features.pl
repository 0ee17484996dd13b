:- module(features,
          [ features/2                  % +Name, +Features
          ]).

/** <module> Named features for definite clause grammars

    :- use_module(library(features)).
    :- features(agr, [number: [sg, pl], gender: [m, f, n], case]).

    s --> np(agr{case: nom, number: N}), vp(agr{number: N}).

A feature structure is written as a dict. While the file loads, it becomes a compound term with one
argument for each declared feature, so that structures unify as fast as any other terms do. The name
of the compound lists the features, so that it can be shown by name without its declaration:

    agr{case: nom}      becomes     'agr{number,gender,case}'(_, _, nom)

This file needs nothing but SWI-Prolog.
*/

%!  declared(?Program, ?Name, ?Features) is nondet.
%
%   The file of a declaration owns its clause, so loading that file again replaces it.

:- multifile declared/3.

%   template(?Program, ?Name, ?Dict, ?Structure) is nondet.
%
%   Dict has every feature of Name, and shares its variables with the arguments of Structure.

:- multifile template/4.

%!  program_hook(+Module, -Program) is semidet.
%
%   A host that keeps several programs apart says here which one Module belongs to.

:- multifile program_hook/2.

:- dynamic met_undeclared/3.            % Program, File, Name

%!  features(+Name:atom, +Features:list) is det.
%
%   Declare the structure Name for the rest of the program. Each of Features is an atom, which takes
%   any value, or Feature:Values, which takes only the listed constants. Use it as a directive.

features(Name, Features) :-
    (   loading_program(Program)
    ->  true
    ;   complain("features/2 is a directive: write it in a file, after :-", [])
    ),
    check_declaration(Name, Features),
    (   declared(Program, Name, Earlier), Earlier \== Features
    ->  complain("the structure ~q is already declared, with other features", [Name])
    ;   prolog_load_context(source, File),
        retract(met_undeclared(Program, File, Name))
    ->  complain("the structure ~q is used above its declaration; move this line up", [Name])
    ;   new_template(Name, Features, Dict, Structure),
        compile_aux_clauses([ features:declared(Program, Name, Features),
                              features:template(Program, Name, Dict, Structure)
                            ])
    ).

new_template(Name, Features, Dict, Structure) :-
    maplist(feature_name, Features, Names),
    pairs_keys_values(Pairs, Names, Values),
    dict_pairs(Dict, Name, Pairs),
    atomic_list_concat(Names, ',', Listed),
    atomic_list_concat([Name, '{', Listed, '}'], Functor),
    compound_name_arguments(Structure, Functor, Values).

loading_program(Program) :-
    prolog_load_context(source, _),
    prolog_load_context(module, Module),
    program_of(Module, Program).

program_of(Module, Program) :-
    (   program_hook(Module, Hosted)
    ->  Program = Hosted
    ;   module_property(Module, class(user)),
        Program = user
    ).

check_declaration(Name, Features) :-
    (   is_name(Name), is_list(Features), Features \== [], maplist(is_feature, Features)
    ->  true
    ;   complain("cannot read this declaration; write one as features(agr, [number: [sg, pl], case])", [])
    ),
    maplist(feature_name, Features, Names),
    (   append(_, [Twice|Later], Names), memberchk(Twice, Later)
    ->  complain("the feature ~q is declared twice", [Twice])
    ;   true
    ).

is_feature(Feature) :-
    (   nonvar(Feature), Feature = Name:Values
    ->  is_name(Name), is_list(Values), Values \== [], maplist(atomic, Values)
    ;   is_name(Feature)
    ).

% The name of the compound uses these three characters to set the features apart.
is_name(Name) :-
    atom(Name),
    split_string(Name, "{,}", "", [Whole]),
    Whole \== "".

feature_name(Feature, Name) :-
    (   Feature = Own:_ -> Name = Own ; Name = Feature ).

		 /*******************************
		 *          EXPANSION           *
		 *******************************/

%   encoded(+Program, +Term, -Encoded) is det.

encoded(Program, Term, Encoded) :-
    (   \+ compound(Term)
    ->  Encoded = Term
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Written),
        encoded_list(Written, Program, Pairs),
        encoded_dict(Program, Tag, Pairs, Encoded)
    ;   compound_name_arguments(Term, Name, Written),
        encoded_list(Written, Program, Arguments),
        compound_name_arguments(Encoded, Name, Arguments)
    ).

encoded_list([], _, []).
encoded_list([Term|Terms], Program, [First|Rest]) :-
    (   compound(Term) -> encoded(Program, Term, First) ; First = Term ),
    encoded_list(Terms, Program, Rest).

encoded_dict(Program, Tag, Pairs, Encoded) :-
    (   atom(Tag), declared(Program, Tag, Features), template(Program, Tag, Dict, Encoded)
    ->  fill(Pairs, Tag, Features, Dict)
    ;   (   atom(Tag) -> note_undeclared(Program, Tag, Pairs) ; true ),
        dict_pairs(Encoded, Tag, Pairs)
    ).

fill([], _, _, _).
fill([Name-Value|Pairs], Tag, Features, Dict) :-
    (   nonvar(Value), memberchk(Name:Values, Features), \+ memberchk(Value, Values)
    ->  suggestion(Value, Values, Hint),
        complain("~p is not a value of ~q in ~q; ~s", [Value, Name, Tag, Hint])
    ;   get_dict(Name, Dict, Value)
    ->  fill(Pairs, Tag, Features, Dict)
    ;   maplist(feature_name, Features, Names),
        suggestion(Name, Names, Hint),
        complain("~q has no feature ~q; ~s", [Tag, Name, Hint])
    ).

% A dict with another tag is an ordinary dict, unless it has the features of a declared structure.
note_undeclared(Program, Tag, Pairs) :-
    (   Pairs \== [],
        declared(Program, Meant, Features),
        maplist(feature_name, Features, Names),
        forall(member(Name-_, Pairs), memberchk(Name, Names))
    ->  complain("no structure ~q is declared; did you mean ~q?", [Tag, Meant])
    ;   prolog_load_context(source, File), \+ met_undeclared(Program, File, Tag)
    ->  assertz(met_undeclared(Program, File, Tag))
    ;   true
    ).

suggestion(Given, Choices, Hint) :-
    (   atom(Given), member(Near, Choices), atom(Near), dwim_match(Given, Near)
    ->  format(string(Hint), "did you mean ~q?", [Near])
    ;   format(string(Hint), "use one of ~q", [Choices])
    ).

complain(Format, Arguments) :-
    format(string(Message), Format, Arguments),
    throw(error(feature_error(Message), _)).

has_dict(Term) :-
    compound(Term),
    (   is_dict(Term) -> true ; arg(_, Term, Argument), has_dict(Argument) -> true ).

		 /*******************************
		 *           PRINTING           *
		 *******************************/

%   as_dict(+Structure, -Dict) is semidet.
%
%   Dict has the features of Structure that have values.

as_dict(Structure, Dict) :-
    compound(Structure),
    compound_name_arguments(Structure, Functor, Values),
    atom(Functor),
    atom_concat(Opening, '}', Functor),
    atomic_list_concat([Tag, Listed], '{', Opening),
    Tag \== '',
    atomic_list_concat(Names, ',', Listed),
    pairs_keys_values(Pairs, Names, Values),
    exclude(is_open, Pairs, Known),
    dict_pairs(Dict, Tag, Known).

is_open(_-Value) :-
    var(Value).

		 /*******************************
		 *            HOOKS             *
		 *******************************/

:- multifile prolog:error_message//1, user:portray/1, system:term_expansion/2, system:goal_expansion/2.

prolog:error_message(feature_error(Message)) -->
    [ '~s'-[Message] ].

user:portray(Structure) :-
    as_dict(Structure, Dict),
    print(Dict).

% A query at the top level passes through no term expansion.
system:goal_expansion(Goal, Encoded) :-
    has_dict(Goal),
    \+ prolog_load_context(source, _),
    encoded(user, Goal, Encoded),
    Encoded \== Goal.

system:term_expansion(Term, Encoded) :-
    (   Term == end_of_file
    ->  prolog_load_context(source, File),
        retractall(met_undeclared(_, File, _)),
        fail
    ;   has_dict(Term),
        loading_program(Program),
        encoded(Program, Term, Encoded),
        Encoded \== Term
    ).
