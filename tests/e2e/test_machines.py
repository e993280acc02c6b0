"""Machine files and --set, seen through `paisim machines`."""
import importlib
import json
import re
import runpy

import jsonschema
import pytest

from conftest import ROOT, long_case

SCHEMA = ROOT / "machine-configs" / "machine.schema.json"
SHIPPED = sorted(set(SCHEMA.parent.glob("*.json")) - {SCHEMA})
LARGE_MACHINES = ["modern-smp", "origin-2000", "xeon-e7", "opteron-6172", "bbn-butterfly"]

CLEAN = """{
  "extends": "alliant-fx80",
  "description": "café // not a comment, }",
  "processors": 16,
  "memory": {"latency_cycles": 9, "model": "flat"},
  "heap": {"stress": true}
}
"""


@pytest.fixture
def load(paisim, tmp_path):
    def load_machine(content, *options):
        (tmp_path / "m.json").write_bytes(content.encode() if isinstance(content, str) else content)
        return json.loads(paisim("machines", "m.json", *options).stdout)

    return load_machine


def test_every_listed_machine_loads_under_its_own_name(paisim):
    names = [line.split()[0] for line in paisim("machines").stdout.splitlines()]
    assert names == [path.stem for path in SHIPPED]
    for name in names:
        assert json.loads(paisim("machines", name).stdout)["name"] == name


def test_a_file_changes_only_its_own_keys(paisim, load):
    expected = json.loads(paisim("machines", "alliant-fx80").stdout)
    expected.update(name="m", processors=16, description="café // not a comment, }")
    expected["memory"].update(latency_cycles=9, model="flat")
    expected["heap"]["stress"] = True
    assert load(CLEAN) == expected


def test_the_defaults_are_the_ideal_machine(paisim, load):
    ideal = json.loads(paisim("machines", "ideal").stdout)
    assert load("{}") == {**ideal, "name": "m", "description": ""}


def test_a_printed_machine_is_a_machine_file(paisim, load):
    printed = paisim("machines", "alliant-fx80", "--set", "cycle_ns=0.3").stdout
    assert '"cycle_ns": 0.3,' in printed
    assert load(printed) == json.loads(printed)


@pytest.mark.parametrize("content", [
    *(CLEAN.encode(encoding) for encoding in
      ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]),
    CLEAN.replace("\n", "\r\n"),
    CLEAN.replace("\n", "\r"),
    CLEAN.replace("  ", "\t\f\u00a0"),
    CLEAN + "\x1a",
    CLEAN.replace("16", '" 16 "'),
    CLEAN.replace("16", "16.0"),
    CLEAN.replace("16", "1.6e1"),
    CLEAN.replace("true", '"True"'),
    CLEAN.replace("flat", "Flat").replace("alliant-fx80", "Alliant-FX80"),
    CLEAN.replace("extends", "Extends").replace("memory", "MEMORY"),
    CLEAN.replace("latency_cycles", "latencyCycles"),
    CLEAN.replace('"heap": {"stress": true}', '"heap.stress": true'),
    CLEAN.replace("true}", "true,}, /* : \" */ // }"),
    CLEAN.replace("{\n", '{"$schema": "anything",\n'),
    "# 日本語\n".encode("shift-jis") + "// é\n".encode("latin-1") + CLEAN.encode(),
], ids=lambda _: "")
def test_however_it_was_saved(load, content):
    assert load(content) == load(CLEAN)


