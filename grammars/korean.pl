:- encoding(utf8).

% Korean sentences, after section 4 of 오길록, "한글 자연어 처리 시스템" (A Korean Natural
% Language Processing System). Its rules are marked (1) to (8); the clauses are ours.
%
% A terminal is a morpheme, m(Form, Tag, Name). The argument 어미 says how a clause ends:
% 종결 (final), 연결 (connective), 인용 (quoting), 의문 (an indirect question), 관형 (adnominal)
% or 명사 (nominal).

% pygram: start(문장(T))
% pygram: tokenizer(korean)
% pygram: rank(dependencies)
% pygram: inline([절, 성분들, 성분, 명사구_속, 꾸밈말, 체언, 붙은말들, 명사_뒤, 격, 특수조사들])
% pygram: inline([격표지, 용언, 본용언, 보조들, 어간, 어간_속, 용언화, 활용, 높임, 시제, 어미])
% pygram: inline([동작_활용, 상태_활용, 종결어미, 여는부호, 쉼표, 끝, 조각, 대답, 마디, 요, 주어, 인칭])

% ---- Sentences and clauses ---------------------------------------------------

문장(T) --> 절(종결, Parts), {T =.. [문장|Parts]}.

문장(T) --> 조각(Parts), {T =.. [문장|Parts]}.  % pygram: weight(0.01)

% A fragment has no predicate: 네. "Yes.", 좋은 아침! "Good morning!", 저도요. "Me too."
% After a particle it needs a final mark or the polite 요, or else the sentence is only unfinished.
조각([Word]) --> 감탄사(Word), ([] | 요), 끝.
조각([Word|Rest]) --> 감탄사(Word), 쉼표, 조각(Rest).
조각([NP]) --> 명사구(없음, NP), 끝.
조각([Phrase]) --> 마디(Phrase), [m(_, _, 마침표)], 끝.
조각(Phrases) --> 대답(Phrases), 끝.

대답([Phrase]) --> (마디(Phrase) | 명사구(없음, Phrase)), 요.
대답([Phrase|Rest]) --> 마디(Phrase), 쉼표, 대답(Rest).

마디(NP) --> 주어(_, NP) | 명사구(목적어, NP) | 명사구(부사어, NP).
마디(Adverb) --> 부사(Adverb), 특수조사들.

요 --> [m(_, 'JX', 높임)].

% (1) S -> NP + VP. A subject may also be dropped, or come later.
절(Ending, [Subject, VP]) -->
    주어(Who, Subject), 쉼표, 동사구(_, Honour, Ending, VP), {honour_suits(Who, Honour)}.
절(Ending, [VP]) --> 동사구(기타, _, Ending, VP).

% A subject is the speaker (화자), who is never honoured, or another (남).
주어(남, NP) --> 명사구(주어, NP).
주어(화자, NP) --> 명사구(화자, NP).

honour_suits(남, 보통). honour_suits(남, 높임). honour_suits(화자, 보통).

% (3) VP -> NP* V, with the phrases in any order. First tells a subject from any other phrase.
% Honour is 높임 if a verb with an object honours the subject before it, and else 보통 (plain).
동사구(First, Honour, Ending, T) -->
    성분들(First, 없음, Count, Honour, Ending, Parts),
    {at_most_two_objects(Count), T =.. [동사구|Parts]}.

at_most_two_objects(0). at_most_two_objects(1). at_most_two_objects(2).

% Object says whether an object (목적어) has come: 있음 (yes) or 없음 (no). Count is how many follow.
성분들(기타, Object, 0, Honour, Ending, Parts) --> 용언(Object, Honour, Ending, Parts).
성분들(주어, Object, Count, 보통, Ending, [NP|Parts]) -->
    주어(_, NP), 쉼표, 성분들(_, Object, Count, _, Ending, Parts).
성분들(기타, _, Count, Honour, Ending, [NP|Parts]) -->
    명사구(목적어, NP), 쉼표, 성분들(_, 있음, Later, Honour, Ending, Parts), {one_more(Later, Count)}.
성분들(기타, Object, Count, Honour, Ending, [X|Parts]) -->
    성분(X), 쉼표, 성분들(_, Object, Count, Honour, Ending, Parts).

