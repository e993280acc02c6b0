#!/bin/sh
# Submits an experiment to Slurm: a job array of shards, and a job that merges them afterwards.
# See docs/clusters.md.
set -eu

usage() {
    echo "Usage: $0 EXPERIMENT.json DIR SHARDS [SBATCH-OPTION]..."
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

if ! command -v sbatch >/dev/null; then
    echo "$0: there is no sbatch here; run this on the cluster's login node" >&2
    exit 2
fi

# A faulty experiment is reported at once, not after a wait in the queue.
"$paisim" sweep "$experiment" -o "$output" --list >/dev/null
mkdir -p -- "$output/shards" "$output/logs"

# Slurm expands patterns such as %a in the name of a log, so double any % in the folder's name.
logs=$(printf '%s\n' "$output/logs" | sed 's/%/%%/g')

# Paths go in as arguments of the job's script, so that they need no quoting.
array=$(
    sbatch --parsable --job-name=paisim-sweep --output="$logs/shard-%a.log" "$@" \
        --array="1-$shards" /dev/stdin "$paisim" "$experiment" "$output" "$shards" <<'END'
#!/bin/sh
exec "$1" sweep "$2" -o "$3/shards/$SLURM_ARRAY_TASK_ID-of-$4" \
    --shard "$SLURM_ARRAY_TASK_ID/$4" -j "${SLURM_CPUS_PER_TASK:-1}"
END
)
# sbatch prints NUMBER or NUMBER;CLUSTER.
array=${array%%;*}
echo "Job array $array runs the shards."

# Merge even after a failure, since that names the points which are missing.
merge=$(
    sbatch --parsable --job-name=paisim-merge --output="$logs/merge.log" "$@" \
        --dependency="afterany:$array" /dev/stdin "$paisim" "$output" "$shards" <<'END'
#!/bin/sh
exec "$1" merge "$2/shards/"*"-of-$3" -o "$2"
END
)
echo "Job ${merge%%;*} merges them into $output. The logs are in $output/logs."
