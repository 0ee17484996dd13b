"""Follows a grammar as its author edits it."""

from __future__ import annotations

import os
from contextlib import suppress

from pygram.api import Grammar, load
from pygram.errors import PygramError
from pygram.resources import bundled_grammars
from pygram.threads import fork_safe_lock


class Watched:
    """A grammar, loaded again whenever one of its files is saved."""

    def __init__(self, name: str, encoding: str | None) -> None:
        if not os.path.exists(name) and name not in bundled_grammars():
            load(name)  # It says what is missing.
        self.name, self._encoding = name, encoding
        self._files = {name}
        self._lock = fork_safe_lock()
        self._loaded: tuple[str, Grammar | PygramError] | None = None

    def version(self) -> str:
        """A stamp that changes whenever one of the grammar's files does."""
        stamps = []
        for file in sorted(self._files):
            with suppress(OSError):
                status = os.stat(file)
                stamps.append(f"{status.st_mtime_ns}-{status.st_size}")
        return ".".join(stamps)

    def current(self) -> tuple[str, Grammar | PygramError]:
        """The version, and the grammar as it was last saved or the error that loading it gave."""
        with self._lock:
            if self._loaded is None or self._loaded[0] != self.version():
                before, files = self.version(), self._files
                found: Grammar | PygramError
                try:
                    found = load(self.name, encoding=self._encoding)
                    self._files = files | set(found._model.loaded_files)
                except PygramError as error:
                    found = error
                    self._files = files | {error.position.file} if error.position else files
                # With the stamp from before loading, a save during the load is not missed.
                stamp = before if files == self._files else self.version()
                self._loaded = stamp, found
            return self._loaded
