"""The local page of `pygram serve`.

A request gives a sentence, and chooses a view, a start and a strategy from lists. It is never read
as Prolog.
"""

from __future__ import annotations

import logging
import socket
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from flask import Flask, Response, abort, jsonify, redirect, render_template, request
from markupsafe import Markup
from werkzeug import serving

from pygram import strategies
from pygram.api import Grammar, suggestions
from pygram.api.watched import Watched
from pygram.errors import InputError, PygramError, printable
from pygram.forest.notebook import aligned_html
from pygram.formats.sources import source_of
from pygram.page import downloads
from pygram.page.listing import Listing
from pygram.page.views import OF_THE_GRAMMAR, Question, show, views_of
from pygram.terms import Term

_EXAMPLES, _OFFERS, _WARNINGS = 8, 24, 5
_POLICY = "default-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"


def _start(grammar: Grammar, starts: Mapping[str, Term]) -> Term | None:
    """The start that the request names; None for the grammar's own, and for any other text."""
    chosen = starts.get(request.args.get("start", ""))
    return None if chosen is grammar.start else chosen


def _offers(grammar: Grammar, text: str) -> suggestions.Offers:
    """The words that finish the last one of `text` or, once that is whole, that follow it."""
    start = _start(grammar, suggestions.starts(grammar))
    found = suggestions.offers(grammar, text, start)
    if len(found.words) == 1 and found.words[0].replaced == len(found.words[0].word):
        found = suggestions.offers(grammar, f"{text} ", start)
        return found._replace(words=[o._replace(inserted=f" {o.inserted}") for o in found.words])
    return found


def _asked() -> dict[str, str]:
    usual = {"sentence": "", "start": "", "strategy": "auto", "view": "trees"}
    asked = {key: request.args.get(key, default) for key, default in usual.items()}
    return asked | ({"features": "on"} if request.args.get("features") else {})


def _question(grammar: Grammar, asked: dict[str, str]) -> Question:
    return Question(
        grammar,
        asked["sentence"],
        _start(grammar, suggestions.starts(grammar)),
        asked["strategy"],
        number=max(1, request.args.get("number", 1, int)),
        other=max(0, request.args.get("other", 0, int)),
        listing=Listing(grammar._model),
        shows_features="features" in asked,
    )


def _content(grammar: Grammar, asked: dict[str, str]) -> dict[str, Any]:
    views, is_network = views_of(grammar), bool(grammar._model.network)
    if asked["view"] not in views:
        asked["view"] = "network" if is_network else "trees"
    view, question = asked["view"], _question(grammar, asked)
    shown = show(view, question)
    if not asked["sentence"].strip() and view not in OF_THE_GRAMMAR:
        shown["examples"] = suggestions.examples(grammar, question.start, _EXAMPLES)
    has_listing = view == "trees" or "pair" in shown or "tree" in shown
    return shown | {
        "views": views,
        "starts": list(suggestions.starts(grammar)),
        "strategies": ["auto"] if is_network else strategies.complete_strategies(),
        "warnings": grammar.warnings[:_WARNINGS],
        "files": question.listing.files() if has_listing else {},
    }


def _load_failure(error: PygramError, name: str, encoding: str | None) -> dict[str, Any]:
    """The error, above the text that it is about."""
    listing = Listing(None)
    listing.blame([error.position])
    if error.position is None:
        with suppress(PygramError):
            listing.add(source_of(name, encoding))
    return {"problem": str(error), "files": listing.files()}


def _aligned(text: str) -> Markup:
    return Markup(aligned_html(str(text), excerpt='class="excerpt"', wide='class="wide"'))


def _refuse_other_sites() -> None:
    own = f"http://{request.host}"
    is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if request.headers.get("Origin", own) != own or is_foreign and request.args:
        abort(403)


def _allow_only_own_assets(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    return response


class _Routes:
    """The page of one grammar, with a method for each address."""

    def __init__(self, name: str, encoding: str | None) -> None:
        self._name, self._encoding = name, encoding
        self._watched = Watched(name, encoding)

    def _suite_version(self) -> str:
        with suppress(OSError, ValueError):
            return f".{Path(self._name).with_suffix('.suite').stat().st_mtime_ns}"
        return ""

    def version(self) -> Response:
        """The browser asks for this again and again, and reloads the page when it changes."""
        return Response(self._watched.version() + self._suite_version(), mimetype="text/plain")

    def next_words(self) -> Response:
        _, grammar = self._watched.current()
        found = suggestions.Offers([], [], False)
        if isinstance(grammar, Grammar):
            found = _offers(grammar, request.args.get("sentence", ""))
        words = [o._asdict() | {"word": printable(o.word)} for o in found.words[:_OFFERS]]
        return jsonify(found._asdict() | {"words": words, "more": len(found.words) - len(words)})

    def download(self, suffix: str) -> Response:
        _, grammar = self._watched.current()
        try:
            if isinstance(grammar, PygramError):
                raise grammar
            content = downloads.file_of(_question(grammar, _asked()), suffix)
        except PygramError as error:
            return Response(f"{error}\n", 422, mimetype="text/plain")
        headers = {"Content-Disposition": f"attachment; filename=tree.{suffix}"}
        return Response(content, headers=headers, mimetype=downloads.MEDIA_TYPES[suffix])

    def page(self) -> Any:
        asked, suite_stamp = _asked(), self._suite_version()
        stamp, grammar = self._watched.current()
        shown: dict[str, Any] = {"strategies": [asked["strategy"]]}
        if not isinstance(grammar, Grammar):
            shown |= _load_failure(grammar, self._name, self._encoding)
        elif "random" in request.args:
            try:
                start = _question(grammar, asked).start
                sentence = suggestions.random_sentence(grammar, start, asked["sentence"])
                return redirect(f"?{urlencode(asked | {'sentence': sentence})}")
            except PygramError as error:
                shown = _content(grammar, asked) | {"problem": str(error)}
        else:
            shown = _content(grammar, asked)
        return render_template(
            "page.html", name=Path(self._name).name, stamp=stamp + suite_stamp, asked=asked, **shown
        )


def make_app(name: str, encoding: str | None = None) -> Flask:
    """The application that serves the page for the grammar `name`."""
    app, routes = Flask(__name__), _Routes(name, encoding)
    app.config["TRUSTED_HOSTS"] = ["127.0.0.1", "localhost"]
    app.add_template_filter(_aligned, "aligned")
    app.jinja_env.globals.update(downloads=downloads.TITLES, of_the_grammar=OF_THE_GRAMMAR)
    app.before_request(_refuse_other_sites)
    app.after_request(_allow_only_own_assets)
    app.add_url_rule("/", view_func=routes.page)
    app.add_url_rule("/version", view_func=routes.version)
    app.add_url_rule("/next", view_func=routes.next_words)
    suffixes = ", ".join(downloads.MEDIA_TYPES)
    app.add_url_rule(f"/tree.<any({suffixes}):suffix>", view_func=routes.download)
    return app


def make_server(name: str, port: int, encoding: str | None) -> serving.BaseWSGIServer:
    app = make_app(name, encoding)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:
        listening = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {error.strerror}", hint="try --port 0"
        ) from None
    with listening:
        port = listening.getsockname()[1]
        return serving.make_server("127.0.0.1", port, app, threaded=True, fd=listening.fileno())
