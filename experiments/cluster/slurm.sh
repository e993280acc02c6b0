#!/bin/sh
# Submits an experiment to Slurm: a job array of shards, and a job that merges them afterwards.
# See docs/clusters.md.
set -eu

launcher=SBATCH
here=$(dirname -- "$(readlink -f -- "$0")")
# shellcheck source=experiments/cluster/common.sh
. "$here/common.sh"

# Takes out of "$@" the options that must not go to both jobs, in each spelling that sbatch allows.
# --quiet would hide the jobs' numbers.
tasks=${SBATCH_ARRAY_INX:-}
case ${SBATCH_WAIT-no} in
0 | no) wait= ;;
*) wait=--wait ;;
esac
unset SBATCH_ARRAY_INX SBATCH_WAIT
left=$#
while [ "$left" -gt 0 ]; do
    option=$1
    shift
    left=$((left - 1))
    case $option in
    -W | --wait) wait=--wait ;;
    -Q | --qui | --quie | --quiet) ;;
    --ar=* | --arr=* | --arra=* | --array=*) tasks=${option#*=} ;;
    -a | --ar | --arr | --arra | --array)
        [ "$left" -gt 0 ] || refuse "$option needs a value, such as 1-$shards%8"
        tasks=$1
        shift
        left=$((left - 1))
        ;;
    -a*) tasks=${option#-a} ;;
    -[HOQWsv][!-]*)
        # Several short options in one word: look at the first, and then at the rest.
        rest=${option#-?}
        set -- "${option%"$rest"}" "-$rest" "$@"
        left=$((left + 2))
        ;;
    *) set -- "$@" "$option" ;;
    esac
done

range=${tasks%%\%*}
throttle=${tasks#"$range"}
if [ -n "$range" ] && [ "$range" != "1-$shards" ]; then
    echo "$0: the merge needs every shard, so the array is 1-$shards$throttle, not $tasks" >&2
fi

if ! command -v sbatch >/dev/null; then
    refuse "there is no sbatch here; run this on the cluster's login node"
fi
check_experiment

# An array's indices must be below MaxArraySize. sbatch would say only that the array is invalid.
limit=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p')
if [ -n "$limit" ] && [ "$shards" -ge "$limit" ]; then
    refuse "SHARDS must be below this cluster's MaxArraySize, which is $limit"
fi

# Slurm expands patterns such as %a in the whole path of a log, the working directory included. A %
# can be doubled, but a backslash turns all patterns off.
case $output in
/*) logs=$output/logs ;;
*) logs=$PWD/$output/logs ;;
esac
case $logs in
*\\*) refuse "Slurm cannot write logs to $logs; choose a path without a backslash" ;;
esac
logs=$(printf '%s\n' "$logs" | sed 's/%/%%/g')
mkdir -p -- "$output/shards" "$output/logs"

# Paths go in as arguments of the job's script, so that they need no quoting. They are relative to
# this directory, whatever --chdir says.
array=$(
    sbatch --parsable --job-name=paisim-sweep --output="$logs/shard-%a.log" "$@" --chdir="$PWD" \
        --array="1-$shards$throttle" /dev/stdin "$paisim" "$experiment" "$output" "$shards" <<'END'
#!/bin/sh
exec "$1" sweep "$2" -o "$3/shards/$SLURM_ARRAY_TASK_ID-of-$4" \
    --shard "$SLURM_ARRAY_TASK_ID/$4" -j "${SLURM_CPUS_PER_TASK:-1}"
END
)
# sbatch prints NUMBER or NUMBER;CLUSTER. With an option such as --test-only it submits nothing.
array=${array%%;*}
case $array in
'' | *[!0-9]*)
    printf '%s' "$array"
    exit 0
    ;;
esac
echo "Job array $array runs the shards."

# Merge even after a failure, since that names the points which are missing.
status=0
merge=$(
    sbatch --parsable --job-name=paisim-merge "$@" --output="$logs/merge.log" --chdir="$PWD" \
        ${wait:+"$wait"} --dependency="afterany:$array" \
        /dev/stdin "$paisim" "$output" "$shards" <<'END'
#!/bin/sh
exec "$1" merge "$2/shards/"*"-of-$3" -o "$2"
END
) || status=$?
if [ -z "$merge" ]; then
    refuse "the merge was not submitted; when the shards have ended, give this command again"
fi
printf 'Job %s merges them into %s. The logs are in %s/logs.\n' "${merge%%;*}" "$output" "$output"
if [ -n "$wait" ]; then
    cat -- "$output/logs/merge.log"
fi
exit "$status"
