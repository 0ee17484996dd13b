"""Reads a program in Python alone, as long as it can prove what SWI-Prolog would make of it.

That holds for clauses, declarations, and files that load each other whole with no clash of names.
At anything else it gives up, and SWI-Prolog does the loading.
"""

from __future__ import annotations

import os
from copy import deepcopy
from typing import NoReturn

from pygram.errors import GrammarError, Position, Source
from pygram.formats.prolog.listing import Listing
from pygram.grammar.calls import CONNECTIVES, clause_parts, declared_predicates, is_control
from pygram.grammar.declared_features import LIBRARY
from pygram.grammar.model import PrologText
from pygram.grammar.modules import LIBRARIES, Library, Predicate
from pygram.limits import DEPTH, deepest
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    Operators,
    Term,
    arguments,
    indicator,
    is_functor,
    list_items,
    make,
    subterms,
)
from pygram.terms.directives import (
    directive_goals,
    obey,
    one_or_many,
    operator_declarations,
    path_text,
)
from pygram.terms.reader import Clause, Reader
from pygram.terms.swi import is_iso, library_predicates
from pygram.text.files import read_source

_HOOKS = frozenset({"term_expansion", "goal_expansion", "file_search_path", ":", "end_of_file"})
_DECLARATIONS = ("dynamic", "discontiguous", "table", "meta_predicate")
_LONG_RUN_OF_FACTS = 100
_LOADING = ("use_module", "ensure_loaded", "consult", "include")


class NeedsPrologError(GrammarError):
    """Only SWI-Prolog can say what this part of a program does."""


def _give_up(what: str, position: Position) -> NoReturn:
    raise NeedsPrologError(f"only SWI-Prolog can say what {what} does", position)


def _give_up_at_redefinition(predicate: Predicate, position: Position) -> NoReturn:
    _, name, arity = predicate
    _give_up(f"a second definition of {name}/{arity}", position)


class _File:
    """A file that is being loaded. It has `exports` if it is a module.

    It `is_begun` once it has a clause, after which it is too late for a module header.
    """

    def __init__(self, path: str, module: str, reader: Reader) -> None:
        self.path, self.module, self.reader = path, module, reader
        self.exports: Term | None = None
        self.is_begun = False


