"""What only GLR has: tables, streams and the Korean segmenter."""

import pytest

import pygram
from tests.support import parses, run_pygram

SENTENCES = ["내가 너에게 가게는 해주겠다", "그는 공원에 나와 있었다"]


@pytest.fixture(scope="module")
def segments():
    return pygram.load("korean_segments")


def paths(grammar, text):
    return sorted(
        " ".join(edge.token.name for edge in path) for path in grammar.parse(text).lattice.paths()
    )


@pytest.mark.parametrize("sentence", SENTENCES + [s.replace(" ", "") for s in SENTENCES])
def test_the_papers_sentences_have_two_parses(segments, sentence):
    forest = segments.parse(sentence, strategy="glr")
    assert forest.count() == 2
    assert parses(forest) == parses(segments.parse(sentence, strategy="chart"))


@pytest.mark.parametrize("spaced", [True, False])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("나와 있었다", ["np v", "v"]), ("가도 좋다", ["np v", "v"]), ("자도 된다", ["np v", "v"]),
        ("차도 좋니", ["np v", "v"]), ("몰아 대었다", ["v", "v v"]), ("먹어 보았다", ["v"]),
    ],
)  # fmt: skip
def test_a_multi_category_phrase_keeps_both_paths(segments, text, expected, spaced):
    assert paths(segments, text if spaced else text.replace(" ", "")) == expected


def test_auxiliaries_become_features_of_one_predicate(segments):
    assert "v(가,[tense=future,mood=dec,amake,aserv])" in [
        str(e.token) for e in segments.parse("가게는 해주겠다").lattice.edges
    ]


@pytest.mark.parametrize("text", [*SENTENCES, SENTENCES[0].replace(" ", "") * 3])
def test_a_stream_fed_one_letter_at_a_time_gives_the_same_parses(segments, text):
    stream = segments.stream()
    assert all(stream.feed(letter) for letter in text)
    assert stream.finish().count() == segments.parse(text).count() > 0


def test_a_stream_says_what_may_come_and_when_nothing_can():
    stream = pygram.load("english").stream()
    assert stream.feed("every ")
    assert {"man", "dog"} <= set(stream.expected())
    assert "loves" not in stream.expected()
    assert stream.feed("man lov")
    assert stream.feed("es mary")
    assert str(stream.finish()[0]["T"]).endswith("np(name(mary))))")
    with pytest.raises(pygram.InputError):
        stream.feed("more")
    stream = pygram.load("english").stream()
    assert not stream.feed("every every ")
    assert (stream.expected(), stream.finish().count()) == ([], 0)


def test_a_stream_checks_arguments_when_it_finishes():
    stream = pygram.load("english").stream()
    stream.feed("all men loves mary")
    assert not stream.finish()


def test_the_table_shows_conflicts():
    text = pygram.loads("e --> e, [+], e | [n].").table()
    assert text.endswith("1 conflict\n  state 4 on +: sh3 or r1")
    assert pygram.loads("e --> e, [+, n] | [n].").table().endswith("0 conflicts")
    done = run_pygram("table", "english", "--max-states", 3)
    assert (done.returncode, "--max-states" in done.stderr) == (2, True)
