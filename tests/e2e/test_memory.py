"""The bus and NUMA models, measured from inside by PaiLisp programs."""
import json

import pytest

# (access-cycles v stride rounds) chases a ring of indices through every stride-th item of v, and
# gives the mean time of one step beyond that of a step that hits in the nearest cache.
CHASE = """
(define (link! v stride)
  (do ((i 0 (+ i stride))) ((>= i (vector-length v)) v)
    (vector-set! v i (modulo (+ i stride) (vector-length v)))))
(define (chase v steps)
  (let ((start (clock)))
    (do ((n 0 (+ n 1)) (i 0 (vector-ref v i))) ((= n steps) (/ (- (clock) start) 1.0 steps)))))
(define (ring words stride) (link! (make-vector words 0) stride))
(define hit (let ((v (ring 8 1))) (chase v 8) (chase v 10000)))
(define (extra v steps) (chase v steps) (- (chase v steps) hit))
"""

# Each CE runs (job ce), all starting together.
TOGETHER = """
(define (together n job)
  (let* ((start (+ (clock) (* n 20000)))
         (all (map (lambda (ce)
                     (future (begin (move ce) (compute (max 0 (- start (clock)))) (job ce))))
                   (iota n))))
    (for-each touch all)
    (- (clock) start)))
"""

STREAM = TOGETHER + """
(define (read-lines v from words stride)
  (do ((i from (+ i stride))) ((>= i (+ from words))) (vector-ref v i)))
(define (stream n words stride)
  (let ((v (make-vector (* n words) 0)))
    (together n (lambda (ce) (read-lines v (* ce words) words stride)))
    (together n (lambda (ce) (read-lines v (* ce words) words stride)))))
"""

COUNTERS = TOGETHER + """
(define (count n apart)
  (let ((v (make-vector 4096 0)))
    (together n (lambda (ce)
                  (do ((i 0 (+ i 1)) (at (* ce apart))) ((= i 3000))
                    (vector-set! v at (+ 1 (vector-ref v at))))))))
"""

FIB = """
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(define (pfib n) (if (< n 12) (fib n) (pcall + (pfib (- n 1)) (pfib (- n 2)))))
(display (pfib 20))
"""

SMALL_CACHES = ("memory.l1_bytes=4096", "memory.l2_bytes=16384")


@pytest.fixture
def run(paisim, tmp_path):
    """Gives the numbers that a program prints, and its statistics."""

    def go(program, machine, ces, *settings, engine="single"):
        (tmp_path / "p.scm").write_text(program)
        sets = [word for setting in settings for word in ("--set", setting)]
        done = paisim("run", "p.scm", "-m", machine, "-p", ces, "--engine", engine,
                      "--stats", "s.json", *sets)
        stats = json.loads((tmp_path / "s.json").read_text())
        for row in stats["per_ce"]:
            assert sum(row.values()) == stats["cycles"]
        return [float(word) for word in done.stdout.split()], stats

    return go


def nanoseconds(extra_cycles, stats):
    machine = stats["machine"]
    return (extra_cycles + machine["memory"]["l1_cycles"]) * machine["cycle_ns"]


def test_a_chase_finds_the_origins_caches_and_local_memory(run):
    extras, stats = run(CHASE + """
        (for-each (lambda (words) (display (extra (ring words 32) 65536)) (newline))
                  '(4096 524288 2097152))""", "origin-2000", 1)
    assert [nanoseconds(extra, stats) for extra in extras] == pytest.approx(
        [5.1, 56.4, 310], rel=0.1)


@pytest.mark.parametrize("ces, published", [
    (4, 540), (8, 707), (16, 726), (32, 773), (64, 867), (128, 945)])
