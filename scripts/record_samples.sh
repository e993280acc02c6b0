#!/bin/sh
# Records the traces in traces/samples again. The argument is the paisim to use.
set -eu

paisim=$(realpath "$1")
cd "$(dirname "$0")/../traces/samples"

echo 4 | "$paisim" run -q tour.scm --ces 3 --set heap.initial_bytes=65536 --trace fifo.jsonl
"$paisim" run -q tree.scm --ces 4 --set scheduler.policy=lazy --set scheduler.placement=swap \
    --set scheduler.swap_threshold_cycles=1000 --trace lazy-swap.jsonl
"$paisim" run -q tree.scm --ces 2 --engine native --trace native.jsonl
"$paisim" run -q deadlock.scm --ces 2 --trace deadlock.jsonl || [ $? -eq 3 ]
"$paisim" run -q links.scm --ces 2 --trace links.jsonl
"$paisim" run -q threads.scm --ces 2 --trace threads.jsonl
