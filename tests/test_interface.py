"""Holds the manual's tables, the signatures and the docstrings of the public interface together."""

import ast
import doctest
import importlib
import inspect
import re

import pytest

import pygram
from pygram import dependency, korean
from tests.support import ROOT

# A page, the words after which its table stands, and what owns the names in the table.
TABLES = [
    ("python.md", "## Functions", pygram),
    ("python.md", "## `Grammar`", pygram.Grammar),
    ("python.md", "## `Forest`", pygram.Forest),
    ("python.md", "## `Parse` and `Tree`", {"parse": pygram.Parse, "tree": pygram.Tree}),
    ("python.md", "## `Explanation`", pygram.Explanation),
    ("incremental.md", "### Words in any order", pygram.Chart),
    ("korean.md", "## Splitting words", korean),
    ("dependency.md", "## Python", dependency),
]
MEMBER = re.compile(r"`(?:(\w+)\.)?(\w+)(?:\((.*?)\))?`")
TYPE_ALIASES = {"Sentence", "Term", "Tokenizer"}


def listed_members():
    for page, heading, owners in TABLES:
        text = (ROOT / "docs" / page).read_text("utf-8").partition(heading + "\n")[2]
        _, _, *rows = re.search(r"(?m)(^\|.*\n)+", text)[0].splitlines()
        for row in rows:
            for prefix, name, parameters in MEMBER.findall(row.split(" | ")[0]):
                owner = owners.get(prefix) if isinstance(owners, dict) else owners
                if owner and name not in ("bool", "str"):
                    yield pytest.param(owner, name, parameters, id=f"{owner.__name__}.{name}")


def parameters_of(function):
    return {k: p for k, p in inspect.signature(function).parameters.items() if k != "self"}


@pytest.mark.parametrize(("owner", "name", "listed"), list(listed_members()))
def test_a_member_is_as_the_manual_lists_it_and_describes_its_arguments(owner, name, listed):
    member = (
        inspect.getattr_static(owner, name, None)
        if inspect.isclass(owner)
        else getattr(owner, name)
    )
    if not (inspect.isfunction(member) or inspect.isclass(member)):
        own = member.__doc__ if hasattr(member, "__get__") else None
        assert own or re.search(rf"(?m)^ +(\w+, )*{name}(, \w+)*:", owner.__doc__)
        return
    actual = parameters_of(member)
    described = f"{member.__doc__} {member.__init__.__doc__ if inspect.isclass(member) else ''}"
    assert member.__doc__
    assert [each for each in actual if not re.search(rf"\b{each}\b", described)] == []
    if listed != "...":
        written = ast.parse(f"def f({listed}): pass").body[0].args
        names = [*written.args, written.vararg, *written.kwonlyargs, written.kwarg]
        assert [each.arg for each in names if each] == list(actual)
        defaults = [*zip(written.args[::-1], written.defaults[::-1], strict=False)]
        defaults += zip(written.kwonlyargs, written.kw_defaults, strict=True)
        for parameter, default in defaults:
            assert default is None or ast.literal_eval(default) == actual[parameter.arg].default


@pytest.mark.parametrize("name", sorted(set(pygram.__all__) - TYPE_ALIASES))
def test_a_public_name_has_a_docstring_of_its_own(name):
    public = getattr(pygram, name)
    assert public.__doc__ and not public.__doc__.startswith(f"{name}(")


def test_the_manual_names_the_whole_public_interface():
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in pygram.__all__ if f"`{name}" not in manual] == []
    methods = [name for name in vars(pygram.Grammar) if not name.startswith("_")]
    assert [name for name in methods if f"`{name}" not in manual] == []


def modules_with_examples():
    for path in sorted((ROOT / "pygram").rglob("*.py")):
        if ">>> " in path.read_text("utf-8"):
            yield ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_in_docstrings_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testmod(importlib.import_module(name), optionflags=doctest.ELLIPSIS)
    assert result.attempted and not result.failed
