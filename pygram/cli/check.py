"""pygram check"""

from __future__ import annotations

import json

import click

from pygram.cli import common, shared_options
from pygram.errors import Position


def _place(position: Position) -> dict[str, object]:
    return {"file": position.file, "line": position.line, "column": position.column}


@click.command("check", short_help="Look for mistakes in a grammar.")
@shared_options.grammar_argument
@shared_options.format_option("text", "json")
@click.option("--classes", is_flag=True, help="Show each rule's class for phased parsing.")
@shared_options.encoding_option
def command(grammar_name: str, form: str, classes: bool, encoding: str | None) -> int:
    """Look for mistakes in a grammar, and say which strategies can run it."""
    from pygram.workbench.check import summary

    report = common.load_grammar(grammar_name, encoding, quiet=True).check()
    if form == "json":
        findings = [
            {**_place(f.position), "kind": f.kind, "problem": f.is_problem, "message": f.message}
            for f in report.findings
        ]
        rules = [{**_place(at), "nonterminal": name, "class": n} for at, name, n in report.classes]
        record = {
            "findings": findings,
            "strategies": report.strategies,
            "rules": rules,
            "tokenizer": report.tokenizer,
        }
        print(json.dumps(record, ensure_ascii=False))
    else:
        rows = [
            f"{at}: note: class {n} rule for {name}" for at, name, n in report.classes if classes
        ]
        print("\n".join([*map(str, report.findings), *rows, *summary(report, classes)]))
        print(f"tokenizer: {report.tokenizer}")
    return common.DONE if report else common.NO_PARSE
