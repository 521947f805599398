#!/bin/sh
# Spreads cases over a Slurm array: sbatch --array=1-8 slurm-array.sh RESULTS_DIR CASE...
#
# Every task gets the same list and runs its own share of it. The array's numbers must be consecutive.
# Two minutes before the job's time is up, Slurm sends SIGTERM, and each running case writes its best schedule.
#SBATCH --job-name=headrace
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --signal=B:TERM@120
set -eu

[ $# -ge 2 ] || { echo "usage: sbatch --array=1-N $0 RESULTS_DIR CASE..." >&2; exit 2; }
results=$1
shift

# `exec`, so that the signal reaches headrace and not this shell.
exec "${HEADRACE:-headrace}" batch \
    --shard "$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))/$SLURM_ARRAY_TASK_COUNT" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" --time-limit "${TIME_LIMIT:-900}" --out-dir "$results" -- "$@"
