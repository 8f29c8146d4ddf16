"""The examples in the README and the docs.

A `sql` block is run. A `text` block right after it is what psql must print. A
comment `<!-- not run: reason -->` right before it leaves it out.
"""

import re
from dataclasses import dataclass
from pathlib import Path

BLOCK = re.compile(
    r"(?P<skip><!-- not run: .*? -->\n)?```(?P<language>sql|sh)\n(?P<code>.*?)```\n"
    r"(?:\n```text\n(?P<output>.*?)```\n)?",
    re.DOTALL,
)


@dataclass
class Example:
    code: str
    output: str | None


def examples(page: Path, language: str = "sql") -> list[Example]:
    blocks = BLOCK.finditer(page.read_text())
    return [
        Example(b["code"], b["output"])
        for b in blocks
        if b["language"] == language and not b["skip"]
    ]


def tidy(output: str) -> list[str]:
    return [line.rstrip() for line in output.splitlines() if line.strip()]
