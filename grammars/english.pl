% A small English grammar with number agreement and relative clauses, after section 2 of
% 오길록, "한글 자연어 처리 시스템" (A Korean Natural Language Processing System).

% pygram: start(sentence(T))

sentence(s(NP, VP)) --> noun_phrase(Number, NP), verb_phrase(Number, VP).

noun_phrase(Number, np(Det, Noun, Rel)) -->
    determiner(Number, Det), noun(Number, Noun), rel_clause(Number, Rel).
noun_phrase(singular, np(Name)) --> name(Name).

verb_phrase(Number, vp(TV, NP)) --> trans_verb(Number, TV), noun_phrase(_, NP).
verb_phrase(Number, vp(IV)) --> intrans_verb(Number, IV).

% The verb of a relative clause agrees with the noun that the clause describes.
rel_clause(Number, rel(that, VP)) --> [that], verb_phrase(Number, VP).
rel_clause(Number, rel(who, VP)) --> [who], verb_phrase(Number, VP).
rel_clause(_, rel([])) --> [].

determiner(Number, det(Word)) --> [Word], {is_determiner(Word, Number)}.
% A plural noun needs no determiner: "men like girls".
determiner(plural, det([])) --> [].

noun(Number, n(Root)) --> [Word], {is_noun(Word, Number, Root)}.
name(name(Word)) --> [Word], {is_name(Word)}.
trans_verb(Number, tv(Root)) --> [Word], {is_trans(Word, Number, Root)}.
intrans_verb(Number, iv(Root)) --> [Word], {is_intrans(Word, Number, Root)}.

% is_determiner(Word, Number)
is_determiner(a, singular).
is_determiner(an, singular).
is_determiner(each, singular).
is_determiner(every, singular).
is_determiner(this, singular).
is_determiner(all, plural).
is_determiner(many, plural).
is_determiner(these, plural).
is_determiner(those, plural).
is_determiner(two, plural).
is_determiner(no, _).
is_determiner(some, _).
is_determiner(the, _).

% is_noun(Word, Number, Root)
is_noun(apple, singular, apple).
is_noun(apples, plural, apple).
is_noun(bird, singular, bird).
is_noun(birds, plural, bird).
is_noun(book, singular, book).
is_noun(books, plural, book).
is_noun(boy, singular, boy).
is_noun(boys, plural, boy).
is_noun(cat, singular, cat).
is_noun(cats, plural, cat).
is_noun(child, singular, child).
is_noun(children, plural, child).
is_noun(dog, singular, dog).
is_noun(dogs, plural, dog).
is_noun(girl, singular, girl).
is_noun(girls, plural, girl).
is_noun(man, singular, man).
is_noun(men, plural, man).
is_noun(student, singular, student).
is_noun(students, plural, student).
is_noun(teacher, singular, teacher).
is_noun(teachers, plural, teacher).
is_noun(woman, singular, woman).
is_noun(women, plural, woman).

is_name(ann).
is_name(bill).
is_name(john).
is_name(mary).

% is_trans(Word, Number, Root)
is_trans(chases, singular, chase).
is_trans(chase, plural, chase).
is_trans(eats, singular, eat).
is_trans(eat, plural, eat).
is_trans(knows, singular, know).
is_trans(know, plural, know).
is_trans(likes, singular, like).
is_trans(like, plural, like).
is_trans(loves, singular, love).
is_trans(love, plural, love).
is_trans(reads, singular, read).
is_trans(read, plural, read).
is_trans(sees, singular, see).
is_trans(see, plural, see).

% is_intrans(Word, Number, Root)
is_intrans(lives, singular, live).
is_intrans(live, plural, live).
is_intrans(runs, singular, run).
is_intrans(run, plural, run).
is_intrans(sings, singular, sing).
is_intrans(sing, plural, sing).
is_intrans(sleeps, singular, sleep).
is_intrans(sleep, plural, sleep).
is_intrans(walks, singular, walk).
is_intrans(walk, plural, walk).
