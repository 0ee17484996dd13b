"""Writes a DCG that uses `library(features)` as one file that needs no library of ours."""

from __future__ import annotations

from collections.abc import Iterator

from pygram.analysis.grammar import Analysis
from pygram.grammar.model import GrammarModel, Rule
from pygram.terms import Atom, make, make_list, write_term
from pygram.terms.layout import comment_lines, format_clause, with_encoding
from pygram.translate.clauses import Output
from pygram.translate.copying import CopiedProgram


def _declarations(model: GrammarModel) -> Iterator[str]:
    yield from model.tokenizer_declarations()
    if model.start is not None:
        start = write_term(model.start, model.operators, spaced=True, priority=999, by_name=False)
        yield f"% pygram: start({start})"
    if model.inline:
        names = make_list(map(Atom, sorted(model.inline)))
        yield f"% pygram: inline({write_term(names, spaced=True)})"
    for name, arity in sorted(model.functions):
        yield f"% pygram: function({Atom(name)}/{arity})"
    if model.ranks_by_dependencies:
        yield "% pygram: rank(dependencies)"


def _rule_text(rule: Rule, model: GrammarModel) -> str:
    head = rule.head if rule.pushback is None else make(",", rule.head, rule.pushback)
    text = format_clause(make("-->", head, rule.body), model.operators, rule.comments)
    return rule.with_settings(text)


def plain_file(analysis: Analysis) -> str:
    """The grammar's rules and its program, with each feature structure as a compound term."""
    model = analysis.model
    nonterminals = {(name, arity + 2): name for name, arity in model.rules_for}
    program = CopiedProgram(analysis, {}, nonterminals, [])

    def clauses(outputs: list[Output]) -> str:
        return "\n".join(format_clause(o.clause, model.operators, o.comments) for o in outputs)

    paragraphs = [
        "\n".join(comment_lines(model.opening_comments)),
        "\n".join(_declarations(model)),
        clauses(program.module_header([*nonterminals])),
        clauses(program.declarations()),
        *("\n".join(_rule_text(rule, model) for rule in own) for own in model.rules_for.values()),
        *map(clauses, program.definitions()),
        clauses(program.links()),
        "\n".join(comment_lines(model.closing_comments)),
    ]
    return with_encoding("\n\n".join(filter(None, paragraphs)) + "\n")
