import html
import shutil
import subprocess
import sys
from urllib.parse import urlencode

import pytest

from pygram.page import make_app
from tests.workbench.test_explain import HOSTILE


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


@pytest.mark.parametrize("view", ["trees", "lattice", "chart", "trace"])
def test_words_stay_text(tmp_path, view):
    (tmp_path / "g.pl").write_text("s(A, B, C) --> [A, B, C].")
    query = {"sentence": " ".join(HOSTILE), "view": view}
    page = make_app(str(tmp_path / "g.pl")).test_client().get("/", query_string=query).text
    assert "<script>" not in page and page.count("&lt;script&gt;") >= 2


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium on the path")
def test_korean_in_a_browser(tmp_path):
    command = [sys.executable, "-m", "pygram", "serve", "korean", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            address = server.stderr.readline().split()[3]
            assert address.startswith("http://127.0.0.1:")
            address += "?" + urlencode({"sentence": "철수가 책을 읽는다."})
            flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
            browser = ["chromium", *flags, f"--user-data-dir={tmp_path}", address]
            page = subprocess.run(browser, capture_output=True, encoding="utf-8", timeout=90).stdout
        finally:
            server.kill()
    assert "<svg" in page and ">철수</text>" in page
