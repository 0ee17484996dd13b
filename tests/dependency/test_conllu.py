"""Reading CoNLL-U keeps what the file says."""

import re

from pygram import dependency
from pygram.text.files import read_source
from tests.support import data_file, run_pygram

SENTENCE = """# sent_id = one
# text = G+'s
1-2\tG+'s\t_\t_\t_\t_\t_\t_\t_\t_
1\tG+\tG+\tPROPN\tNNP\tNumber=Sing\t0\troot\t_\tGloss=x
2\t's\t's\tPART\tPOS\t_\t1\tcase\t_\t_

"""


def test_a_sentence_is_written_as_it_was_read(tmp_path):
    (tmp_path / "t.conllu").write_text(SENTENCE)
    (sentence,) = dependency.read_treebank(tmp_path / "t.conllu")
    assert dependency.to_conllu(sentence) == SENTENCE
    sentence.comments = []
    assert sentence.text == "G+'s"


def test_the_texts_of_a_public_treebank_are_its_own():
    path = data_file("english/ewt-dev.conllu.gz")
    texts = re.findall("^# text = (.*)", read_source(path).text, re.M)
    assert [sentence.text for sentence in dependency.read_treebank(path)] == texts


def test_a_gold_tree_that_is_no_tree_is_named(tmp_path):
    wrong = SENTENCE.replace("\t1\tcase", "\t0\tcase") + SENTENCE.replace("\t0\troot", "\t2\troot")
    (tmp_path / "t.conllu").write_text(wrong)
    said = run_pygram("dep", "eval", "t.conllu", cwd=tmp_path).stderr
    assert "t.conllu:4:1: this tree has 2 roots" in said
    assert "t.conllu:10:1: this tree has a cycle, through words 1 and 2" in said
