"""A program inside SWI-Prolog: modules of its own, freed when Python lets go of it."""

from __future__ import annotations

import os
import re
import weakref
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import Any

from pygram.engine import server
from pygram.engine.paths import prolog_path, system_path
from pygram.engine.predicates import Calls
from pygram.engine.turns import NO_CLAIM, Claim
from pygram.errors import GrammarError, ParseTimeoutError, Position, PrologError, Source
from pygram.limits import STACK_MB
from pygram.terms import (
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    String,
    Term,
    arguments,
    make,
    make_list,
    split_list,
    write_canonical,
)
from pygram.text.files import read_source
from pygram.timing import NO_LIMIT, SECONDS_TO_LOAD, Deadline

_numbers = count(1)
_ENCODING_DIRECTIVE = re.compile(r"(?m)^[ \t]*:-[ \t]*encoding\(\w+\)\.(?=\s|\Z)")
_NAMED_MODULE = re.compile(
    r"\bmodule\(\s*'?([^\s,']+)"  # :- module(lexicon, ...)
    r"|(?<![\w/])([a-z]\w*):[a-zA-Z(]"  # lexicon:word(...)
)
_PRIVATE_NAME = re.compile(r"#?'?pygram_program_\d+(?:/([^':\s]*))?'?(:?)")


def _give_back(release: str, name: Atom, spare: list[Atom]) -> None:
    server.call_later(f"{release}({name})", afterwards=partial(spare.append, name))


class PrologResource:
    """A name for something in Prolog, which `release` frees once this object is gone.

    A name is taken from `spare`, and goes back there, if that list is given.
    """

    def __init__(self, kind: str, release: str, spare: list[Atom] | None = None) -> None:
        spare = [] if spare is None else spare
        try:
            self.name = spare.pop()
        except IndexError:
            self.name = Atom(f"pygram_{kind}_{next(_numbers)}")
        self.free = weakref.finalize(self, _give_back, release, self.name, spare)
        self.free.atexit = False


class SignalError(Exception):
    """Our own Prolog code threw `pygram(Term)`. The caller says what that means for the user."""

    def __init__(self, term: CallableTerm, position: Position | None) -> None:
        super().__init__(term.name)
        self.term = term
        self.position = position


class StackLimitError(PrologError):
    """Prolog's stacks are full."""


