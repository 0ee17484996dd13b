"""The page in Chromium, 800 pixels wide: typed into, clicked and reloaded."""

import os
import shutil
import subprocess
import sys
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.common import WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

AMBIGUOUS = "i saw a man in the park"
CUT_OFF = """
    return [...document.querySelectorAll("body *:not(svg *)")]
        .filter((e) => e.getBoundingClientRect().right > document.documentElement.clientWidth + 1
            || e.matches("pre, figure, section, .line") && e.scrollWidth > e.clientWidth + 1)
        .map((e) => e.outerHTML.slice(0, 80));
"""


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver; `make test` installs them")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = ["--headless", "--window-size=800,900", "--disable-dev-shm-usage"]
    flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags += ["--disable-gpu", "--disable-quic", "--no-first-run"]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):  # Root cannot have the sandbox.
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


class Page:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address

    def open(self, **query):
        self.browser.get(f"{self.address}?{urlencode(query)}")
        return self

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        return [each.get_attribute("textContent") for each in self.all(selector)]

    def until(self, condition):
        wait = WebDriverWait(self.browser, 30, 0.05, [WebDriverException])
        return wait.until(lambda _: condition())

    def shows(self, text):
        return self.until(lambda: text in "".join(each.text for each in self.all("#result")))

    def click(self, selector, text):
        self.until(lambda: any(e.click() is None for e in self.all(selector) if e.text == text))

    def type(self, *keys):
        self.all("[name=sentence]")[0].send_keys(*keys)


@pytest.fixture
def serve(browser):
    servers = []

    def start(grammar):
        command = [sys.executable, "-m", "pygram", "serve", str(grammar), "--port", "0"]
        servers.append(subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8"))
        address = servers[-1].stderr.readline().split()[3]
        assert address.startswith("http://127.0.0.1:")
        return Page(browser, address).open()

    yield start
    browser.get("about:blank")
    for server in servers:
        server.kill()
        server.communicate()


def test_an_example_is_clicked_and_a_node_lights_its_rule(serve):
    page = serve("english")
    page.click("#examples a", "every man loves mary")
    page.shows("Parse 1 of 1")
    ActionChains(page.browser).move_to_element(page.all(".node")[1]).perform()
    assert page.texts("#node")[0].startswith("noun_phrase(singular,")
    assert page.texts("#grammar .lit")[0] == "noun_phrase(Number, np(Det, Noun, Rel)) -->"


def test_a_sentence_is_built_from_the_words_on_offer(serve):
    page = serve("english")
    page.type("all me")
    page.until(lambda: page.texts("#next button") == ["men"])
    page.click("#next button", "men")
    page.until(lambda: "sleep" in page.texts("#next button"))
    assert "sleeps" not in page.texts("#next button")
    page.click("#next button", "sleep")
    page.type(Keys.ENTER)
    assert page.shows("vp(iv(sleep))")


def test_a_start_is_chosen_and_parses_are_compared(serve):
    page = serve("attachment").open(sentence=AMBIGUOUS)
    page.click("nav a", "Compare")
    page.until(lambda: page.texts(".differs") == ["np", "vp"])
    left, right = (figure.rect for figure in page.all(".pair figure"))
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    page.open(sentence="the park").shows("no parse")
    Select(page.all("[name=start]")[0]).select_by_visible_text("np//1")
    assert page.shows("Parse 1 of 1")


def test_features_are_switched_on_and_stay_on_for_a_random_sentence(serve):
    page = serve("english").open(sentence="men sleep")
    assert not page.all(".features")
    page.all("[name=features]")[0].click()
    page.until(lambda: "plural" in page.texts(".features text"))
    page.click("#ask button", "Random")
    page.until(lambda: page.all("[name=sentence]")[0].get_attribute("value") != "men sleep")
    assert page.until(lambda: page.all(".features"))


def test_the_page_reloads_when_the_grammar_is_saved(serve, tmp_path):
    (path := tmp_path / "g.pl").write_text("s --> [a].")
    page = serve(path)
    page.type("b", Keys.ENTER)
    page.shows("unknown word")
    path.write_text("s(mended) --> [b].")
    assert page.shows("s(mended)")


@pytest.mark.parametrize(
    ("grammar", "sentences"),
    [
        ("english", ["all men loves mary", "the men who like the girls that see the dogs run"]),
        ("attachment", [AMBIGUOUS + " with a telescope"]),
        ("woods", ["apples collapse"]),
        ("korean", ["철수가 친구가 준 책을 읽는다."]),
    ],
)
def test_nothing_is_cut_off_in_any_view(serve, grammar, sentences):
    page = serve(grammar)
    for view in page.texts("nav a"):
        for sentence in sentences:
            page.open(sentence=sentence, view=view.lower())
            for details in page.all("details:not([open]) summary"):
                page.browser.execute_script("arguments[0].click()", details)
            assert page.browser.execute_script(CUT_OFF) == [], (view, sentence)
