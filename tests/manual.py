"""The examples that the manual shows."""

import re

from conftest import ROOT


def blocks(page, language):
    """The fenced blocks of docs/PAGE.md in one language. There must be some."""
    text = (ROOT / "docs" / f"{page}.md").read_text()
    found = re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    assert found
    return found