one_more(0, 1). one_more(1, 2). one_more(2, 3). one_more(3, 3).

성분(NP) --> 명사구(부사어, NP).
% A particle is often left out: 밥 먹었다 "ate (a) meal".
성분(NP) --> 명사구(없음, NP).
성분(Adverb) --> 부사(Adverb), 특수조사들.
성분(Word) --> 감탄사(Word).
성분(Clause) --> 종속절(Clause).
성분(Clause) --> 대등절(Clause).
성분(Clause) --> 인용절(Clause).

종속절(T) --> 절(연결(종속), Parts), 특수조사들, {T =.. [종속절|Parts]}.
대등절(T) --> 절(연결(대등), Parts), 특수조사들, {T =.. [대등절|Parts]}.
관형절(T) --> 절(관형, Parts), {T =.. [관형절|Parts]}.
명사절(T) --> 절(명사, Parts), {T =.. [명사절|Parts]}.
명사절(T) --> 절(의문, Parts), {T =.. [명사절|Parts]}.
인용절(T) --> 절(인용, Parts), 특수조사들, {T =.. [인용절|Parts]}.
인용절(T) --> 절(종결, Parts), 인용격, {T =.. [인용절|Parts]}.

% ---- Noun phrases ------------------------------------------------------------

% (2) NP -> (Det) (Adj*) N (Kasus). Role is what the case makes of the phrase.
명사구(Role, T) --> 명사구_속(Role, Parts), {T =.. [명사구|Parts]}.

명사구_속(Role, [X|Parts]) --> 꾸밈말(X), 명사구_속(Role, Parts).
명사구_속(Role, [X, Noun|Parts]) --> 꾸밈말(X), 의존명사(Noun), 명사_뒤(Role, Parts).
명사구_속(Role, [Noun|Parts]) --> 체언(Noun), 명사_뒤(Role, Parts).
% A few bound nouns may stand first: 나름대로 "in one's own way", 때문에 "because of that".
명사구_속(Role, [의존명사(Word)|Parts]) -->
    [m(Word, _, 의존명사)], {member(Word, [나름, 딴, 때문, 뿐])}, 격(Role, Parts).  % pygram: weight(0.01)
명사구_속(Role, [Clause|Parts]) --> 명사절(Clause), 명사_뒤(Role, Parts).
% 그, 이, 저 and 아무 are pronouns only before a particle. Alone, they are determiners.
명사구_속(Role, [Pronoun|Parts]) --> 대명사(Who, Pronoun), 격(Case, Parts), {role(Who, Case, Role)}.
명사구_속(없음, [대명사(Word)]) --> [m(Word, _, 대명사)], {\+ member(Word, [그, 이, 저, 아무])}.
명사구_속(서술, [Pronoun]) --> 대명사(_, Pronoun).

% The speaker has a role of its own as a subject.
role(남, Case, Case).
role(화자, 주어, 화자).
role(화자, 목적어, 목적어). role(화자, 관형어, 관형어). role(화자, 부사어, 부사어).

꾸밈말(Word) --> 관형사(Word).
꾸밈말(Clause) --> 관형절(Clause).
꾸밈말(NP) --> 명사구(관형어, NP), 쉼표.
꾸밈말(NP) --> 명사구(없음, NP), 쉼표.

체언(Noun) --> 명사(Noun) | 수사(Noun).

명사_뒤(없음, []) --> [].
명사_뒤(서술, []) --> [].
명사_뒤(Role, Cases) --> 격(Role, Cases).

% (7) Kasus. Particles stack, as in 에서부터는, and the one that names a case decides.
격(Role, [Case]) --> 특수조사들, 격표지(Role, Case), 특수조사들.
격(Role, [First, Case]) --> 격표지(부사어, First), 특수조사들, 격표지(Role, Case), 특수조사들.
% A special particle alone leaves the case open.
격(주어, [특수조사(Word)]) --> 특수조사(Word), 특수조사들.
격(목적어, [특수조사(Word)]) --> 특수조사(Word), 특수조사들.  % pygram: weight(0.5)

