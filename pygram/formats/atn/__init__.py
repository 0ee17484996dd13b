"""The Prolog notation for transition networks: `state(Name, Arcs)` facts and a `word/3` lexicon."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby

from pygram.errors import GrammarError
from pygram.formats.atn.arcs import ArcReader
from pygram.grammar.model import GrammarModel
from pygram.grammar.network import Arc, Network
from pygram.terms import Atom, Term, Var, arguments, is_functor, list_items, make, write_term
from pygram.terms.layout import comment_lines, format_clause, with_encoding
from pygram.terms.reader import Clause


def _check_entry(clause: Clause) -> None:
    if is_functor(clause.term, "word", 3) and list_items(clause.term.args[2]) is None:
        hint = "write word(cats, noun, [number=plural])"
        raise GrammarError("a word's features are a list", clause.position, hint)


def take_network(model: GrammarModel, lisp_tests: Mapping[int, str] | None = None) -> None:
    """If the program has `state/2` facts, move them into `model.network`.

    For Woods' notation, `lisp_tests` has the text of each arc's test, by the arc's offset.
    """
    facts = [clause for clause in model.program if is_functor(clause.term, "state", 2)]
    if not facts:
        return
    model.program = [clause for clause in model.program if not is_functor(clause.term, "state", 2)]
    written: dict[str, tuple[Clause, list[Term]]] = {}
    for fact in facts:
        name, listed = arguments(fact.term)
        arcs = list_items(listed)
        if not isinstance(name, Atom) or arcs is None:
            raise GrammarError("a state is written state(Name, [Arc, ...])", fact.position)
        if name.name in written:
            hint = f"move these arcs to line {written[name.name][0].position.line}"
            raise GrammarError(f"the state {name} is defined twice", fact.position, hint)
        written[name.name] = fact, arcs
    names, missing = tuple(written), dict[str, GrammarError]()

    def read(arc: Term, state: str, fact: Clause) -> Arc:
        reader = ArcReader(fact.position.of(arc), lisp_tests is not None, names, missing)
        return reader.arc(arc, state, (lisp_tests or {}).get(getattr(arc, "offset", -1)))

    states = {s: [read(arc, s, fact) for arc in arcs] for s, (fact, arcs) in written.items()}
    comments = {state: fact.comments for state, (fact, _) in written.items()}
    model.network = Network(states | {state: [] for state in missing}, comments, missing)
    model.start = model.start or make(names[0], Var("Result"))
    for clause in model.program:
        _check_entry(clause)


def _group_of(clause: Clause) -> object:
    return clause.term.args[1] if is_functor(clause.term, "word", 3) else None


def dumps(model: GrammarModel) -> str:
    """The Prolog notation of a network whose arcs have no variables, as Woods' have none."""
    assert model.network is not None
    paragraphs = ["\n".join(comment_lines(model.opening_comments))]
    for state, arcs in model.network.states.items():
        rows = ",\n".join(
            f"    {write_term(arc.written, spaced=True, priority=999)}" for arc in arcs
        )
        comments = comment_lines(model.network.comments[state])
        paragraphs.append("\n".join([*comments, f"state({Atom(state)}, [", rows, "])."]))
    for _, entries in groupby(model.program, _group_of):
        paragraphs.append(
            "\n".join(format_clause(c.term, model.operators, c.comments) for c in entries)
        )
    return with_encoding("\n\n".join(filter(None, paragraphs)) + "\n")
