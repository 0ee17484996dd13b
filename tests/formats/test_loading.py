"""A program means what it means in plain swipl, under every strategy and in its BUP file."""

import gc
from collections import Counter

import pytest

import pygram
from tests.support import (
    NO_PROLOG,
    STRATEGIES,
    answers_of_file,
    bup_answers,
    run_pygram,
    swipl_version,
    terms,
)

BIRDS = ":- module(birds, [kind//0, bird/1]).\nkind --> [W], {bird(W)}.\nbird(owl).\n"
FISH = ":- module(fish, [kind//0]).\nkind --> [cod].\n"

# name: the main file, the other files, and the sentences (| between them). The start is s(X).
PROGRAMS = {
    "an import list": (":- use_module(birds, []), use_module(fish).\ns(1) --> kind.", {"birds": BIRDS, "fish": FISH}, "owl|cod"),
    "an import under another name": (
        ":- use_module(birds, [kind//0 as flier]), use_module(fish).\ns(1) --> flier, kind.", {"birds": BIRDS, "fish": FISH}, "owl cod|cod owl"),
    "a private predicate of the same name": (
        ":- use_module(birds, [kind//0]).\ns(W) --> kind, [W], {bird(W)}.\nbird(emu).", {"birds": BIRDS}, "owl emu|emu owl"),
    "a qualified goal as data": (
        ":- use_module(birds, []).\ns(G) --> [W], {G = birds:bird(W), call(G)}.", {"birds": BIRDS}, "owl|cod"),
    "a unification that the compiler would move": (
        ":- true.\ns(Y) --> {Y = f(_), X = Y}, ({X = a}, [a] ; {var(Y)}, [b] ; [c]).", {}, "a|b|c"),
    "pushback beside a plain clause": (
        "s(1) --> [a], u, [b].\nu, [b] --> [].\nu([c|R], R) :- !.", {}, "a|a c b"),
    "user as data": ("s(W) --> [W], holds(user:known(W)).\nholds(G) --> {G}.\nknown(a).", {}, "a|b"),
    "a module that is worked out": (
        ":- use_module(birds, []).\ns(M) --> [W], {atom_concat(bird, s, M), M:bird(W)}.", {"birds": BIRDS}, "owl|cod"),
    "asserting into a module that is worked out": (
        ":- use_module(m).\ns(W) --> [W], {M = m, retractall(M:got(_)), assertz(M:got(W)), has(W)}.",
        {"m": ":- module(m, [has/1]).\n:- dynamic got/1.\nhas(W) :- got(W)."}, "a"),
    "a module that opts in to a notation": (
        ":- use_module(m).\ns(X) --> n(X) | [X], {m:noun(X)}.\nnoun(cat).",
        {"m": ":- module(m, [wanted/0]).\nwanted.\nuser:term_expansion(noun(W), (n(W) --> [W])) :-\n"
              "prolog_load_context(module, M), M \\== m, predicate_property(M:wanted, imported_from(m)).\n"
              "noun(dog)."}, "cat|dog"),
    "a file loaded into a module": (
        ":- module(whole, [s//1]).\n:- load_files(fish, [module(whole)]).\ns(1) --> kind.", {"fish": FISH}, "cod"),
    "a module's name in a goal": (
        ":- use_module(birds).\ns(1) --> [W], {predicate_property(bird(_), imported_from(W))}.\ns(2) --> [W], {is_home(W)}.\n"
        "is_home(W) :- predicate_property(bird(_), imported_from(M)), M == birds, W = a.", {"birds": BIRDS}, "a|birds"),
    "a nonterminal named like a built-in over modules": (
        ":- true.\ns(1) --> import_module.\nimport_module --> [a].", {}, "a|b"),
    "the operator $": (":- true.\ns(X) --> $X.\n$W --> [W].", {}, "a"),
    "a guard in another module": (
        ":- use_module(m).\ns(W) --> [W], {fits(W)}.",
        {"m": ":- module(m, [fits/1]).\nfits(W), short(W) => !, short(W).\nfits(_) => fail.\nshort(a)."}, "a|b"),
    "nonterminals qualified by user": ("s(1) --> user:t, user:(t, u).\nt --> [a].\nu --> [b].", {}, "a a b|a b"),
    "a module with no file": ("s(W) --> [W], {lex:word(W)}, lex:more.\nlex:word(a).\nlex:more --> [b].", {}, "a b|b b"),
    "a module that sees user": (":- use_module(m).\ns(W) --> w(W).\nknown(a).", {"m": ":- module(m, [w//1]).\nw(W) --> [W], {known(W)}."}, "a|b"),
    "a meta-predicate": (
        ":- use_module(m).\ns(1) --> twice(w).\nw --> [a].",
        {"m": ":- module(m, [twice//1]).\n:- meta_predicate twice(//, ?, ?).\ntwice(B) --> B, B.\nw --> [b]."}, "a a|b b"),
    "a reexport": (":- use_module(m).\ns(1) --> kind.", {"m": ":- module(m, []).\n:- reexport(fish).", "fish": FISH}, "cod"),
    "a later file redefines": (":- [one], [two].\ns(1) --> w.", {"one": "w --> [a].", "two": "w --> [b]."}, "a|b"),
    "multifile rules add up": (
        ":- [one, two].\ns(1) --> w.", {"one": ":- multifile w//0.\nw --> [a].", "two": ":- multifile w//0.\nw --> [b]."}, "a|b"),
    "a load that is worked out": (":- member(F, [one]), consult(F).\ns(1) --> w.", {"one": "w --> [a]."}, "a|b"),
    "a search path": (
        ":- prolog_load_context(directory, D), asserta(user:file_search_path(here, D)).\n:- use_module(here(fish)).\ns(1) --> kind.",
        {"fish": FISH}, "cod"),
    "conditions": (":- if(fail).\ns(1) --> [a].\n:- elif(true).\ns(2) --> [a].\n:- else.\ns(3) --> [a].\n:- endif.", {}, "a"),
    "a notation of its own": (
        ":- use_module(m).\ns(X) --> n(X).\nnouns(cat, dog).",
        {"m": ":- module(m, []).\nuser:term_expansion(nouns(A, B), [(n(A) --> [A]), (n(B) --> [B])])."}, "dog|cow"),
    "an expansion that does its own threading": (
        ":- op(1200, xfx, ->>).\nterm_expansion((H ->> W), C) :- H =.. L, append(L, [[W|R], R], M), C =.. M.\ns(X) --> n(X).\nn(1) ->> one.", {}, "one|two"),
    "goal expansion": ("goal_expansion(short(W), atom_length(W, 1)).\ns(W) --> [W], {short(W)}.", {}, "a|aa"),
    "facts asserted by a directive": (":- forall(member(W, [a, b]), assertz(w(W))).\ns(W) --> [W], {w(W)}.", {}, "b|c"),
    "a global set by a directive": (":- nb_setval(the_word, b).\ns(W) --> [W], {nb_getval(the_word, W)}.", {}, "a|b"),
    "a flag set by a directive": (":- set_prolog_flag(occurs_check, true).\ns(1) --> t(X, X).\ns(2) --> [].\nt(Y, f(Y)) --> [].", {}, ""),
    "a table with modes": (":- table n(min, _, _).\ns(X) --> n(X).\nn(3) --> [a].\nn(2) --> [a].", {}, "a"),
    "a library's nonterminal": ("s(X) --> select(X), [b].", {}, "b a|a b"),
    "pushback of a variable": ("s(1) --> again([a]), [a].\nagain(Ws), Ws --> Ws.", {}, "a|a a"),
    "words with an open tail": ("s(T) --> [a|T].", {}, "a b c"),
    "difference lists alone": ("s(X, A, C) :- n(X, A, B), v(B, C).\nn(X, [X|R], R) :- noun(X).\nv([go|R], R).\nnoun(we).", {}, "we go|go go"),
    "a dict in a rule": ("s(X) --> [a], {D = _{k: 1}, X = D.k}.", {}, "a"),
    "an operator that is worked out": (":- P is 700, op(P, xfx, likes).\ns(A) --> [A, B], {T = (A likes B), nonvar(T)}.", {}, "a b"),
    "unit tests": ("s(1) --> [a].\n:- begin_tests(t).\ntest(a) :- phrase(s(_), [a]).\n:- end_tests(t).", {}, "a"),
    "a nonterminal called name": ("s(1) --> [W], {phrase(name, [W])}.\nname --> [ann].", {}, "ann|bo"),
    "facts beside rules of that name": ("s(N) --> noun, {noun(cat, N)}.\nnoun --> [W], {noun(W, _)}.\nnoun(cat, sg).", {}, "cat|dog"),
    "BUP's own names as closures": ("s(1) --> ap(empty), ap(link).\nap(G) --> G.\nempty --> [].\nlink --> [a].", {}, "a"),
    "a last clause that is not steadfast": ("s(1) --> [a], skip.\nskip(A, B) :- append(_, B, A), !.", {}, "a b c"),
    "state behind a closure": ("s(X) --> ap(put), {b_getval(k, X)}.\nap(G) --> call(G).\nput --> [W], {member(V, [W, z]), b_setval(k, V)}.", {}, "a"),
    "a counter that runs once": ("s(N) --> {flag(c, _, 0)}, tick, {flag(c, N, N)}.\ntick --> [a], {flag(c, N, N + 1)}.", {}, "a"),
    "a generator that its caller bounds": ("s(1) --> n(2).\nn(N) --> [a], {between(1, inf, N)}.", {}, "a"),
    "a goal that is never reached": ("s(K) --> [K], v(K).\nv(n) --> [X], {X > 0}.\nv(spin) --> {spin}.\nv(w) --> [_].\nspin :- spin.", {}, "w a"),
    "text that its caller gives": ('s(1) --> ends("s").\nends(E) --> [W], {atom_concat(_, E, W)}.', {}, "cats|cat"),
    "numbers as text": ("s(X) --> n(N), {atom_concat(n, N, X)}.\nn(2.5e-9) --> [a].\nn(2r3) --> [a].", {}, "a"),
    "a cyclic term on the way": ("s(1) --> t(X, X), u(X).\nt(Y, g(Y)) --> [].\nu(_) --> [a].", {}, "a"),
    "two lookups for one word": ("s(W) --> [W], ({p(W)} ; {q(W)}).\np(a).\nq(b).", {}, "a|b"),
    "a countdown behind a closure": ("s(1) --> ap(d(4)), [a].\nap(G) --> call(G).\nd(0) --> [].\nd(N) --> {N > 0, M is N - 1}, d(M).", {}, "a"),
    "a recursion that a cut ends": (
        "s(Rs) --> rows(Rs).\nrows([]) --> end, !.\nrows([R|Rs]) --> row(R), rows(Rs).\nrow([]) --> ([x] ; end), !.\nrow([W|Ws]) --> [W], row(Ws).\nend([], []).",
        {}, "a x b|"),
}  # fmt: skip


