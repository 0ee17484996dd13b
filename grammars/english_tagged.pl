% English phrases over Universal POS tags. Give it text such as "dogs/NOUN bark/VERB", or CoNLL-U.
%
% Each phrase's argument is its words in order, joined by +. A dependent is wrapped in its
% relation, and what is left bare is the head: nsubj(dogs) + bark + punct('.').
%
% A weight below 1 marks a less likely rule. Rules that take a whole phrase after a word are put
% in class 2, since in class 1 they would see only the simplest phrases.

% pygram: start(sentence(T))
% pygram: tokenizer(tagged)

% ---- Sentences: joining what commas separate ---------------------------------

sentence(S) --> joined(S).                                  % pygram: class(3)
sentence(S + P) --> joined(S), marks(P).                    % pygram: class(3)

joined(S) --> utterance(S).                                 % pygram: class(3)
joined(F + punct(C) + S) --> fronted(F), comma(C), joined(S).
joined(S + punct(C) + F) --> joined(S), comma(C), trailing(F).
% A subject with its apposition or other aside: Asiana, Korea's carrier, plans to grow.
joined(nsubj(NP + punct(C) + A + punct(D)) + VP) -->        % pygram: weight(0.9)
    np(NP), comma(C), aside(A), comma(D), predicate(VP).
% What was said comes first, and stays the head: it will grow, an executive said.
joined(S + punct(C) + parataxis(R)) --> joined(S), comma(C), utterance(R).  % pygram: weight(0.2)

joined(cc(W) + S) --> conjunction(W), joined(S).            % pygram: class(3), weight(0.1)
joined(S + punct(C)) --> joined(S), comma(C).               % pygram: weight(0.01)

comma(',') --> [(',')/_].
marks(punct(M)) --> mark(M).
marks(Ms + punct(M)) --> marks(Ms), mark(M).
mark(M) --> punctuation(M) | [M/'SYM'].

fronted(advcl(S)) --> subordinate(S).
fronted(obl(PP)) --> pp(PP).
fronted(advmod(A)) --> adverbial(A).
fronted(discourse(W)) --> interjection(W).
fronted(advcl(VP)) --> infinitive(VP).
fronted(advcl(VP)) --> vp(VP).                              % pygram: weight(0.3)
fronted(cc(W)) --> conjunction(W).
fronted(cc(W) + F) --> conjunction(W), fronted(F).          % pygram: class(2)

trailing(conj(cc(W) + S)) --> conjunction(W), (utterance(S) | predicate(S)).  % pygram: class(2)
% pygram: class(2), weight(0.3)
trailing(conj(cc(W) + S)) --> conjunction(W), (subordinate(S) | pp(S)).
trailing(advcl(VP)) --> infinitive(VP).                     % pygram: weight(0.5)
trailing(punct(M) + T) --> mark(M), trailing(T).            % pygram: class(2), weight(0.1)
trailing(advcl(S)) --> subordinate(S).                      % pygram: weight(0.8)
trailing(advcl(VP)) --> vp(VP).                             % pygram: weight(0.3)
trailing(obl(PP)) --> pp(PP).                               % pygram: weight(0.5)
trailing(advmod(A)) --> adverbial(A).                       % pygram: weight(0.5)

aside(appos(NP)) --> np(NP).
aside(acl(S)) --> (clause(S) | vp(S) | adjectival(S)).      % pygram: weight(0.5)
aside(nmod(PP)) --> pp(PP).                                 % pygram: weight(0.5)

% ---- Clauses -----------------------------------------------------------------

utterance(S) --> clauses(S).
utterance(VP) --> predicate(VP).                            % pygram: weight(0.1)
utterance(NP) --> np(NP).                                   % pygram: weight(0.01)
utterance(AP) --> adjectival(AP).                           % pygram: weight(0.01)
utterance(X) --> (subordinate(X) | pp(X) | adverbial(X)).    % pygram: weight(0.002)
utterance(W) --> interjection(W).                           % pygram: weight(0.01)
utterance(cc(W) + S) --> conjunction(W), clauses(S).        % pygram: class(2), weight(0.5)
utterance(punct(M) + S) --> mark(M), utterance(S).          % pygram: class(2), weight(0.1)
utterance(S + parataxis(punct(M) + T)) -->                  % pygram: class(2), weight(0.05)
    utterance(S), mark(M), (clauses(T) | np(T) | predicate(T) | subordinate(T) | pp(T)).
