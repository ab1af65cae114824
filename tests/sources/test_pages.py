"""The pages on loading and storing can be followed in an empty folder, and print what they show."""

import gzip
import re
import shlex

import duckdb
import pytest
from conftest import FIXTURES, ROOT

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FILE_NAME = re.compile(r"`(\w+\.(?:csv|log))`")


def follow(cli, tmp_path, page):
    """A block with no language needs a file or a server of the reader's own. A shown output may be an excerpt."""
    text = (ROOT / "docs" / f"{page}.md").read_text()
    done = None
    for block in BLOCK.finditer(text):
        language, content = block.groups()
        if language in ("csv", "log"):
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


@pytest.mark.parametrize("page", ["loading", "formats", "times", "ledger", "warehouse", "store", "cluster"])
def test_a_page_can_be_followed(cli, tmp_path, page):
    follow(cli, tmp_path, page)


def test_the_page_on_upgrading_converts_an_earlier_file(cli, tmp_path):
    file = tmp_path / "episodes.duckdb"
    file.write_bytes(gzip.decompress((FIXTURES / "format-3.duckdb.gz").read_bytes()))
    follow(cli, tmp_path, "upgrading")
    with duckdb.connect(file, read_only=True) as connection:
        assert "completion_rate" in connection.sql("from umepi.rules").columns