def write(folder, main, **others):
    for name, text in {"main": main, **others}.items():
        (folder / f"{name}.pl").write_text(text + "\n", encoding="utf-8")
    return folder / "main.pl"


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_gives_swipls_answers(name, tmp_path):
    if name == "words with an open tail" and swipl_version() >= (10,):
        pytest.skip("SWI-Prolog 10 rejects this rule itself")
    main, others, text = PROGRAMS[name]
    path, sentences = write(tmp_path, main, **others), [each.split() for each in text.split("|")]
    expected = answers_of_file(path, "s(X)", sentences)
    assert any(expected) and all(isinstance(each, Counter) for each in expected)
    grammar = pygram.load(path)
    for strategy in STRATEGIES:
        try:
            found = [terms(grammar.parse(words, "s(X)", strategy)) for words in sentences]
        except pygram.UnsupportedError as refusal:
            assert strategy in ("chart", "glr") and refusal.position.line
        else:
            assert found == expected, strategy
    assert grammar.check().strategies["bup"] == "yes"
    for memo in ([], ["--memo"]):
        assert bup_answers(run_pygram("bup", path, *memo).stdout, "s(X)", sentences) == expected


def test_a_chart_works_on_rules_as_expansion_leaves_them():
    grammar = pygram.loads(
        "term_expansion(list(X), [(l --> l, [X]), (l --> [])]).\nlist(a).\n"
        "m(A, C) :- m(A, B), l1(B, C).\nm(A, A).\nl1([a|R], R).\ns --> m."
    )
    for start in ("l", "s"):
        assert grammar.parse("a a", start, "glr").count() == 1
    assert str(grammar.parse("a", "s")[0].tree) == "(s (m (m) (l1 a)))"


