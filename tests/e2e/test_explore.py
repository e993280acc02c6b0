"""Schedule search, and the schedules that it prints."""
import json
import random
import re
import shlex

import pytest

from conftest import ROOT, long_case

RACES = ROOT / "experiments" / "programs" / "races"
EVERY_SCHEDULE = "covers every schedule."


def outputs(report):
    return set(re.findall(r"^  output: +(.*)$", report, re.MULTILINE))


def schedules(report):
    return re.findall(r"^  schedule: +(.*)$", report, re.MULTILINE)


@pytest.mark.parametrize("options", [[], ["--random", "--runs", 60]])
def test_a_lost_update_is_found_and_reproduced(paisim, options):
    report = paisim("explore", RACES / "lost-update.scm", *options).stdout
    assert outputs(report) == {"1", "2"}
    assert "process 2 writes counter" in report
    assert ("incomplete" in report) == bool(options)
    assert all(schedule.count(":") <= (5 if options else 1) for schedule in schedules(report))
    assert [paisim("run", RACES / "lost-update.scm", "--schedule", schedule).stdout
            for schedule in schedules(report)] == ["2\n", "1\n"]


@pytest.mark.slow
def test_differing_outputs_fail_only_on_request(paisim):
    paisim("explore", RACES / "lost-update.scm", "--determinate", code=1)
    paisim("explore", RACES / "lost-update.scm", "--determinate", "--", "repaired")


@pytest.mark.slow
def test_a_lock_order_deadlock_is_found_and_its_trace_replays(paisim, tmp_path):
    report = paisim("explore", RACES / "lock-order.scm", "-p", 3, "--trace", "t.jsonl",
                    code=1).stdout
    assert "Outcome 2: deadlock" in report
    command = shlex.split(report.rpartition("again: ")[2])
    assert "waits for an exclusive closure" in paisim(*command[1:], code=3).stderr
    assert json.loads((tmp_path / "t.jsonl").read_text().splitlines()[-1])["status"] == 3
    paisim("replay", "t.jsonl")


@pytest.mark.parametrize("name", ["lost-update", long_case("lock-order")])
@pytest.mark.slow
def test_the_repaired_versions_are_cleared(paisim, name):
    report = paisim("explore", RACES / f"{name}.scm", "--", "repaired").stdout
    assert len(outputs(report)) == 1
    assert "The search is complete" in report


def interleavings(threads, memory, seen):
    """All results of threads of ("read", variable) and ("write", variable, addend) steps, in which
    a write stores its addend plus what its thread last read."""
    if not any(threads):
        return {"(" + " ".join(map(str, [*(sum(reads) for reads in seen), *memory])) + ")"}
    results = set()
    for index, steps in enumerate(threads):
        if steps:
            after, reads = list(memory), list(seen)
            if steps[0][0] == "read":
                reads[index] = (*seen[index], memory[steps[0][1]])
            else:
                after[steps[0][1]] = seen[index][-1] + steps[0][2]
            rest = [*threads[:index], steps[1:], *threads[index + 1:]]
            results |= interleavings(rest, after, reads)
    return results


# A variable may be a global, a field of a pair, an item of a vector or a captured local.
READS = ["global", "(car pair)", "(vector-ref items 0)", "boxed"]
WRITES = ["(set! global {})", "(set-car! pair {})", "(vector-set! items 0 {})", "(set! boxed {})"]

# A shape gives the number of steps of each thread.
SHAPES = [[4, 4], [2, 2, 2]]
SMALL_SHAPES = [[3, 3], [2, 1, 1]]


def thread_text(steps, places):
    bindings = "".join(
        f"(last {READS[places[step[1]]]}) (sum (+ sum last))" if step[0] == "read"
        else "(ignored " + WRITES[places[step[1]]].format(f"(+ last {step[2]})") + ")"
        for step in steps)
    return f"(let* ((last 0) (sum 0) {bindings}) sum)"


@pytest.mark.parametrize("seed, shapes", [
    (0, SMALL_SHAPES), (1, SHAPES), *(long_case(seed, SHAPES) for seed in [0, 2, 3, 4, 5])])
@pytest.mark.slow
def test_a_complete_search_finds_what_brute_force_does(paisim, seed, shapes):
    rng = random.Random(seed)
    lengths = rng.choice(shapes)
    threads = [[rng.choice([("read", rng.randrange(2)),
                            ("write", rng.randrange(2), 10 ** rng.randrange(4))])
                for _ in range(length)] for length in lengths]
    places = rng.sample(range(4), 2)
    program = f"""(define global 0)
                  (let ((pair (list 0)) (items (vector 0)) (boxed 0))
                    (let ((sums (pcall list {' '.join(thread_text(t, places) for t in threads)})))
                      (display (append sums (list {' '.join(READS[p] for p in places)})))))"""
    report = paisim("explore", "-e", program, "--complete", "--outcomes", 1000, "-p", 4).stdout
    assert EVERY_SCHEDULE in report
    assert outputs(report) == interleavings(threads, [0, 0], [(0,)] * len(threads))


