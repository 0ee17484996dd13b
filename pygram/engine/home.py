"""Checks a home folder that the user has named. A bad one makes SWI-Prolog abort the process."""

from __future__ import annotations

import os
import re
import zipfile
from pathlib import Path

from pygram.errors import PrologMissingError

_VARIABLES = ("SWI_HOME_DIR", "SWIPL")
"""SWI-Prolog takes its home from the first of these that is set."""
# A saved state opens with a title, its format's version and the signature of its virtual machine.
# Each number has seven bits to a byte, the lowest first, and its last byte has the top bit set.
_STATE_HEADER = re.compile(
    rb"SWI-Prolog state[^\0]*\0[\0-\x7f]?[\x80-\xff]([\0-\x7f]{0,4}[\x80-\xff])"
)


def check_home(found: str | None, machine_signature: int) -> None:
    """Raise PrologMissingError if the environment names a home that Prolog cannot start from.

    `found` is the home that pyswip found, and `machine_signature` is that of the loaded library.
    """
    variable = next((name for name in _VARIABLES if os.environ.get(name)), None)
    if variable is None:
        return
    home = os.environ[variable]
    is_used = found == home if found else os.path.isdir(home)
    if not is_used:
        return
    states = list(Path(home).glob("boot*.prc"))
    if not states:
        fault = "is not SWI-Prolog's home folder: it has no boot.prc"
    elif not any(_is_usable(state, machine_signature) for state in states):
        fault = "has a boot.prc that is damaged, or is for another version of SWI-Prolog"
    else:
        return
    hint = f"unset {variable}, or set it to what `swipl --home` prints when it is unset"
    raise PrologMissingError(f"{variable} names {home}, which {fault}", hint=hint)


def _is_usable(state: Path, machine_signature: int) -> bool:
    """Whether a saved state is sound, and was made for the loaded virtual machine."""
    try:
        with zipfile.ZipFile(state) as archive, archive.open("$prolog/state.qlf") as code:
            header = _STATE_HEADER.match(code.read(100))
    except (OSError, zipfile.BadZipFile):
        return False
    except KeyError:
        header = None
    if header is None:  # A later version may have a layout that only it can judge.
        return True
    zigzag = sum((byte & 0x7F) << (7 * place) for place, byte in enumerate(header[1]))
    signed = (zigzag >> 1) ^ -(zigzag & 1)
    return signed % 2**32 == machine_signature
