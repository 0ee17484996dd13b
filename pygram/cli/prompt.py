"""The line editor of `pygram shell`: its history, and what Tab offers."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.shortcuts import CompleteStyle

from pygram import strategies
from pygram.api import Grammar, suggestions
from pygram.cli.conversation import COMMANDS, Conversation
from pygram.errors import printable


class _NextWords(Completer):
    def __init__(self, conversation: Conversation) -> None:
        self._conversation = conversation

    def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
        text, talk = document.text_before_cursor, self._conversation
        grammar = talk.watched.current()[1]
        command, space, rest = text.partition(" ")
        if text.startswith(":") and not space:
            yield from _among((f":{name} " for name in COMMANDS), text)
        elif command == ":strategy":
            yield from _among(strategies.complete_strategies(), rest)
        elif not isinstance(grammar, Grammar):
            return
        elif command == ":start":
            yield from _among((term.name for term in suggestions.starts(grammar).values()), rest)
        elif command in (":trace", ":parse") or not text.startswith((":", "?-")):
            sentence = rest if text.startswith(":") else text
            found = suggestions.offers(grammar, sentence, talk.start, talk.tokenizer)
            for word, replaced, inserted in found.words:
                yield Completion(inserted, -replaced, printable(word))
            yield from (Completion("", display=f"(any {name})") for name in found.classes)


def _among(choices: Iterable[str], typed: str) -> Iterator[Completion]:
    return (Completion(c, -len(typed)) for c in dict.fromkeys(choices) if c.startswith(typed))


def _history() -> History:
    with suppress(OSError, RuntimeError):  # There may be no home, or one that cannot be written.
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        (state / "pygram").mkdir(parents=True, exist_ok=True)
        os.close(os.open(file := state / "pygram" / "history", os.O_CREAT | os.O_RDWR, 0o600))
        return FileHistory(file)
    return InMemoryHistory()


def _keys(conversation: Conversation) -> KeyBindings:
    """As at Prolog's prompt, `;` after a solution asks for the next without waiting for Enter."""
    keys = KeyBindings()

    @keys.add(";")
    def semicolon(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(";")
        if conversation.is_in_query and event.current_buffer.text == ";":
            event.current_buffer.validate_and_handle()

    return keys


def typed_lines(conversation: Conversation) -> Iterator[str]:
    """Ctrl-C drops a line, and Ctrl-D ends them."""
    editor: PromptSession[str] = PromptSession(
        f"{printable(Path(conversation.watched.name).stem)}> ",
        history=_history(),
        completer=_NextWords(conversation),
        key_bindings=_keys(conversation),
        complete_while_typing=False,
        complete_style=CompleteStyle.MULTI_COLUMN,
    )
    with suppress(EOFError):
        while True:
            with suppress(KeyboardInterrupt):
                yield editor.prompt()
