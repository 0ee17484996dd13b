"""Grammars that tell strategies apart, one construct each."""

# name: grammar, start, sentences (| between them), and the strategies that refuse it.
LIKE_PHRASE = {
    "repeated rules count twice": ("s --> [a]. s --> [a].", "s", "a|b|", ""),
    "alternatives": ("s(X) --> ([a], {X = 1} ; [a], t(X) | []), [b]. t(2) --> [].", "s(X)", "a b|b", ""),
    "many optional parts": ("s --> " + ", ".join(["([a] ; [])"] * 12) + ".", "s", "a a|", ""),
    "goals with several answers": ("s(X) --> [a], {member(X, [1, 2, 1])}.", "s(X)", "a", ""),
    "answers that leave no trace": ("s --> [a], {p(_)}. p(1). p(2).", "s", "a", ""),
    "unbound results": ("s(f(X, Y, X)) --> t(Y). t(_) --> [a].", "s(T)", "a", ""),
    "a bound start": ("s(f(X)) --> t(X). t(1) --> [a]. t(2) --> [a].", "s(f(2))", "a", ""),
    "a start with a repeated variable": ("s(a, a) --> [x]. s(a, b) --> [x].", "s(X, X)", "x", ""),
    "the same word twice": ("s(W) --> [W], [W].", "s(W)", "a a|a b", ""),
    "counting": ("s --> n(N, a), n(N, b). n(0, _) --> []. n(s(N), W) --> [W], n(N, W).", "s", "a a b b|a b b|", ""),
    "one name at two arities": ("s(X) --> a, a(X). a --> [p]. a(1) --> [q]. a(2) --> a.", "s(X)", "p q|p p|q q", ""),
    "a number handed down": (
        "s --> n(2). n(0) --> []. n(N) --> {N > 0, M is N - 1}, [a], n(M).", "s", "a a|a|a a a", ""
    ),
    "a number handed down by the query": ("n(0) --> []. n(N) --> {N > 0, M is N - 1}, [a], n(M).", "n(2)", "a a|a", ""),
    "var/1 on a caller's argument": (
        "s(R) --> t(x, R), t(_, R2), {R2 \\== R}. t(X, free) --> {var(X)}, [a]. t(X, bound) --> {nonvar(X)}, [a].",
        "s(R)", "a a", "",
    ),
    "\\== on a sister's word": ("s --> [W], other(W). other(W) --> [V], {V \\== W}.", "s", "a b|a a", ""),
    "aliased arguments": ("s --> t(X, X). t(P, Q) --> [Q], {nonvar(P)}.", "s", "a", ""),
    "a list handed down": ("s --> one([a, b]). one(L) --> [W], {member(W, L)}.", "s", "a|c", ""),
    "a helper with a cut": ("s --> k(b). k(K) --> [W], {kind(W, K)}. kind(x, a) :- !. kind(_, b).", "s", "x|y", ""),
    "a goal before the corner": ("s --> {var(X)}, t(X). t(1) --> [a].", "s", "a", ""),
    "a goal that would raise elsewhere": ("s --> [take], n. n --> [N], {atom_length(N, L), 1 / (L - 4) < 9}.", "s", "take it", ""),
    "counting down takes no word": ("a(0) --> [x]. a(N) --> {N > 0, M is N - 1}, a(M).", "a(50)", "x|x x", ""),
    "counting down on the left": ("a(0) --> []. a(N) --> {N > 0, M is N - 1}, a(M), [x].", "a(2)", "x x|x", ""),
    "a shrinking cycle": ("s --> a(s(s(z))). a(z) --> [x]. a(s(N)) --> a(N).", "s", "x", ""),
    "dif/2": ("s(X, Y) --> t(X, Y), [X, Y]. t(X, Y) --> {dif(X, Y)}.", "s(X, Y)", "a b|a a", ""),
    "a cut": ("s(X) --> t(X), u. t(1) --> [a], !. t(2) --> [a, b]. u --> [b] | [].", "s(X)", "a b|a", ""),
    "a cut in a goal": ("s(X) --> t(X). t(X) --> [a], {member(X, [1, 2]), !}. t(3) --> [a].", "s(X)", "a", ""),
    "a cut that a bound argument avoids": ("s --> t(2). t(1) --> [a], !. t(2) --> [a].", "s", "a", ""),
    "if-then-else": ("s(X) --> t(X), u. t(X) --> ([a] -> {X = 1} ; {X = 2}). u --> [a] | [].", "s(X)", "a|a a|", ""),
    "soft cut": ("s(X) --> (t(X) *-> [] ; {X = 0}). t(1) --> [a]. t(2) --> [a].", "s(X)", "a|", ""),
    "negation": ("s --> w, w. w --> \\+ [b], [_].", "s", "a c|a b", ""),
    "pushback": ("s(X) --> swap, [X, _]. swap, [B, A] --> [A, B].", "s(X)", "a b|a", "chart"),
    "call//N": (
        "s(L) --> many(w, L). many(_, []) --> []. many(P, [X|Xs]) --> call(P, X), many(P, Xs). w(X) --> [X].",
        "s(L)", "a b|", "",
    ),
    "a body in a variable": ("s --> twice(([a] ; t)). twice(B) --> B, B. t --> [b].", "s", "a b|b", ""),
    "phrase/2 in a goal": ("s(X) --> [W], {phrase(t(X), [W, W])}. t(1) --> [a, a].", "s(X)", "a|b", ""),
    "a nonterminal in plain Prolog": ("s(X) --> w(X), t. w(X, [X|R], R). t --> [b].", "s(X)", "a b|a a", ""),
    "rules and clauses for one nonterminal": ("s --> t, t. t --> [a]. t([b|R], R).", "s", "a b|c a", ""),
    "a dynamic nonterminal": (":- dynamic t//0. :- assertz(t([b|R], R)). s --> t, t. t --> [a].", "s", "a b", ""),
    "conditional compilation": ("s --> t. :- if(fail). t --> [a]. :- else. t --> [b]. :- endif.", "s", "a|b", ""),
    "a goal that changes state": (
        ":- dynamic seen/1. s --> {retractall(seen(_))}, w, w. w --> [W], {\\+ seen(W), assertz(seen(W))}.",
        "s", "a b|a a", "chart",
    ),
    "tabling": (":- table e//1. e(n) --> [n]. e(n) --> e(_), [+], e(_).", "e(X)", "n + n + n|n +", ""),
    "operators": (":- op(700, xfx, ===). s(X) --> [A, B], {T = (A === B), arg(2, T, X)}.", "s(X)", "a b", ""),
    "Hangul": ("문장(문(X)) --> 명사(X), [간다]. 명사(철수) --> [철수가].", "문장(T)", "철수가 간다|간다", ""),
    "names that BUP uses": (
        "goal(X) --> link, dict(X, _), empty. link --> [a], !. dict(X, _) --> [b], {goal(X, _, _, _)}."
        " empty --> []. goal(1, a, b, c).",
        "goal(X)", "a b|a", "",
    ),
}  # fmt: skip