utterance(S + punct(M)) --> utterance(S), mark(M).          % pygram: class(2), weight(0.02)

clauses(S) --> clause(S).
clauses(S + conj(cc(W) + T)) --> clauses(S), conjunction(W), clause(T).  % pygram: class(2)

clause(nsubj(NP) + VP) --> np(NP), predicate(VP).
clause(aux(A) + nsubj(NP) + VP) --> auxiliary(A), np(NP), vp(VP).  % pygram: class(2), weight(0.3)
% pygram: class(2), weight(0.02)
clause(cop(A) + nsubj(NP) + P) --> auxiliary(A), np(NP), complement(P).
clause(punct(M) + S) --> mark(M), clause(S).                % pygram: class(2), weight(0.05)
clause(csubj(Sub) + VP) --> (subordinate(Sub) | vp(Sub)), predicate(VP).  % pygram: weight(0.01)
clause(advmod(A) + S) --> adverbial(A), clause(S).          % pygram: weight(0.5)
clause(obl(PP) + S) --> pp(PP), clause(S).                  % pygram: weight(0.1)
clause(advcl(Sub) + S) --> subordinate(Sub), clause(S).     % pygram: weight(0.05)
clause(discourse(W) + S) --> interjection(W), (clause(S) | vp(S)).  % pygram: class(2), weight(0.5)

subordinate(mark(W) + S) --> subordinator(W), (clauses(S) | predicate(S)).  % pygram: class(2)
subordinate(advmod(W) + S) --> adverb(W), clauses(S).       % pygram: class(2), weight(0.2)
subordinate(advmod(W) + S) --> adverb(W), subordinate(S).   % pygram: class(2), weight(0.2)
subordinate(mark(W) + VP) --> preposition(W), vp(VP).       % pygram: class(2), weight(0.05)
% pygram: class(2), weight(0.3)
subordinate(mark(W) + (nsubj(NP) + VP)) --> subordinator(W), np(NP), infinitive(VP).
% pygram: class(2), weight(0.1)
subordinate(mark(W) + S) -->
    subordinator(W), (subordinate(S) | np(S) | adjectival(S) | infinitive(S)).
infinitive(mark(W) + VP) --> particle(W), predicate(VP).    % pygram: class(2)

% ---- Verb phrases ------------------------------------------------------------

predicate(VP) --> verbal(VP).
% pygram: class(2), weight(0.6)
predicate(VP + conj(cc(W) + More)) --> predicate(VP), conjunction(W), verbal(More).

verbal(VP) --> vp(VP).
verbal(aux(A) + VP) --> auxiliary(A), verbal(VP).           % pygram: class(2)
verbal(advmod(A) + VP) --> (adverb(A) | negation(A)), verbal(VP).  % pygram: class(2), weight(0.9)
verbal(cop(A) + P) --> auxiliary(A), complement(P).         % pygram: class(2), weight(0.8)
verbal(punct(M) + VP) --> mark(M), verbal(VP).              % pygram: class(2), weight(0.02)
verbal(cc(W) + VP) --> conjunction(W), verbal(VP).          % pygram: class(2), weight(0.005)
verbal(A) --> auxiliary(A).                                 % pygram: weight(0.005)

complement(P) --> (np(P) | adjectival(P)).
complement(P) --> (pp(P) | adverbial(P)).                   % pygram: weight(0.2)
% pygram: class(2), weight(0.7)
complement(advmod(A) + P) --> (adverb(A) | negation(A)), complement(P).
complement(P + X) --> complement(P), adjunct(X).            % pygram: weight(0.7)
complement(S) --> (subordinate(S) | infinitive(S)).         % pygram: weight(0.1)

vp(V) --> head(V).
vp(V + obj(NP)) --> head(V), np(NP).
vp(V + iobj(I) + obj(NP)) --> head(V), base(I), np(NP).     % pygram: weight(0.05)
vp(V + xcomp(AP)) --> head(V), adjectival(AP).              % pygram: weight(0.3)
vp(V + obj(NP) + xcomp(P)) --> head(V), np(NP), (adjectival(P) | vp(P)).  % pygram: weight(0.05)
vp(V + xcomp(VP)) --> head(V), infinitive(VP).
vp(V + xcomp(VP)) --> head(V), vp(VP).                      % pygram: weight(0.2)
vp(V + ccomp(S)) --> head(V), clauses(S).                   % pygram: weight(0.4)
vp(VP + X) --> vp(VP), adjunct(X).                          % pygram: weight(0.8)

