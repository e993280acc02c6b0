"""Tables in the manual that a make target writes. Each lies between two comments."""
import re
import sys
from pathlib import Path

END = "<!-- end of the table -->\n"


def table_names(page: Path, target: str) -> list[str]:
    return re.findall(rf"^<!-- make {target} writes the table of (.+) -->$",
                      page.read_text(encoding="utf-8"), re.MULTILINE)


def with_tables(page: Path, target: str, tables: dict[str, str]) -> str:
    """The text of the page, with each of these tables in its place."""
    text = page.read_text(encoding="utf-8")
    for name, rows in tables.items():
        start = f"<!-- make {target} writes the table of {name} -->\n"
        before, started, rest = text.partition(start)
        _, ended, after = rest.partition(END)
        if not (started and ended):
            sys.exit(f"{page}: the table of {name} must lie between the lines\n{start}{END}")
        text = before + start + rows + END + after
    return text
