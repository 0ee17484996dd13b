"""Looks a grammar over without parsing anything."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from pygram.analysis.backbone import derivable
from pygram.analysis.grammar import Analysis
from pygram.analysis.phases import RuleClasses
from pygram.analysis.plan import Plan
from pygram.analysis.slips import capitalised_words, slips
from pygram.errors import Doubt, Position, counted
from pygram.forest.notebook import ShownAsText
from pygram.grammar.model import Rule
from pygram.grammar.network import Network, forms_of, registers_read
from pygram.grammar.productions import Call
from pygram.graphs import reachable
from pygram.terms import NIL, Atom, Indicator, Var, indicator, make, variables, write_canonical
from pygram.workbench.dead_constants import dead_constants
from pygram.workbench.network_features import feature_slips


@dataclass(frozen=True)
class Finding:
    """One thing that `Grammar.check` noticed. `str()` gives the line that is printed.

    Attributes:
        kind: What sort of thing it is, such as `"undefined"` or `"left-recursion"`.
        is_problem: False for what is only worth knowing, such as left recursion.
        position: Its place in the grammar.
        message: What it is, and often how to mend it.
    """

    kind: str
    is_problem: bool
    position: Position
    message: str

    def __str__(self) -> str:
        return f"{self.position}: {'warning' if self.is_problem else 'note'}: {self.message}"


@dataclass(frozen=True, repr=False)
class Report(ShownAsText):
    """What `Grammar.check` found. It is true if nothing is wrong, and `str()` gives its text.

    Attributes:
        findings: The problems and the notes, each with a `kind`, `is_problem`, a `position` and a
            `message`.
        strategies: For each strategy, `"yes"` if it can run the grammar, `"no: "` and what stands
            in its way, or a remark.
        classes: For each rule, its position, its nonterminal and its class for phased parsing.
        tokenizer: Which tokenizer applies, and why.

    Example:
        >>> import pygram
        >>> report = pygram.loads("s --> [dogs].  np --> [cats].").check()
        >>> bool(report), [finding.kind for finding in report.findings]
        (False, ['unreachable'])
    """

    findings: list[Finding]
    strategies: dict[str, str]
    classes: list[tuple[Position, str, int]]
    tokenizer: str = ""

    def __bool__(self) -> bool:
        """Whether no finding is a problem."""
        return not any(finding.is_problem for finding in self.findings)

    def __str__(self) -> str:
        """What `pygram check` prints."""
        lines = [*map(str, self.findings), *summary(self, with_classes=False)]
        return "\n".join([*lines, f"tokenizer: {self.tokenizer}"])


def _likely_start(analysis: Analysis, first: Indicator) -> Indicator | None:
    """The one rule that nothing calls, if the default start `first` is only a phrase."""
    calls, model = analysis.outline.calls, analysis.model
    if model.declares_start:
        return None
    used = reachable(calls, [first, *analysis.called_from_prolog])
    called = {callee for caller in calls for callee in calls[caller] if callee != caller}
    uncalled = [s for s in model.rules_for if s not in called and s not in used and calls.get(s)]
    if calls.get(first) or len(uncalled) > 1:
        uncalled = [symbol for symbol in uncalled if first in reachable(calls, [symbol])]
    return uncalled[0] if len(uncalled) == 1 else None


def _start_proposal(analysis: Analysis, first: Indicator, start: Indicator) -> Finding:
    model, (name, arity) = analysis.model, start
    if model.syntax == "dcg":
        call = make(name, *(Var("_") for _ in range(arity)))
        declaration = f"% pygram: start({call})"
    else:
        declaration = f"% start {name}"
    message = (
        f"parsing starts from the first rule, {model.show(first)}, but {model.show(start)} looks "
        f"like the start, since nothing calls it; move it to the top, or add `{declaration}`"
    )
    return Finding("start", True, model.rules_for[start][0].position, message)


def _nonterminal_findings(analysis: Analysis, plan: Plan) -> Iterator[Finding]:
    """The nonterminals that are undefined, unreachable or unproductive, and a wrong start."""
    rules_for, outline = analysis.model.rules_for, analysis.outline
    show = analysis.model.show
    defined_names = {name for name, _ in rules_for}
    undefined = analysis.undefined()
    for symbol, complaint in undefined.items():
        assert complaint.position is not None
        kind = "arity" if symbol[0] in defined_names else "undefined"
        yield Finding(kind, True, complaint.position, f"{complaint.cause}; {complaint.hint}")
    start = plan.roots[0]
    if likely := _likely_start(analysis, start):
        yield _start_proposal(analysis, start, likely)
        start = likely
    used = reachable(outline.calls, [start, *plan.roots, *analysis.called_from_prolog])
    productive = derivable(outline.productions)
    # A nonterminal that fails only for want of an undefined one has been reported with it.
    hoped_for = derivable(
        replace(
            p, items=[i for i in p.items if not (isinstance(i, Call) and i.symbol in undefined)]
        )
        for p in outline.productions
    )
    for symbol, (rule, *_) in rules_for.items():
        if symbol not in used:
            message = f"{show(symbol)} cannot be reached from {show(start)}"
            yield Finding("unreachable", True, rule.position, message)
        if symbol not in productive and symbol not in hoped_for:
            message = f"{show(symbol)} can never match: no rule for it comes to an end"
            yield Finding("unproductive", True, rule.position, message)


def _findings(kind: str, doubts: Iterable[Doubt]) -> list[Finding]:
    return [Finding(kind, doubt.is_problem, doubt.position, doubt.message) for doubt in doubts]


def _rule_findings(analysis: Analysis) -> Iterator[Finding]:
    """The slips inside single rules, the repeated rules, and the singleton variables."""
    for slip in slips(analysis):
        assert slip.position is not None
        yield Finding("slip", True, slip.position, f"{slip.cause}; {slip.hint}")
    if analysis.model.features:
        yield from _findings("feature", analysis.model.features.used_once)
    first_seen: dict[str, Rule] = {}
    for rule in analysis.model.rules:
        whole = make("rule", rule.head, rule.pushback or NIL, rule.body)
        if (first := first_seen.setdefault(write_canonical(whole), rule)) is not rule:
            message = f"this rule repeats line {first.position.line}, so its parses count twice"
            yield Finding("duplicate", True, rule.position, message)
        for var, uses in Counter(variables(whole)).items():
            if uses == 1 and not var.name.startswith("_"):
                yield from _singleton(var, rule, analysis.model.syntax)


def _singleton(var: Var, rule: Rule, syntax: str) -> Iterator[Finding]:
    """The finding for a variable that is used once, if the author wrote it as a variable."""
    if syntax == "dcg":
        if var in capitalised_words(rule):
            return  # It is among the slips, with better advice.
        message = f"the variable {var} is used only once; if that is meant, write _{var}"
    elif written := re.search(rf"\?{re.escape(var.name)}\b", rule.position.line_text, re.I):
        message = f"the variable {written[0]} is used only once, and so joins nothing"
    else:
        return
    yield Finding("singleton", True, rule.position, message)


def _recursion_findings(analysis: Analysis) -> Iterator[Finding]:
    """One finding for each left-recursive loop, and one for each cycle."""
    outline, endless = analysis.outline, analysis.endless_left_recursive
    for symbol in {id(analysis.untabled_left_recursive[s]): s for s in reversed(endless)}.values():
        cycle, _ = analysis.describe_left_recursion(symbol)
        position = endless[symbol].rule.position
        yield Finding("left-recursion", False, position, f"left recursion: {cycle}")
    reported = set()
    for production in analysis.endless_cycles:
        loop = outline.cyclic[production.symbol]
        if id(loop) not in reported:
            reported.add(id(loop))
            is_empty = production.symbol in outline.nullable or len(production.items) > 1
            kind = "an empty" if is_empty else "a unit"
            names = ", ".join(
                analysis.model.show(s) for s in loop[:6] if s in analysis.model.rules_for
            )
            message = f"{kind} cycle through {names}: a phrase may have endless parses"
            yield Finding("cycle", True, production.rule.position, message)


def _network_findings(network: Network, analysis: Analysis, start: str) -> Iterator[Finding]:
    """An ATN's unreachable states, dead ends, unknown categories and unset registers."""
    leads = {
        s: [t for a in arcs for t in (a.target, a.pushed) if t]
        for s, arcs in network.states.items()
    }
    used = reachable(leads, [start])
    for state, arcs in network.states.items():
        if arcs and state not in used:
            yield Finding(
                "unreachable",
                True,
                arcs[0].position,
                f"the state {state} cannot be reached from {start}",
            )
    categories = {category for _, category, *_ in analysis.program.word_entries()}
    written = {a.args[0] for arc in network.arcs for a in arc.actions if a.name != "hold"}
    for arc in network.arcs:
        if (
            arc.kind == "cat"
            and categories
            and arc.label not in categories
            and all(isinstance(c, Atom) for c in categories)
        ):
            yield Finding("undefined", True, arc.position, f"no word has the category {arc.label}")
        if arc.target and not any(
            a.kind == "pop" for s in network.states_from(arc.target) for a in network.states[s]
        ):
            yield Finding(
                "unproductive", True, arc.position, f"no pop arc can follow the state {arc.target}"
            )
        for register in dict.fromkeys(registers_read(forms_of(arc))):
            if register not in written:
                yield Finding(
                    "undefined", True, arc.position, f"the register {register} is never set"
                )


