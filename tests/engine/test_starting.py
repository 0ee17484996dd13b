"""When SWI-Prolog cannot be started, Python lives on and the error names the real cause."""

import importlib.util
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from tests.support import NO_PROLOG, run_pygram

PARSE = ("parse", "dates", "may 1", "--count", "--strategy", "topdown")


@pytest.fixture(scope="module")
def installed():
    dump = subprocess.check_output(["swipl", "--dump-runtime-variables"], text=True)
    facts = dict(re.findall(r'(\w+)="(.*)";', dump))
    return {"LIBSWIPL_PATH": facts["PLLIBSWIPL"], "SWI_HOME_DIR": facts["PLBASE"]}


def error_with(environment):
    done = run_pygram(*PARSE, env=environment)
    assert done.returncode == 2 and "Traceback" not in done.stderr, done.stderr
    return done.stderr


def test_the_right_home_is_taken(installed):
    assert run_pygram(*PARSE, env=installed).stdout == "1\n"


@pytest.mark.parametrize("folder", ["", "absent"])
def test_a_folder_that_is_no_home_is_named(installed, tmp_path, folder):
    home = str(tmp_path / folder)
    error = error_with(installed | {"SWI_HOME_DIR": home})
    assert f"SWI_HOME_DIR names {home}, which is not SWI-Prolog's home" in error


@pytest.mark.parametrize("variable", ["SWI_HOME_DIR", "SWIPL"])
def test_a_wrong_home_alone_is_named_or_passed_over(tmp_path, variable):
    environment = {"LIBSWIPL_PATH": "", "SWI_HOME_DIR": "", variable: str(tmp_path)}
    done = run_pygram(*PARSE, env=environment)
    # Version 10 passes over a folder that is no home.
    assert done.stdout == "1\n" or f"{variable} names {tmp_path}" in done.stderr
    assert done.returncode in (0, 2)


def test_the_home_of_another_version_is_refused(installed, tmp_path):
    with zipfile.ZipFile(Path(installed["SWI_HOME_DIR"], "boot.prc")) as archive:
        state = bytearray(archive.read("$prolog/state.qlf"))
    state[state.index(0) + 4] ^= 1  # A bit of the virtual machine's signature.
    with zipfile.ZipFile(tmp_path / "boot.prc", "w") as archive:
        archive.writestr("$prolog/state.qlf", bytes(state))
    assert "another version" in error_with(installed | {"SWI_HOME_DIR": str(tmp_path)})


def test_a_missing_library_is_reported_as_that():
    assert "needs SWI-Prolog, which was not found" in error_with(NO_PROLOG)


@pytest.mark.parametrize(
    ("added", "named"),
    [
        (None, "core.py"),
        ("del _lib", "_lib"),
        ("del CVT_STRING", "CVT_STRING"),
        ("import gone", "gone"),
    ],
)
def test_a_change_in_pyswip_is_reported_as_that(tmp_path, added, named):
    original = Path(importlib.util.find_spec("pyswip").origin).parent
    core = shutil.copytree(original, tmp_path / "pyswip") / "core.py"
    if added:
        core.write_text(f"{core.read_text('utf-8')}\n{added}\n", "utf-8")
    else:
        core.unlink()
    error = error_with({"PYTHONPATH": str(tmp_path)})
    assert "pyswip, which is not as pygram expects" in error and named in error
    assert "not found" not in error