class PlainReading:
    """Does what SWI-Prolog's loader would, to fill `listing`, or raises NeedsPrologError.

    Each predicate has one owner, a file that defines it or an import. Prolog's rules for
    redefinition are not copied here: a second owner is a reason to give up.
    """

    def __init__(self, text: PrologText) -> None:
        self.listing = listing = Listing(text)
        self._deepest = deepest()
        self._open: list[str] = []
        self._seen: set[str] = set()
        self._loaded: dict[str, _File] = {}
        self._owners: dict[Predicate, str] = {}
        self._named_imports: set[Predicate] = set()
        self._user_operators = Operators()
        self._modules_with_features: set[str] = set()
        main = self._load(text.path, "user")
        for path in (path for path in text.added if path not in self._seen):
            self._read(main, self._reader(path, main))
        for predicate in () if main.exports is None else _predicates_in(main.exports):
            listing.modules.imports["user", *predicate] = main.module
        listing.modules.main, listing.operators = main.module, main.reader.operators
        listing.quotes_mean_characters = main.reader.flags["double_quotes"] == "chars"

    def _reader(self, path: str, parent: _File) -> Reader:
        """A reader for a file that `parent` includes, and whose operators and flags it shares."""
        reader = Reader(self.listing.text.sources[path], parent.reader.operators)
        reader.flags = parent.reader.flags
        return reader

    def _load(self, path: str, module: str, operators: Operators | None = None) -> _File:
        reader = Reader(self.listing.text.sources[path], operators or self._user_operators)
        self._loaded[path] = file = _File(path, module, reader)
        self._open.append(path)
        self._read(file, reader)
        self._open.pop()
        return file

    def _read(self, file: _File, reader: Reader) -> None:
        reader.on_dict = self._structure_for
        for clause in reader:
            check_depth(clause, self._deepest)
            if reader.has_dict_call:
                _give_up("Dict.key", clause.position)
            if goals := directive_goals(clause):
                self.listing.loose_comments += clause.comments
                for goal in goals:
                    self._run_directive(goal, clause, file, reader)
            else:
                self._define(clause, file)
            file.is_begun = file.is_begun or not (goals and is_functor(goals[0], "encoding", 1))
            self._read_facts(file, reader)
        self.listing.loose_comments += reader.comments

    def _structure_for(self, written: Compound, position: Position) -> Term:
        """The feature structure for a dict, if the grammar uses library(features)."""
        tag, declared = written.args[0], self.listing.declared_features
        if not (self._modules_with_features and isinstance(tag, Atom)):
            return written
        if tag.name not in declared.structures:  # The library judges whether it is a slip.
            _give_up("a dict whose tag is no declared structure", position)
        return declared.structure(tag.name, written.args[1:], position)

    def _declare_features(self, goal: Compound, file: _File, position: Position) -> None:
        if not self._modules_with_features and list_items(goal.args[1]):
            hint = "write :- use_module(library(features)). above it"
            raise GrammarError("this declaration needs library(features)", position, hint)
        is_imported = file.module in self._modules_with_features
        if not (is_imported and self.listing.declared_features.declare(*goal.args)):
            _give_up("this declaration", position)

    def _has_own_features(self, file: _File) -> bool:
        """Whether the program, and not the library, defines the `features/2` that `file` sees."""
        modules = self.listing.modules
        own = {(file.module, "features", 2), ("user", "features", 2)}
        return not (own.isdisjoint(modules.defined) and own.isdisjoint(modules.imports))

    def _read_facts(self, file: _File, reader: Reader) -> None:
        """Take a run of plain facts, of which only each predicate's first needs checking."""
        defined, facts, text = set(), reader.read_facts(), self.listing.text
        if len(facts) > _LONG_RUN_OF_FACTS and reader is file.reader:
            text.fact_runs.setdefault(file.path, []).append((facts[0].position.offset, len(facts)))
        for fact in facts:
            if fact.fact_of in defined:
                fact.module = file.module
                self.listing.clauses.append(fact)
            else:
                defined.add(fact.fact_of)
                self._define(fact, file)
                file.is_begun = True

    def _add_clause(self, clause: Clause, module: str) -> None:
        listing = self.listing
        if listing.loose_comments:
            clause.comments, listing.loose_comments = listing.loose_comments + clause.comments, []
        clause.module = module
        listing.clauses.append(clause)

    def _define(self, clause: Clause, file: _File) -> None:
        head, _, extra = clause_parts(clause.term)
        if isinstance(head, Atom | Compound):
            name, arity = indicator(head)
            predicate = (file.module, name, arity + extra)
            if self._owners.get(predicate) != file.path:
                if name in _HOOKS or not extra and name not in CONNECTIVES and is_iso(name, arity):
                    _give_up(f"a clause for {name}/{arity}", clause.position)
                self._claim_predicate(predicate, file, clause.position)
        self._add_clause(clause, file.module)

    def _claim_predicate(self, predicate: Predicate, file: _File, position: Position) -> None:
        """Make `file` the owner of `predicate`, which overrides an import of a whole library."""
        imports = self.listing.modules.imports
        is_weak = isinstance(imports.get(predicate), Library)
        if is_weak and predicate not in self._named_imports:
            del imports[predicate]
        if self._owners.setdefault(predicate, file.path) != file.path or predicate in imports:
            _give_up_at_redefinition(predicate, position)
        self.listing.modules.defined.add(predicate)

    def _run_directive(self, goal: Term, clause: Clause, file: _File, reader: Reader) -> None:
        """Carry out one goal of the directive `clause`."""
        position = clause.position
        if is_functor(goal, "features", 2) and not self._has_own_features(file):
            self._declare_features(goal, file, position)
            return
        if any(is_functor(part, ":", 2) for part in subterms(goal)):
            _give_up("this directive", position)
        kept = self._apply_to_program(goal, file, reader, position)
        obey(goal, clause, reader)
        for directive in kept:
            self._add_clause(Clause(make(":-", directive), position), file.module)

    def _apply_to_program(
        self, goal: Term, file: _File, reader: Reader, position: Position
    ) -> list[Term]:
        """Declare or load what `goal` says, and give the directives to list in its place."""
        name, args = getattr(goal, "name", ""), arguments(goal)
        if is_functor(goal, "module", 2) and not file.is_begun and reader is file.reader:
            self._begin_module(goal, file, position)
            return [*operator_declarations(args[1])]
        if name in _DECLARATIONS and len(args) == 1:
            for predicate in declared_predicates(goal, "dynamic"):
                self._claim_predicate((file.module, *predicate), file, position)
            return [goal]
        if name in ("use_module", "ensure_loaded") and args == (LIBRARY,):
            self._modules_with_features.add(file.module)
            return []
        if name in _LOADING and len(args) == 1 or list_items(goal):
            specs = one_or_many(args[0]) if name in _LOADING else list_items(goal) or []
            for spec in specs:
                self._load_spec(spec, name, file, reader, position)
            return [make("use_module", spec) for spec in specs if is_functor(spec, "library", 1)]
        if is_functor(goal, "use_module", 2) and is_functor(args[0], "library", 1):
            self._import_library(args[0], args[1], file, position)
            return [goal]
        if _concerns_only_reading(goal, reader):
            return []
        if not is_functor(goal, "op", 3):
            _give_up("this directive", position)
        return [goal]

    def _begin_module(self, header: Compound, file: _File, position: Position) -> None:
        name, names = header.args[0], self.listing.modules.names
        if not isinstance(name, Atom) or name.name in names or name.name in LIBRARIES.values():
            _give_up("this module header", position)
        file.module, file.exports = name.name, header.args[1]
        file.reader.operators = deepcopy(self._user_operators)
        names.add(name.name)

    def _load_spec(
        self, spec: Term, how: str, parent: _File, reader: Reader, position: Position
    ) -> None:
        """Load or include the file or library `spec`. `how` is the name of the directive."""
        if is_functor(spec, "library", 1):
            self._import_library(spec, None, parent, position)
            return
        path = self._find_file(spec, reader.source, position)
        if len(self._open) > self._deepest:
            cause = f"files load each other deeper than the limit of {self._deepest}"
            raise GrammarError(cause, position, DEPTH.hint)
        if how == "include":
            if path in self._open:
                name = self.listing.text.sources[path].name
                raise GrammarError(f"{name} includes itself", position)
            self._open.append(path)
            self._read(parent, self._reader(path, parent))
            self._open.pop()
            return
        known, usual = self._loaded.get(path), Reader(Source("", "")).flags
        if path in self._open or known and (how == "consult" or known.exports is None):
            _give_up("loading a file twice", position)
        file = known or self._load(path, parent.module, reader.operators)
        if reader.flags != usual or file.exports is None and file.reader.flags != usual:
            _give_up("a flag that holds across files", position)
        if file.exports is None and how == "use_module":
            _give_up("use_module of a file that is no module", position)
        if file.exports is not None:
            self._import_module(file, parent, reader, position)

    def _find_file(self, spec: Term, parent: Source, position: Position) -> str:
        """The absolute path of the file `spec`, beside `parent`. Its text joins the sources."""
        text, written = self.listing.text, path_text(spec)
        is_plain = not isinstance(spec, Compound) or spec.name == "/"
        home = next(path for path, source in text.sources.items() if source is parent)
        for suffix in (".pl", ".prolog", "") if is_plain and written else ():
            path = os.path.abspath(os.path.join(os.path.dirname(home), written + suffix))
            if os.path.isfile(path):
                if path not in text.sources:
                    name = os.path.join(os.path.dirname(parent.name), written + suffix)
                    text.sources[path] = Source(name, read_source(path, text.encoding).text)
                self._seen.add(path)
                return path
        _give_up(f"loading {spec}, which is not beside this file,", position)

    def _import_module(
        self, file: _File, parent: _File, reader: Reader, position: Position
    ) -> None:
        assert file.exports is not None
        modules = self.listing.modules
        for name, arity in _predicates_in(file.exports):
            if (file.module, name, arity) not in modules.defined:
                _give_up(f"exporting {name}/{arity}", position)
            self._import((parent.module, name, arity), file.module, position)
        for declaration in operator_declarations(file.exports):
            obey(declaration, clause := Clause(make(":-", declaration), position), reader)
            self._add_clause(clause, parent.module)

    def _import_library(
        self, spec: Compound, wanted: Term | None, file: _File, position: Position
    ) -> None:
        """Import the predicates in the list `wanted`, or with None all that the library has."""
        name = path_text(spec.args[0])
        if name not in LIBRARIES:
            _give_up(f"library({name})", position)
        exports = library_predicates("clp/clpfd" if name == "clpfd" else name)
        named = set() if wanted is None else set(_predicates_in(wanted))
        if wanted is not None:
            items = list_items(wanted) or [wanted]
            is_simple = all(getattr(item, "name", "") in ("/", "//") for item in items)
            if not (is_simple and named <= exports) or name.endswith("clpfd"):
                _give_up("this import list", position)
        self._named_imports.update((file.module, *predicate) for predicate in named)
        for predicate in named or exports:
            if named or (file.module, *predicate) not in self.listing.modules.defined:
                self._import((file.module, *predicate), Library(LIBRARIES[name]), position)

    def _import(self, predicate: Predicate, home: str | Library, position: Position) -> None:
        modules = self.listing.modules
        if predicate in modules.defined or modules.imports.setdefault(predicate, home) != home:
            _give_up_at_redefinition(predicate, position)


