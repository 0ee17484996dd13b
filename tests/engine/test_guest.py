"""pygram leaves the process that it runs in as it found it."""

import subprocess
import sys
import time

import pytest

from tests.support import run_pygram, run_python

PARSE = "pygram.load('dates').parse('may 1')"


@pytest.mark.parametrize("first", [PARSE, f"ThreadPoolExecutor().submit(lambda: {PARSE}).result()"])
def test_the_users_own_pyswip_works_afterwards_and_its_files_are_flushed(first, tmp_path):
    code = f"""
import pygram
from concurrent.futures import ThreadPoolExecutor
{first}
import pyswip
pyswip.registerForeign(lambda x: x.unify(7), "seven", 1)
list(pyswip.Prolog.query("seven(X), open(kept, write, S), write(S, X)"))
"""
    assert run_python(code, cwd=tmp_path).returncode == 0
    assert (tmp_path / "kept").read_text() == "7"


@pytest.mark.parametrize("name", ["C", "C.UTF-8"])
def test_the_locale_stays(name):
    code = f"""
import locale, pygram
before = locale.setlocale(locale.LC_ALL)
{PARSE}
print(before == locale.setlocale(locale.LC_ALL))
"""
    assert run_python(code, env={"LC_ALL": name}).stdout == "True\n"


def test_the_users_init_file_is_not_loaded(tmp_path):
    (tmp_path / "swi-prolog").mkdir()
    (tmp_path / "swi-prolog" / "init.pl").write_text(":- writeln(hello).")
    done = run_pygram("parse", "dates", "may 1", "--count", env={"XDG_CONFIG_HOME": str(tmp_path)})
    assert (done.stdout, done.stderr) == ("1\n", "")


def test_nothing_needs_what_windows_lacks(tmp_path):
    code = """
import os, signal
del os.getuid, signal.pthread_kill, signal.SIGURG
import pygram
g = pygram.loads("s --> [ok] | [go], {repeat, fail_}. fail_ :- fail. %" + "x" * 60000)
try:
    g.parse("go", timeout=0.1)
except pygram.ParseTimeoutError:
    print(g.parse("ok").count())
"""
    assert run_python(code, env={"PYGRAM_CACHE": str(tmp_path)}).stdout == "1\n"


def test_a_missing_file_of_ours_is_named():
    code = f"import pygram.engine.foreign as f, pygram; f._MODULES += ('gone',); {PARSE}"
    assert "gone" in run_python(code).stderr.splitlines()[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="fork is only safe on Linux")
def test_replacing_a_fork_pool_does_not_run_the_script_again(tmp_path):
    (tmp_path / "script.py").write_text("""
import multiprocessing, os, pygram
from concurrent.futures import ProcessPoolExecutor
print("began", flush=True)
def fine(word):
    return word != "die" or os._exit(1)
g = pygram.loads("s --> [W], {fine(W)}.", predicates={"fine/1": fine})
with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
    print([r.count() for r in g.parse_many(["a", "die", "b"], executor=pool)])
""")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, timeout=60)
    assert done.stdout == b"began\n[1, 0, 1]\n"


def test_losing_the_dask_scheduler_is_an_error_that_names_it(tmp_path):
    from distributed import LocalCluster

    started = tmp_path / "started"
    (tmp_path / "g.pl").write_text(f"s --> [_], {{tell('{started}'), told, sleep(0.2)}}.")
    (tmp_path / "input").write_text("a\n" * 500)
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        flags = ["g.pl", "--input", "input", "--count", "--scheduler", address]
        command = [sys.executable, "-m", "pygram", "parse", *flags]
        child = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
        while not started.exists() and child.poll() is None:
            time.sleep(0.05)
    said = child.communicate(timeout=60)[1]
    assert child.returncode == 2 and f"scheduler at {address} was lost" in said
    assert "worker failed" not in said and "Traceback" not in said, said


def test_a_model_keeps_to_the_limit_on_files():
    done = run_pygram("dep", "parse", "간다", env={"PYGRAM_MAX_FILE_MB": "1"})
    assert done.returncode == 2 and "PYGRAM_MAX_FILE_MB" in done.stderr
