% The transition network of Woods, "Transition Network Grammars for Natural Language Analysis",
% with noun and prepositional phrases, agreement, passives and wh-questions.
%
% A sentence pops [s, Type, Subject, Auxiliary, VerbPhrase], whatever order the words came in.

state(s, [
    push(np, setr(subj, *), setr(type, dcl), setr(number, getr(np_number)), to(q1)),
    cat(aux, setr(aux, *), setr(type, q), setr(number, getf(number)), setr(wants, getf(takes)),
        to(q2)),
    cat(wh, setr(subj, buildq([np, [wh, *]])), setr(type, q), to(wh))
]).

% The wh-word is the subject, or else it is held until a noun phrase turns out to be missing.
state(wh, [
    jump(q1, setr(number, singular)),
    cat(aux, hold(np, getr(subj)), setr(aux, *), setr(number, getf(number)),
        setr(wants, getf(takes)), to(q2))
]).

% After the subject.
state(q1, [
    cat(v, (getf(form) = finite, getf(number) = getr(number)),
        setr(v, *), setr(objects, getf(objects)), to(q4)),
    cat(aux, getf(number) = getr(number), setr(aux, *), setr(wants, getf(takes)), to(q3))
]).

% After an auxiliary that comes first. The subject is told which number to have.
state(q2, [
    push(np, sendr(number), setr(subj, *), to(q3))
]).

% After the subject and the auxiliary. The subject of a passive is really the object.
state(q3, [
    cat(v, getf(form) = getr(wants), setr(v, *), setr(objects, getf(objects)), to(q4)),
    cat(v, (getr(wants) = passive, getf(form) = participle, getf(objects) = 1),
        setr(v, *), hold(object, getr(subj)), setr(subj, quote([np, [pro, someone]])),
        setr(agentless, true), to(passive))
]).

state(passive, [
    vir(object, setr(vp, buildq([vp, [v, +], *], v)), to(q5))
]).

% After the verb.
state(q4, [
    jump(q5, getr(objects) = 0, setr(vp, buildq([vp, [v, +]], v))),
    push(np, getr(objects) = 1, setr(vp, buildq([vp, [v, +], *], v)), to(q5)),
    vir(np, getr(objects) = 1, setr(vp, buildq([vp, [v, +], *], v)), to(q5))
]).

state(q5, [
    pop(buildq([s, +, +, +, +], type, subj, aux, vp)),
    push(pp, setr(vp, append(getr(vp), list(*))), to(q5)),
    wrd(by, getr(agentless), setr(agentless, nil), to(agent))
]).

state(agent, [
    push(np, setr(subj, *), to(q5)),
    vir(np, setr(subj, *), to(q5))
]).

% A noun phrase lifts its number to the level above.
state(np, [
    cat(det, agrees(getr(number), getf(number)),
        setr(parts, buildq([np, [det, *]])), setr(det_number, getf(number)), to(q6)),
    jump(q6, setr(parts, quote([np])), setr(det_number, plural)),
    cat(npr, agrees(getr(number), singular),
        setr(parts, buildq([np, [npr, *]])), liftr(np_number, singular), to(q8))
]).

state(q6, [
    cat(adj, addr(parts, buildq([adj, *])), to(q6)),
    cat(n, (getf(number) = getr(det_number), agrees(getr(number), getf(number))),
        addr(parts, buildq([n, *])), liftr(np_number, getf(number)), to(q7))
]).

state(q7, [
    pop(getr(parts)),
    push(pp, addr(parts, *), to(q7))
]).

state(q8, [
    pop(getr(parts))
]).

state(pp, [
    cat(prep, setr(prep, *), to(q9))
]).

state(q9, [
    push(np, setr(object, *), to(q10)),
    vir(np, setr(object, *), to(q10))
]).

state(q10, [
    pop(buildq([pp, [prep, +], +], prep, object))
]).

% An empty register asks for nothing.
agrees(Wanted, _) :- Wanted == [], !.
agrees(Number, Number).

% word(Word, Category, Features). A feature left open, as in number=_, agrees with anything.
word(john, npr, []).
word(mary, npr, []).
word(what, wh, []).
word(who, wh, []).
word(the, det, [number=_]).
word(a, det, [number=singular]).
word(an, det, [number=singular]).
word(this, det, [number=singular]).
word(these, det, [number=plural]).
word(big, adj, []).
word(old, adj, []).
word(red, adj, []).
word(in, prep, []).
word(near, prep, []).
word(on, prep, []).
word(with, prep, []).

word(apple, n, [number=singular]).
word(apples, n, [number=plural]).
word(barn, n, [number=singular]).
word(barns, n, [number=plural]).
word(boy, n, [number=singular]).
word(boys, n, [number=plural]).
word(car, n, [number=singular]).
word(cars, n, [number=plural]).
word(dog, n, [number=singular]).
word(dogs, n, [number=plural]).
word(hose, n, [number=singular]).
word(hoses, n, [number=plural]).
word(man, n, [number=singular]).
word(men, n, [number=plural]).

word(did, aux, [number=_, takes=base]).
word(does, aux, [number=singular, takes=base]).
word(do, aux, [number=plural, takes=base]).
word(will, aux, [number=_, takes=base]).
word(has, aux, [number=singular, takes=participle]).
word(have, aux, [number=plural, takes=participle]).
word(is, aux, [number=singular, takes=passive]).
word(are, aux, [number=plural, takes=passive]).
word(was, aux, [number=singular, takes=passive]).
word(were, aux, [number=plural, takes=passive]).

word(wash, v, [form=base, objects=1]).
word(wash, v, [form=finite, number=plural, objects=1]).
word(washes, v, [form=finite, number=singular, objects=1]).
word(washed, v, [form=finite, number=_, objects=1]).
word(washed, v, [form=participle, objects=1]).

word(see, v, [form=base, objects=1]).
word(see, v, [form=finite, number=plural, objects=1]).
word(sees, v, [form=finite, number=singular, objects=1]).
word(saw, v, [form=finite, number=_, objects=1]).
word(seen, v, [form=participle, objects=1]).

word(eat, v, [form=base, objects=1]).
word(eat, v, [form=finite, number=plural, objects=1]).
word(eats, v, [form=finite, number=singular, objects=1]).
word(ate, v, [form=finite, number=_, objects=1]).
word(eaten, v, [form=participle, objects=1]).

word(collapse, v, [form=base, objects=0]).
word(collapse, v, [form=finite, number=plural, objects=0]).
word(collapses, v, [form=finite, number=singular, objects=0]).
word(collapsed, v, [form=finite, number=_, objects=0]).
word(collapsed, v, [form=participle, objects=0]).

word(sleep, v, [form=base, objects=0]).
word(sleep, v, [form=finite, number=plural, objects=0]).
word(sleeps, v, [form=finite, number=singular, objects=0]).
word(slept, v, [form=finite, number=_, objects=0]).
word(slept, v, [form=participle, objects=0]).
