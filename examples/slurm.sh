#!/bin/sh
# Submits one search to Slurm as an array of shards, and a job that merges them.
#
#     examples/slurm.sh SHARDS FOLDER COMMAND...
#     examples/slurm.sh 16 results dlx1 examples/queens.dlx
#
# COMMAND is any that takes --shard, with its FILE. The answer will be in FOLDER/answer.txt. Each
# shard keeps a checkpoint in FOLDER, so one that is requeued, or submitted again, resumes. DANCE
# names the binary. SBATCH_PARTITION, SBATCH_TIMELIMIT and their kin work as usual.

set -eu
dance=${DANCE:-dance}
[ $# -ge 3 ] || { echo "usage: $0 SHARDS FOLDER COMMAND..." >&2; exit 2; }
shards=$1 folder=$2
shift 2

mkdir -p "$folder"
array=$(sbatch --parsable --job-name=dance --array="1-$shards" --requeue \
    --output="$folder/%a-of-$shards.log" /dev/stdin "$shards" "$folder" "$dance" "$@" <<'SHARD'
#!/bin/sh
share=$SLURM_ARRAY_TASK_ID/$1 stem=$2/$SLURM_ARRAY_TASK_ID-of-$1
shift 2
exec "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$share" \
    --checkpoint "$stem.checkpoint" >"$stem.json"
SHARD
)

# It runs even if a shard failed, and then names that shard.
sbatch --job-name=dance-merge --dependency="afterany:${array%%;*}" \
    --output="$folder/answer.txt" /dev/stdin "$shards" "$folder" "$dance" <<'MERGE'
#!/bin/sh
exec "$3" merge "$2"/*-of-"$1".json
MERGE
