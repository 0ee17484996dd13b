"""Random Prolog programs with grammar rules, and a comparison of every strategy with plain swipl.

python -m tests.parsers.random_programs FIRST COUNT    compares the programs of those seeds
"""

import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pygram
from pygram.analysis.grammar import Analysis
from pygram.formats.sources import read_model
from pygram.translate.file import translate
from tests.support import STRATEGIES, answers_of_file, quietly

SENTENCES = [list(text) for text in ("", "a", "b", "aa", "ab", "ba", "aab", "bab")] + [["a", 1]]
NAMES = ["s", "t", "u", "v"]
ARGUMENTS = ["X", "X", "Y", "Z", "_", "a", "b", "f(Z)", "1"]
WORDS = ["[a]", "[a]", "[b]", "[X]", "[Y]", "[_]", "[]"]
HELPERS = r"""
p(a). p(b). p(a).  q(a, f(b)). q(b, _).
first(X) :- p(X), !.
within(X, [X|_]).  within(X, [_|T]) :- within(X, T).
ap(G) --> call(G).
ap(G, X) --> call(G, X).
opt(_) --> [].  opt(B) --> B.
test(G) --> {G}.
down(0) --> [].  down(N) --> {integer(N), N > 0, M is N - 1}, down(M).
rest(L, R) :- append(_, R, L), !.
peek(W, [W|R], [W|R]).
one(W, [W|R], R) :- p(W).
two(W, A, C) :- one(W, A, B), one(_, B, C).
end([], []).
set(V) --> {b_setval(cell, V)}.
:- dynamic seen/1.
mark(V) --> {assertz(seen(V))}.
"""
KINDS = {
    "pure": ["{X = Y}", "{X = a}", "{p(X)}", "{q(X, Y)}", "{Y = f(Z)}", "{member(Y, [a, b])}",
             "{X =.. [g, Y]}", "{p(X) ; q(X, Y)}", "[Y], ({p(Y)} ; {q(_, f(Y))})"],
    "reading": ["{var(X)}", "{nonvar(Y)}", r"{X \== Y}", r"{X \= a}", "{first(X)}", "{atom(Y)}",
                "{within(X, [a, b])}", "{findall(W, q(W, X), Y)}", "{copy_term(X, Y)}",
                "{forall(p(W), W @=< X)}", "{memberchk(X, [a, b])}", "{setof(W, q(W, X), Y)}"],
    "raising": ["[Y], {Y > 0}", "[Y], {X is Y + 1}", "[Y], {atom_concat(Y, s, X)}", "down(X)", "down(3)",
                '[Y], {atom_concat(X, "b", Y)}', "[Y], {atom_length(Y, X)}", "{between(1, 2, X)}",
                "{integer(X), between(1, inf, X)}", "{Y = 0.1e-6, atom_concat(x, Y, X)}", "{length(X, 1)}",
                "[Y], {upcase_atom(Y, X)}", "{catch(X > 0, error(_, _), true)}"],
    "control": ["!", "!", r"\+ [a]", r"\+ NEXT", "([a] -> NEXT ; [])", "(NEXT -> [] ; [b])", "([b], ! ; [])",
                "(NEXT *-> [] ; [a])", "{p(X), !}", "([a] -> [] ; ([b] | NEXT))"],
    "closures": ["ap(NEXT)", "ap(NAME, X)", "call(NAME, Y)", "opt(NEXT)", "opt(([a], NEXT))", "test(p(X))",
                 "phrase(NEXT)", "{phrase(NEXT, [a])}", "{G = NEXT}, G", "sequence(NAME, [X])",
                 "optional(NEXT, [])", "ap(down(2))", "{maplist(p, [X, Y])}", "{maplist([E]>>p(E), [X])}"],
    "constraints": ["{dif(X, Y)}", "{dif(X, a)}", "{freeze(X, atom(X))}", "{freeze(X, p(Y))}",
                    r"{when(ground(X-Y), X \== Y)}", "{N #> 0, N #< 3, X = n(N)}", "{X = n(1)}",
                    "{all_different([N, M]), X = n(N), Y = n(M)}", "{foreach(member(W, [a]), dif(X, W))}"],
    "state": ["set(X)", "ap(set(a))", "ap(set, b)", "{b_getval(cell, Y)}", "mark(a)", "ap(mark, b)",
              "{seen(Y)}", "{setup_call_cleanup(true, assertz(seen(c)), true)}", "{flag(count, Y, Y + 1)}"],
    "plain": ["rest", "peek(X)", "one(X)", "two(Y)", "end", "select(X)"],
    "cyclic": ["{X = f(X)}, {nonvar(X)}", "{W = f(W)}", "{Y = f(X), X = Y}"],
}  # fmt: skip


