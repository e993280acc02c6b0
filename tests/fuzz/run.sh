#!/bin/sh
# Runs one fuzz target on seeds made from the repository's own files.
#
# Usage: tests/fuzz/run.sh BUILD INPUTS|SECONDSs|short TARGET
#
# BUILD/work/TARGET gets the log and any input that failed. A long run adds to the corpus there.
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
# Noting the stack of every allocation would take most of the time. A rerun by hand notes them.
export ASAN_OPTIONS=malloc_context_size=0:quarantine_size_mb=4:detect_stack_use_after_return=0
# The trace target makes several temporary files for each input.
if [ -w /dev/shm ]; then
    export TMPDIR=/dev/shm
fi

# Fills seeds/, copies the files that the seeds refer to, and sets the target's limits.
prepare() {
    dictionary=json
    max_bytes=1024
    case $1 in
    reader | compiler | program)
        # A seed is as many whole forms of a test as fit, since short inputs fuzz best.
        case $1 in
        reader) max_bytes=128 short_runs=3000 ;;
        compiler) max_bytes=512 short_runs=1400 ;;
        program) max_bytes=512 short_runs=1000 ;;
        esac
        awk -v most="$max_bytes" -f "$root/tests/fuzz/cut_seeds.awk" "$root"/tests/lang/*/*.scm
        dictionary=lisp
        if [ "$1" = program ]; then
            # A run ends as its OS process would, without freeing what it holds.
            ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0
        fi
        ;;
    machine)
        cp "$root"/machine-configs/*.json seeds
        rm seeds/*.schema.json
        echo '{"extends": "ideal", "processors": 2}' | tee seeds/small.json >small.json
        echo '{"extends": "small"}' >seeds/smaller.json
        max_bytes=2048
        short_runs=2000
        ;;
    experiment)
        cp -R "$root/experiments/programs" .
        for file in "$root"/experiments/papers/*.json; do
            sed 's|"\.\./|"|g' "$file" | tee "seeds/${file##*/}" >"${file##*/}"
        done
        # Planning every paper takes too long for a seed.
        echo '{"experiments": ["new-grain.json", "pailisp-call.json"]}' >seeds/all.json
        max_bytes=2048
        short_runs=500
        ;;
    results)
        "$build/paisim" sweep "$root/traces/samples/square.scm" --ces 1,2 --jobs 1 -o sweep \
            >sweep.log 2>&1 || cat sweep.log >&2
        # Of each big object that is only passed through, the first member is enough.
        awk 'closing != "" && index($0, closing) != 1 { if (members++ > 0) next }
            index($0, closing) == 1 { closing = "" }
            /"(machine|memory|lock_waits)": \{/ { closing = $0; sub(/".*/, "}", closing); members = 0 }
            { print }' sweep/results.json | tr -d ' \n' >seeds/results.json
        max_bytes=2560
        short_runs=1000
        ;;
    trace)
        # A seed is eight events of a trace, between a bare header and a bare end.
        for file in "$root"/traces/samples/*.jsonl; do
            for first in 2 10 18 26 34 42 50 58 66; do
                {
                    printf '{"format":"paisim-trace","version":1,"model":1,"machine":{"processors":4},'
                    echo '"program":{"name":"p","text":"1","arguments":[]}}'
                    sed -n "\$d; $first,$((first + 7))p" "$file"
                    echo '{"t":999999999,"ce":0,"ev":"end","status":0}'
                } >"seeds/$first-${file##*/}"
            done
        done
        short_runs=2000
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
case $length in
# Without -use_cmp=0, host addresses in comparisons would make each run try other inputs.
short) set -- -seed=1 -runs="$short_runs" -use_cmp=0 fresh ;;
*s) set -- -max_total_time="${length%s}" corpus ;;
*) set -- -runs="$length" corpus ;;
esac
# The entropic choice of inputs would take a third of the time.
if "$build/${target}_fuzz" -dict="$root/tests/fuzz/$dictionary.dict" -max_len="$max_bytes" \
    -timeout=60 -mutate_depth=3 -reload=0 -entropic=0 \
    -artifact_prefix="$work/" "$@" seeds >log 2>&1; then
    echo "$target: $(tail -n 1 log)"
else
    grep -v '^#[0-9]' log | tail -n 80 >&2
    echo "$target: FAILED. To see it again: cd $work && ../../${target}_fuzz FILE" >&2
    exit 1
fi