class Program:
    """A Prolog program in private modules.

    `name` is what messages call it. `sources` holds texts already read, by absolute path.
    """

    def __init__(
        self, name: str, sources: dict[str, Source] | None = None, encoding: str | None = None
    ) -> None:
        self.name = name
        self.sources = dict(sources or {})
        self.warnings: list[GrammarError] = []
        self.fact_runs: dict[str, list[tuple[int, int]]] = {}
        """By path, the offset and the number of facts that may skip expansion, which is slow."""
        self._encoding = encoding
        self._site_numbers: dict[Position, int] = {}
        self._sites: dict[int, Position] = {}
        self._resource = PrologResource("program", "pygram_modules:free_program")
        self.id = self._resource.name
        self._to_read = Claim(frozenset([self.id.name]))
        self._to_change = self._to_read._replace(is_exclusive=True)
        self._call(written_goal("pygram_modules:new_program", self.id))

    def module(self, name: str = "user") -> Atom:
        """What SWI-Prolog calls one of this program's modules."""
        return self.id if name == "user" else Atom(f"{self.id.name}/{name}")

    def load(self, path: str, source: Source, added: Sequence[str] = ()) -> None:
        """Load `source` as the file `path`, and include the paths `added` at its end."""
        self.sources[path] = source
        included = make_list(map(prolog_path, added))
        given = (self.id, prolog_path(path), self._text_of(path), included)
        limit = Deadline(SECONDS_TO_LOAD.get())
        try:
            problems = self.call("pygram_loader:load_program", *given, deadline=limit, changes=True)
        except ParseTimeoutError:
            cause = f"{self.name}: loading timed out after {limit.seconds:g} s"
            hint = "look for a directive that does not end, or allow more with --timeout"
            raise ParseTimeoutError(cause, hint=hint) from None
        for problem in split_list(problems)[0]:
            severity, file, line, message = arguments(problem)
            position = self.position(file, line)
            where = "" if position else f"{self.name}: "
            error = GrammarError(where + _with_public_names(message), position)
            if severity == Atom("error"):
                raise error
            self.warnings.append(error)

    def path_of(self, file: Any) -> str:
        """The key in `sources` for what SWI-Prolog calls a file."""
        return system_path(file, self.sources)

    def position(self, path: Any, line: Any) -> Position | None:
        """The first character on a line, as SWI-Prolog names it."""
        source = self.sources.get(self.path_of(path))
        if source is None or not 0 < line < len(source.line_starts):
            return None
        position = source.at(source.line_starts[line - 1])
        text = position.line_text
        return source.at(position.offset + len(text) - len(text.lstrip()))

    def site(self, position: Position) -> int:
        """A number by which Prolog can blame `position` for an exception."""
        if (number := self._site_numbers.get(position)) is None:
            self._sites[number := next(_numbers)] = position
            self._site_numbers[position] = number
        return number

    def call(
        self,
        predicate: str,
        *args: Term,
        deadline: Deadline = NO_LIMIT,
        text: str | None = None,
        changes: bool = False,
    ) -> Term:
        """Call one of pygram's own predicates, and give its last argument.

        `text` goes with the request. If the call `changes` the program's state, it waits until it
        has the program to itself.
        """
        request, claim = self._request(written_goal(predicate, *args), changes)
        return self._call(request if text is None else f"{request}\n{text}", deadline, claim)

    def prepare(self, goal: str) -> Term:
        """Run a written goal that calls none of the program's own, and so waits for no parse."""
        return self._call(self._request(goal, changes=False)[0])

    def solutions(self, goal: str, deadline: Deadline, *, changes: bool) -> Iterator[Term]:
        """Run query/4 of prolog/python.pl. The reader's own time is not charged to `deadline`."""
        request, calls = server.Request(*self._request(goal, changes)), Calls()
        try:
            is_question, term = request.step(deadline)
            while is_question:
                if is_solution := term.name == "solution":
                    with deadline.paused():
                        yield term.args[0]
                answer = None if is_solution else self._answer(calls, term)
                is_question, term = request.step(deadline, answer)
        finally:
            request.abandon()
        yield from split_list(self._result(term, calls))[0]

    def _request(self, goal: str, changes: bool) -> tuple[str, Claim]:
        use, claim = ("changes", self._to_change) if changes else ("reads", self._to_read)
        return f"pygram_modules:in_program({self.id.name},{use},{goal})", claim

    def _call(self, goal: str, deadline: Deadline = NO_LIMIT, claim: Claim = NO_CLAIM) -> Term:
        calls = Calls()
        reply = server.call(goal, deadline, partial(self._answer, calls), claim)
        return self._result(reply, calls)

    def _result(self, reply: Compound, calls: Calls) -> Term:
        """The result in a reply from the server, or else the error that the reply stands for."""
        if reply.name == "done":
            return reply.args[0]
        what, site, *unread = reply.args
        position = self._sites[site] if isinstance(site, int) else None
        if reply.name == "raised":
            where = "" if position else f"{self.name}: "
            if what == String(calls.message):
                raise PrologError(where + calls.message, position) from calls.error
            raise raised_by_grammar(what, unread[0], position, where)
        assert isinstance(what, Atom | Compound)
        if what.name == "out_of_stack":
            cause = f"{self.name}: Prolog reached its stack limit of {STACK_MB.value} MB"
            raise StackLimitError(cause, hint=STACK_MB.hint)
        if what.name == "cyclic_term":
            raise PrologError(f"{self.name}: the result is a cyclic term, which has no Python form")
        raise SignalError(what, position)

    def _answer(self, calls: Calls, question: Compound) -> Term:
        """What a Python predicate gives, or the text of a file that the program loads."""
        if question.name != "source":
            return calls.answer(question)
        path = self.path_of(*arguments(question))
        if path not in self.sources:
            text = read_source(path, self._encoding).text
            self.sources[path] = Source(self._beside_main(path), text)
        return self._text_of(path)

    def _text_of(self, path: str) -> String:
        """A file's text for the loader, with a directive before each of its `fact_runs`."""
        text, pieces, done = self.sources[path].text, list[str](), 0
        self._claim_modules_named_in(text)
        for offset, number in self.fact_runs.get(path, ()):
            pieces += (text[done:offset], f":- pygram_loader:store_facts({number}). ")
            done = offset
        # The text is decoded already. SWI-Prolog 10 would obey this before any expansion could act.
        return String(_ENCODING_DIRECTIVE.sub("", "".join([*pieces, text[done:]]), count=1))

    def _claim_modules_named_in(self, text: str) -> None:
        """Have a request that changes this program also claim the modules that `text` names.

        While it runs, prolog/modules.pl links the real modules of those names to the program.
        Another program with one of those names must not run then, or it would see the links.
        """
        if "module(" in text or "user" in text:
            named = {match[1] or match[2] for match in _NAMED_MODULE.finditer(text)}
            self._to_change = self._to_change._replace(names=self._to_change.names | named)

    def _beside_main(self, path: str) -> str:
        """`path` as the user would name it, given how they named the main file."""
        folder = os.path.dirname(next(iter(self.sources)))
        if not os.path.normcase(path).startswith(os.path.normcase(folder + os.sep)):
            return path
        return os.path.join(os.path.dirname(self.name), path[len(folder) + 1 :])


def raised_by_grammar(
    message: Term, unread: Term, position: Position | None, where: str
) -> PrologError:
    """The error for an exception, given as message_text/2 and tokens_unread/2 describe it."""
    error = PrologError(
        f"{where}Prolog raised an exception: {_with_public_names(message)}", position
    )
    error.tokens_unread = unread if isinstance(unread, int) else None
    return error


def written_goal(predicate: str, *args: Term) -> str:
    """The text of a call of `predicate`, which may have a module before it."""
    return predicate + write_canonical(Compound("f", args))[1:]


def provided(predicates: Iterable[Indicator]) -> set[Indicator]:
    """The `predicates` that SWI-Prolog has built in, or would autoload."""
    asked = {make("/", Atom(name), arity): (name, arity) for name, arity in predicates}
    reply = server.call(written_goal("pygram_loader:library_predicates", make_list(asked)))
    return {asked[each] for each in split_list(reply.args[0])[0] if isinstance(each, Compound)}


def _with_public_names(message: Term) -> str:
    """A message with the author's names for modules and files."""
    text = message.text if isinstance(message, String) else str(message)

    def public(match: re.Match[str]) -> str:
        module, colon = match.groups()
        if match[0].startswith("#"):  # The suffix of a file's name.
            return colon
        if module:
            return module + colon
        return "" if colon else "user"

    return _PRIVATE_NAME.sub(public, text).strip()
