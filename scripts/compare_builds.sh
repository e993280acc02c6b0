#!/bin/sh
# Usage: scripts/compare_builds.sh PAISIM PAISIM...
# Fails unless every build writes the same traces as the first. Run it in the project's root.
set -eu

first=$1
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
small_heap="--set heap.initial_bytes=65536"

# Prints one line of arguments for each run.
runs() {
    for program in tests/lang/numbers/*.scm tests/lang/syntax/*.scm tests/lang/data/*.scm \
        tests/lang/parallel/*.scm; do
        # Leave out the programs that need options or input, or are large.
        if ! grep -Eq '^;; (options|stdin|ces|stress):' "$program"; then
            echo "$program"
        fi
    done
    for machine in ideal alliant-fx80 modern-smp origin-2000; do
        echo "tests/stress/races/tables.scm -m $machine -p 4 $small_heap"
        echo "tests/stress/races/control.scm -m $machine -p 4 $small_heap" \
            "--set heap.collector=parallel --set scheduler.policy=lazy --max-cycles 20000000"
    done
}

# record PAISIM TRACE ARGUMENTS. The program may fail, since the trace holds its exit status too.
record() {
    rm -f "$2"
    # shellcheck disable=SC2086 # The arguments are several words.
    "$1" run --engine single --trace "$2" $3 < /dev/null > "$work/output" 2>&1 || true
    if ! tail -n 1 "$2" | grep -q '"ev":"end"'; then
        echo "$1 wrote no whole trace of: run $3" >&2
        cat "$work/output" >&2
        exit 1
    fi
}

runs > "$work/runs"
while read -r arguments; do
    record "$first" "$work/first.jsonl" "$arguments"
    for other in "$@"; do
        record "$other" "$work/other.jsonl" "$arguments"
        if ! cmp -s "$work/first.jsonl" "$work/other.jsonl"; then
            echo "$first and $other differ on: run $arguments" >&2
            diff "$work/first.jsonl" "$work/other.jsonl" | head -n 4 | cut -c 1-300 >&2
            exit 1
        fi
    done
done < "$work/runs"
echo "$(($# + 1)) builds gave the same $(wc -l < "$work/runs") traces"
