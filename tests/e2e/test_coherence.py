"""Atomic operations in the memory system: costs, queues for lines, and sleeping spin loops."""
import json

import pytest

from conftest import long_case

PRELUDE = """
(import (scheme base) (scheme write) (paisim) (srfi 1) (srfi 230) (paisim locks))
(define (show . numbers) (for-each (lambda (x) (display x) (display " ")) numbers))
(define-syntax on (syntax-rules () ((_ ce body ...) (begin (move ce) body ...))))
(define-syntax raw-time
  (syntax-rules () ((_ e) (let ((start (clock))) e (- (clock) start)))))
;; The cycles of an operation on an atomic box, less those of the call itself.
(define-syntax timed
  (syntax-rules ()
    ((_ (operation box)) (- (raw-time (operation box)) (raw-time (atomic-box? box))))
    ((_ (operation box x)) (- (raw-time (operation box x)) (raw-time (atomic-box? box)) step))))
(define step (- (raw-time (+ 1 1 1)) (raw-time (+ 1 1))))
;; Each of the CEs calls (job ce) at the same cycle. Gives the results.
(define (together ces job)
  (let ((start (+ (clock) (* 100000 (length ces)))))
    (pmapcar (lambda (ce) (move ce) (compute (- start (clock))) (job ce)) ces)))
"""
EXACT = ("simulation.quantum_cycles=0", "memory.bytes_per_cycle=1e6")


@pytest.fixture
def run(paisim, tmp_path):
    """Gives the numbers that a program prints, and its statistics."""

    def go(program, machine, ces, *settings, options=("--engine", "single"), code=0):
        (tmp_path / "p.scm").write_text(PRELUDE + program)
        sets = [f"--set={setting}" for setting in settings]
        done = paisim("run", "p.scm", "-q", "-m", machine, "-p", ces, "--stats", "s.json",
                      *options, *sets, code=code)
        stats = json.loads((tmp_path / "s.json").read_text())
        for row in stats["per_ce"]:
            assert sum(row.values()) == stats["cycles"] and min(row.values()) >= 0
        return [int(word) for word in done.stdout.split()], {**stats, "stderr": done.stderr}

    return go


# ---- Costs ----

def test_a_load_takes_the_nearest_copy_and_a_store_waits_for_the_farthest(run):
    costs, _ = run("""
      (define box (on 20 (make-atomic-box 0)))
      (on 10 (atomic-box-ref box))
      (on 0 (show (timed (atomic-box-ref box))))
      (on 1 (show (timed (atomic-box-ref box)) (timed (atomic-box-ref box))
                  (timed (atomic-box-set! box 1)) (timed (atomic-box-swap! box 2))))
      """, "xeon-e7", 30)
    assert costs == [223, 44, 5, 428, 20]


def test_a_directory_adds_the_way_to_the_home(run):
    program = """
      (define box (on 18 (make-atomic-box 0)))
      (on 1 (atomic-box-set! box 1))
      (on 0 (show (timed (atomic-box-ref box))))"""
    assert run(program, "opteron-6172", 24)[0] == [252]
    assert run(program, "opteron-6172", 24, "coherence.protocol=snooping")[0] == [81]


def test_distances_come_from_the_machine_file(run):
    program = """
      (for-each (lambda (ce) (let ((box (on ce (make-atomic-box 0))))
                               (on 0 (show (timed (atomic-box-ref box))))))
                '(1 2 3))"""
    nodes = ("memory.ces_per_node=1", "coherence.load_modified=50, 60, 70")
    assert run(program, "xeon-e7", 4, *nodes, "coherence.distances=")[0] == [60, 60, 70]
    listed = "coherence.distances=0 5 1; 5 0 1; 1 1 0;"
    assert run(program, "xeon-e7", 4, *nodes, listed)[0] == [70, 60, 70]


@pytest.mark.parametrize("machine", ["ideal", "alliant-fx80", "modern-smp", "xeon-e7",
                                     "bbn-butterfly"])
def test_test_and_set_cycles_prices_a_flag(run, machine):
    program = "(define flag (make-flag)) (show (timed (test-and-set! flag)))"
    assert run(program, machine, 1, "memory.test_and_set_cycles=777")[0] == [777]


def test_without_caches_every_access_goes_to_the_home(run):
    costs, stats = run("""
      (define box (on 1 (make-atomic-box 0)))
      (show (timed (atomic-box-ref box)))
      (on 0 (show (timed (atomic-box-ref box)) (timed (atomic-box-ref box))
                  (timed (atomic-box-swap! box 1))))
      """, "bbn-butterfly", 2, "memory.test_and_set_cycles=0")
    assert costs == [6, 32, 32, 64]
    assert stats["memory"]["l1_hits"] == 0 and stats["memory"]["remote_accesses"] >= 3


