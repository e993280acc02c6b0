#!/bin/sh
# Runs an experiment in shards under GNU parallel, then merges them. See docs/clusters.md.
set -eu

usage() {
    echo "Usage: $0 EXPERIMENT.json DIR SHARDS [PARALLEL-OPTION]..."
    echo "SHARDS is a number from 1 up. PAISIM names the binary (default: build/paisim)."
}

if [ "${1:-}" = --help ]; then
    usage
    exit 0
fi
case ${3:-} in
'' | 0* | *[!0-9]*)
    usage >&2
    exit 2
    ;;
esac

paisim=${PAISIM:-$(dirname "$0")/../../build/paisim}
experiment=$1
output=$2
shards=$3
shift 3

if ! parallel --version 2>/dev/null | grep -q 'GNU parallel'; then
    echo "$0: GNU parallel is missing; Debian's package is called parallel" >&2
    exit 2
fi

# A faulty experiment is reported once, before any shard starts.
"$paisim" sweep "$experiment" -o "$output" --list >/dev/null
mkdir -p -- "$output/shards"

# Paths go in as arguments, which parallel quotes, and never as part of the command.
status=0
seq "$shards" | tr '\n' '\0' |
    parallel --null --workdir . "$@" \
        "exec {1} sweep {2} -o {3}/{4}-of-$shards --shard {4}/$shards -j 1" \
        ::: "$paisim" ::: "$experiment" ::: "$output/shards" :::: - || status=1

# Merge even after a failure, since that names the points which are missing.
"$paisim" merge "$output/shards/"*"-of-$shards" -o "$output"
exit "$status"