격표지(주어, 주격) --> 주격.            % subject
격표지(목적어, 목적격) --> 목적격.      % object
격표지(관형어, 관형격) --> 관형격.      % of
격표지(관형어, 접속) --> 접속.          % and, or
격표지(부사어, 보격) --> 보격.          % complement
격표지(부사어, 처격) --> 처격.          % at
격표지(부사어, 향격) --> 향격.          % towards
격표지(부사어, 여격) --> 여격.          % to
격표지(부사어, 조격) --> 조격.          % by means of
격표지(부사어, 자격격) --> 자격격.      % as
격표지(부사어, 공동격) --> 공동격.      % with
격표지(부사어, 인용격) --> 인용격.      % quoted
격표지(부사어, 비교격) --> 비교격.      % than, like
격표지(부사어, 시발격) --> 시발격.      % from
격표지(부사어, 도달격) --> 도달격.      % up to
격표지(부사어, 호격) --> 호격.          % calling

특수조사들 --> [] | 특수조사(_), 특수조사들.

% ---- Predicates --------------------------------------------------------------

% A main predicate, and then any auxiliaries: 먹어 보았다 "tried eating".
용언(Object, Honour, Ending, [Verb|Rest]) -->
    본용언(Object, Honour, Own, Verb), 보조들(Own, Ending, Rest).
% An adjective takes an object through an auxiliary: 좋아 하다 "like".
용언(있음, 보통, Ending, [Verb, Aux|Rest]) -->
    형용사(연결(_), Verb), 보조용언(Own, Aux), 보조들(Own, Ending, Rest).

본용언(있음, Honour, Ending, Verb) --> 타동사(Honour, Ending, Verb).
본용언(없음, 보통, Ending, Verb) --> 동사(Ending, Verb) | 형용사(Ending, Verb) | 지정사(Ending, Verb).

보조들(Ending, Ending, []) --> [].
보조들(Before, Ending, [Aux|Rest]) -->
    특수조사들, 보조용언(Own, Aux), {보조_앞(Before)}, 보조들(Own, Ending, Rest).
% 듯하다 "seem" and its like follow an adnominal ending.
보조들(관형, Ending, [Aux|Rest]) --> 보조형용사(Own, Aux), 보조들(Own, Ending, Rest).

보조_앞(연결(_)).
보조_앞(의문).
보조_앞(명사).

% (4) V -> Vst + T + SE. A verb is 타동사 (transitive) where its object is present.
타동사(Honour, Ending, 타동사(Verb, Tense, Mood)) -->
    어간(타동사, Verb), 동작_활용(Honour, Ending, Tense, Mood).
동사(Ending, 동사(Verb, Tense, Mood)) --> 어간(동사, Verb), 동작_활용(_, Ending, Tense, Mood).
형용사(Ending, 형용사(Verb, Tense, Mood)) -->
    어간(형용사, Verb), 상태_활용(Form, Ending, Tense, Mood), {adjective_takes_ending(Verb, Form)}.
보조용언(Ending, 보조용언(Verb, Tense, Mood)) -->
    ( 어간(보조동사, Verb), 동작_활용(_, Ending, Tense, Mood)
    | 어간(보조상태, Verb), 상태_활용(_, Ending, Tense, Mood)
    ).
보조형용사(Ending, 보조용언(Verb, Tense, Mood)) -->
    어간(보조형용사, Verb), 상태_활용(_, Ending, Tense, Mood).

% Adjectives that end in 있다 or 없다, such as 맛있다 "tasty", take a verb's endings with 는.
adjective_takes_ending(Adjective, Form) :-
    (   동사의_어미(Form)
    ->  member(Form, [는, 는구나, 는군, 는군요]),
        once(( member(End, [있다, 없다]), atom_concat(_, End, Adjective) ))
    ;   true
    ).

% Endings that only a verb takes: its present forms, and those that propose or command.
동사의_어미(ㄴ다). 동사의_어미(는다). 동사의_어미(는). 동사의_어미(는구나). 동사의_어미(는군).
동사의_어미(는군요). 동사의_어미(ㄴ단다). 동사의_어미(는단다). 동사의_어미(ㄴ대). 동사의_어미(는대).
동사의_어미(자). 동사의_어미(ㅂ시다). 동사의_어미(읍시다). 동사의_어미(자꾸나). 동사의_어미(거라).

