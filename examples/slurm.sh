#!/bin/sh
# Submits one search to Slurm: as arrays of shards and a job that merges them, or as one job that
# requeues itself before each time limit.
#
#     examples/slurm.sh SHARDS|whole FOLDER COMMAND...
#     CPUS=8 examples/slurm.sh 16 results dlx1 examples/queens.dlx
#     examples/slurm.sh whole results ssmcc-wtd s1 examples/queens.dlx
#
# COMMAND is any that takes --shard, or for `whole` --checkpoint, with its FILE. The answer will be
# in FOLDER/answer.txt. Each job keeps a checkpoint in FOLDER, so one that is requeued resumes. If
# shards reach a time limit, run the same line again.
# DANCE names the binary, and CPUS the threads of each shard (default: 2).
# SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_MEM_PER_NODE (default: 2G) and their kin work as usual.

set -eu
dance=${DANCE:-dance}
[ $# -ge 3 ] || { echo "usage: $0 SHARDS|whole FOLDER COMMAND..." >&2; exit 2; }
shards=$1 folder=$2
shift 2

# A job that asks for no memory may be charged all of a node's.
memory=--mem=2G
[ -z "${SBATCH_MEM_PER_NODE:-}${SBATCH_MEM_PER_CPU:-}" ] || memory=

mkdir -p "$folder"
if [ "$shards" = whole ]; then
    # The warning is USR1, because TERM also comes when a job is cancelled.
    exec sbatch --job-name=dance --requeue --signal=B:USR1@120 $memory --open-mode=append \
        --output="$folder/answer.txt" /dev/stdin "$dance" "$@" --checkpoint "$folder/checkpoint" <<'WHOLE'
#!/bin/sh
trap 'kill $!; wait $! 2>/dev/null; exit' TERM
trap 'kill $!; wait $! 2>/dev/null && exit; scontrol requeue "$SLURM_JOB_ID"; exit' USR1
"$@" &
wait $!
WHOLE
fi

# An array's indices must be below MaxArraySize, so many shards take several arrays.
size=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *//p')
most=$((${size:-1001} - 1))
[ "$most" -ge 1 ] || { echo "$0: this cluster allows no job arrays" >&2; exit 1; }

before=0 arrays=
while [ "$before" -lt "$shards" ]; do
    count=$((shards - before < most ? shards - before : most))
    array=$(sbatch --parsable --job-name=dance --array="1-$count" --requeue \
        --cpus-per-task="${CPUS:-2}" $memory --output="$folder/$before+%a-of-$shards.log" \
        /dev/stdin "$before" "$shards" "$folder" "$dance" "$@" <<'SHARD'
#!/bin/sh
index=$(($1 + SLURM_ARRAY_TASK_ID))
share=$index/$2 stem=$3/$index-of-$2
shift 3
# The SIGTERM of a time limit must reach dance, which syncs its checkpoint and reports.
trap 'kill $!; wait $!; exit' TERM
"$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$share" \
    --checkpoint "$stem.checkpoint" >"$stem.new" &
# A result is replaced only by another, so a run that is refused loses nothing.
wait $! && mv "$stem.new" "$stem.json"
SHARD
    )
    before=$((before + count)) arrays=$arrays:${array%%;*}
done

# It runs even if a shard failed, and then names that shard.
sbatch --job-name=dance-merge --dependency="afterany$arrays" $memory \
    --output="$folder/answer.txt" /dev/stdin "$shards" "$folder" "$dance" <<'MERGE'
#!/bin/sh
for new in "$2"/*-of-"$1".new; do
    [ ! -e "$new" ] || { echo "the shard ${new%.new} did not finish; its log says why" >&2; exit 1; }
done
exec "$3" merge "$2"/*-of-"$1".json
MERGE
