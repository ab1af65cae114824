"""The pages on loading and storing can be followed in an empty folder, and print what they show."""

import re
import shlex

import pytest
from conftest import ROOT

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FILE_NAME = re.compile(r"`(\w+\.(?:csv|log|xes))`")


@pytest.mark.parametrize("page", ["loading", "formats", "times", "ledger", "warehouse", "store", "cluster"])
def test_a_page_can_be_followed(cli, tmp_path, page):
    """A block with no language needs a file or a server of the reader's own. A shown output may be an excerpt."""
    text = (ROOT / "docs" / f"{page}.md").read_text()
    done = None
    for block in BLOCK.finditer(text):
        language, content = block.groups()
        if language in ("csv", "log", "xml"):
            (tmp_path / FILE_NAME.findall(text[: block.start()])[-1]).write_text(content)
        elif language == "sh":
            code = 2 if text[block.end() :].startswith("\n```text\nError:") else 0
            for line in content.replace("\\\n", "").splitlines():
                if line.startswith("umepi-db "):
                    done = cli(*shlex.split(line)[1:], code=code)
        elif language == "text":
            assert content in done.stdout + done.stderr
        elif language == "python":
            exec(content, {})
    assert done