% Common verbs that take no object: exist, become, die, sit, and so on.
자동사(있). 자동사(계시). 자동사(되). 자동사(생기). 자동사(태어나). 자동사(죽). 자동사(남).
자동사(앉). 자동사(눕). 자동사(일어나). 자동사(나타나). 자동사(사라지). 자동사(떨어지).

% The auxiliaries that name a state: want, not, cannot, be.
상태(싶). 상태(않). 상태(못하). 상태(있).

% (8) Cop -> 이다 | 아니다.
지정사(Ending, 지정사(X, 이다, Tense, Mood)) -->
    (명사구(서술, X) | 부사(X)), 특수조사들, [m(_, 'VCP', _)], 상태_활용(_, Ending, Tense, Mood).
지정사(Ending, 지정사(아니다, Tense, Mood)) --> [m(_, 'VCN', _)], 상태_활용(_, Ending, Tense, Mood).

어간(Kind, Verb) --> 여는부호, 어간_속(Kind, Pieces), {atomic_list_concat(Pieces, Verb)}.

어간_속(동사, [Stem, 다]) --> [m(Stem, _, 동사)].
어간_속(타동사, [Stem, 다]) --> [m(Stem, _, 동사)], {\+ 자동사(Stem)}.
어간_속(형용사, [Stem, 다]) --> [m(Stem, _, 형용사)].
어간_속(보조동사, [Stem, 다]) --> [m(Stem, _, 보조용언)], {\+ 상태(Stem)}.
어간_속(보조상태, [Stem, 다]) --> [m(Stem, _, 보조용언)], {상태(Stem)}.
% 하다, 되다 and 시키다 make a predicate of what stands before them: 공부하다 "study".
어간_속(Kind, [Root|Pieces]) --> ([m(Root, _, 명사)] | [m(Root, _, 부사)]), 용언화(Kind, Pieces).
어간_속(보조형용사, [Root|Pieces]) --> [m(Root, _, 의존명사)], (용언화(동사, Pieces) | 용언화(형용사, Pieces)).

용언화(Kind, [Piece|Pieces]) --> [m(Piece, _, 붙은말)], 용언화(Kind, Pieces).
용언화(동사, [Suffix, 다]) --> [m(Suffix, 'XSV', _)].
용언화(타동사, [Suffix, 다]) --> [m(Suffix, 'XSV', _)], {\+ 자동사(Suffix)}.
용언화(형용사, [Suffix, 다]) --> [m(Suffix, 'XSA', _)].

% An adnominal ending has a tense of its own. ㄴ is past after an action (동작), as in 준 "that
% gave", but present after a state (상태), as in 예쁜 "that is pretty".
% Form is the ending, where it follows the stem with no tense between, and otherwise 없음.
동작_활용(Honour, Ending, Tense, Mood) --> 높임(Honour), 활용(_, Ending, Tense, Mood).
동작_활용(Honour, 관형, 과거, 관형형) --> 높임(Honour), ([m(ㄴ, _, 관형형)] | [m(은, _, 관형형)]).
상태_활용(Form, Ending, Tense, Mood) --> 높임(_), 활용(Form, Ending, Tense, Mood).
상태_활용(없음, 관형, 현재, 관형형) --> 높임(_), ([m(ㄴ, _, 관형형)] | [m(은, _, 관형형)]).

활용(Form, Ending, 현재, Mood) --> 어미(Form, Ending, Mood).
활용(없음, Ending, Tense, Mood) --> 시제(Tense), 어미(_, Ending, Mood).
활용(없음, 관형, 과거, 관형형) --> ([] | 과거 | 과거, 과거), [m(던, _, 관형형)].
활용(없음, 관형, 미래, 관형형) --> [m(ㄹ, _, 관형형)] | [m(을, _, 관형형)].
활용(없음, 관형, 과거, 관형형) --> 과거, [m(을, _, 관형형)].

높임(보통) --> [].
높임(높임) --> [m(_, 'EP', 높임)].

% (5) T -> 현재 (present) | 과거 (past) | 미래 (future). The present has no morpheme.
시제(과거) --> 과거, ([] | 과거), ([] | 미래).
시제(미래) --> 미래.
% 가야겠다 "must go".
시제(미래) --> [m(_, 'EC', 종속)], 미래.