@pytest.mark.parametrize("inclusive, expected", [("true", 355), ("false", 5)])
def test_only_an_inclusive_l3_takes_back_what_it_evicts(run, inclusive, expected):
    costs, _ = run("""
      (define box (on 0 (make-atomic-box 0)))
      (touch (future (on 1 (make-vector 100000 0))))
      (show (timed (atomic-box-ref box)))
      """, "xeon-e7", 2, "memory.l3_bytes=491520", f"memory.l3_inclusive={inclusive}", *EXACT)
    assert costs == [expected]


def test_an_atomic_object_keeps_its_line_and_home_through_a_collection(run):
    costs, stats = run("""
      (define box (on 1 (make-atomic-box (list 7))))
      (on 0 (do ((i 0 (+ i 1))) ((= i 100)) (make-vector 1000))
            (show (timed (atomic-box-ref box)) (car (atomic-box-ref box))))
      """, "bbn-butterfly", 2, "heap.stress=true")
    assert costs == [32, 7] and stats["collections"] > 0


# ---- Queues ----

@pytest.mark.parametrize("machine, setting, each", [
    ("xeon-e7", "coherence.arbitration=fifo", 120),
    ("xeon-e7", "coherence.arbitration=random", 120),
    ("ideal", "memory.test_and_set_cycles=50", 50),
    ("bbn-butterfly", "memory.test_and_set_cycles=0", 64)])
def test_requests_for_one_line_are_served_one_at_a_time(run, machine, setting, each):
    program = """
      (define boxes (on 0 (list-tabulate 5 (lambda (i) (make-atomic-box 0)))))
      (apply show (pmapcar (let ((start (+ (clock) 500000)))
                             (lambda (ce)
                               (let ((box (on ce (list-ref boxes %s))))
                                 (compute (- start (clock)))
                                 (timed (atomic-box-swap! box 1)))))
                           '(1 2 3 4)))"""
    assert sorted(run(program % "0", machine, 5, setting)[0]) == [each * n for n in (1, 2, 3, 4)]
    other_lines = sorted(run(program % "ce", machine, 5, setting)[0])
    assert other_lines[-1] == (4 * each if machine == "bbn-butterfly" else each)


def test_random_arbitration_follows_the_seed(run):
    program = """
      (define counter (on 0 (make-atomic-fxbox 0)))
      (apply show (together (iota 8 1) (lambda (ce) (atomic-fxbox+/fetch! counter 1))))"""

    def order(seed, *settings):
        return run(program, "xeon-e7", 9, *settings, options=("--seed", seed))[0]

    assert order(1) == order(1) != order(2)
    assert order(1, "coherence.arbitration=fifo") == list(range(8))


def test_a_process_killed_in_the_queue_has_no_effect(run):
    values, _ = run("""
      (define box (make-atomic-box 0))
      (par-or (begin (compute 2000) #t)
              (atomic-box-swap! box 1))
      (compute 200000)
      (show (atomic-box-ref box))
      """, "ideal", 3, "memory.test_and_set_cycles=100000")
    assert values == [0]


@pytest.mark.parametrize("quantum", [0, 300, 10 ** 6])
def test_atomic_operations_are_ordered_whatever_the_quantum(run, quantum):
    tickets, _ = run("""
      (define counter (make-atomic-fxbox 0))
      (define (count-down n) (if (> n 0) (count-down (- n 1))))
      (apply show (together (iota 4) (lambda (ce) (count-down (* 100 (- 4 ce)))
                                                  (atomic-fxbox+/fetch! counter 1))))
      """, "ideal", 4, f"simulation.quantum_cycles={quantum}")
    assert tickets == [3, 2, 1, 0]


# ---- Spin loops ----

