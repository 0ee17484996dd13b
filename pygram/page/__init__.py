"""The local page of `pygram serve`. A request can name a sentence and a view, and nothing else."""

from __future__ import annotations

import logging
import socket
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, render_template, request
from werkzeug import serving

from pygram.api import Grammar
from pygram.api.watched import Watched
from pygram.drawing.trees import draw_svg
from pygram.errors import InputError, PygramError
from pygram.forest.results import NoSuchParseError
from pygram.parsers.choice import STRATEGIES
from pygram.translate.file import translate

_SECONDS = 10
_VIEWS = {"trees": "Trees", "lattice": "Lattice", "chart": "Chart", "trace": "Trace", "bup": "BUP"}
_POLICY = "default-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"


def _view(grammar: Grammar, view: str, text: str, strategy: str, number: int) -> dict[str, Any]:
    if view == "bup":
        return {"listing": translate(grammar._analysis, memo=False)}
    if not text.strip():
        return {}
    if view in ("chart", "trace"):
        traced = "chart" if view == "chart" else strategy
        return {"listing": "\n".join(grammar.trace(text, strategy=traced, timeout=_SECONDS))}
    forest = grammar.parse(text, strategy=strategy, timeout=_SECONDS)
    if view == "lattice":
        return {"edges": [(e, grammar.write(e.token)) for e in forest.lattice.edges]}
    if not forest:
        return {"problem": str(forest.explain())}
    try:
        parse = forest[number - 1]
    except NoSuchParseError:
        number, parse = 1, forest[0]
    return {
        "number": number,
        "count": forest.count(),
        "ran": forest.strategy,
        "picture": draw_svg([parse.tree]),
        "term": grammar.write(parse.term),
        "listing": str(forest.explain()) if forest.count() > 1 else "",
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

    @app.get("/")
    def page() -> str:
        asked = {"sentence": "", "strategy": "auto", "view": "trees"}
        asked = {key: request.args.get(key, default) for key, default in asked.items()}
        number = max(1, request.args.get("number", 1, int))
        stamp, grammar = watched.current()
        shown: dict[str, Any] = {"problem": str(grammar)}
        if isinstance(grammar, Grammar):
            try:
                shown = _view(grammar, asked["view"], asked["sentence"], asked["strategy"], number)
            except PygramError as error:
                shown = {"problem": str(error)}
            shown["warnings"] = grammar.warnings[:5]
        choices = {"views": _VIEWS, "strategies": ["auto", *STRATEGIES]}
        return render_template(
            "page.html", name=Path(name).name, stamp=stamp, asked=asked, **choices, **shown
        )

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