def test_a_rule_that_swipl_loads_keeps_its_place_and_its_weight():
    grammar = pygram.loads(
        ":- true.\ns(X) --> [a],\n  {X is 1 / 0}.\ns(1) --> [b]. % pygram: weight(2)"
    )
    assert str(grammar.start) == "s(X)" and grammar.parse("b").best()[0].score > 0
    with pytest.raises(pygram.PrologError, match="<string>:3:"):
        grammar.parse("a")


def test_two_grammars_may_use_one_module_name_and_one_file(tmp_path):
    main = ":- use_module(lex).\ns --> [W], {G = lex:w(W), G}."
    grammars = []
    for word in "ab":
        lexicon = f":- module(lex, []).\n:- dynamic w/1.\nw({word}).\nuser:term_expansion(x, y)."
        grammars.append(pygram.load(write(tmp_path, main, lex=lexicon)))
    for _ in range(2):
        assert [[bool(g.parse(w)) for w in "ab"] for g in grammars] == [[1, 0], [0, 1]]
    del grammars[0]
    gc.collect()
    assert grammars[0].parse("b") and pygram.loads("s --> {x}.\nx.\n:- true.").parse("")


def test_a_flag_stays_with_its_grammar():
    rule = "s(X) --> {X is 1 / 2}.\n"
    grammars = [
        pygram.loads(rule + flag) for flag in (":- set_prolog_flag(prefer_rationals, true).", "")
    ]
    assert [str(g.parse("", strategy="chart")[0].term) for g in grammars] == ["s(1r2)", "s(0.5)"]


