"""The `bup` strategy: Matsumoto and others, "BUP: A Bottom-Up Parser Embedded in Prolog".

Two programs are made of a grammar. The *plain file* is what `pygram bup` writes: it is quick on
unambiguous text, and gives terms alone. The *tree program* has one more argument to each category
for its tree, and tables that keep a failure polynomial.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan, refusal
from pygram.engine.program import Program, StackLimitError
from pygram.errors import PrologError, Source, UnsupportedError
from pygram.forest.parse import Answers
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production, Word
from pygram.parsers.backtracking import (
    GaveUpError,
    Input,
    Search,
    SearchAnswers,
    budget_for,
    sentences,
)
from pygram.runtime.prolog_grammar import PrologGrammar, SkippedGoalError
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import Atom, Indicator, Operators, Term, Var, arguments, make, make_list
from pygram.translate import checks
from pygram.translate.file import Translation
from pygram.translate.program import Names, Parser

_FEWEST_TOKENS_FOR_FILE = 20
_STEPS_FOR_FIRST = 10_000_000
_IMPORTED = {
    ("grammar_goal", 2): "pygram_topdown",
    ("procedure", 4): "pygram_topdown",
    ("lattice_word", 3): "pygram_bup",
}
_IMPORTS = "".join(
    f":- import({home}:{name}/{arity}).\n" for (name, arity), home in _IMPORTED.items()
)


def _with_tree_argument(symbol: Indicator) -> Indicator:
    return symbol[0], symbol[1] + 1


def _with_tree(
    production: Production, module: PrologGrammar, over_lattice: bool, rule: int | None
) -> Production:
    """The production with its tree as a last argument, and its goals sent to `module`.

    Given the number of its `rule`, the tree has that and its head in place of a name.
    """
    items: list[Item] = []
    children: list[Term] = []
    for item in production.items:
        if isinstance(item, Word):
            children.append(make("w", item.term))
            item = Procedure(make("lattice_word", item.term)) if over_lattice else item
        elif isinstance(item, Goal):
            site = module.site(production.position_of(item))
            item = Goal(make("grammar_goal", site, module.goal(item.term)))
        elif isinstance(item, Call):
            children.append(tree := Var("Tree"))
            item = Call(
                make(item.term.name, *arguments(item.term), tree), _with_tree_argument(item.symbol)
            )
        else:
            children.append(make("inline", trees := Var("Trees")))
            item = Procedure(make("procedure", module.runnable(item.term, production.rule), trees))
        items.append(item)
    name, below = production.head.name, make_list(children)
    label = Atom(name) if rule is None else make("n", rule, production.head)
    own = make("inline", below) if production.transparent else make("t", label, below)
    head = make(name, *arguments(production.head), own)
    return replace(
        production, head=head, symbol=_with_tree_argument(production.symbol), items=items
    )


class _TreeProgram:
    """The BUP program that builds trees, loaded beside the grammar.

    With `over_lattice`, a position is a number where it would be the list of words left. With
    `has_heads`, each node has its rule and its head.
    """

    def __init__(
        self,
        compiled: CompiledGrammar,
        plan: Plan,
        over_lattice: bool = False,
        has_tables: bool = True,
        has_heads: bool = False,
    ) -> None:
        top_down, as_written = checks.divide(plan)
        self.grammar = grammar = compiled.module
        self.module = Program(plan.analysis.model.name)
        productions = [p for p in plan.backbone.productions if p.symbol not in as_written]
        productions += map(plan.analysis.top_down_production, sorted(as_written))
        self.needs_lists = plan.has_procedures or bool(as_written)
        if self.needs_lists:
            grammar.compile_rules()
        names = Names({("goal", 4), *_IMPORTED})
        numbers = plan.analysis.model.rule_numbers if has_heads else {}
        tabled = None
        if has_tables and not plan.uses_constraints:  # Tables would lose constraints.
            tabled = {_with_tree_argument(s): places for s, places in plan.deciding.items()}
        parser = Parser(
            [
                _with_tree(p, grammar, over_lattice, numbers.get(p.rule, -1) if has_heads else None)
                for p in productions
            ],
            {_with_tree_argument(s): names.claim(s[0], s[1] + 3) for s in sorted(top_down)},
            names,
            Operators(),
            tabled,
        )
        self.names: dict[Term, Term] = {Atom(v): Atom(k) for k, v in parser.categories.items()}
        """The author's name for each category's predicate."""
        text = "\n".join([_IMPORTS, *parser.sections(checks.needs_link_first(plan)), ""])
        self.module.load("bup", Source("the BUP translation", text))
        for warning in self.module.warnings:
            raise PrologError(f"the BUP translation does not load: {warning}")


@cache
def _tree_program(**options: bool) -> Callable[[CompiledGrammar, Plan], _TreeProgram]:
    """The one builder for these options. A task caches what it prepares by its builder."""
    return lambda compiled, plan: _TreeProgram(compiled, plan, **options)


def trace(task: Task) -> tuple[Term, dict[Term, Term]]:
    """The events of a run, and the author's names for the categories in them."""
    program = task.prepared(_TreeProgram)
    modules = make("modules", program.grammar.name, program.module.id)
    categories = make_list(make("-", *pair) for pair in program.names.items())
    words, text = sentences(task)
    args = (modules, categories, task.start, words)
    events = program.grammar.call(
        "pygram_workbench:trace_bup", *args, deadline=task.deadline, text=text, alone=True
    )
    return events, program.names


