"""Rewrites the files that follow from the machines. Usage: update_docs.py PAISIM"""
import json
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

import quantum_error
from generated_tables import with_tables

ROOT = Path(__file__).resolve().parents[1]
SCHEMA = ROOT / "machine-configs" / "machine.schema.json"
PAGE = ROOT / "docs" / "machines.md"

Schema = dict[str, Any]


def keys(section: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    for name, schema in section["properties"].items():
        if "properties" in schema:
            yield from keys(schema, f"{prefix}{name}.")
        else:
            yield prefix + name, schema


def number(value: float) -> str:
    return f"{value:,.15g}"


def allowed(key: Schema) -> str:
    if "enum" in key and key.get("type") == "integer":
        return f"{number(key['enum'][0])} to {number(key['enum'][-1])}"
    if "enum" in key:
        return ", ".join(f"`{choice}`" for choice in key["enum"])
    if "minimum" in key:
        return f"{number(key['minimum'])} to {number(key['maximum'])}"
    return "`true`, `false`" if key["type"] == "boolean" else "text"


def default(key: Schema) -> str:
    value = key.get("default", "")
    if isinstance(value, bool):
        return f"`{json.dumps(value)}`"
    if isinstance(value, str):
        return value and f"`{value}`"
    return number(value)


def table(schema: Schema) -> str:
    rows = ["| Key | Default | Range | Meaning |\n", "|---|---|---|---|\n"]
    for name, key in keys(schema):
        meaning = key["description"].replace("|", "\\|")
        rows.append(f"| `{name}` | {default(key)} | {allowed(key)} | {meaning} |\n")
    return "".join(rows)


def generated_files(paisim: str) -> dict[Path, str]:
    schema = subprocess.check_output([paisim, "machines", "--schema"], encoding="utf-8")
    tables = {"keys": table(json.loads(schema)), "errors": quantum_error.table(paisim)}
    return {SCHEMA: schema, PAGE: with_tables(PAGE, "docs", tables)}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for path, text in generated_files(sys.argv[1]).items():
        path.write_text(text, encoding="utf-8")
