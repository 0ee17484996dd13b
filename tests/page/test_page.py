import html
import re

import pytest

from pygram.page import make_app
from pygram.resources import bundled_grammars
from tests.support import HOSTILE


def text(client, **query):
    return html.unescape(client.get("/", query_string=query).text)


def test_each_view():
    client, sentence = make_app("attachment").test_client(), "i saw a man in the park"
    assert "Parse 2 of 2, by glr" in text(client, sentence=sentence, number=2, strategy="glr")
    assert "Parse 1 of 2" in text(client, sentence=sentence, number=99)
    assert "left recursion" in text(client, sentence=sentence, strategy="topdown")
    assert "ends too soon" in text(client, sentence="i saw")
    assert "<td>park" in text(client, sentence=sentence, view="lattice")
    assert "s --> np • vp" in text(client, sentence=sentence, view="chart")
    assert "link(np, s)" in text(client, view="bup")


def test_it_follows_an_included_file_of_facts(tmp_path):
    (tmp_path / "g.pl").write_text(":- include(words).\ns --> [W], {word(W)}.")
    (words := tmp_path / "words.pl").write_text("word(a")
    client = make_app(str(tmp_path / "g.pl")).test_client()
    assert "words.pl:1:" in text(client, sentence="b")
    words.write_text("word(a).")
    assert "unknown word" in text(client, sentence="b")
    words.write_text("word(a). word(b).")
    assert "Parse 1 of 1" in text(client, sentence="b")


def test_it_follows_the_file_through_an_error(tmp_path):
    path = tmp_path / "g.pl"
    path.write_text("s --> [a].")
    client = make_app(str(path)).test_client()
    assert "Parse 1 of 1" in text(client, sentence="a")
    before = client.get("/version").text
    path.write_text("s --> [a.\n\n")
    assert client.get("/version").text != before
    assert "g.pl:1:" in text(client, sentence="a")
    path.write_text("s --> [a] | [a].")
    assert "Parse 1 of 2" in text(client, sentence="a")


