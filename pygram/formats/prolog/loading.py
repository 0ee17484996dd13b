"""Has SWI-Prolog load a program, and reads back what it came to.

Its clauses have lost their comments, their variables' names and their columns. So the files are
read here too, and a clause that came through unchanged is taken as it was written.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

from pygram.engine.program import Program
from pygram.errors import GrammarError, Position, Source
from pygram.formats.prolog.difference_lists import as_rule, normal_form
from pygram.formats.prolog.listing import Listing
from pygram.formats.prolog.reading import check_depth
from pygram.grammar.calls import clause_body, clause_head
from pygram.grammar.declared_features import LIBRARY, DeclaredFeatures
from pygram.grammar.model import PrologText
from pygram.grammar.modules import Library, unqualified
from pygram.limits import deepest
from pygram.terms import Atom, Term, arguments, is_functor, make, split_list, subterms
from pygram.terms.directives import directive_goals, obey
from pygram.terms.reader import Clause, Comment, Reader

_CLAUSE_END = re.compile(r"\.(?:\s|\Z)")


def load(text: PrologText) -> Listing:
    """Load a program in SWI-Prolog, and list it. `text` keeps the loaded program."""
    main = text.sources[text.path]
    program = Program(main.name, text.sources, text.encoding)
    try:
        program.call("pygram_loader:will_be_listed", program.id)
        program.load(text.path, main, text.added)
    except GrammarError as error:
        raise _clearest_error(error, program) from None
    text.loaded, text.sources = program, program.sources
    return _ListingBuilder(program, Listing(text)).listing


def _entries(program: Program) -> dict[str, list[Any]]:
    """The arguments of each entry that prolog/listing.pl gives, by the entry's name."""
    by_kind: dict[str, list[Any]] = defaultdict(list)
    found: Any = split_list(program.call("pygram_listing:program_listing", program.id))[0]
    for entry in found:
        by_kind[entry.name].append(entry.args)
    return by_kind


def _reader_with_operators(source: Source, directives: list[Any]) -> Reader:
    """A reader that knows every operator that the program declared."""
    reader = Reader(source)
    for _, goal in directives:
        if is_functor(goal, "op", 3) and goal.args[0]:
            obey(goal, Clause(goal, source.at(0)), reader)
    return reader


def _written_clauses(reader: Reader) -> Iterator[Clause | GrammarError]:
    """Each clause, or else why Python cannot read it."""
    while True:
        try:
            if (clause := reader.read()) is None:
                return
            yield clause
            for goal in directive_goals(clause):
                with suppress(GrammarError):
                    obey(goal, clause, reader)
        except GrammarError as error:
            yield error
            offset = max(reader.offset - 1, error.position.offset if error.position else 0)
            if not (end := _CLAUSE_END.search(reader.source.text, offset)):
                return
            reader.resume_at(end.end())


def _declared_features(entries: dict[str, list[Any]]) -> DeclaredFeatures:
    declared = DeclaredFeatures()
    for tag, features in entries["features"]:
        declared.declare(tag, features)
    return declared


def _clearest_error(error: GrammarError, program: Program) -> GrammarError:
    """Our reader's error for the same place, if it has one, or else SWI-Prolog's `error`.

    Our reader says more about a syntax error or a wrong feature.
    """
    if error.position is None:
        return error
    entries, line = _entries(program), error.position.line
    written = _written_clauses(_reader_with_operators(error.position.source, entries["directive"]))
    if "yntax error" in error.cause:
        ours = (each for each in written if isinstance(each, GrammarError))
        return min(
            ours, key=lambda e: abs(e.position.line - line) if e.position else 0, default=error
        )
    declared = _declared_features(entries)
    for clause in written if declared else ():
        if isinstance(clause, Clause) and clause.position.line == line:
            try:
                declared.encoded(clause.term, clause.position)
            except GrammarError as ours_instead:
                return ours_instead
    return error


