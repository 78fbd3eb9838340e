#!/bin/sh
# Runs one search as shards under GNU parallel, and merges them.
#
#     examples/parallel.sh SHARDS FOLDER COMMAND...
#     examples/parallel.sh 16 results dlx1 examples/queens.dlx
#
# COMMAND is any that takes --shard, with its FILE. The shards' results and checkpoints go in
# FOLDER, so the same line resumes a run that was stopped. DANCE names the binary. Options for
# parallel go in PARALLEL: --jobs, or --sshlogin for machines that share the folder.

set -eu
dance=${DANCE:-dance}
[ $# -ge 3 ] || { echo "usage: $0 SHARDS FOLDER COMMAND..." >&2; exit 2; }
shards=$1 folder=$2
shift 2

mkdir -p "$folder"
seq "$shards" | parallel --halt now,fail=1 --quote \
    sh -c 'stem=$1; shift; "$@" --checkpoint "$stem.checkpoint" >"$stem.json"' \
    shard "$folder/{}-of-$shards" "$dance" "$@" --threads 1 --shard "{}/$shards"
"$dance" merge "$folder"/*-of-"$shards".json