PETERSON = """(define wants (vector #f #f))
              (define turn 0)
              (define inside #f)
              (define (enter me other)
                {}
                (let spin () (if (and (vector-ref wants other) (= turn other)) (spin)))
                (if inside (error "both are inside"))
                (set! inside #t)
                (set! inside #f)
                (vector-set! wants me #f))
              (par (enter 0 1) (enter 1 0))"""


@pytest.mark.slow
def test_busy_waiting_does_not_keep_a_search_from_completing(paisim):
    right = PETERSON.format("(vector-set! wants me #t) (set! turn other)")
    wrong = PETERSON.format("(set! turn other) (vector-set! wants me #t)")
    assert EVERY_SCHEDULE in paisim("explore", "-e", right, "--complete", "-p", 2).stdout
    assert "both are inside" in paisim("explore", "-e", wrong, "--first", code=1).stdout


def test_spinning_on_each_other_is_a_deadlock(paisim):
    program = """(define (take flag) (if (test-and-set! flag) (take flag)))
                 (define (both a b) (take a) (take b) (clear! b) (clear! a))
                 (let ((a (make-flag)) (b (make-flag))) (par (both a b) (both b a)))"""
    report = paisim("explore", "-e", program, "--first", code=1).stdout
    assert report.count(") spins") == 2


@pytest.mark.slow
def test_an_endless_loser_and_a_late_spawn_are_explored(paisim):
    program = "(spawn (display 1)) (display (par-or (let loop () (loop)) 2 3))"
    report = paisim("explore", "-e", program, "--preemptions", 1).stdout
    assert outputs(report) >= {"2", "3", "12", "21"}


def test_a_search_that_is_cut_short_says_so(paisim):
    report = paisim("explore", RACES / "lock-order.scm", "--runs", 3).stdout
    assert "in 3 runs" in report and "incomplete: it stopped early" in report


def test_too_few_ces_are_pointed_out(paisim):
    assert "more --ces" in paisim("explore", "-e", "(par 1 2 3)", "-p", 2).stdout


@pytest.mark.slow
def test_every_run_gets_the_same_input(paisim, tmp_path):
    (tmp_path / "in.txt").write_text("a b")
    report = paisim("explore", "-e", "(display (pcall list (read) (read)))", "--input", "in.txt")
    assert outputs(report.stdout) == {"(a b)", "(b a)"}


@pytest.mark.parametrize("schedule, complaint", [
    ("", "is not a schedule"), ("3:1,2:0", "rising steps"), ("1:999", "is not a schedule"),
    ("1:2,", "is not a schedule"), ("0:5", "CE 5 has nothing to do at step 0")])
def test_a_bad_schedule_is_refused(paisim, schedule, complaint):
    assert complaint in paisim("run", "-e", "(par 1 2)", "--schedule", schedule, code=2).stderr


def test_native_cannot_follow_a_schedule(paisim):
    assert "native" in paisim("explore", "-e", "1", "--engine", "native", code=2).stderr


CHANGE_FILES = """
(define (put name datum) (call-with-output-file name (lambda (port) (write datum port))))
(define (get name) (call-with-input-file name read))
(define (fails? action . arguments) (guard (e ((file-error? e) #t)) (apply action arguments) #f))
(define n 0)
(par (set! n 1) (set! n 1))
(display (list (file-exists? "new") (get "count") (get "old")))
(put "count" (+ (get "link") 1))
(put "folder/../new" 'fresh)
(put "/dev/null" 'lost)
(delete-file "old")
(display (list (get "./count") (get "link") (get "new") (file-exists? "old")
               (read-u8 (open-binary-input-file "count")) (eof-object? (get "/dev/null"))
               (fails? get "old") (fails? delete-file "old") (fails? delete-file "folder")
               (fails? put "folder" 1) (fails? put "nowhere/new" 1) (fails? put "count/new" 1)))
(put "old" 'again)
(delete-file "link")
(display (list (get "old") (file-exists? "link") (get "count")))
"""


def test_the_users_files_are_left_alone(paisim, tmp_path):
    (tmp_path / "count").write_text("1")
    (tmp_path / "old").write_text("kept")
    (tmp_path / "link").symlink_to("count")
    (tmp_path / "folder").mkdir()

    def files():
        return {path: path.is_file() and path.read_text() for path in tmp_path.rglob("*")}

    before = files()
    report = paisim("explore", "-e", CHANGE_FILES, env={"TMPDIR": str(tmp_path / "folder")}).stdout
    assert files() == before
    expected = "(#f 1 kept)(2 2 fresh #f 50 #t #t #t #t #t #t #t)(again #f 2)"
    assert outputs(report) == {expected}
    assert paisim("run", "-e", CHANGE_FILES).stdout == expected
