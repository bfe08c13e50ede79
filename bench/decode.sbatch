#!/bin/bash
# Decodes a data set that may outlast the time limit, by saving and queueing itself again.
#
#     sbatch --nodes 4 --ntasks-per-node 32 bench/decode.sbatch code.h5 shots.h5 result.h5 [FLAGS]
#
#SBATCH --job-name=qseam-decode
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

code=${1:?expected CODE SHOTS RESULT} shots=${2:?expected SHOTS} result=${3:?expected RESULT}
messages=$(mktemp)
trap 'rm -f "$messages"' EXIT

# Since Slurm 22.05, srun may not inherit --cpus-per-task, and a rank's threads would share a core.
if [[ -n ${SLURM_CPUS_PER_TASK:-} ]]; then
    export SRUN_CPUS_PER_TASK=${SRUN_CPUS_PER_TASK:-$SLURM_CPUS_PER_TASK}
fi

# Two minutes before the limit Slurm signals the ranks, which save and exit with status 1.
# With nothing to resume, --resume starts from the first shot.
if srun "${QSEAM_PROGRAM:-qseam}" decode "$code" "$shots" -o "$result" --resume "${@:4}" 2>&1 |
    tee "$messages"; then
    exit 0
fi

# Any other failure would only happen again.
grep -q 'add --resume to continue' "$messages"
scontrol requeue "$SLURM_JOB_ID"
