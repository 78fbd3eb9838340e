#!/bin/sh
# Runs one search as shards under GNU parallel, and merges them.
#
#     examples/parallel.sh SHARDS FOLDER COMMAND...
#     examples/parallel.sh 16 results dlx1 examples/queens.dlx
#
# COMMAND is any that takes --shard, with its FILE. The shards' results and checkpoints go in
# FOLDER, so the same line resumes a run that was stopped. DANCE names the binary. Options for
# parallel go in PARALLEL: --jobs, or --sshlogin for machines that have the current folder, FOLDER
# and FILE under the same names. Each shard has one thread, and `count`'s --memory to itself.

set -eu
dance=${DANCE:-dance}
[ $# -ge 3 ] || { echo "usage: $0 SHARDS FOLDER COMMAND..." >&2; exit 2; }
shards=$1 folder=$2
shift 2

# A remote job starts in the login folder, and its PATH may lack what a login would add.
found=$(command -v "$dance") || { echo "$0: cannot find $dance; set DANCE" >&2; exit 2; }
mkdir -p "$folder"
# A result is replaced only by another, so a run that is refused loses nothing.
seq "$shards" | parallel --halt now,fail=1 --quote \
    sh -c 'cd "$1" || exit; PATH=$PATH:$2 stem=$3; shift 3
        "$@" --checkpoint "$stem.checkpoint" >"$stem.new" && mv "$stem.new" "$stem.json"' \
    shard "$PWD" "$(dirname "$found")" "$folder/{}-of-$shards" \
    "$dance" "$@" --threads 1 --shard "{}/$shards"
"$dance" merge "$folder"/*-of-"$shards".json
