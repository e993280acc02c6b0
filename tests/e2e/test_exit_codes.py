"""What `exit` and `emergency-exit` make of their argument."""
import pytest


@pytest.mark.parametrize("procedure", ["exit", "emergency-exit"])
@pytest.mark.parametrize("argument, code", [
    ("", 0), ("#t", 0), ("0", 0), ("(future 7)", 7), ("255", 255), ("#f", 1), ("256", 1),
    ("-256", 1), ("-1", 1), ("(expt 2 64)", 1), ("0.0", 1), ('"wrong answer"', 1), ("'()", 1),
])
def test_exit_code(paisim, procedure, argument, code):
    done = paisim("run", "--quiet", "--engine", "single", "-e",
                  f"(display 1) ({procedure} {argument}) (display 2)", code=code)
    assert done.stdout == "1"
