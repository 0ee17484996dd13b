"""The local page of `pygram serve`.

A request gives a sentence, and chooses a view, a start and a strategy from lists. It is never read
as Prolog.
"""

from __future__ import annotations

import logging
import socket
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, jsonify, render_template, request
from werkzeug import serving

from pygram import strategies
from pygram.api import Grammar, suggestions
from pygram.api.watched import Watched
from pygram.errors import InputError, printable
from pygram.page.listing import Listing
from pygram.page.views import Question, show, views_of
from pygram.terms import Term

_EXAMPLES, _OFFERS, _WARNINGS = 8, 24, 5
_POLICY = "default-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"


def _start(grammar: Grammar, starts: Mapping[str, Term]) -> Term | None:
    """The start that the request names; None for the grammar's own, and for any other text."""
    chosen = starts.get(request.args.get("start", ""))
    return None if chosen is grammar.start else chosen


def _offers(grammar: Grammar, text: str) -> suggestions.Offers:
    """Once the last word is whole and can grow no longer, the words after it."""
    start = _start(grammar, suggestions.starts(grammar))
    found = suggestions.offers(grammar, text, start)
    if [offer.replaced == len(offer.word) for offer in found.words] == [True]:
        found = suggestions.offers(grammar, f"{text} ", start)
        return found._replace(words=[o._replace(inserted=f" {o.inserted}") for o in found.words])
    return found


def _content(grammar: Grammar, asked: dict[str, str]) -> dict[str, Any]:
    views, is_network = views_of(grammar), bool(grammar._model.network)
    if asked["view"] not in views:
        asked["view"] = "network" if is_network else "trees"
    starts = suggestions.starts(grammar)
    view, start, listing = asked["view"], _start(grammar, starts), Listing(grammar._model)
    number, other = (
        max(n, request.args.get(key, n, int)) for key, n in [("number", 1), ("other", 0)]
    )
    question = Question(
        grammar, asked["sentence"], start, asked["strategy"], number, other, listing
    )
    shown = show(view, question)
    if not asked["sentence"].strip() and view != "bup":
        shown["examples"] = suggestions.examples(grammar, start, _EXAMPLES)
    return shown | {
        "views": views,
        "starts": list(starts),
        "strategies": ["auto"] if is_network else strategies.complete_ones(),
        "warnings": grammar.warnings[:_WARNINGS],
        "files": listing.files() if view == "trees" or "pair" in shown or "tree" in shown else {},
    }


def make_app(name: str, encoding: str | None = None) -> Flask:
    app, watched = Flask(__name__), Watched(name, encoding)
    app.config["TRUSTED_HOSTS"] = ["127.0.0.1", "localhost"]

    @app.before_request
    def refuse_other_sites() -> None:
        own = f"http://{request.host}"
        is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if request.headers.get("Origin", own) != own or is_foreign and request.args:
            abort(403)

    @app.after_request
    def allow_only_own_assets(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        return response

    @app.get("/version")
    def version() -> Response:
        return Response(watched.version(), mimetype="text/plain")

    @app.get("/next")
    def next_words() -> Response:
        grammar, found = watched.current()[1], suggestions.Offers([], [], False)
        if isinstance(grammar, Grammar):
            found = _offers(grammar, request.args.get("sentence", ""))
        words = [o._asdict() | {"word": printable(o.word)} for o in found.words[:_OFFERS]]
        return jsonify(found._asdict() | {"words": words, "more": len(found.words) - len(words)})

    @app.get("/")
    def page() -> str:
        asked = {"sentence": "", "start": "", "strategy": "auto", "view": "trees"}
        asked = {key: request.args.get(key, default) for key, default in asked.items()}
        stamp, grammar = watched.current()
        shown: dict[str, Any] = {"problem": str(grammar), "strategies": [asked["strategy"]]}
        if isinstance(grammar, Grammar):
            shown = _content(grammar, asked)
        return render_template("page.html", name=Path(name).name, stamp=stamp, asked=asked, **shown)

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