def test_a_chase_finds_the_origins_mean_remote_latency(run, ces, published):
    extras, stats = run(CHASE + f"""
        (move 0)
        (define v (ring 16384 32))
        (do ((ce 2 (+ ce 2))) ((= ce {ces}))
          (move ce)
          (display (extra v 512))
          (newline))""", "origin-2000", ces, *SMALL_CACHES)
    assert len(extras) == ces // 2 - 1
    assert nanoseconds(sum(extras) / len(extras), stats) == pytest.approx(published, rel=0.1)
    assert stats["memory"]["remote_accesses"] >= 1024 * len(extras)


def test_data_stays_at_home_through_a_collection(run):
    (before, after, home), stats = run(CHASE + """
        (move 2)
        (define v (ring 2016 32))
        (move 0)
        (display (extra v 630)) (newline)
        (do ((i 0 (+ i 1))) ((= i 300)) (make-vector 1000 0))
        (display (extra v 630)) (newline)
        (display (whereis v))""",
                                               "origin-2000", 4, "memory.l1_bytes=512",
                                               "memory.l2_bytes=1024", "heap.initial_bytes=65536")
    assert stats["collections"] > 0 and home == 2
    assert nanoseconds(before, stats) > 500
    assert after == pytest.approx(before, rel=0.02)


@pytest.mark.parametrize("machine, word_bytes, line_bytes, bandwidth", [
    ("modern-smp", 8, 64, 0.5), ("modern-smp", 8, 64, 2), ("origin-2000", 4, 128, 4)])
def test_streaming_reads_saturate_at_the_bandwidth(run, machine, word_bytes, line_bytes, bandwidth):
    ces, words = 16, 32768
    (cycles,), stats = run(STREAM + f"(display (stream {ces} {words} {line_bytes // word_bytes}))",
                           machine, ces, *SMALL_CACHES, f"memory.bytes_per_cycle={bandwidth}")
    assert 0.95 * bandwidth < ces * words * word_bytes / cycles <= 1.005 * bandwidth
    assert stats["memory"]["queueing_cycles"] > 0


@pytest.mark.parametrize("machine", ["modern-smp", "origin-2000"])
def test_false_sharing_costs_on_private_caches(run, machine):
    (apart,), quiet = run(COUNTERS + "(display (count 4 512))", machine, 4)
    (close,), noisy = run(COUNTERS + "(display (count 4 1))", machine, 4)
    assert close > 3 * apart
    assert noisy["memory"]["invalidations"] > 20 * quiet["memory"]["invalidations"]


def test_false_sharing_is_free_in_a_shared_cache(run):
    (apart,), _ = run(COUNTERS + "(display (count 4 512))", "alliant-fx80", 4)
    (close,), stats = run(COUNTERS + "(display (count 4 1))", "alliant-fx80", 4)
    assert close == pytest.approx(apart, rel=0.01)
    assert stats["memory"]["invalidations"] == 0


def test_the_evaluators_own_references_queue_for_the_banks(run):
    _, alone = run(FIB, "alliant-fx80", 1, "memory.bank_cycles=2")
    _, many = run(FIB, "alliant-fx80", 8, "memory.bank_cycles=2", "memory.banks=64")
    _, one = run(FIB, "alliant-fx80", 8, "memory.bank_cycles=2", "memory.banks=1")
    assert alone["memory"]["bank_queueing_cycles"] == 0
    assert one["cycles"] > 1.5 * many["cycles"]
    # The single bank cannot be busy for more than all of the time.
    assert one["cycles"] > 0.97 * alone["memory"]["reference_cycles"]


def test_allocation_writes_its_lines(run):
    program = "(do ((i 0 (+ i 1))) ((= i {})) (cons i i))"
    _, few = run(program.format(0), "modern-smp", 1, *SMALL_CACHES)
    _, many = run(program.format(40000), "modern-smp", 1, *SMALL_CACHES)
    for count in ("l2_misses", "write_backs"):
        assert many["memory"][count] - few["memory"][count] == pytest.approx(10000, rel=0.03)


