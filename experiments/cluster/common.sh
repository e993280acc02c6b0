# shellcheck shell=sh
# What the scripts in this folder share. They set `launcher` to the name of their tool in capitals
# and `here` to this folder, and then source this file. It takes their first three arguments into
# `experiment`, `output` and `shards`, and sets `paisim` to the binary's absolute path.

usage() {
    echo "Usage: $0 EXPERIMENT.json DIR SHARDS [${launcher:?}-OPTION]..."
    echo "SHARDS is a number from 1 up. PAISIM names the binary. By default it is the one that was"
    echo "built or installed with this script, or else the one on the PATH."
}

refuse() {
    printf '%s: %s\n' "$0" "$*" >&2
    exit 2
}

default_binary() {
    case ${here:?} in
    */share/paisim/experiments/cluster) own=${here%/share/*}/bin/paisim ;;
    *) own=${here%/*/*}/build/paisim ;;
    esac
    [ -x "$own" ] || own=paisim
    printf '%s\n' "$own"
}

# A path that starts with a hyphen would be taken for an option.
as_operand() {
    case $1 in
    -*) printf './%s\n' "$1" ;;
    *) printf '%s\n' "$1" ;;
    esac
}

# A faulty experiment is reported once and at once, before any shard starts.
check_experiment() {
    "$paisim" sweep "$experiment" -o "$output" --list >/dev/null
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

experiment=$(as_operand "$1")
output=$(as_operand "$2")
# shellcheck disable=SC2034 # The scripts use it.
shards=$3
shift 3

# The path is absolute because other hosts may have another PATH.
wanted=${PAISIM:-$(default_binary)}
if ! paisim=$(command -v -- "$wanted") || [ ! -f "$paisim" ] || [ ! -x "$paisim" ]; then
    refuse "cannot find $wanted; put paisim on the PATH, or set PAISIM to its path"
fi
case $paisim in
/*) ;;
*) paisim=$PWD/$paisim ;;
esac
