"""`dep parse --ud`, against the official validator."""

import subprocess
import sys
from pathlib import Path

import conllu

from pygram.dependency.parser import BUNDLED
from tests.support import run_pygram

TEXT = (
    "이 행사는 협의회(e-gima.com)가 주최하며, 8개 병원이 참여한다.\n"
    '  "네,\u00a0 진짜로?!"  ㅋㅋ 👍🏽 \u1100\u1161자...\n'
    "_ | # + 끝\n"
    ".\n"
)


def test_the_output_is_valid_at_level_2(tmp_path):
    (tmp_path / "in.txt").write_text(TEXT, encoding="utf-8")
    done = run_pygram("dep", "parse", "--ud", "--input", tmp_path / "in.txt")
    (tmp_path / "out.conllu").write_text(done.stdout, encoding="utf-8")
    validator = [Path(sys.executable).with_name("udvalidate"), "--lang", "ko", "--level", "2"]
    checked = subprocess.run([*validator, tmp_path / "out.conllu"], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr
    first, *others = conllu.parse(done.stdout)
    assert [word["form"] for word in first][2:4] == ["협의회", "("]
    assert (first[-1]["upos"], first[-1]["deprel"], len(others)) == ("PUNCT", "punct", 3)


def test_a_model_with_other_relations_is_refused():
    done = run_pygram("dep", "parse", "--ud", "--model", BUNDLED, "책을 읽는다")
    assert done.returncode == 2
    assert "not Universal Dependencies" in done.stderr


def test_the_relations_are_those_of_ud_today():
    text = "철수의 친구가 학교에 간다.\n그는 지난해 비가 올 때 서울을 세 번 떠났다.\n"
    done = run_pygram("dep", "parse", "--ud", stdin=text)
    first, second = conllu.parse(done.stdout)
    assert first[0]["deprel"] == "nmod:poss"
    nouns = {word["deprel"] for word in second if word["upos"] == "NOUN"}
    assert "obl" in nouns and not nouns & {"advmod", "mark"}
