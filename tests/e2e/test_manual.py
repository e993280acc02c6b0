"""The manual and the comments agree with the product."""
import json
import re

from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCE_FOLDERS = ["cli", "experiments", "interp", "plots", "sim", "support", "traces"]


def field_names(stats):
    for name, value in stats.items():
        inner = value[0] if isinstance(value, list) else value
        if isinstance(inner, dict) and name not in ("machine", "figures"):
            yield from (f"{name}.{key}" for key in inner)
        else:
            yield name


def test_every_field_of_the_statistics_is_listed(paisim):
    stats = json.loads(paisim("run", "-q", "-e", "(report 'x 1)", "--stats", "-").stdout)
    page = (ROOT / "docs/statistics.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `([\w.]+)` \|", page, re.MULTILINE)) == set(field_names(stats))


def test_every_source_file_that_is_named_exists():
    sources = [path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob("*.[ch]")]
    named = re.compile(rf"(?<![\w/.])(?:{'|'.join(SOURCE_FOLDERS)})/[\w/-]+\.(?:[ch]|def|gp|scm)\b")
    missing = [(path.name, name) for path in PAGES + sources
               for name in named.findall(path.read_text(encoding="utf-8"))
               if not (ROOT / name).exists() and "NAME" not in name]
    assert not missing


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            assert not anchor or anchor in anchors(target), (page.name, name, anchor)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert not [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme]


def test_the_experiment_that_is_shown_is_the_shipped_one():
    shipped = (ROOT / "experiments/schedulers.json").read_text(encoding="utf-8")
    assert shipped in (ROOT / "docs/experiments.md").read_text(encoding="utf-8")