head(V) --> verb(V).
head(V + prt(P)) --> verb(V), preposition(P).               % pygram: weight(0.05)
head(V + advmod(A)) --> verb(V), adverb(A).                 % pygram: weight(0.3)

adjunct(obl(PP)) --> pp(PP).
adjunct(advmod(A)) --> adverbial(A).
adjunct(advcl(S)) --> (subordinate(S) | infinitive(S)).
adjunct(obl(NP)) --> base(NP).                              % pygram: weight(0.02)
adjunct(obl(P)) --> (preposition(P) | particle(P)).         % pygram: class(2), weight(0.01)

% ---- Noun phrases ------------------------------------------------------------

np(NP) --> modified(NP).
np(NP + conj(cc(W) + More)) --> series(NP), conjunction(W), modified(More).  % pygram: class(2)
% The commas of a list lie inside a segment.
np(NP + conj(punct(C) + cc(W) + More)) -->                  % pygram: class(2), weight(0.5)
    series(NP), comma(C), conjunction(W), modified(More).
series(NP) --> modified(NP).
series(NP + conj(punct(C) + More)) --> series(NP), comma(C), modified(More).  % pygram: class(2)

modified(NP) --> base(NP).
modified(NP + nmod(case(of) + Of)) --> base(NP), [of/'ADP'], np(Of).  % pygram: class(2)
modified(NP + nmod(PP)) --> modified(NP), pp(PP).           % pygram: weight(0.7)
modified(NP + relcl(S)) --> modified(NP), relative(S).      % pygram: weight(0.7)
modified(NP + acl(S)) --> base(NP), (subordinate(S) | infinitive(S)).  % pygram: weight(0.5)
modified(NP + acl(VP)) --> modified(NP), vp(VP).            % pygram: weight(0.05)
modified(NP + relcl(S)) --> base(NP), clause(S).            % pygram: weight(0.1)
modified(NP + amod(A)) --> base(NP), (adjectival(A) | adverbial(A)).  % pygram: weight(0.02)
modified(NP + appos(punct(L) + X + punct(R))) -->           % pygram: class(2), weight(0.5)
    modified(NP), opening(L), (utterance(X) | pp(X)), closing(R).
% pygram: class(2), weight(0.5)
modified(punct(L) + NP + punct(R)) --> opening(L), np(NP), closing(R).
modified(punct(M) + NP) --> mark(M), base(NP).              % pygram: class(2), weight(0.02)
modified(NP + punct(M)) --> modified(NP), mark(M).          % pygram: class(2), weight(0.01)
modified(advmod(W) + NP) --> negation(W), base(NP).         % pygram: class(2), weight(0.05)

relative(nsubj(W) + VP) --> relativizer(W), predicate(VP).  % pygram: class(2)
relative(obj(W) + S) --> relativizer(W), clause(S).         % pygram: class(2), weight(0.5)

pp(case(P) + NP) --> preposition(P), np(NP).                % pygram: class(2)
% pygram: class(2), weight(0.1)
pp(case(P) + X) --> preposition(P), (pp(X) | adverbial(X) | adjectival(X)).
pp(PP + conj(cc(W) + More)) --> pp(PP), conjunction(W), pp(More).  % pygram: class(2), weight(0.5)

base(N) --> nominal(N).                                     % pygram: class(1)
base(W) --> [W/'PRON'].
base(W) --> [W/'DET'].                                      % pygram: weight(0.05)
base(det(D) + N) --> [D/'DET'], base(N).
base(det(D) + A) --> [D/'DET'], [A/'ADJ'].                  % pygram: weight(0.05)
base(poss(P) + N) --> [P/'PRON'], nominal(N).               % pygram: weight(0.5)
base(poss(P + case(S)) + N) --> base(P), [S/'PART'], nominal(N).  % pygram: weight(0.5)
base(advmod(A) + N) --> adverb(A), base(N).                 % pygram: weight(0.05)

