"""What the tests of the scripts in experiments/cluster share."""
import json

from conftest import ROOT

# Each has what a shell, GNU parallel or Slurm would expand.
EXPERIMENT = "my fib's $HOME {}.json"
OUTPUT = "shared {1} %a results"


def write_experiment(folder, answer="55\n"):
    program = {"name": "fib", "file": str(ROOT / "experiments" / "programs" / "fib.scm"),
               "arguments": ["10"], "expect": answer}
    (folder / EXPERIMENT).write_text(
        json.dumps({"programs": [program], "ces": "1-4", "explain": False}))


def assert_equals_a_whole_sweep(paisim, folder, experiment=EXPERIMENT, output=OUTPUT):
    paisim("sweep", experiment, "-o", "whole")
    merged = (folder / output / "results.json").read_bytes()
    assert merged == (folder / "whole" / "results.json").read_bytes()