def check(plan: Plan, verdicts: dict[str, str]) -> Report:
    """The report on a grammar. `verdicts` says which strategies can run it."""
    analysis = plan.analysis
    constants = _findings("constant", dead_constants(analysis, plan.roots))
    if network := analysis.model.network:
        features = _findings("feature", feature_slips(network, analysis))
        findings = [*_network_findings(network, analysis, plan.roots[0][0]), *features, *constants]
        return Report(findings, verdicts, [])
    findings = [
        *_nonterminal_findings(analysis, plan),
        *_rule_findings(analysis),
        *constants,
        *_recursion_findings(analysis),
    ]
    findings.sort(key=lambda finding: (finding.position.file, finding.position.offset))
    classes, by_rule = RuleClasses(analysis.outline.productions), dict[Rule, int]()
    for production in analysis.outline.productions:
        by_rule[production.rule] = max(by_rule.get(production.rule, 0), classes.of(production))
    listed = [
        (rule.position, analysis.model.show(indicator(rule.head)), number)
        for rule, number in by_rule.items()
    ]
    return Report(findings, verdicts, listed)


def summary(report: Report, with_classes: bool) -> Iterator[str]:
    """The lines that follow the findings: how many problems, and which strategies can run."""
    problems = sum(finding.is_problem for finding in report.findings)
    yield counted(problems, "problem") if problems else "no problems"
    by_verdict: dict[str, list[str]] = {}
    for name, verdict in report.strategies.items():
        by_verdict.setdefault(verdict, []).append(name)
    able = by_verdict.pop("yes", [])
    yield f"runs under {', '.join(able) if by_verdict else 'every strategy'}"
    for verdict, names in by_verdict.items():
        is_refusal, listed = verdict.startswith("no:"), ", ".join(names)
        yield f"not under {listed}{verdict[2:]}" if is_refusal else f"{listed} {verdict}"
    sizes = Counter(number for _, _, number in report.classes)
    if sizes and with_classes:
        listed = ", ".join(f"class {n}: {counted(sizes[n], 'rule')}" for n in (1, 2, 3))
        yield f"rule classes: {listed}"
