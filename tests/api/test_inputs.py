"""Files and bytes as input, and the spans of trees."""

import io
import json
import unicodedata
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import pygram
from tests.support import STRATEGIES, run_pygram

WORDS = """s --> np, gap, vp.  gap --> [].
np --> ['New York'] | [café] | [the], [N], {number(N)}.  vp --> [sleeps] | vp, [well]."""
PAIRS = """:- use_module(library(dcg/basics)).
pairs([P|Ps]) --> pair(P), "\\n", pairs(Ps).  pairs([]) --> [].
pair(K-V) --> string_without("=\\n", Cs), {atom_codes(K, Cs)}, "=", integer(V)."""


def covered(tree, text, *labels):
    return [text[slice(*node.span)] for node in tree.subtrees() if node.label in labels]


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("tokenizer", ["auto", "english"])
@pytest.mark.parametrize("subject", ["new\r\n  YORK", "Cafe\u0301", "The  007"])
def test_spans_are_offsets_into_the_text_as_typed(strategy, tokenizer, subject):
    grammar = pygram.loads(WORDS.replace(" | vp, [well]", ", [well]"))
    text = f"\ufeff  {subject}\r\nSleeps\twell. "
    tree = grammar.first(text, strategy=strategy, tokenizer=tokenizer).tree
    assert covered(tree, text, "np", "gap", "vp") == [subject, "", "Sleeps\twell"]
    assert tree.span == (3, len(text) - 2)


@pytest.mark.parametrize(
    ("grammar", "text", "label", "wanted"),
    [
        ("woods", "What did  John wash?", "np", "John"),
        ("english_tagged", " dogs/NOUN  bark/VERB|NOUN", None, "dogs/NOUN  bark/VERB|NOUN"),
        ("korean", unicodedata.normalize("NFD", " 철수가  잔다."), None, "철수가  잔다."),
        ("korean_segments", " 그는공원에나와있었다.", "xp", "공원에"),
    ],
)
def test_spans_under_the_other_tokenizers(grammar, text, label, wanted):
    tree = pygram.load(grammar).first(text).tree
    found = covered(tree, text, label or tree.label)
    assert wanted in [unicodedata.normalize("NFC", each) for each in found]
    for node in tree.subtrees():
        inner = [child.span for child in node.children if isinstance(child, pygram.Tree)]
        assert all(node.span[0] <= start <= end <= node.span[1] for start, end in inner)


def test_spans_pass_over_comments_and_follow_pushback():
    lexed = '% pygram: tokenizer(code)\n% pygram: ignore("#.*")\ns --> a, a. a --> [x].'
    assert [a.span for a in pygram.loads(lexed).first("x # x\n x").tree.children] == [
        (0, 1),
        (7, 8),
    ]
    peeking = pygram.loads('s --> a, peek, b.  a --> "a".  b --> "bc".  peek, "b" --> "b".')
    tree = peeking.first("abc").tree
    assert [child.span for child in tree.children] == [(0, 1), (1, 1), (1, 3)]
    assert [str(child.term) for child in tree.children] == ["a", "peek", "b"]


def test_tokens_have_spans_only_if_they_can_be_placed():
    grammar, tokens = pygram.loads("s --> a, a. a --> [x]."), ["x", "x"]
    assert grammar.first(tokens).tree.span is None
    assert grammar.first(" x x", tokenizer=str.split).tree.span == (1, 4)
    assert grammar.first("x (x) x", tokenizer=lambda text: tokens).tree.span is None
    edges = [pygram.Edge(0, 1, "x", span=(0, 1)), pygram.Edge(1, 2, "x", span=(6, 7))]
    tree = grammar.first("x (x) x", tokenizer=lambda text: pygram.Lattice(edges)).tree
    assert tree.children[1].span == (6, 7)


def test_spans_in_matches_in_workers_and_in_json():
    text = "k=1\r\nlong=22\r\n"
    found = list(pygram.loads(PAIRS).find(io.StringIO(text, newline=""), "pair(P)"))
    assert [(m.text, m.line, m.tree.span) for m in found] == [
        ("k=1", 1, (0, 3)),
        ("long=22", 2, (5, 12)),
    ]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        (result,) = pygram.load("english").parse_many(["men  sleep"], executor=pool)
    assert result[0].tree.children[1].span == (5, 10)
    printed = json.loads(run_pygram("parse", "dates", " May 4", "--format", "json").stdout)
    assert printed["parses"][0]["tree"]["children"][0]["span"] == [1, 4]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_path_or_an_open_file_is_one_input(tmp_path, encoding):
    grammar, path = pygram.loads(PAIRS), tmp_path / "pairs.txt"
    path.write_bytes("é=1\r\nb=2\r\n".encode(encoding))
    wanted = {"Arg1": [("-", "é", 1), ("-", "b", 2)]}
    assert grammar.first(path).values == wanted
    with path.open(encoding=encoding) as file:
        assert grammar.parse(file)[0].values == wanted
    done = run_pygram("parse", "dates", "--whole", "--format", "term", stdin="May\n4\n")
    assert done.stdout == "date(4,may)\n"


def test_bytes_are_their_codes():
    grammar, data = (
        pygram.loads("all([B|Bs]) --> [B], all(Bs).  all([]) --> []."),
        bytes(range(256)),
    )
    for given in (data + b"\r\n", io.BytesIO(data + b"\r\n")):
        assert grammar.first(given).values == {"Arg1": [*data, 13, 10]}
    (match,) = pygram.loads('m --> [0x89], "P".').find(b"\0\x89P")
    assert (match.start, match.text) == (1, b"\x89P")


def test_an_input_that_cannot_be_read_is_named(tmp_path):
    grammar, closed = pygram.loads(PAIRS), io.StringIO()
    closed.close()
    for given in (tmp_path / "missing", tmp_path, closed):
        for method in (grammar.parse, lambda given: list(grammar.records(given))):
            with pytest.raises(pygram.InputError, match="cannot read"):
                method(given)