def _search_with_trees(task: Task, words: Input, **options: bool) -> Search:
    program = task.prepared(_tree_program(**options) if options else _TreeProgram)
    what = make("bup_trees", program.grammar.name, program.module.id, task.start)
    return Search(program.grammar.call, what, words)


def parse(task: Task) -> Answers:
    """The parses by BUP. On a long input the plain file goes first, as tables are dear there."""
    if task.lattice.length >= _FEWEST_TOKENS_FOR_FILE and task.lattice.is_word_list:
        with suppress(GaveUpError):
            return run_plain_file(task)
    program, lattice, options = task.prepared(_TreeProgram), task.lattice, {}
    if lattice.branches and not program.needs_lists:
        options["over_lattice"] = True
        leaving: list[list[Term]] = [[] for _ in range(lattice.length + 1)]
        for edge in lattice.edges:
            leaving[edge.start].append(make("-", edge.token, edge.end))
        words = Input(make("lattice", *map(make_list, leaving)))
    else:
        words = sentences(task)
    search = partial(_search_with_trees, task, words, **options)
    answers = SearchAnswers(task, search, None, partial(search, has_heads=True))
    if not (task.wants_first and task.plan.effects & Effect.MAY_NOT_END):
        return answers.run()
    try:  # A table runs a goal to its last solution, which may lie far beyond the first parse.
        return answers.run(_STEPS_FOR_FIRST + budget_for(task))
    except (GaveUpError, StackLimitError):
        raise SkippedGoalError("a goal does not end") from None


def verdict(plan: Plan) -> str:
    """Whether this strategy can run a grammar, as `check` says it."""
    try:
        checks.divide(plan)
        Translation(plan.analysis)
    except UnsupportedError as error:
        return refusal(error.cause.removeprefix("BUP cannot honour "), error.position)
    return "yes"


def _plain_file(compiled: CompiledGrammar, plan: Plan) -> Program | None:
    """The grammar's BUP file, loaded, if it can answer this query and be run again for a tree."""
    (root,) = plan.roots
    catches = ("catch", 3) in plan.analysis.purity.library_calls  # It could swallow the budget.
    if catches or plan.effects & Effect.VOLATILE or plan.start is not None:
        return None
    try:
        checks.divide(plan)
        translation = Translation(plan.analysis)
    except UnsupportedError:
        return None
    if not plan.given[root] <= translation.may_be_given(root):
        return None
    program = Program(plan.analysis.model.name)
    program.load("bup", Source("the BUP translation", translation.text()))
    return program


def plain_search(task: Task) -> Search | None:
    """A search by the plain file, if the grammar has one that can answer the task."""
    program = task.prepared(_plain_file)
    if program is None or program.warnings:
        return None
    return Search(program.call, make("bup_file", program.id, task.start), sentences(task))


def untabled_search(task: Task, has_heads: bool = False) -> Search:
    """A search by the tree program with no tables. Raises UnsupportedError if there is none."""
    return _search_with_trees(task, sentences(task), has_tables=False, has_heads=has_heads)


def run_plain_file(task: Task) -> SearchAnswers:
    """The one parse or none that the plain file finds within its budget; else GaveUpError."""
    if (plain := plain_search(task)) is None:
        raise GaveUpError("the left-recursive grammar has no plain BUP translation")
    with_trees = partial(untabled_search, task)
    answers = SearchAnswers(task, lambda: plain, with_trees, partial(with_trees, True))
    try:
        return answers.run(budget_for(task), only_one=True)
    except PrologError:  # A more careful run will say whether the fault is the grammar's.
        raise GaveUpError("the BUP translation raised an exception") from None
