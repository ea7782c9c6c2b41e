#!/usr/bin/env bash
# Runs a sweep as a Slurm job array, a shard in each task. The arguments are those of 'continuation sweep':
#
#   job=$(sbatch --parsable --array=1-20 tools/sweep.sbatch MODEL --vary P=LOW:HIGH --table sets.csv --out DIR)
#   sbatch --dependency="afterany:${job%%;*}" --wrap 'continuation merge DIR'
#
# DIR must be on a file system that the nodes share. Submitting the same lines again computes only what is missing.
# With COMMAND=scan in the environment they are those of 'continuation scan'.
# CONTINUATION names the executable, if it is not on PATH. Options given to sbatch override those below.
#SBATCH --job-name=sweep
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
#SBATCH --output=sweep-%A-%a.log
set -euo pipefail

first=${SLURM_ARRAY_TASK_MIN:?submit this with sbatch --array=1-N}
shards=$SLURM_ARRAY_TASK_COUNT
if [ $((SLURM_ARRAY_TASK_MAX - first + 1)) -ne "$shards" ]; then
  echo "error: the array must have no gaps, as in --array=1-N. To repeat some tasks, submit all again: finished rows are skipped." >&2
  exit 2
fi

# With exec, the signal that ends a job reaches the sweep itself.
exec "${CONTINUATION:-continuation}" "${COMMAND:-sweep}" "$@" --shard "$((SLURM_ARRAY_TASK_ID - first + 1))/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}"
