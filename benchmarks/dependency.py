"""Dependency parsing, cross-validated on KLUE: the paper's tables, the bundled recipe, and UDPipe.

python -m benchmarks.dependency [table] [recipe] [udpipe] [scale] [ud]
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import corpora, klue
from benchmarks.measure import in_new_process, peak_megabytes, print_table, timed
from pygram import dependency
from pygram.dependency import recipe, training
from pygram.dependency.universal import tidied
from pygram.dependency.words import describe
from pygram.text.treebanks import Sentence, sentences_in

_KOREAN = corpora.DATA / "korean"
_GOLD = [sentence for fold in klue.FOLDS for sentence in klue.held_out(fold)]


def _scores(found: list[Sentence], gold: list[Sentence] = _GOLD) -> list[str]:
    return [f"{score:.2f}" for score in training.attachment_scores(gold, found).values()]


def _cross_validated(build: Callable[[list[Sentence]], dependency.Parser]) -> list[str]:
    return _scores(
        [t for f in klue.FOLDS for t in build(klue.kept(f)).parse_many(klue.held_out(f))]
    )


def _trained(sentences: list[Sentence], **options: str) -> dependency.Parser:
    return dependency.train(sentences, **options).parser  # type: ignore[arg-type]


def table() -> None:
    settings = [
        {"learner": learner, "features": features, "system": system}
        for learner in ("maxent", "svm")
        for features in ("basic", "extended")
        for system in ("forward", "backward")
    ]
    settings += [
        {"learner": "svm", "features": "extended", "system": s}
        for s in ("arc-standard", "arc-eager")
    ]
    settings += [
        {"learner": "svm", "features": "rich", "system": s} for s in ("backward", "ranked")
    ]
    rows = ([*each.values(), *_cross_validated(partial(_trained, **each))] for each in settings)
    print_table(["Learner", "Features", "System", "UAS", "LAS", "Complete"], rows)


def _gold_and_raw(
    title: str, build: Callable[[list[Sentence]], dependency.Parser]
) -> Iterator[list[str]]:
    gold: list[Sentence] = []
    raw: list[Sentence] = []
    for fold in klue.FOLDS:
        parser, analyzer = build(klue.kept(fold)), klue.analyzer(fold)
        gold += parser.parse_many(klue.held_out(fold))
        raw += parser.parse_many(training.reanalysed(s, analyzer) for s in klue.held_out(fold))
    yield from ([title, "gold", *_scores(gold)], [title, "automatic", *_scores(raw)])


def bundled_recipe() -> None:
    klue.train_folds()
    paper = partial(_trained, learner="svm", features="extended", system="backward")
    ours = partial(recipe.build, prior=recipe.prior_from(_KOREAN))
    rows = [*_gold_and_raw("The paper's best", paper), *_gold_and_raw("The bundled recipe", ours)]
    print_table(["Model", "Morphemes", "UAS", "LAS", "Complete"], rows)


def _our_run() -> list[str]:
    parser, test = _trained(klue.kept(0)), klue.held_out(0)
    describe.cache_clear()  # Nothing is remembered from training.
    return [
        f"{value:,}"
        for name, value in dependency.evaluate(parser, test).items()
        if name != "complete"
    ]


def _udpipe_run() -> list[str]:
    from ufal import udpipe

    from pygram.errors import Source

    def as_conllu(sentences: list[Sentence]) -> str:
        """UDPipe reads UPOS and FEATS, so give it the first and last morphemes there."""
        blocks = []
        for sentence in sentences:
            for number, w in enumerate(sentence.words, 1):
                form, tag = next((m for m in w.morphemes[::-1] if m[1][0] != "S"), ("_", "S"))
                relation = w.relation if w.head else "root"
                columns = (
                    number,
                    w.form,
                    w.lemmas[0],
                    f"{w.tags[0]}+{tag}",
                    "_",
                    f"End={form if tag[0] in 'EJ' else tag}|Last={w.tags[-1]}",
                    w.head,
                    relation,
                    "_",
                    "_",
                )
                blocks.append("\t".join(map(str, columns)))
            blocks.append("")
        return "\n".join(blocks) + "\n"

    reader, examples, sentence = (
        udpipe.InputFormat.newConlluInputFormat(),
        udpipe.Sentences(),
        udpipe.Sentence(),
    )
    reader.setText(as_conllu(klue.kept(0)))
    while reader.nextSentence(sentence):
        examples.push_back(sentence)
        sentence = udpipe.Sentence()
    trained = udpipe.Trainer.train(
        "morphodita_parsito", examples, udpipe.Sentences(), "none", "none", "embedding_lemma=50"
    )
    with tempfile.NamedTemporaryFile() as file:
        file.write(
            trained if isinstance(trained, bytes) else trained.encode("utf-8", "surrogateescape")
        )
        file.flush()
        model = udpipe.Model.load(file.name)
    test = klue.held_out(0)
    pipeline = udpipe.Pipeline(
        model, "conllu", udpipe.Pipeline.NONE, udpipe.Pipeline.DEFAULT, "conllu"
    )
    seconds, output = timed(partial(pipeline.process, as_conllu(test)))
    found = [s for s in sentences_in(Source("udpipe", output)) if isinstance(s, Sentence)]
    for ours, wanted in zip(found, test, strict=True):  # UDPipe must call the root `root`.
        for word, gold in zip(ours.words, wanted.words, strict=True):
            word.relation = gold.relation if word.relation == "root" else word.relation
    return [*_scores(found, test)[:2], f"{sum(len(s.words) for s in test) / seconds:,.0f}"]


def against_udpipe() -> None:
    rows = [["UDPipe 1", *in_new_process(_udpipe_run)], ["pygram", *in_new_process(_our_run)]]
    print_table(["Parser", "UAS", "LAS", "Words a second"], rows)


def _train_on_kaist() -> str:
    def work() -> training.Training:
        treebank = dependency.read_treebank(_KOREAN / "kaist-train.conllu.gz")
        return dependency.train(list(map(dependency.to_head_final, treebank)))

    seconds, (_, underivable) = timed(work)
    return f"KAIST: {seconds:.0f} s, {peak_megabytes():.0f} MB, {len(underivable)} not derivable"


def scale() -> None:
    print(in_new_process(_train_on_kaist))
    parser, words = dependency.load(), [word for sentence in _GOLD for word in sentence.words]
    for size in (10, 100, 1000):
        seconds = min(
            timed(partial(list, parser.parse_many([Sentence(words[:size])])))[0] for _ in range(3)
        )
        print(f"one sentence of {size} words: {1000 * seconds:.0f} ms")


def universal() -> None:
    """From raw text, by the official scorer and validator. The treebank gets today's labels."""
    trees = dependency.read_treebank(_KOREAN / "gsd-dev.conllu.gz")
    gold = "".join(dependency.to_conllu(tidied(tree)) for tree in trees).encode()
    texts = "\n".join(tree.text for tree in trees)
    tools = Path(sys.executable).parent
    ours = subprocess.check_output([tools / "pygram", "dep", "parse", "--ud"], input=texts.encode())
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "gold.conllu"), Path(folder, "ours.conllu")]
        for file, content in zip(files, (gold, ours), strict=True):
            file.write_bytes(content)
        subprocess.run([tools / "udvalidate", "--lang", "ko", "--level", "2", files[1]], check=True)
        subprocess.run([tools / "udeval", "--verbose", *files], check=True)


if __name__ == "__main__":
    parts = {"table": table, "recipe": bundled_recipe, "udpipe": against_udpipe, "scale": scale}
    parts["ud"] = universal
    for name in sys.argv[1:] or parts:
        parts[name]()