class _ListingBuilder:
    """Fills `listing` from what SWI-Prolog lists of a loaded program."""

    def __init__(self, program: Program, listing: Listing) -> None:
        self.listing = listing
        self._program = program
        self._nowhere = listing.text.sources[listing.text.path].at(0)
        self._on_line: dict[tuple[str, int], list[Clause]] = {}
        entries, modules = _entries(program), listing.modules
        modules.main = entries["main"][0][0].name
        modules.names.update(entry[0].name for entry in entries["predicate"] + entries["main"])
        for module, name, arity, home in entries["import"]:
            own = home.args[0].name
            if (home.name, own) == ("library", "features"):
                continue  # The library has done its work, and a translation must not need it.
            modules.imports[module.name, name.name, arity] = (
                Library(own) if home.name == "library" else own
            )
        listing.declared_features = _declared_features(entries)
        self._add_directives(entries["directive"])
        comments = self._read_sources(entries["directive"])
        self._add_predicates(entries["predicate"])
        self._restore_globals(entries["state"])
        self._keep_declarations(comments)

    def _add_directives(self, directives: list[Any]) -> None:
        listing, main = self.listing, Reader(self._nowhere.source)
        for module, goal in dict.fromkeys(directives):
            if goal.name == "use_module" and goal.args[0] == LIBRARY:
                continue
            clause = Clause(make(":-", goal), self._nowhere, module=module.name)
            if is_functor(goal, "op", 3):
                if module.name != listing.modules.main:
                    continue
                obey(goal, clause, main)
            listing.clauses.append(clause)
        listing.operators = deepcopy(main.operators)

    def _read_sources(self, directives: list[Any]) -> list[Comment]:
        """Index the written clauses by line, and give the comments that no clause has."""
        loose: list[Comment] = []
        for path, source in self._program.sources.items():
            reader = _reader_with_operators(source, directives)
            for clause in (each for each in _written_clauses(reader) if isinstance(each, Clause)):
                if directive_goals(clause):
                    loose += clause.comments
                else:
                    with suppress(GrammarError):  # Conditional compilation may have skipped it.
                        clause.term = self.listing.declared_features.encoded(clause.term)
                    self._on_line.setdefault((path, clause.position.line), []).append(clause)
            loose += reader.comments
            if source is self._nowhere.source:
                self.listing.quotes_mean_characters = reader.flags["double_quotes"] == "chars"
        return loose

    def _add_predicates(self, predicates: list[Any]) -> None:
        """Add the clauses of every predicate, with the predicates in the order of the files."""
        listing, most = self.listing, deepest()
        files = {source: number for number, source in enumerate(self._program.sources.values())}
        definitions: list[list[Clause]] = []
        for module, name, arity, is_nonterminal, listed in predicates:
            predicate = (module.name, name.name, arity)
            listing.modules.defined.add(predicate)
            if is_rule := is_nonterminal == Atom("true"):
                listing.nonterminals.add(predicate)
            clauses = [
                self._as_written(is_rule, *arguments(each)) for each in split_list(listed)[0]
            ]
            for clause in clauses:
                clause.module = module.name
                check_depth(clause, most)
            if clauses:
                definitions.append(clauses)
        definitions.sort(key=lambda own: (files[own[0].position.source], own[0].position.offset))
        listing.clauses += [clause for own in definitions for clause in own]

    def _as_written(self, is_rule: bool, path: Any, line: Any, term: Any) -> Clause:
        """The written clause that a listed one came from unchanged, or else the listed one."""
        if is_rule:
            term = as_rule(term, allows_pushback=True) or term
        candidates = self._on_line.get((self._program.path_of(path), line), [])
        wanted = candidates and normal_form(term)
        for number, written in enumerate(candidates):
            if normal_form(written.term) == wanted:
                return candidates.pop(number)
        alike = [
            each for each in candidates if _head_name(each.term) == _head_name(term)
        ] or candidates
        position: Position = self._program.position(path, line) or self._nowhere
        if alike:
            return Clause(term, alike[0].position, list(alike[0].comments))
        return Clause(term, position)

    def _restore_globals(self, states: list[Any]) -> None:
        """The global values that the program names become directives that set them."""
        clauses = self.listing.clauses
        wanted = {key for key, _ in states if not key.name.startswith(("pygram", "bup_"))}
        bodies = (clause_body(clause.term) for clause in clauses) if wanted else ()
        parts = (part for body in bodies if body is not None for part in subterms(body))
        named = {part for part in parts if isinstance(part, Atom) and part in wanted}
        main = self.listing.modules.main
        clauses += [
            Clause(make(":-", goal), self._nowhere, module=main)
            for key, goal in states
            if key in named
        ]

    def _keep_declarations(self, loose: list[Comment]) -> None:
        """Keep the grammar's declarations that stand above clauses that were expanded away."""
        unused = (clause for clauses in self._on_line.values() for clause in clauses)
        loose += [
            comment
            for clause in unused
            for comment in clause.comments
            if re.match(
                r"%+\s*pygram:\s*(?:start|tokenizer|ignore|token|inline|function|rank)\(",
                comment.text,
            )
        ]
        self.listing.loose_comments = [
            comment
            for comment in loose
            if not re.match(r"%+\s*pygram:\s*(weight|class)", comment.text)
        ]


def _head_name(clause: Term) -> str:
    head = clause_head(clause)
    return "" if head is None else getattr(unqualified(head, "")[0], "name", "")
