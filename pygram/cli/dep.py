"""pygram dep parse, train and eval"""

from __future__ import annotations

import json
import sys
from collections.abc import Generator, Iterable
from functools import cache, partial
from itertools import tee
from typing import TYPE_CHECKING

import click

from pygram.cli import common, reading, runner, shared_options
from pygram.errors import SentenceError, counted
from pygram.limits import check_sentence

if TYPE_CHECKING:
    from pygram.dependency import Parser
    from pygram.text.treebanks import Sentence

_STEPS = 100
_model_option = click.option(
    "--model",
    type=shared_options.FILE,
    metavar="FILE",
    help="A model from `dep train`.  [default: the bundled Korean one]",
)
_head_final_option = click.option(
    "--head-final",
    is_flag=True,
    help="First put each head after its dependents, which most systems need and UD trees lack.",
)


@click.group("dep")
def command() -> None:
    """Parse Korean into dependency trees, and train and score models."""


def _read(paths: tuple[str, ...], encoding: str | None, head_final: bool) -> list[Sentence]:
    from pygram import dependency
    from pygram.text.treebanks import fault_of

    sentences = [s for path in paths for s in dependency.read_treebank(path, encoding)]
    common.show_warnings(filter(None, map(fault_of, sentences)))
    return list(map(dependency.to_head_final, sentences)) if head_final else sentences


@command.command()
@click.argument("text", required=False)
@shared_options.input_option
@shared_options.split_option
@_model_option
@shared_options.format_option("conllu", "arcs", "svg", about="CoNLL-U, arcs in text, or a picture.")
@click.option("--ud", is_flag=True, help="Give Universal Dependencies, with marks as words.")
@shared_options.encoding_option
@runner.options
def parse(
    text: str | None,
    input_file: str | None,
    split_sentences: bool,
    model: str | None,
    form: str,
    ud: bool,
    encoding: str | None,
    jobs: int,
    scheduler: str | None,
) -> int:
    """Parse raw sentences, or the words and morphemes of a treebank."""
    from pygram import dependency

    lines = reading.in_sentences(reading.read_input(text, input_file, encoding), split_sentences)
    numbered = ((where, (number, item)) for number, (where, item) in enumerate(lines, 1))
    status, trees = runner.run(partial(_parse_all, model, form, ud), numbered, jobs, scheduler)
    if form == "svg":
        print(dependency.draw_svg(trees))
    return status


@cache
def _parser(model: str | None, ud: bool) -> Parser:
    from pygram.dependency import load, universal

    return universal.load_universal(model) if ud else load(model)


def _refusal(sentence: str | Sentence) -> SentenceError | None:
    try:
        check_sentence(sentence if isinstance(sentence, str) else "")
    except SentenceError as error:
        return error
    return None


def _parse_all(
    model: str | None, form: str, ud: bool, lines: Iterable[runner.Line]
) -> Generator[runner.Done, None, None]:
    """A line holds a sentence after its number."""
    from pygram import dependency
    from pygram.dependency.universal import in_words, tidied

    checked, ahead = tee((line, _refusal(line[1][1])) for line in lines)
    given = (line[1] for line, error in ahead if not error)
    trees = _parser(model, ud).parse_many(in_words(s, str(n)) if ud else s for n, s in given)
    for line, error in checked:
        if error:
            yield runner.report(line, error)
            continue
        tree = tidied(next(trees)) if ud else next(trees)
        if tree.words and form == "conllu":
            common.emit(dependency.to_conllu(tree), end="")
        elif tree.words and form == "arcs":
            common.emit(dependency.draw_arcs(tree), end="\n\n")
        yield common.DONE, [tree] if tree.words and form == "svg" else []


@command.command()
@click.argument(
    "treebanks", metavar="TREEBANK...", type=shared_options.FILE, nargs=-1, required=True
)
@click.option(
    "-o",
    "--output",
    type=shared_options.FILE,
    metavar="MODEL",
    required=True,
    help="The file to write.",
)
@click.option(
    "--system",
    type=click.Choice(["ranked", "backward", "forward", "arc-eager", "arc-standard"]),
    help="The transition system.  [default: ranked; arc-standard if most trees are not head-final]",
)
@click.option(
    "--learner",
    type=click.Choice(["svm", "maxent"]),
    default="svm",
    show_default=True,
    help="A support vector machine, or maximum entropy.",
)
@click.option(
    "--features",
    type=click.Choice(["rich", "extended", "basic"]),
    default="rich",
    show_default=True,
    help="How much the model sees. The two smaller sets are the paper's.",
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="The same seed gives the same model.",
)
@_head_final_option
@shared_options.encoding_option
def train(
    treebanks: tuple[str, ...],
    output: str,
    system: str | None,
    learner: str,
    features: str,
    seed: int,
    head_final: bool,
    encoding: str | None,
) -> None:
    """Train a model on treebanks in CoNLL-U or KLUE's TSV."""
    from pygram.dependency import training

    common.check_writable(output, *treebanks)
    sentences = _read(treebanks, encoding, head_final)
    if system is None:
        system = training.fitting_system(sentences)
        if system != "ranked":
            common.note(f"most trees are not head-final, so this uses {system}; see --head-final")
    with click.progressbar(length=_STEPS, label="training", file=sys.stderr) as bar:
        parser, underivable = training.train(
            sentences,
            system=system,
            learner=learner,
            features=features,
            seed=seed,
            progress=lambda done: bar.update(max(0, round(done * _STEPS) - bar.pos)),
        )
    parser.save(output)
    first = f", the first at {underivable[0].position}" if underivable else ""
    total = counted(len(sentences), "sentence")
    common.note(f"trained on {total}; {system} cannot derive {len(underivable)}{first}")


@command.command("eval")
@click.argument("treebank", type=shared_options.FILE)
@_model_option
@click.option("--raw", is_flag=True, help="Ignore the treebank's morphemes, and split each word.")
@_head_final_option
@shared_options.encoding_option
def evaluate(
    treebank: str, model: str | None, raw: bool, head_final: bool, encoding: str | None
) -> None:
    """Score a model against a treebank."""
    from pygram import dependency

    sentences = _read((treebank,), encoding, head_final)
    print(json.dumps(dependency.evaluate(dependency.load(model), sentences, raw=raw)))