@pytest.mark.parametrize("machine, program, settings", [
    ("alliant-fx80", FIB, ()),
    ("alliant-fx80", FIB, ("memory.bank_cycles=2", "memory.banks=1")),
    ("modern-smp", STREAM + "(stream 8 32768 8)", (*SMALL_CACHES, "memory.bytes_per_cycle=3")),
    ("modern-smp", STREAM + "(stream 8 32768 8)", (*SMALL_CACHES, "memory.bytes_per_cycle=1")),
    ("origin-2000", STREAM + "(stream 8 65536 8)", SMALL_CACHES),
], ids=["banks", "busy bank", "bus", "saturated bus", "node"])
def test_the_default_quantum_is_within_two_percent_of_exact(run, machine, program, settings):
    _, quick = run(program, machine, 8, *settings)
    _, exact = run(program, machine, 8, *settings, "simulation.quantum_cycles=0")
    assert quick["cycles"] == pytest.approx(exact["cycles"], rel=0.02)


@pytest.mark.parametrize("machine", ["alliant-fx80", "origin-2000", "modern-smp"])
def test_slower_memory_lengthens_a_run(run, machine):
    cycles = [run(FIB, machine, 1, f"memory.latency_cycles={latency}")[1]["cycles"]
              for latency in (20, 100, 500)]
    assert cycles[0] < cycles[1] < cycles[2]


@pytest.mark.parametrize("machine", ["alliant-fx80", "origin-2000", "modern-smp"])
def test_the_simulated_engines_agree(run, machine):
    program = STREAM + "(display (stream 4 8192 8))"
    _, single = run(program, machine, 4, "heap.initial_bytes=65536")
    _, processes = run(program, machine, 4, "heap.initial_bytes=65536", engine="processes")
    assert {**single, "host": None} == {**processes, "host": None}


def test_native_models_no_memory(run):
    _, stats = run(FIB, "origin-2000", 2, engine="native")
    assert not any(stats["memory"].values())


@pytest.mark.parametrize("setting, message", [
    ("memory.l1_line_bytes=24", "memory.l1_line_bytes must be a power of two"),
    ("memory.l2_bytes=1000000", "memory.l2_bytes must be a power of two times 512"),
    ("memory.l2_line_bytes=32", "must be at least memory.l1_line_bytes"),
    ("memory.shared_cache=true", "memory.l2_bytes must be 0"),
])
def test_an_impossible_cache_is_refused(paisim, tmp_path, setting, message):
    (tmp_path / "p.scm").write_text("1")
    assert message in paisim("run", "p.scm", "-m", "modern-smp", "--set", setting, code=2).stderr


SWEEP_OF_OLD_DATA = """(define v (make-vector 4000 0))
(do ((n 0 (+ n 1))) ((= n 20)) (do ((i 0 (+ i 8))) ((= i 4000)) (vector-ref v i)))"""
FIGHT = """(define v (vector 0))
(define (fight) (do ((i 0 (+ i 1))) ((= i 3000)) (vector-set! v 0 i)))
(par (fight) (fight))"""


@pytest.mark.parametrize("program, options, cache, cause", [
    ("(make-vector 400000 0)", [], "the shared cache", "for new data"),
    ("(make-vector 400000 0)", ["-m", "modern-smp"], "L1", "for new data"),
    (FIGHT, ["-m", "modern-smp", "--set", "simulation.quantum_cycles=0"], "L1", "CEs share"),
    ("(make-vector 400 0)", [], "the shared cache", "started empty"),
    (SWEEP_OF_OLD_DATA, ["--set", "memory.l1_bytes=1024"], "the shared cache", None),
], ids=["shared", "private", "fight", "cold", "small-cache"])
def test_the_summary_names_the_cache_and_why_it_misses(paisim, program, options, cache, cause):
    summary = paisim("run", "-e", program, "-p", 2, "--engine", "single", *options).stderr
    assert f"% miss {cache}" in summary
    assert cause in summary if cause else "misses" not in summary and "empty" not in summary
