"""pygram morph"""

from __future__ import annotations

import json
from collections.abc import Generator, Iterable
from functools import partial
from typing import TYPE_CHECKING

import click

from pygram.cli import common, reading, runner, shared_options
from pygram.errors import PygramError, SentenceError
from pygram.limits import check_sentence

if TYPE_CHECKING:
    from pygram.korean import Word


def _plain(word: Word) -> str:
    from pygram.errors import printable

    return " + ".join(f"{printable(m.form)}/{m.tag}" for m in word.morphemes)


def _as_text(text: str, words: list[list[Word]]) -> str:
    from pygram.errors import printable

    lines = [
        f"{printable(word.form)}\t{_plain(word)}"
        + (f"\t{word.score:.1f}" if len(readings) > 1 else "")
        for readings in words
        for word in readings
    ]
    return "".join(f"{line}\n" for line in lines) + "\n"


def _as_json(text: str, words: list[list[Word]]) -> str:
    records = [
        {
            "form": w.form,
            "start": w.start,
            "end": w.end,
            "morphemes": [m._asdict() for m in w.morphemes],
        }
        for w, *_ in words
    ]
    return json.dumps({"text": text, "words": records}, ensure_ascii=False) + "\n"


def _as_conllu(text: str, words: list[list[Word]]) -> str:
    from pygram.korean.words import as_sentence
    from pygram.text.treebanks import to_conllu

    return to_conllu(as_sentence([best for best, *_ in words])) if words else ""


_FORMATS = {"text": _as_text, "json": _as_json, "conllu": _as_conllu}


@click.command("morph")
@click.argument("text", required=False)
@shared_options.input_option
@shared_options.split_option
@shared_options.format_option(*_FORMATS, about="A word on each line, JSON, or CoNLL-U.")
@click.option("--all", "every", is_flag=True, help="In text, list every analysis with its score.")
@shared_options.words_option
@click.option(
    "--tokenizer",
    type=click.Choice(["korean", "kiwi"]),
    default="korean",
    help="pygram's own splitter, or Kiwi if it is installed.",
)
@shared_options.encoding_option
@runner.options
def command(
    text: str | None,
    input_file: str | None,
    split_sentences: bool,
    form: str,
    every: bool,
    words_file: str | None,
    tokenizer: str,
    encoding: str | None,
    jobs: int,
    scheduler: str | None,
) -> int:
    """Split Korean text into stems, particles and endings."""
    work = partial(_split_all, form, every, tokenizer, words_file, encoding)
    lines = reading.in_sentences(reading.sentences(text, input_file, encoding), split_sentences)
    return runner.run(work, lines, jobs, scheduler, partial(_failed, form))[0]


def _failed(form: str, line: runner.Line, error: PygramError) -> runner.Done:
    if form == "json":
        common.emit(json.dumps({"text": line[1], "error": str(error)}, ensure_ascii=False))
    return runner.report(line, error)


def _split_all(
    form: str,
    every: bool,
    tokenizer: str,
    words_file: str | None,
    encoding: str | None,
    lines: Iterable[runner.Line],
) -> Generator[runner.Done, None, None]:
    from pygram.korean import kiwi

    analyzer = common.analyzer(words_file, encoding)
    for where, line in lines:
        try:
            check_sentence(line)
        except SentenceError as error:
            yield _failed(form, (where, line), error)
            continue
        if tokenizer == "kiwi":
            words = kiwi.readings(line) if every else kiwi.readings(line, 1)
        else:
            words = analyzer.readings(line) if every else [[word] for word in analyzer.best(line)]
        common.emit(_FORMATS[form](line, words), end="")
        yield common.DONE, []