def test_foreign_hosts_and_origins_are_refused():
    client = make_app("english").test_client()
    assert client.get("/", headers={"Host": "example.org"}).status_code == 400
    assert client.get("/", headers={"Origin": "http://example.org"}).status_code == 403
    assert client.get("/?sentence=a", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    assert client.get("/", headers={"Origin": "http://localhost"}).status_code == 200


@pytest.mark.parametrize("view", ["trees", "compare", "lattice", "chart", "trace"])
def test_words_stay_text(tmp_path, view):
    (tmp_path / "g.pl").write_text("s(A, B, C) --> [A, B, C].")
    query = {"sentence": " ".join(HOSTILE), "view": view}
    page = make_app(str(tmp_path / "g.pl")).test_client().get("/", query_string=query).text
    assert "<script>" not in page and page.count("&lt;script&gt;") >= 2


def test_a_start_is_chosen_from_a_list_and_never_read(tmp_path):
    (tmp_path / "g.pl").write_text("s --> np, [runs].\nnp --> [rex].")
    client = make_app(str(tmp_path / "g.pl")).test_client()
    assert "Parse 1 of 1" in text(client, sentence="rex", start="np//0")
    for start in ("{true}, np", "np", "call(halt)"):
        assert "ends too soon" in text(client, sentence="rex", start=start)


@pytest.mark.parametrize("name", bundled_grammars())
def test_no_view_of_a_bundled_grammar_is_an_error(name):
    client = make_app(name).test_client()
    sentence = html.unescape(
        re.search(r'id="examples"><li><a [^>]*>([^<]*)', client.get("/").text)[1]
    )
    for view in ("trees", "compare", "chart", "lattice", "network", "trace", "bup"):
        page = text(client, sentence=sentence, view=view)
        assert 'role="alert"' not in page and ("<svg" in page or view in ("trace", "bup"))


def test_examples_are_generated_where_there_is_no_suite(tmp_path):
    (tmp_path / "g.pl").write_text("s --> [owls], ([hoot] | [fly]).")
    page = text(make_app(str(tmp_path / "g.pl")).test_client())
    assert ">owls hoot</a>" in page and ">owls fly</a>" in page


@pytest.mark.parametrize(
    ("name", "grammar", "rule"),
    [
        (
            "g.pl",
            "x --> [b]. s -->\n  [a], % one. two\n  ['.']. y --> [c].",
            "s -->  [a], % one. two  ['.'].",
        ),
        ("g.cfg", "S -> 'a' \\\n  '.'\nX -> 'b'", "S -> 'a' \\  '.'"),
        (
            "g.atn",
            "(S (WRD a T\n (TO E)) (WRD b T (TO E)))\n(E (TST ANY T (TO F)))\n(F (POP 'OK T))",
            "(WRD a T (TO E))(TST ANY T (TO F))(POP 'OK T)",
        ),
    ],
)
def test_a_node_lights_exactly_its_own_text(tmp_path, name, grammar, rule):
    (tmp_path / name).write_text(grammar + "\n% pygram: start(s)" * name.endswith("pl"))
    page = make_app(str(tmp_path / name)).test_client().get("/?sentence=a+.").text
    page = re.sub("</?code[^>]*>", "", page)
    assert html.unescape("".join(re.findall(r'data-rule="\d+">([^<]*)', page))) == rule


def test_parses_that_differ_only_in_an_argument_are_marked(tmp_path):
    (tmp_path / "g.pl").write_text("s --> n(_), [x].\nn(N) --> [sheep], {member(N, [sg, pl])}.")
    page = text(make_app(str(tmp_path / "g.pl")).test_client(), sentence="sheep x", view="compare")
    assert re.findall(r'differs"[^>]*data-term="([^"]*)', page) == ["n(sg)", "n(pl)"]


def client_for(tmp_path, grammar, name="g.pl"):
    (tmp_path / name).write_text(grammar, "utf-8")
    return make_app(str(tmp_path / name)).test_client()


@pytest.mark.parametrize(
    ("name", "grammar", "marked"),
    [
        ("g.pl", "s(X) --> [0'\", 'a%b', 책X], t(X). % no\nt(_) --> [].", ["variable X", "arrow -->", "number 0'\"", "string 'a%b'", "variable X", "comment % no", "variable _", "arrow -->"]),
        ("g.fcfg", "# no\nS[N=?n] -> '#'", ["comment # no", "variable ?n", "arrow ->", "string '#'"]),
        ("g.atn", "; no\n(S (POP 'OK T))", ["comment ; no", "string 'OK"]),
    ],
)  # fmt: skip
def test_each_notation_is_highlighted(tmp_path, name, grammar, marked):
    page = text(client_for(tmp_path, grammar, name))
    assert [" ".join(each) for each in re.findall(r'<code class="(\w+)">(.*?)</code>', page)] == marked  # fmt: skip


@pytest.mark.parametrize("padding", [0, 2000])
def test_the_text_stays_in_view_at_a_syntax_error(tmp_path, padding):
    page = text(client_for(tmp_path, "\n" * padding + "s --> before.\nt --> [a.\nu --> after.\n"))
    assert f'blamed" data-number="{padding + 2}"' in page and "before." in page and "after." in page


def test_the_text_of_a_grammar_with_no_rule_stays_in_view(tmp_path):
    assert "% to do" in text(client_for(tmp_path, "% to do"))


def test_a_start_term_with_no_arguments_is_left_out(tmp_path):
    page = text(client_for(tmp_path, "s --> [a]."), sentence="a")
    assert "Parse 1 of 1" in page and "<pre>s</pre>" not in page


def test_the_tree_in_view_is_downloaded(tmp_path):
    client = client_for(tmp_path, "s(first) --> [a].\ns(second) --> [a].")
    page = text(client, sentence="A", number=2, features="on")
    svg, latex, pdf, png = map(client.get, re.findall(r'href="(/tree\.[^"]*)', page))
    assert ">second</text>" in svg.text and "second" in latex.text and "[{A}]" in latex.text
    assert pdf.data.startswith(b"%PDF") and png.data.startswith(b"\x89PNG")
    assert png.headers["Content-Disposition"] == "attachment; filename=tree.png"
    refused = client.get("/tree.svg?sentence=<b>")
    assert (refused.status_code, refused.mimetype) == (422, "text/plain")


def test_a_random_sentence_is_another_one_or_else_the_page_says_so(tmp_path):
    client = client_for(tmp_path, "s --> [owls], ([hoot] | [fly]).")
    assert "sentence=owls+fly" in client.get("/?sentence=owls+hoot&random=").location
    assert "no sentence could" in text(client_for(tmp_path, "s --> [a], {fail}."), random="")


def test_the_suite_is_run_and_followed(tmp_path):
    client = client_for(tmp_path, "s --> [a] | [b].\nt --> [c].")
    assert "Write g.suite" in text(client, view="suite")
    before = client.get("/version").text
    (tmp_path / "g.suite").write_text("a\n* b\n* <i>\n")
    page = client.get("/?view=suite").text
    assert client.get("/version").text != before and "2 of 3 sentences passed" in page
    assert re.findall('<li class="(.*?)"', page) == ["failed", "passed", "passed"]
    assert "expected 0 parses, found 1" in page and "<i>" not in page
    (tmp_path / "g.suite").write_text("# pygram suite 2\na\n? c\n")
    assert "is doubtful, and the grammar does not accept it" in text(client, view="suite")
