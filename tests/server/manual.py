r"""The examples in the README and the docs.

A `sql` block is run. A `text` block right after it is what psql must print. A
comment `<!-- not run: reason -->` right before it leaves it out.

A page starts from an empty database. Its blocks create the extension and their tables, or
its opening names the commands that do, as `CREATE EXTENSION hotspot` or `\i examples/tables.sql`.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from cluster import Session

BLOCK = re.compile(
    r"(?P<skip><!-- not run: .*? -->\n)?```(?P<language>sql|sh)\n(?P<code>.*?)```\n"
    r"(?:\n```text\n(?P<output>.*?)```\n)?",
    re.DOTALL,
)
# What psql prints for a function that returns nothing.
VOID = re.compile(r"^ hotspot_\w+_fleets? *\n-+\n *$", re.MULTILINE)
BORDER = "-- next example --"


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
    return [line.rstrip() for line in VOID.sub("", output).splitlines() if line.strip()]


def preparation(page: Path) -> str:
    """The commands that the page names before its first section and its first example."""
    opening = re.split(r"^## |^```", page.read_text(), maxsplit=1, flags=re.MULTILINE)[0]
    commands = re.findall(r"`(\\i [^`]+|CREATE EXTENSION [^`]+)`", opening)
    return "".join(f"{command}\n;\n" for command in commands)


def needs_postgis(page: Path) -> bool:
    script = preparation(page) + "".join(example.code for example in examples(page))
    return bool(re.search(r"CREATE EXTENSION .*postgis", script))


def assert_prints_what_it_shows(db: Session, page: Path, directory: Path) -> None:
    found = examples(page)
    script = "".join(f"{example.code}\n\\echo {BORDER}\n" for example in found)
    *printed, _ = db.psql("\\pset footer off\n" + script, directory).split(BORDER)
    assert found
    for example, output in zip(found, printed, strict=True):
        assert tidy(output) == tidy(example.output or ""), example.code + output