def _predicates_in(listed: Term) -> list[Indicator]:
    return declared_predicates(make("export", listed), "export")


def _concerns_only_reading(goal: Term, reader: Reader) -> bool:
    return (
        is_functor(goal, "encoding", 1)
        or is_functor(goal, "style_check", 1)
        or (is_functor(goal, "initialization", 2) and goal.args[1] == Atom("main"))
        or (is_functor(goal, "set_prolog_flag", 2) and str(goal.args[0]) in reader.flags)
    )


def check_depth(clause: Clause, most: int) -> None:
    """Refuse control constructs nested deeper than `most`, since the analyses recurse on them."""
    _, body, _ = clause_parts(clause.term)
    pending = [] if body is None else [(body, 0)]
    while pending:
        term, depth = pending.pop()
        if depth > most:
            cause = f"control constructs nest deeper than the limit of {most}"
            hint = f"move the inner part to a rule of its own or, {DEPTH.hint}"
            raise GrammarError(cause, clause.position, hint)
        if isinstance(term, Compound) and term.name in CONNECTIVES and len(term.args) == 2:
            left, right = term.args
            is_chain = is_functor(right, term.name, 2)  # `a, b, c` is walked, and adds no depth.
            pending += [(left, depth + 1), (right, depth if is_chain else depth + 1)]
        elif isinstance(term, Compound) and is_control(term):
            pending += [(argument, depth + 1) for argument in term.args]