WAITERS = """
(define go (on 0 (make-atomic-box #f)))
(define flag (make-flag))
(define (ready? box) (atomic-box-ref box))
(test-and-set! flag)
(apply show (together (iota (ce-count))
                      (lambda (ce)
                        (if (= ce 0)
                            (begin (compute %d) (atomic-box-set! go #t) (clear! flag))
                            %s)
                        (clock))))
"""
WAITS = {
    "load": "(let spin () (unless (atomic-box-ref go) (spin)))",
    "helper": "(do () ((ready? go)))",
    "pausing": "(let spin () (unless (atomic-box-ref go) (compute (* 700 ce)) (spin)))",
    "backing off": "(let spin ((n 1)) (unless (ready? go) (compute n) (spin (min 64 (* 2 n)))))",
    "test-and-set": "(let spin () (if (test-and-set! flag) (spin) (clear! flag)))",
}
LOCKED = """
(define lock (%s))
(apply show (together (iota (ce-count))
                      (lambda (ce)
                        (let-values (((acquire! release!) (unchecked-lock-handle lock)))
                          (do ((i 0 (+ i 1))) ((= i 5) (clock))
                            (acquire!) (compute (random 3000)) (release!))))))
"""
MACHINES = ["ideal", "xeon-e7", "bbn-butterfly", long_case("opteron-6172"),
            long_case("modern-smp"), long_case("origin-2000"), long_case("alliant-fx80")]


def without_host(result):
    printed, stats = result
    return printed, {key: value for key, value in stats.items() if key not in ("host", "machine")}


def assert_as_real_spinning(run, program, machine, *settings):
    """Returns the hand-offs that sleeping saved."""
    slept = run(program, machine, 4, *EXACT, *settings)
    spun = run(program, machine, 4, *EXACT, *settings, "simulation.elide_spinning=false")
    assert without_host(slept) == without_host(spun)
    return spun[1]["host"]["handoffs"] - slept[1]["host"]["handoffs"]


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("wait", WAITS)
def test_sleeping_gives_the_cycles_of_real_spinning(run, wait, machine):
    saved = assert_as_real_spinning(run, WAITERS % (30011, WAITS[wait]), machine)
    if machine == "ideal" or machine == "xeon-e7" and wait != "test-and-set":
        assert saved > 0


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("lock", ["make-ttas-lock", "make-ticket-lock", "make-mcs-lock",
                                  "make-clh-lock"])
def test_locks_take_the_cycles_of_real_spinning(run, lock, machine):
    assert_as_real_spinning(run, LOCKED % lock, machine)


def test_a_sleeping_ce_is_preempted(run):
    assert_as_real_spinning(run, WAITERS % (30011, WAITS["load"]), "xeon-e7",
                            "scheduler.time_slice_cycles=5000")


def test_a_sleeping_ce_joins_collections_nearly_on_time(run):
    program = WAITERS.replace("(compute %d)", "(compute %d) (make-vector 9000)")
    slept, spun = (run(program % (30011, WAITS["load"]), "xeon-e7", 4, *EXACT, "heap.stress=true",
                       f"simulation.elide_spinning={elide}") for elide in ("true", "false"))
    assert slept[1]["collections"] == spun[1]["collections"] > 0
    assert slept[0] == pytest.approx(spun[0], abs=200)


@pytest.mark.parametrize("machine", ["ideal", "xeon-e7", "opteron-6172", "modern-smp"])
def test_a_long_wait_costs_no_more_hand_offs_than_a_short_one(run, machine):
    short, long = (run(WAITERS % (cycles, WAITS["helper"]), machine, 8, options=())[1]
                   for cycles in (10 ** 5, 10 ** 12))
    assert long["host"]["handoffs"] < short["host"]["handoffs"] + 50
    assert all(row["spin"] > 0.99e12 for row in long["per_ce"][1:])
    assert long["lock_waits"]["flag"] > 6.99e12


@pytest.mark.parametrize("machine", ["ideal", "xeon-e7", "bbn-butterfly"])
@pytest.mark.parametrize("definition, read, write", [
    ("(define done #f)", "done", "(set! done #t)"),
    ("(define done (vector #f))", "(vector-ref done 0)", "(vector-fill! done #t)"),
    ("(define done '(#f))", "(car done)", "(set-car! done #t)"),
    ("(define end (+ (clock) 500000))", "(> (clock) end)", "#t")])
def test_a_loop_that_also_reads_other_things_sees_them_change(run, machine, definition, read,
                                                              write):
    (left_at,), _ = run(f"""
      {definition}
      (define waiter
        (future (on 1 (let ((never (make-atomic-box #f)))
                        (do () ((or (atomic-box-ref never) {read}) (clock)))))))
      (on 0 (compute 500000) {write} (compute 10000000))
      (show (touch waiter))""", machine, 2, "scheduler.policy=fifo")
    assert 500000 < left_at < 700000