nominal(W) --> noun(W).                                     % pygram: class(1)
nominal(compound(W) + N) --> noun(W), nominal(N).           % pygram: class(1), weight(0.6)
nominal(amod(A) + N) --> quality(A), nominal(N).            % pygram: class(1)
% pygram: class(1), weight(0.1)
nominal(amod(A) + punct(C) + N) --> quality(A), comma(C), nominal(N).
nominal(amod(V) + N) --> verb(V), nominal(N).               % pygram: weight(0.03)
nominal(N + nmod(punct(C) + M)) --> [N/'NUM'], comma(C), [M/'NUM'].  % pygram: class(1), weight(0.1)

noun(W) --> [W/'NOUN'] | [W/'PROPN'] | [W/'NUM'] | [W/'X'] | [W/'SYM'].
noun(compound(A) + punct(H) + B) --> word(A), hyphen(H), noun(B).

% ---- Adjectives and adverbs --------------------------------------------------

adjectival(A) --> quality(A).
adjectival(A + obl(PP)) --> adjectival(A), pp(PP).          % pygram: weight(0.8)
adjectival(A + xcomp(VP)) --> quality(A), infinitive(VP).   % pygram: class(2)
adjectival(A + ccomp(S)) --> quality(A), clause(S).         % pygram: class(2), weight(0.1)

quality(W) --> [W/'ADJ'].
quality(advmod(A) + Q) --> adverb(A), quality(Q).           % pygram: weight(0.9)
quality(Q + conj(cc(W) + R)) --> quality(Q), conjunction(W), quality(R).
% pygram: class(1), weight(0.3)
quality(Q + conj(punct(C) + R)) --> quality(Q), comma(C), quality(R).
quality(compound(A) + punct(H) + B) --> word(A), hyphen(H), word(B).  % pygram: weight(0.5)

adverbial(A) --> adverb(A).
adverbial(advmod(A) + B) --> adverb(A), adverbial(B).       % pygram: weight(0.5)

% ---- Words -------------------------------------------------------------------

verb(W) --> [W/'VERB'].
auxiliary(W) --> [W/'AUX'].
adverb(W) --> [W/'ADV'].
preposition(W) --> [W/'ADP'].
particle(W) --> [W/'PART'].
conjunction(W) --> [W/'CCONJ'].
subordinator(W) --> [W/'SCONJ'].
interjection(W) --> [W/'INTJ'].
word(W) --> [W/'NOUN'] | [W/'PROPN'] | [W/'NUM'] | [W/'ADJ'] | [W/'VERB'] | [W/'ADV'] | [W/'ADP'].

negation(not) --> [not/'PART'].
negation('n\'t') --> ['n\'t'/'PART'].
negation(nt) --> [nt/'PART'].
relativizer(that) --> [that/'PRON'].
relativizer(which) --> [which/'PRON'].
relativizer(who) --> [who/'PRON'].
relativizer(whom) --> [whom/'PRON'].
hyphen('-') --> ['-'/_].
hyphen('/') --> ['/'/_].
opening('(') --> ['('/_].
opening('[') --> ['['/_].
opening('"') --> ['"'/_].
opening('\'') --> ['\''/_].
closing(')') --> [')'/_].
closing(']') --> [']'/_].
closing('"') --> ['"'/_].
closing('\'') --> ['\''/_].
punctuation('.') --> ['.'/'PUNCT'].
punctuation('?') --> ['?'/'PUNCT'].
punctuation('!') --> ['!'/'PUNCT'].
punctuation('..') --> ['..'/'PUNCT'].
punctuation('...') --> ['...'/'PUNCT'].
punctuation('....') --> ['....'/'PUNCT'].
punctuation('!!') --> ['!!'/'PUNCT'].
punctuation('!!!') --> ['!!!'/'PUNCT'].
punctuation('??') --> ['??'/'PUNCT'].
punctuation(':') --> [':'/'PUNCT'].
punctuation(';') --> [';'/'PUNCT'].
punctuation('-') --> ['-'/'PUNCT'].
punctuation('--') --> ['--'/'PUNCT'].
punctuation('"') --> ['"'/'PUNCT'].
punctuation('\'') --> ['\''/'PUNCT'].
punctuation('(') --> ['('/'PUNCT'].
punctuation(')') --> [')'/'PUNCT'].
punctuation('[') --> ['['/'PUNCT'].
punctuation(']') --> [']'/'PUNCT'].
punctuation('*') --> ['*'/'PUNCT'].