@pytest.mark.parametrize("content, message", [
    ('{\n"procesors": 4}', "m.json:2: unknown key 'procesors'; did you mean 'processors'"),
    ('{"memroy": {\n"model": "flat"}}', ":2: unknown key 'memroy.model'; did you mean 'memory.m"),
    ('{"latency_cycles": 1}', "did you mean 'memory.latency_cycles'"),
    ('{"memory": {"latency": 1}}', "did you mean 'memory.latency_cycles'"),
    ('{"ces": 4}', "did you mean 'processors'"),
    ('{"extend": "ideal"}', "did you mean 'extends'"),
    ('{"zzzzzzzz": 1}', "paisim machines --keys"),
    ('{"memory": 4}', "'memory' is a section"),
    ('/*\n*/{"costs": {},\n"processors"\n: 257}',
     "m.json:3: processors must be a whole number from 1 to 256, not '257'"),
    ('{"processors": 2.5}', "not '2.5'"),
    ('{"processors": null}', "m.json:1: 'processors' is null; give it a value, or leave the key"),
    ('{"memory": {"banks": null}}', "'memory.banks' is null"),
    ('{"memory": null}', "'memory' is null"),
    ('{"extends": null}', "'extends' is null"),
    ('{"processors": [1,\n2]}', "not '[...]'"),
    ('{"processors": true}', "not 'true'"),
    ('{"processors": ""}', "not ''"),
    ('{"cycle_ns": "nan"}', "cycle_ns must be a number from"),
    ('{"memory": {"model": "round"}}', "memory.model must be flat"),
    ('{"memory": {"word_bytes": 6}}', "memory.word_bytes must be 4 or 8"),
    ('{"name": "%s"}' % ("x" * 256), "at most 255 characters"),
    ('{"processors": 1,\n"processors": 2}', "m.json:2:12: bad JSON: duplicate object key"),
    ('{"costs.call": 1,\n"Costs": {"call": 2}}', "m.json:2: costs.call is given twice"),
    ('{"name": "a"\n"processors": 2}', "comma"),
    ('{"name": "a" /* }', "comment left open"),
    ("{'name': 'a'}", "double quotes"),
    ('{"cycle_ns": NaN}', "a number must be finite"),
    ('```json\n{}\n```', "remove the backticks"),
    ('{"name": "a\\u0000"}', "may not contain the character"),
    ('{"processors": 4\0, "name": "a"}', "NUL"),
    ('{,}', "m.json:1:2: bad JSON"),
    ('{"name": "caf\udce9"}', "save the file as UTF-8"),
    ('', "expected a JSON object"),
    ('[]', "expected a JSON object"),
    ('{\n"extends": "nowhere"}', "m.json:2: there is no machine or file 'nowhere'"),
    ('{"extends": 3}', "'extends' must name one machine"),
    ('{"extends": "./m.json"}', "circle: m.json -> ./m.json"),
])
def test_mistakes_are_named(paisim, tmp_path, content, message):
    (tmp_path / "m.json").write_text(content, errors="surrogateescape")
    done = paisim("machines", "m.json", code=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_extends_is_relative_to_the_file(tmp_path, load):
    (tmp_path / "more").mkdir()
    (tmp_path / "more/a.json").write_text('{"extends": "b", "processors": 3, "name": "a"}')
    (tmp_path / "more/b.json").write_text('{"processors": 2, "cycle_ns": 5}')
    machine = load('{"extends": "more/a.json"}')
    assert (machine["name"], machine["processors"], machine["cycle_ns"]) == ("m", 3, 5)


def test_a_machine_may_come_from_a_pipe(paisim):
    assert json.loads(paisim("machines", "/dev/stdin", stdin=CLEAN).stdout)["processors"] == 16


def test_a_folder_is_not_a_machine(paisim):
    assert "Is a directory" in paisim("machines", ".", code=2).stderr


def test_the_last_setting_wins(load):
    machine = load(CLEAN, "--set", "processors=2", "--set=Processors = 3", "--set", "name=a=b")
    assert (machine["processors"], machine["name"]) == (3, "a=b")


@pytest.mark.parametrize("setting, message", [
    ("processors", "expected KEY=VALUE"),
    ("processors=0", "--set processors=0: processors must be a whole number from 1 to 256"),
    ("costs.spwan=1", "did you mean 'costs.spawn'"),
    ("name=\udcff", "UTF-8"),
])
def test_bad_settings(paisim, setting, message):
    assert message in paisim("machines", "ideal", "--set", setting, code=2).stderr


def test_every_key_is_explained(paisim):
    def dotted(section, prefix):
        for key, value in section.items():
            yield from dotted(value, f"{prefix}{key}.") if type(value) is dict else [prefix + key]

    explained = [line for line in paisim("machines", "--keys").stdout.splitlines()
                 if not line.startswith(" ")]
    machine = json.loads(paisim("machines", "ideal").stdout)
    assert sorted(explained) == sorted(["extends", *dotted(machine, "")])


@pytest.mark.parametrize("unmeasured", [LARGE_MACHINES, long_case([])],
                         ids=["small-machines", "all-machines"])
@pytest.mark.slow
def test_the_schema_and_the_table_of_keys_are_current(paisim_path, monkeypatch, unmeasured):
    """The page also has a row of measured errors for each machine, and most rows take seconds."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    script = importlib.import_module("quantum_error")
    measured = {name: row for name, row in script.MACHINES.items() if name not in unmeasured}
    monkeypatch.setattr(script, "MACHINES", measured)
    generate = runpy.run_path(str(ROOT / "scripts" / "update_docs.py"))["generated_files"]
    for path, text in generate(paisim_path).items():
        stored = path.read_text(encoding="utf-8")
        for machine in unmeasured:
            stored = re.sub(rf"^\| `{machine}` \| [+-].*\n", "", stored, flags=re.MULTILINE)
        assert stored == text, "run make docs"


@pytest.fixture
def validator(paisim):
    schema = json.loads(paisim("machines", "--schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_the_schema_accepts_a_shipped_machine(paisim, validator, path):
    validator.validate({"$schema": SCHEMA.name, **json.loads(path.read_text())})
    validator.validate(json.loads(paisim("machines", path.stem).stdout))


@pytest.mark.parametrize("machine", [
    {"procesors": 4}, {"processors": 0}, {"processors": 257}, {"processors": 2.5},
    {"cycle_ns": 0}, {"extends": ""}, {"memory": 4}, {"locks": {"algorithm": "ticket"}},
    {"locks": {"cap": 1}}, {"heap": {"stress": 2}}, {"name": "x" * 256},
    {"name": "é" * 256}, {"description": "a\0"}, {"extends": "ideal\0"}, {"name": None},
    {"memory": {"word_bytes": 5}}, {"memory": {"model": "bus", "l1_line_bytes": 24}},
    {"extends": "modern-smp", "memory": {"l2_line_bytes": 96}},
])
def test_the_schema_and_the_loader_refuse_alike(paisim, validator, machine):
    assert not validator.is_valid(machine)
    paisim("machines", "/dev/stdin", stdin=json.dumps(machine), code=2)


def edge_values(schema):
    """Values that a key's schema allows, at the edges of what it allows."""
    if "enum" in schema:
        return schema["enum"]
    if "maxLength" in schema:
        return ["", "é" * 200, "😀" * schema["maxLength"]]
    return [schema["minimum"], schema["maximum"]] if "minimum" in schema else [True, False]


def edge_machine(section, turn):
    return {key: edge_machine(schema, turn) if "properties" in schema
            else edge_values(schema)[turn % len(edge_values(schema))]
            for key, schema in section["properties"].items() if key != "extends"}


@pytest.mark.parametrize("turn", range(10))
def test_the_loader_accepts_what_the_schema_does(load, validator, turn):
    machine = edge_machine(validator.schema, turn)
    machine["memory"]["model"] = "flat"  # No rule then ties keys together.
    validator.validate(machine)
    assert load(json.dumps(machine)) == machine


@pytest.mark.parametrize("other", ["ideal", "--keys"])
def test_the_schema_is_printed_alone(paisim, other):
    assert "give one machine" in paisim("machines", "--schema", other, code=2).stderr


def test_the_measured_error_of_the_default_quantum_is_as_the_manual_says():
    page = (ROOT / "docs" / "machines.md").read_text(encoding="utf-8")
    table = page.partition("table of errors -->")[2].partition("<!--")[0]
    for path in SHIPPED:
        row = re.search(rf"^\| `{path.stem}` .*", table, re.MULTILINE)[0]
        errors = re.findall(r"([-+][\d.]+)%(†?)", row)
        assert len(errors) == 4
        wide = json.loads(path.read_text()).get("processors", 8) > 32
        for error, warned in errors:
            assert (warned or abs(float(error)) < 5) if wide else abs(float(error)) < 2