# Where phrase/2 loops: grammar, start, sentence, the expected terms, and who refuses.
LOGICAL = {
    "left recursion": ("s(z) --> []. s(s(N)) --> s(N), [a].", "s(N)", "a a", ["s(s(s(z)))"], "topdown"),
    "hidden behind an empty rule": (
        "s(f(E, S)) --> e(E), s(S), [a]. s(x) --> [x]. e(0) --> []. e(1) --> [e].",
        "s(T)", "e x a a", ["s(f(0,f(1,x)))", "s(f(1,f(0,x)))"], "topdown",
    ),
    "indirect": ("a(a(X)) --> b(X), [a]. b(b(X)) --> a(X), [b]. b(x) --> [x].", "a(T)", "x a b a", ["a(a(b(a(x))))"], "topdown"),
    "a cycle that arguments break": ("x(1) --> x(0). x(0) --> [a].", "x(N)", "a", ["x(0)", "x(1)"], ""),
    "with a limit handed down": (
        "s --> l(2). l(Max) --> l(Max), [N], {N =< Max}. l(_) --> [].", "s", [1, 2], ["s"], "topdown bup"
    ),
    "with a limit that is broken": (
        "s --> l(2). l(Max) --> l(Max), [N], {N =< Max}. l(_) --> [].", "s", [1, 3], [], "topdown bup"
    ),
    "with a depth that grows": (
        "l(D, R) --> {E is D + 1}, l(E, R), [x]. l(D, D) --> [x].", "l(0, R)", "x x x", ["l(0,2)"], "topdown bup"
    ),
    "with a cut below it": (
        "l([W|L]) --> l(L), w(W). l([]) --> []. w(known) --> [a], !. w(other) --> [_].",
        "l(L)", "a b", ["l([other,known])"], "topdown",
    ),
    "with a cut on the way back in": (
        "e(A + B) --> e(A), [+], f(B). e(A) --> f(A). f(A) --> ['('], !, e(A), [')']. f(A) --> [A].",
        "e(T)", ["(", "a", "+", "b", ")", "+", "c"], ["e(a+b+c)"], "topdown",
    ),
    "and that cut commits": (
        "e(A + B) --> e(A), [+], f(B). e(A) --> f(A). f(A) --> ['('], !, e(A), [')']. f(A) --> [A].",
        "e(T)", ["(", "+", "c"], [], "topdown",
    ),
    "with a cut after it": (
        "e(A + n) --> e(A), [+], !, [n]. e(n) --> [n].", "e(T)", "n + n + n", ["e(n+n+n)"], "topdown bup chart"
    ),
    "that a cut stops": ("s --> e, [x], !. e --> [n]. e --> e, [+, n].", "s", "n + n x", ["s"], "bup chart"),
    "under negation": ("s --> \\+ (e, [x]), [_, _, _]. e --> e, [n]. e --> [n].", "s", "n n y", ["s"], "topdown bup chart"),
    "under negation that fails": ("s --> \\+ (e, [x]), [_, _, _]. e --> e, [n]. e --> [n].", "s", "n n x", [], "topdown bup chart"),
    "with pushback": (
        "l([W|L]) --> l(L), w(W). l([]) --> []. w(W), [b] --> [ab], {W = a}. w(b) --> [b].",
        "l(L)", "b ab b", ["l([b,b,a,b])"], "topdown bup chart",
    ),
    "through call//N": ("s(P) --> call(P), [a]. l --> s(l). l --> [].", "s(l)", "a a", ["s(l)"], "topdown bup chart"),
}  # fmt: skip

# These have a part that runs top-down over the rest of the sentence, which glr and a chart that
# takes its words in any order do not have.
NEED_THE_WHOLE_SENTENCE = {
    "a cut", "a cut in a goal", "a cut that a bound argument avoids", "if-then-else", "soft cut",
    "negation", "pushback", "call//N", "a body in a variable", "a dynamic nonterminal",
    "a goal that changes state", "names that BUP uses", "with a cut below it",
    "with a cut on the way back in", "and that cut commits", "with a cut after it",
    "that a cut stops", "under negation", "under negation that fails", "with pushback",
    "through call//N",
}  # fmt: skip