@pytest.mark.parametrize("machine, home", [("xeon-e7", 2), ("modern-smp", 2), ("bbn-butterfly", 1)])
@pytest.mark.parametrize("write", ["(vector-fill! data 1)", "(vector-copy! data 0 ones)"])
def test_a_loop_sees_a_write_that_takes_many_turns(run, machine, home, write):
    values, _ = run(f"""
      (let* ((ones (on 2 (make-vector 20000 1)))
             (data (on {home} (make-vector 20000 0)))
             (never (make-atomic-box #f))
             (waiter (future (on 1 (do () ((or (atomic-box-ref never) (= (vector-ref data 0) 1))
                                           7))))))
        (on 0 (compute 100000)
              {write}
              (show (touch waiter))))""", machine, 3, "scheduler.policy=fifo",
                    "memory.ces_per_node=1")
    assert values == [7]


def test_no_event_has_negative_work_after_a_lap_is_recounted(run, tmp_path):
    run("""
      (define ready (future 1))
      (define go (make-atomic-box #f))
      (define (wait) (unless (atomic-box-ref go) (touch ready) (wait)))
      (par (begin (compute 50000) (atomic-box-set! go #t)) (wait) (wait))
      """, "ideal", 4, options=("--trace", "t.jsonl"))
    events = [json.loads(line) for line in (tmp_path / "t.jsonl").read_text().splitlines()]
    assert min(event["work"] for event in events if "work" in event) > 0


def test_a_loop_that_counts_or_writes_is_executed(run):
    counts, _ = run(WAITERS.replace("(clock))))", "(vector-ref laps ce))))").replace(
        "(define flag", "(define laps (make-vector 3 0)) (define flag") % (100000, """
      (if (= ce 1)
          (do ((n 0 (+ n 1))) ((ready? go) (vector-set! laps 1 n)))
          (do () ((ready? go)) (vector-set! laps 2 (+ (vector-ref laps 2) 1))))"""), "ideal", 3)
    assert min(counts[1:]) > 3000


def test_spinning_for_ever_is_a_deadlock_or_reaches_the_limit(run):
    program = """(define never (make-atomic-box #f))
      (define (wait) (unless (atomic-box-ref never) (wait)))
      (par (wait) (wait))"""
    message = run(program, "xeon-e7", 4, code=3)[1]["stderr"]
    assert "deadlock" in message and message.count("spins") == 2
    stats = run(program, "xeon-e7", 4, options=("--max-cycles", 10 ** 12), code=4)[1]
    assert stats["cycles"] == 10 ** 12


# ---- Machine files ----

@pytest.mark.parametrize("machine, setting, complaint", [
    ("xeon-e7", "coherence.load_shared=44 x", "coherence.load_shared must list"),
    ("xeon-e7", "coherence.load_shared=-1", "coherence.load_shared must list"),
    ("xeon-e7", "coherence.load_shared=99999999999999999999", "coherence.load_shared must list"),
    ("modern-smp", "coherence.protocol=snooping", "coherence.load_modified must list"),
    ("xeon-e7", "coherence.distances=0 1; 1", "check its row 2"),
    ("xeon-e7", "coherence.distances=0 x; 1 0", "check its row 1"),
    ("xeon-e7", "coherence.load_shared=900 1,200", "leave out the commas"),
    ("xeon-e7", "coherence.distances=0 1; 1 0; 1 1", "check its row 3"),
    ("xeon-e7", "coherence.distances=0 1; 2 0", "must have 1 from node 1 to node 0"),
    ("xeon-e7", "coherence.distances=3", "must have 0 from node 0 to node 0"),
    ("xeon-e7", "memory.l3_ways=7", "memory.l3_bytes must be a power of two times"),
    ("xeon-e7", "memory.l1_bytes=0", "memory.l2_bytes must be 0 with no L1"),
    ("modern-smp", "memory.l1_bytes=0", "may be 0 only if memory.model is numa"),
    ("alliant-fx80", "memory.l3_bytes=65536", "must be 0 with memory.shared_cache")])
def test_a_wrong_memory_system_is_refused(paisim, machine, setting, complaint):
    assert complaint in paisim("run", "-e", "1", "-m", machine, "--set", setting, code=2).stderr


@pytest.mark.parametrize("key, value", [("load_shared", [44, 99]), ("distances", [[0, 1], [1, 0]])])
def test_an_array_is_refused_with_the_text_to_write(paisim, tmp_path, key, value):
    (tmp_path / "m.json").write_text(json.dumps({"extends": "xeon-e7", "coherence": {key: value}}))
    complaint = paisim("run", "-e", "1", "-m", "m.json", code=2).stderr
    assert f'{key} must be text, not an array; write a list as "100 250 400"' in complaint