% (6) SE, the ending that closes a sentence, and the endings that do not.
어미(Form, 종결, Mood) --> 종결어미(Form, Mood), ([] | [m(_, 'JX', 높임)]), 끝.
% Speech and notices also stop at other endings: 주차 가능함. "Parking possible."
어미(없음, 종결, 연결형) --> [m(_, 'EC', _)], ([] | [m(_, 'JX', 높임)]), [m(_, _, 마침표)], 끝.
어미(없음, 종결, 명사형) --> [m(_, _, 명사형)], [m(_, _, 마침표)], 끝.
어미(없음, 연결(Kind), 연결형) --> [m(_, 'EC', Kind)], {member(Kind, [종속, 대등])}.
어미(없음, 인용, 연결형) --> [m(_, 'EC', 인용)].
어미(없음, 의문, 연결형) --> [m(_, 'EC', 의문)].
어미(Form, 관형, 관형형) --> [m(Form, _, 관형형)], {\+ member(Form, [ㄴ, 은, 던, ㄹ, 을])}.
어미(없음, 명사, 명사형) --> [m(_, _, 명사형)].

종결어미(Form, 단언형) --> 단언형(Form).  % declarative
종결어미(Form, 의문형) --> 의문형(Form).  % interrogative
종결어미(Form, 명령형) --> 명령형(Form).  % imperative
종결어미(Form, 감탄형) --> 감탄형(Form).  % exclamative
종결어미(Form, 청유형) --> 청유형(Form).  % "let us"

% ---- Words -------------------------------------------------------------------

% 붙은말 is what is written solid with a noun: a suffix, a second noun, a number, a bracket.
명사(T) --> 여는부호, [m(Word, _, 명사)], 붙은말들(More), {T =.. [명사, Word|More]}.
수사(T) --> 여는부호, [m(Word, _, 수사)], 붙은말들(More), {T =.. [수사, Word|More]}.
대명사(Who, T) -->
    여는부호, 인칭(Who, Word), 붙은말들(More), {T =.. [대명사, Word|More]}.
의존명사(T) --> [m(Word, _, 의존명사)], 붙은말들(More), {T =.. [의존명사, Word|More]}.
관형사(관형사(Word)) --> 여는부호, [m(Word, _, 관형사)].
부사(부사(Word)) --> 여는부호, [m(Word, _, 부사)].
감탄사(감탄사(Word)) --> 여는부호, [m(Word, _, 감탄사)].
특수조사(Word) --> [m(Word, _, 주제)] | [m(Word, _, 특수조사)].

인칭(화자, Word) --> [m(Word, _, 대명사)], {화자(Word)}.
인칭(남, Word) --> [m(Word, _, 대명사)], {\+ 화자(Word)}.

% The words for "I".
화자(나). 화자(내). 화자(저). 화자(제).

붙은말들([]) --> [].
붙은말들([Word|More]) --> [m(Word, _, 붙은말)], 붙은말들(More).

여는부호 --> [] | [m(_, _, 여는부호)].
끝 --> [] | ([m(_, _, 마침표)] | [m(_, _, 닫는부호)] | [m(_, _, 기호)]), 끝.
쉼표 --> [] | [m(_, _, 쉼표)].

주격 --> [m(_, _, 주격)].
목적격 --> [m(_, _, 목적격)].
관형격 --> [m(_, _, 관형격)].
접속 --> [m(_, _, 접속)].
보격 --> [m(_, _, 보격)].
처격 --> [m(_, _, 처격)].
향격 --> [m(_, _, 향격)].
여격 --> [m(_, _, 여격)].
조격 --> [m(_, _, 조격)].
자격격 --> [m(_, _, 자격격)].
공동격 --> [m(_, _, 공동격)].
인용격 --> [m(_, _, 인용격)].
비교격 --> [m(_, _, 비교격)].
시발격 --> [m(_, _, 시발격)].
도달격 --> [m(_, _, 도달격)].
호격 --> [m(_, _, 호격)].
과거 --> [m(_, _, 과거)].
미래 --> [m(_, _, 미래)].
단언형(Form) --> [m(Form, _, 단언형)].
의문형(Form) --> [m(Form, _, 의문형)].
명령형(Form) --> [m(Form, _, 명령형)].
감탄형(Form) --> [m(Form, _, 감탄형)].
청유형(Form) --> [m(Form, _, 청유형)].
