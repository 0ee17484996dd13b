"""Says why a sentence has no parse."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches

from pygram.errors import PrologError
from pygram.forest.reports import Explanation, Reason, quoted, some
from pygram.grammar.productions import Call, Goal, Word
from pygram.parsers import atn
from pygram.parsers.task import Task
from pygram.terms import Atom, Compound, Term, Var, arguments, make, unifiable, write_term
from pygram.tokenizers.words import Vocabulary
from pygram.workbench.earley import Earley, Fault, State, TooMuchWorkError

_LENIENCIES = ((1, False), (1, True), (2, False), (3, True))
"""How many faults to overlook, and whether goals too: the simplest account is tried first."""
_UNKNOWN_LOOKED_UP = 10
_FEW_WORDS = 50
"""Where more words could come, a nonterminal with no rule is hardly the cause."""


def why_not(task: Task, vocabulary: Vocabulary, unknown: list[str], summary: str) -> Explanation:
    path = next(task.lattice.paths(), [])
    found = Explanation(summary, [edge.text for edge in path])
    for word in unknown[:_UNKNOWN_LOOKED_UP]:
        found.unknown[word] = get_close_matches(word.lower(), vocabulary.words, 3, 0.65)
    starts = [edge.start for edge in path]
    position: int | None
    if task.grammar.network:
        position = _in_network(task, found)
    else:
        position = _in_rules(task, found, starts, vocabulary)
    if position is not None:
        found.furthest = sum(edge.end <= position for edge in path)
        if not found.unknown:
            stuck = found.words[found.furthest : found.furthest + 1]
            found.summary += (
                f": stuck at {quoted(stuck)}" if stuck else ": the sentence ends too soon"
            )
    if hasattr(task.lattice, "wrong_forms"):
        found.reasons[:0] = [Reason(None, note) for note in task.lattice.wrong_forms()]
    return found


def _in_rules(
    task: Task, found: Explanation, starts: list[int], vocabulary: Vocabulary
) -> int | None:
    position, fits = None, False
    for mode in ("categories", "predictive"):  # The second is more exact, if it can be afforded.
        with suppress(TooMuchWorkError, PrologError):
            chart = Earley(task, mode)
            fits = bool(chart.parses) if mode == "categories" else fits
            position = None if chart.parses else chart.furthest
            if position is not None:
                _note_expected(chart, found, vocabulary, is_exact=mode == "predictive")
        if task.plan.is_context_free:
            break
    if fits:
        found.reasons = _reasons(task, found.words, starts)
        if position is None or position == task.lattice.length:
            found.summary += ": the categories fit, but not their conditions"
            found.expected, found.categories = [], []
            return None
    return position


def _note_expected(
    chart: Earley, found: Explanation, vocabulary: Vocabulary, is_exact: bool
) -> None:
    states = chart.wanting_words()
    words = {word for state in states for word in _words_for(chart, state, vocabulary, is_exact)}
    lexical = {
        s.production.head.name
        for s in states
        if s.wanted.start == chart.furthest
        and len([item for item in s.production.items if not isinstance(item, Goal)]) == 1
    }
    found.expected, found.categories = sorted(words), sorted(lexical - words)
    found.reasons = _missing_rule(chart) if len(words) < _FEW_WORDS else []
    if chart.ends_at(chart.furthest):
        found.categories.append("the end of the sentence")


def _missing_rule(chart: Earley) -> list[Reason]:
    missing = chart.rules.plan.analysis.undefined()
    wanted = (s.next.symbol for s in chart.columns[chart.furthest] if isinstance(s.next, Call))
    errors = [missing[symbol] for symbol in wanted if symbol in missing]
    return [Reason(error.position, f"{error.cause}; {error.hint}") for error in errors[:1]]


def _words_for(
    chart: Earley, state: State, vocabulary: Vocabulary, is_exact: bool
) -> Iterator[str]:
    item = state.next
    assert item is not None
    term = state.value(item.term)
    if isinstance(item, Word) and item.among is not None and isinstance(term, Var):
        goal = state.value(state.production.items[state.dot + 1].term)
        solutions = chart.solve(goal) if is_exact else None
        place = arguments(goal).index(term)
        yield from (
            item.among if solutions is None else (_plain(arguments(s)[place]) for s in solutions)
        )
    elif isinstance(term, Var):
        following = state.production.items[state.dot + 1 : state.dot + 2]
        tests = [_text(goal.term) for goal in following if isinstance(goal, Goal)]
        yield f"any {_text(item.term)} with {tests[0]}" if tests else "any word"
    else:
        yield (
            chr(term)
            if vocabulary.takes_codes and type(term) is int and 0 < term < 0xD800
            else _plain(term)
        )


def _plain(term: Term) -> str:
    return term.name if isinstance(term, Atom) else _text(term)


def _text(term: Term) -> str:
    return write_term(term, name_of=lambda var: var.name if var.name[:1] != "_" else "_")


def _reasons(task: Task, words: list[str], starts: list[int]) -> list[Reason]:
    for faults, goals in _LENIENCIES:
        with suppress(TooMuchWorkError, PrologError):
            chart = Earley(task, "bottom-up", faults, goals)
            if chart.parses:
                fewest = min(chart.parses, key=len)
                return [
                    _describe(
                        task,
                        chart,
                        fault,
                        [
                            w
                            for w, n in zip(words, starts, strict=True)
                            if fault.start <= n < fault.end
                        ],
                    )
                    for fault in fewest
                ] or _procedural(task)
    return _procedural(task)


def _procedural(task: Task) -> list[Reason]:
    constructs = task.analysis.procedural
    used = [constructs[symbol] for symbol in task.plan.symbols if symbol in constructs]
    return [Reason(c.position, f"{c.name} here may be what rules it out") for c in used[:3]]


def _differences(wanted: Term, found: Term) -> Iterator[tuple[Term, Term]]:
    """The innermost parts that clash."""
    if not unifiable(wanted, found):
        alike = (
            isinstance(wanted, Compound)
            and isinstance(found, Compound)
            and ((wanted.name, len(wanted.args)) == (found.name, len(found.args)))
        )
        pairs = zip(arguments(wanted), arguments(found), strict=True) if alike else ()
        yield from [inner for pair in pairs for inner in _differences(*pair)] or [(wanted, found)]


def _describe(task: Task, chart: Earley, fault: Fault, words: list[str]) -> Reason:
    is_start = fault.production is chart.top
    position = None if is_start else fault.production.position_of(fault.item)
    rule = "the start term" if is_start else f"the rule for {fault.production.rule.head.name}"
    over = quoted(words) if words else "no words"
    if fault.found is None:
        text = f"in {rule}, over {over}, the goal {_text(fault.wanted)} fails"
        near = _near_facts(task, chart, fault.wanted)
        return Reason(position, text + f"; the facts have {some(near, 3)}" * bool(near))
    assert isinstance(fault.found, Compound)
    features = task.grammar.argument_names.get(fault.found.name)
    clashes = []
    triples = zip(*map(arguments, (fault.item.term, fault.wanted, fault.found)), strict=True)
    for place, (written, wanted, found) in enumerate(triples):
        own = written.name if isinstance(written, Var) else f"argument {place + 1}"
        name = features[place] if features and place < len(features) else own
        clashes += [
            f"{name} is {_text(a)} against {_text(b)}" for a, b in _differences(wanted, found)
        ]
    detail = f": {'; '.join(clashes[:3])}" if clashes else ""
    if features:
        return Reason(position, f"{rule} cannot take {over} as its {fault.found.name}{detail}")
    return Reason(
        position, f"{rule} needs {_text(fault.wanted)}, but {over} is {_text(fault.found)}{detail}"
    )


def _near_facts(task: Task, chart: Earley, goal: Term) -> list[str]:
    """The facts that differ from a failed lookup in one argument, other than the first."""
    if not (isinstance(goal, Compound) and task.analysis.program.is_lookup(goal)):
        return []
    args = goal.args
    relaxed = (make(goal.name, *args[:n], Var(), *args[n + 1 :]) for n in range(1, len(args)))
    return [_text(fact) for other in relaxed for fact in chart.solve(other) or ()]


def _in_network(task: Task, found: Explanation) -> int:
    analysis = task.analysis
    assert analysis.model.network is not None
    position, registers = atn.furthest_states(task)
    entries = analysis.program.word_entries()
    here = [edge.token for edge in task.lattice.edges if edge.start == position]
    words, categories = set(), set()
    for arc in analysis.model.network.arcs:
        if arc.state in registers and arc.kind == "wrd":
            words |= set(map(_plain, arc.words))
        elif arc.state in registers and arc.kind == "cat":
            fitting = [entry for entry in entries if _plain(entry[1]) == _plain(arc.label)]
            categories.add(_plain(arc.label))
            for entry in (entry for entry in fitting if entry[0] in here):
                text = f"{_text(make('word', *entry))} fits this arc, but its test fails in state "
                found.reasons.append(Reason(arc.position, text + registers[arc.state]))
    found.expected, found.categories = sorted(words), sorted(categories)
    return position
