"""What `pygram shell` does with each line: a sentence, a `:command`, or a `?- Goal.`"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from pygram import strategies
from pygram.api import Grammar, suggestions
from pygram.api.watched import Watched
from pygram.cli.common import emit, note, show_warnings
from pygram.cli.printers import solution_text, terminal_width, tree_text
from pygram.errors import InputError, PygramError, did_you_mean
from pygram.forest.results import Forest, explanation_text, why_empty, write_count
from pygram.timing import Deadline
from pygram.workbench.query import solutions

COMMANDS = {
    "next": ("", "Show the next parse, or the next solution of a query. So does ; alone."),
    "start": ("TERM", "Start from another nonterminal; with no TERM, from the grammar's own."),
    "strategy": ("NAME", "Parse with another strategy; with no NAME, with auto."),
    "trace": ("[SENTENCE]", "Show the steps for a sentence, or for the last one."),
    "explain": ("", "Say where the parses of the last sentence differ."),
    "arguments": ("", "Show the arguments of each node in trees, or hide them again."),
    "query": ("GOAL", "Solve a Prolog goal with the grammar's predicates. So does ?- GOAL."),
    "parse": ("SENTENCE", "Parse a sentence that looks like a command or a query."),
    "help": ("", "Show this list."),
    "quit": ("", "Leave, as Ctrl-D does."),
}
_COMMAND = re.compile(r"\s*:([a-z]+)(?:\s+(.*?))?\s*", re.DOTALL)
_ASKS_FOR_HELP = re.compile(r"(?:help|quit|exit|halt)(?:\(\d*\))?\s*\.?|\?", re.IGNORECASE)
_LOOKS_LIKE_GOAL = re.compile(r"[a-z]\w*\(.*\)\s*\.")
_HALT = re.compile(r"halt(?:\(\d+\))?\s*\.?")
_NO_MORE = "there are no more"


class Conversation:
    """The state of one shell. The method `_do_NAME` carries out the command `:NAME`."""

    def __init__(
        self,
        watched: Watched,
        start: str | None,
        strategy: str,
        tokenizer: str,
        timeout: float | None,
    ) -> None:
        self.watched, self.start, self.tokenizer = watched, start, tokenizer
        self._strategy, self._timeout = strategy, timeout
        self._shows_arguments = self._is_over = False
        self._seen: Grammar | PygramError | None = None
        self._sentence: str | None = None
        self._pending: Iterator[str] = iter(())
        self._at_end = _NO_MORE
        self.is_in_query = False
        """Whether the last answer was a solution, so that `;` may ask for another."""

    def greet(self) -> None:
        note("Type a sentence. Tab offers the next words, and :help lists the commands.")
        self._safely(self._show_example)

    def answer_all(self, lines: Iterable[str]) -> None:
        for line in lines:
            self._safely(partial(self._answer, line))
            if self._is_over:
                return

    def _safely(self, action: Callable[[], object]) -> None:
        try:
            action()
        except PygramError as error:
            note(f"error: {error}")
        except KeyboardInterrupt:
            note("interrupted")

    def _grammar(self) -> Grammar:
        """The grammar as it was last saved."""
        before, self._seen = self._seen, self.watched.current()[1]
        if isinstance(self._seen, PygramError):
            raise self._seen
        if self._seen is not before:
            if before is not None:
                note(f"reloaded {self.watched.name}")
            show_warnings(self._seen.warnings)
        return self._seen

    def _show_example(self) -> None:
        for example in suggestions.examples(self._grammar(), self.start, 1):
            note(f"For example: {example}")

    def _answer(self, line: str) -> None:
        if not (text := line.strip()):
            return
        was_in_query, self.is_in_query = self.is_in_query, False
        if match := _COMMAND.fullmatch(line):
            self._run_command(match[1], match[2] or "")
        elif text.startswith("?-"):
            self._ask_as_prolog(text.removeprefix("?-").strip())
        elif text == ";" and (was_in_query or not self._is_sentence(line)):
            self._do_next("")
        elif text == "." and was_in_query:
            self._pending, self._at_end = iter(()), _NO_MORE
        elif _ASKS_FOR_HELP.fullmatch(text) and not self._is_sentence(line):
            with suppress(PygramError):
                emit(why_empty(self._forest(line)))
            emit("Commands begin with a colon: :help lists them, and :quit or Ctrl-D leaves.")
        else:
            self._do_parse(line)

    def _is_sentence(self, line: str) -> bool:
        try:
            return bool(self._forest(line))
        except PygramError:
            return False

    def _run_command(self, name: str, argument: str) -> None:
        typed = "quit" if name == "q" else name
        names = [name for name in COMMANDS if name.startswith(typed)]
        if len(names) != 1:
            hint = " or ".join(f":{name}" for name in names) or did_you_mean(typed, COMMANDS)
            raise InputError(f"there is no command :{typed}", hint=hint or "see :help")
        getattr(self, f"_do_{names[0]}")(argument)

    def _forest(self, sentence: str) -> Forest:
        return self._grammar().parse(
            sentence, self.start, self._strategy, tokenizer=self.tokenizer, timeout=self._timeout
        )

    def _last_sentence(self) -> str:
        if self._sentence is None:
            raise InputError("there is no sentence yet", hint="type one first")
        return self._sentence

    def _do_parse(self, sentence: str) -> None:
        self._sentence, self._pending, self._at_end = sentence, iter(()), _NO_MORE
        if forest := self._forest(sentence):
            self._pending = self._parses(forest, self._grammar())
            self._do_next("")
        else:
            emit(explanation_text(forest))
            if _LOOKS_LIKE_GOAL.fullmatch(sentence.strip()):
                emit("To ask Prolog, put ?- before the goal.")

    def _parses(self, forest: Forest, grammar: Grammar) -> Iterator[str]:
        total = forest.count()
        for number, parse in enumerate(forest, 1):
            title = f"parse {number} of {write_count(total)}" if total > 1 else ""
            if number == 1 and total > 1:
                title += "; :next shows another"
            yield tree_text(parse, title, grammar, self._shows_arguments, terminal_width())

    def _do_next(self, _: str) -> None:
        emit(next(self._pending, self._at_end))

    def _do_start(self, start: str) -> None:
        grammar = self._grammar()
        term = grammar._task((), start or None).start
        self.start = start or None
        note(f"starting from {grammar.write(term)}")

    def _do_strategy(self, name: str) -> None:
        strategies.named(name or "auto")
        self._strategy = name or "auto"
        note(f"parsing with {self._strategy}")

    def _do_trace(self, sentence: str) -> None:
        steps = self._grammar().trace(
            sentence or self._last_sentence(),
            self.start,
            self._strategy,
            tokenizer=self.tokenizer,
            timeout=self._timeout,
        )
        emit("\n".join(steps))

    def _do_explain(self, _: str) -> None:
        emit(explanation_text(self._forest(self._last_sentence())))

    def _do_arguments(self, _: str) -> None:
        self._shows_arguments = not self._shows_arguments
        note(f"arguments are {'shown' if self._shows_arguments else 'hidden'}")
        if self._sentence is not None:
            self._do_parse(self._sentence)

    def _do_query(self, goal: str) -> None:
        self._pending, self._at_end = self._solutions(goal), _NO_MORE
        emit(next(self._pending, "no solution"))

    def _ask_as_prolog(self, goal: str) -> None:
        if _HALT.fullmatch(goal):
            self._do_quit("")
            return
        self._pending, self._at_end = self._solutions(goal), "false"
        self._do_next("")

    def _solutions(self, goal: str) -> Iterator[str]:
        if not goal:
            raise InputError("there is no goal", hint="write one, as in ?- member(X, [a, b]).")
        grammar = self._grammar()
        for bindings in solutions(grammar._compiled, goal, None, Deadline(self._timeout)):
            self.is_in_query = True
            yield solution_text(bindings, grammar)

    def _do_help(self, _: str) -> None:
        for name, (takes, about) in COMMANDS.items():
            emit(f"{f':{name} {takes}':19}{about}")
        emit("The first letters of a command are enough. The grammar is reloaded when you save it.")

    def _do_quit(self, _: str) -> None:
        self._is_over = True