def test_a_lambda_shares_the_same_whatever_was_loaded_before():
    source = ":- use_module(library(apply)).\ns --> [N], {maplist([X]>>(X == N), [a])}."
    assert pygram.loads(source).parse("a")
    assert pygram.loads(":- true.\n" + source).parse("a")


def test_a_loaded_file_is_decoded_as_any_other(tmp_path):
    (tmp_path / "words.pl").write_bytes("w --> [철수가].".encode("utf-16"))
    assert pygram.load(write(tmp_path, ":- F = words, consult(F).\ns --> w.")).parse("철수가")


def test_a_syntax_error_stays_an_error_after_a_directive():
    with pytest.raises(pygram.GrammarError, match="<string>:3:9: syntax error: operator expected"):
        pygram.loads(":- true.\ns --> [].\ns --> a b.")


def test_auto_never_cuts_off_a_long_countdown():
    grammar = pygram.loads(
        "s --> d(50000), [a].\nd(0) --> [].\nd(N) --> {N > 0, M is N - 1}, d(M)."
    )
    assert grammar.parse("a").count() == 1


def test_without_swipl_python_does_what_it_can_prove_and_refuses_the_rest(tmp_path):
    path = write(tmp_path, ":- use_module(fish).\ns --> s, kind | [].", fish=FISH)
    assert run_pygram("parse", path, "cod cod", "--count", env=NO_PROLOG).stdout == "1\n"
    translation = run_pygram("bup", path, env=NO_PROLOG).stdout
    assert bup_answers(translation, "s", [["cod"]]) == [{"s": 1}]
    done = run_pygram("bup", write(tmp_path, "s --> [].\n:- if(fail).\n:- endif."), env=NO_PROLOG)
    assert done.returncode == 2 and "main.pl:2:1: only SWI-Prolog can say" in done.stderr


def test_a_long_lexicon_loads_as_any_other(tmp_path):
    entries = ["w{0}, sg", "'W {0}', f(a, {0})", "가{0}, [x, 'y']", "v{0},[]"]
    facts = "".join(f"e({entries[n % 4].format(n)}).\n" for n in range(300))
    path = write(
        tmp_path,
        ":- use_module(m).\ns(F) --> [W], {e(W, F)}.",
        m=f":- module(m, [e/2]).\n{facts}e(last, _).",
    )
    sentences = [["w0"], ["W 1"], ["가298"], ["v299"], ["last"], ["w1"]]
    expected = answers_of_file(path, "s(X)", sentences)
    assert [terms(pygram.load(path).parse(words, "s(X)")) for words in sentences] == expected
    assert bup_answers(run_pygram("bup", path).stdout, "s(X)", sentences) == expected


def test_a_table_ends_a_ground_call_before_a_goal_that_would_raise():
    grammar = pygram.loads("s --> t.\n:- table t//0.\nt --> [a] | {atom_length(_, _)}.")
    assert [grammar.parse("a", strategy=s).count() for s in ("auto", "topdown")] == [1, 1]
    with pytest.raises(pygram.UnsupportedError, match="<string>:3:"):
        grammar.parse("a", strategy="chart")


@pytest.mark.parametrize("declaration", ["rank(nothing)", "function(nothing)"])
def test_a_declaration_above_a_clause_that_is_expanded_away_is_still_read(declaration):
    text = f"term_expansion(gone, []).\ns --> [a].\n% pygram: {declaration}\ngone.\n"
    with pytest.raises(pygram.GrammarError, match="nothing"):
        pygram.loads(text)


def test_left_recursion_is_seen_through_a_qualifier():
    source = "s --> user:t.\nt --> t, [a].\nt --> [b]."
    assert pygram.loads(source).parse("b a a").count() == 1
    assert bup_answers(pygram.to_bup(source), "s", [["b", "a"]]) == [{"s": 1}]


def test_a_file_with_no_rule_loads_for_queries_and_named_starts(tmp_path):
    path = write(tmp_path, "pair(A, C) :- take(A, x, B), take(B, y, C).\ntake([W|R], W, R).")
    grammar = pygram.load(path)
    assert grammar.parse(["x", "y"], "pair").count() == 1
    assert run_pygram("query", path, "pair(Words, [])").stdout == "Words = [x,y]\n"
    for command in (["parse", path, "x y"], ["check", path], ["bup", path], ["generate", path]):
        done = run_pygram(*command)
        assert done.returncode == 2 and "no grammar rules" in done.stderr, command
