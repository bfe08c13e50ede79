#!/bin/bash
# A scaling study on 1, 2, 4, ... ranks, up to the whole allocation. Run `./run bench scaling --help`
# once on a login node, which builds and installs what this needs, then from the repository's root:
#
#     sbatch --nodes 8 --ntasks-per-node 32 bench/scaling.sbatch [FLAGS OF bench/scaling.py]
#
#SBATCH --job-name=qseam-scaling
#SBATCH --exclusive
#SBATCH --time=01:00:00
set -euo pipefail

# Since Slurm 22.05, srun may not inherit --cpus-per-task, and a rank's threads would share a core.
if [[ -n ${SLURM_CPUS_PER_TASK:-} ]]; then
    export SRUN_CPUS_PER_TASK=${SRUN_CPUS_PER_TASK:-$SLURM_CPUS_PER_TASK}
fi

ranks=$SLURM_NTASKS
for ((count = 1; count < SLURM_NTASKS; count *= 2)); do
    ranks+=,$count
done

.venv/bin/python bench/scaling.py --launcher 'srun --cpu-bind=cores --ntasks {}' --ranks "$ranks" \
    --scaffold expander:64:3:4 -L 21 -o "scaling-$SLURM_JOB_ID.csv" "$@"
