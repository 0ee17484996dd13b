"""The result of a suite, as `Grammar.test` hands it over."""

from __future__ import annotations

from pygram.forest.notebook import ShownAsText
from pygram.workbench import suite


class SuiteResult(ShownAsText, suite.SuiteResult):
    """True if every sentence did as expected. A notebook shows what `pygram test` prints."""