class Program:
    """`files` maps names to texts. The grammar is main.pl, and its start is `start`."""

    def __init__(self, chance):
        self._chance = chance
        kinds = chance.sample(sorted(KINDS), chance.choice([1, 1, 2, 2, 3]))
        self._extras = [item for kind in kinds for item in KINDS[kind]]
        self._names = NAMES[: chance.randint(2, 4)]
        self.start = chance.choice(["top(T)", "top(T)", "top(a)"])
        reset = "{b_setval(cell, a), retractall(seen(_)), flag(count, _, 0)}, " * ("state" in kinds)
        libraries = ":- use_module(library(clpfd)).\n" * ("constraints" in kinds)
        libraries += ":- use_module(library(dcg/high_order)).\n" * ("closures" in kinds)
        self._may_table = not {"constraints", "state", "cyclic"} & set(kinds)
        rules = {name: self._rules(name) for name in self._names}
        self.files = {}
        top = f"top(X) --> {reset}s(X).\n"
        layout = chance.choice(["one", "one", "one", "expanded", "modules", "modules", "consult"])
        self.files["main"] = getattr(self, f"_{layout}")(libraries, top, rules)

    def _call(self, name, may_recurse):
        later = self._names[self._names.index(name) + 1 :]
        is_free = self._chance.random() < (0.4 if may_recurse else 0.03)
        return self._chance.choice(self._names if is_free else later or ["one"])

    def _item(self, name, may_recurse, depth=0):
        chance, callee = self._chance, self._call(name, may_recurse)
        call = f"{callee}({chance.choice(ARGUMENTS)})"
        if depth < 1 and chance.random() < 0.1:
            return f"({self._item(name, False, 1)} ; {self._item(name, False, 1)})"
        extra = chance.choice(self._extras).replace("NEXT", call).replace("NAME", callee)
        return chance.choice([chance.choice(WORDS), call, call, extra, extra])

    def _rules(self, name):
        chance, lines = self._chance, []
        for _ in range(chance.randint(1, 3)):
            items = []
            for _ in range(chance.randint(0, 3)):
                items.append(self._item(name, any(i in WORDS[:-1] for i in items)))
            pushback = chance.choice([", [a]", ", [X]"]) if chance.random() < 0.02 else ""
            head = f"{name}({chance.choice(ARGUMENTS)})"
            lines.append(f"{head}{pushback} --> {', '.join(items) or '[]'}.\n")
        if chance.random() < 0.1:
            lines.append(chance.choice([f"{name}(c, [b|R], R).\n", f"{name}(d, [a|R], R) :- !.\n"]))
        if self._may_table and chance.random() < 0.08:
            lines.insert(0, f":- table {chance.choice([f'{name}//1', f'{name}(max, _, _)'])}.\n")
        return "".join(lines)

    def _one(self, libraries, top, rules):
        return libraries + top + "".join(rules.values()) + HELPERS

    def _expanded(self, libraries, top, rules):
        hooks = (
            ":- op(1200, xfx, ~~>).\nterm_expansion((H ~~> B), (H --> B)).\n"
            "term_expansion(twice(R), [R, R]).\ngoal_expansion(p(X), member(X, [b, a])).\n"
        )
        last = self._names[-1]
        body = "".join(
            own.replace("-->", self._chance.choice(["-->", "~~>"])) for own in rules.values()
        )
        body += f":- if({self._chance.choice(['true', 'fail'])}).\ntwice(({last}(e) --> [b])).\n"
        body += f":- else.\n{last}(g) --> [a].\n:- endif.\n"
        return libraries + hooks + top + body + HELPERS

    def _consult(self, libraries, top, rules):
        last = self._names[-1]
        self.files["first"] = f"{last}(old) --> [a].\n"
        self.files["second"] = rules.pop(last).replace(":- table", "% :- table")
        loads = self._chance.choice([":- [first, second].", ":- [second].", ":- include(second)."])
        return f"{libraries}{top}{''.join(rules.values())}{HELPERS}{loads}\n"

    def _modules(self, libraries, top, rules):
        chance, last = self._chance, self._names[-1]
        own = HELPERS.replace("p(a). p(b). p(a).", "p(b). p(1).")
        exported = chance.choice([last, "other"])
        text = rules.pop(last)
        if exported != last:
            text += f"other(X) --> {last}(X).\n"
        self.files["lex"] = f":- module(lex, [{exported}//1]).\n{libraries}{text}{own}"
        imports = (
            chance.choice(["", f", [{last}//1]"]) if exported == last else f", [other//1 as {last}]"
        )
        header = chance.choice(
            ["", f":- module(main, [top//1{''.join(f', {n}//1' for n in rules)}]).\n"]
        )
        more = chance.choice(
            ["", "test(lex:p(X))", "ap(lex:one, X)", "lex:one(X)", "{M = lex, M:p(X)}"]
        )
        top = top.replace("retractall(seen(_))", "retractall(seen(_)), retractall(lex:seen(_))")
        top += f"top(X) --> [a], {more}.\n" * bool(more)
        return f"{header}{libraries}:- use_module(lex{imports}).\n{top}{''.join(rules.values())}{HELPERS}"


