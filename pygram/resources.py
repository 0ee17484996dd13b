"""Finds prolog/ and grammars/: inside an installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "prolog").is_dir() else _PACKAGE.parent

PROLOG_DIRECTORY = _ROOT / "prolog"
GRAMMAR_DIRECTORY = _ROOT / "grammars"


def bundled_grammars() -> dict[str, Path]:
    """The bundled grammars by name."""
    return {path.stem: path for path in sorted(GRAMMAR_DIRECTORY.glob("*.pl"))}


def pyinstaller_hook_folders() -> list[str]:
    """Where PyInstaller finds the hook that packs these files into a program."""
    return [str(_PACKAGE / "pyinstaller")]
