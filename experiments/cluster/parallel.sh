#!/bin/sh
# Runs an experiment in shards under GNU parallel, then merges them. See docs/clusters.md.
set -eu

launcher=PARALLEL
here=$(dirname -- "$(readlink -f -- "$0")")
# shellcheck source=experiments/cluster/common.sh
. "$here/common.sh"

if ! parallel --version 2>/dev/null | grep -q 'GNU parallel'; then
    refuse "GNU parallel is missing; Debian's package is called parallel"
fi
check_experiment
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