IN_ORDER = [strategy for strategy in STRATEGIES if strategy != "bup"]


def _all(grammar, words, start, strategy):
    forest = grammar.parse(words, start, strategy, timeout=30)
    return [grammar.write(parse.term) for parse in forest[:1000]], forest.count()


def _first(grammar, words, start, strategy):
    try:
        return [grammar.write(grammar.first(words, start, strategy, timeout=30).term)], 1
    except pygram.NoParseError:
        return [], 0


def _agrees(found, expected, *, in_order):
    if not isinstance(found, tuple) or found[1] != len(expected):
        return False
    return found[0] == expected if in_order else Counter(found[0]) == Counter(expected)


def _ours(ask, grammar, words, start, strategy):
    """The terms and their number; None for a proper refusal; or else the text of an error."""
    try:
        return ask(grammar, words, start, strategy)
    except pygram.UnsupportedError as error:
        is_named = strategy != "auto" and error.position is not None
        return None if is_named else str(error)
    except pygram.PygramError as error:
        return str(error)


def _faults_of_strategies(grammar, start, cases, has_tables, tally):
    for words, expected in cases:
        tally.update(sentences=1, with_parses=bool(expected), ambiguous=len(expected) > 1)
        for strategy in STRATEGIES:
            found = _ours(_all, grammar, words, start, strategy)
            tally["refused" if found is None else "answered"] += 1
            in_order = strategy != "bup" and not has_tables
            if found is not None and not _agrees(found, expected, in_order=in_order):
                yield strategy, words, expected, found


def _faults_of_first_parses(grammar, start, firsts, tally):
    for words, expected in zip(SENTENCES, firsts, strict=True):
        for strategy in IN_ORDER if isinstance(expected, list) else ():
            found = _ours(_first, grammar, words, start, strategy)
            tally["first parses"] += found is not None
            if found is not None and not _agrees(found, expected, in_order=True):
                yield f"first, {strategy}", words, expected, found


def _faults_of_bup_files(main, start, cases, tally):
    for memo in (False, True):
        try:
            text = translate(Analysis(read_model(main)), memo=memo)
        except pygram.UnsupportedError:
            tally["files refused"] += 1
            continue
        if "Leave the arguments of the query" in text and start != "top(T)":
            continue
        tally["files"] += 1
        main.with_name("bup.pl").write_text(text, encoding="utf-8")
        found = answers_of_file(main.with_name("bup.pl"), start, [w for w, _ in cases], bup=True)
        pairs = zip(cases, found, strict=True)
        yield from ((f"file, memo={memo}", w, a, f) for (w, a), f in pairs if Counter(a) != f)


def compare(program):
    """Each way in which pygram differs from swipl, and a tally of what was compared."""
    tally = Counter(programs=1)
    with tempfile.TemporaryDirectory() as folder:
        for name, text in program.files.items():
            Path(folder, f"{name}.pl").write_text(text, encoding="utf-8")
        main, start = Path(folder, "main.pl"), program.start
        try:
            oracle = answers_of_file(main, start, SENTENCES, collect=list)
            firsts = answers_of_file(main, start, SENTENCES, collect=list, once=True)
        except subprocess.TimeoutExpired:  # A constraint that grows takes no steps to count.
            return [], Counter(skipped=1)
        cases = [(w, a) for w, a in zip(SENTENCES, oracle, strict=True) if isinstance(a, list)]
        cases = [(words, answers) for words, answers in cases if len(answers) < 1000]
        grammar = quietly(pygram.load, main)
        # The order in which a table gives its answers is not defined.
        has_tables = any(":- table" in text for text in program.files.values())
        faults = list(_faults_of_strategies(grammar, start, cases, has_tables, tally))
        if not has_tables:
            faults += _faults_of_first_parses(grammar, start, firsts, tally)
        if cases:
            faults += _faults_of_bup_files(main, start, cases, tally)
    return faults, tally


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    total = Counter()
    for seed in range(first, first + count):
        try:
            faults, tally = compare(Program(random.Random(seed)))
        except Exception as error:
            faults, tally = [repr(error)[:600]], Counter(programs=1)
        total += tally + Counter(disagreeing=bool(faults))
        if faults:
            print(f"seed {seed}:", faults[0], flush=True)
    print(dict(total))
    sys.exit(bool(total["disagreeing"]))
