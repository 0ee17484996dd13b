"""Tells PyInstaller what pygram needs. It finds this file through the entry point pyinstaller40."""

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from pygram.resources import GRAMMAR_DIRECTORY, PROLOG_DIRECTORY

# Most of the package is imported by name, on first use.
hiddenimports = collect_submodules("pygram", on_error="ignore")
datas = [
    *collect_data_files("pygram", excludes=["prolog", "grammars", "pyinstaller"]),
    (str(PROLOG_DIRECTORY), "pygram/prolog"),
    (str(GRAMMAR_DIRECTORY), "pygram/grammars"),
]
# The cache of grammars tells one version of pygram from another by its source files.
module_collection_mode = {"pygram": "pyz+py"}
