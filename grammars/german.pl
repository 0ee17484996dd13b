% German statements and questions, with case, gender, number and a gap for the question word.
% docs/features.md builds this grammar step by step. Its nouns and verbs are in german.csv.

% pygram: inline([subject, complement, object])

:- use_module(library(csv)).
:- use_module(library(features)).

:- features(agr, [gender: [m, f, n], number: [sg, pl]]).
:- features(nominal, [case: [nom, acc, dat], agr]).
:- features(verb, [number: [sg, pl], takes: [nothing, acc, dat, clause]]).

% ---- Sentences ---------------------------------------------------------------

s --> subject(Verb), vp(Verb).
% Wer sieht den Hund? "Who sees the dog?"
s --> wh(nominal{case: nom, agr: agr{number: N}}), vp(verb{number: N}).
% Wen sieht der Hund? "Whom does the dog see?"
s --> wh(Filler), v(Verb), subject(Verb), complement(Verb, Filler).

vp(Verb) --> v(Verb), complement(Verb, none).

subject(verb{number: N}) --> np(nominal{case: nom, agr: agr{number: N}}, none).

% Gap is `none`, or the features of the question word that stands for a missing noun phrase.
complement(Verb, Gap) --> object(Verb, Gap).
complement(verb{takes: clause}, Gap) --> ([','] | []), that_clause(Gap).

object(verb{takes: nothing}, none) --> [].
object(verb{takes: Case}, Gap) --> np(nominal{case: Case}, Gap).

% After dass "that", the verb comes last.
that_clause(Gap) --> [dass], subject(Verb), object(Verb, Gap), v(Verb).

np(Features, none) --> det(Features), n(Features).
np(Features, Features) --> [].

% ---- Words -------------------------------------------------------------------

wh(nominal{case: nom, agr: agr{number: sg}}) --> [wer].
wh(nominal{case: acc}) --> [wen].
wh(nominal{case: dat}) --> [wem].

det(nominal{case: Case, agr: Agr}) --> [Word], {article(Agr, Case, Word)}.
n(Features) --> [Word], {noun(Word, Features)}.
v(Features) --> [Word], {verb(Word, Features)}.

article(agr{number: sg, gender: m}, nom, der).
article(agr{number: sg, gender: m}, acc, den).
article(agr{number: sg, gender: m}, dat, dem).
article(agr{number: sg, gender: f}, nom, die).
article(agr{number: sg, gender: f}, acc, die).
article(agr{number: sg, gender: f}, dat, der).
article(agr{number: sg, gender: n}, nom, das).
article(agr{number: sg, gender: n}, acc, das).
article(agr{number: sg, gender: n}, dat, dem).
article(agr{number: pl}, nom, die).
article(agr{number: pl}, acc, die).
article(agr{number: pl}, dat, den).

% ---- Inflection --------------------------------------------------------------

% form(+Row, -Fact): Fact is one form of the word in a row of the lexicon.
form(row(Word, noun, Gender, _), noun(Word, nominal{agr: agr{gender: Gender, number: sg}})).
form(row(_, noun, Gender, Plural), noun(Word, nominal{case: Case, agr: Agr})) :-
    Agr = agr{gender: Gender, number: pl},
    member(Case, [nom, acc, dat]),
    plural(Case, Plural, Word).
form(row(Infinitive, verb, Takes, _), verb(Infinitive, verb{number: pl, takes: Takes})).
form(row(Infinitive, verb, Takes, Changed), verb(Word, verb{number: sg, takes: Takes})) :-
    (   Changed == '' -> atom_concat(Stem, en, Infinitive) ; Stem = Changed ),
    atom_concat(Stem, t, Word).

% The dative plural adds -n, unless the plural ends in -n or -s.
plural(Case, Plural, Word) :-
    (   Case == dat, \+ sub_atom(Plural, _, 1, 0, n), \+ sub_atom(Plural, _, 1, 0, s)
    ->  atom_concat(Plural, n, Word)
    ;   Word = Plural
    ).

% While a file loads, absolute_file_name/3 looks beside it.
:- dynamic noun/2, verb/2.
:- absolute_file_name('german.csv', File, [access(read)]),
   csv_read_file(File, [_Heading|Rows], [encoding(utf8), skip_header('#')]),
   forall(( member(Row, Rows), form(Row, Fact) ), assertz(Fact)),
   compile_predicates([noun/2, verb/2]).
