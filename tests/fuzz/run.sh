#!/bin/sh
# Runs one fuzz target on seeds made from the repository's own files.
#
# Usage: tests/fuzz/run.sh BUILD SECONDS|short TARGET
#
# BUILD/work/TARGET gets the log and any input that failed. A timed run adds to the corpus there.
# A short run starts afresh, and tries a fixed number of inputs from a fixed seed.
set -eu

root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
length=$2
target=$3

# The macro expander recurses deeply, so give it the C stack that it has in a real run.
# shellcheck disable=SC3045 # dash and bash both have it.
ulimit -s 65536
export UBSAN_OPTIONS=print_stacktrace=1

# Fills seeds/, copies the files that the seeds refer to, and sets the target's limits.
prepare() {
    dictionary=json
    max_bytes=4096
    case $1 in
    reader | compiler)
        for file in "$root"/tests/lang/*/*.scm; do
            folder=${file%/*}
            grep -v '^;;' "$file" >"seeds/${folder##*/}-${file##*/}" || true
        done
        dictionary=lisp
        short_runs=800
        if [ "$1" = reader ]; then
            max_bytes=400
            short_runs=3000
        fi
        ;;
    machine)
        cp "$root"/machine-configs/*.json seeds
        rm seeds/*.schema.json
        echo '{"extends": "ideal", "processors": 2}' | tee seeds/small.json >small.json
        echo '{"extends": "small"}' >seeds/smaller.json
        short_runs=2000
        ;;
    experiment)
        cp -R "$root/experiments/programs" .
        for file in "$root"/experiments/papers/*.json; do
            sed 's|"\.\./|"|g' "$file" | tee "seeds/${file##*/}" >"${file##*/}"
        done
        # Planning every paper takes too long for a seed.
        echo '{"experiments": ["new-grain.json", "pailisp-call.json"]}' >seeds/all.json
        max_bytes=8192
        short_runs=500
        ;;
    results)
        "$build/paisim" sweep "$root/traces/samples/square.scm" --ces 1,2 --jobs 1 -o sweep \
            >sweep.log 2>&1 || cat sweep.log >&2
        cp sweep/results.json seeds
        max_bytes=16384
        short_runs=1000
        ;;
    trace)
        # A seed is a trace's first and last lines and twenty others, since short inputs fuzz best.
        for file in "$root"/traces/samples/*.jsonl; do
            for first in 2 22 42 62; do
                sed -n "1p; $first,$((first + 19))p; \$p" "$file" >"seeds/$first-${file##*/}"
            done
        done
        cp "$root/traces/samples/fifo.jsonl" seeds
        max_bytes=12288
        short_runs=300
        ;;
    *)
        echo "run.sh: there are no seeds for the target '$1'" >&2
        exit 2
        ;;
    esac
}

work=$build/work/$target
rm -rf "$work/seeds" "$work/sweep" "$work/fresh"
mkdir -p "$work/seeds" "$work/fresh" "$work/corpus"
cd "$work"
prepare "$target"
if [ "$length" = short ]; then
    # Without -use_cmp=0, host addresses in comparisons would make each run try other inputs.
    set -- -seed=1 -runs="$short_runs" -use_cmp=0 -reload=0 fresh
else
    set -- -max_total_time="$length" corpus
fi
if "$build/${target}_fuzz" -dict="$root/tests/fuzz/$dictionary.dict" -max_len="$max_bytes" \
    -timeout=60 -mutate_depth=3 -artifact_prefix="$work/" "$@" seeds >log 2>&1; then
    echo "$target: $(tail -n 1 log)"
else
    grep -v '^#[0-9]' log | tail -n 80 >&2
    echo "$target: FAILED. To see it again: cd $work && ../../${target}_fuzz FILE" >&2
    exit 1
fi
