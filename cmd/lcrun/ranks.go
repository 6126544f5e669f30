package main

import (
	"os"
	"strconv"
)

// rankCounts are the variables in which launchers tell a process how many ranks
// there are: Open MPI; MPICH and Intel MPI; MVAPICH; Cray's PALS, for one node;
// and srun. SLURM_NTASKS is not among them, since a batch script has it too.
var rankCounts = []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "PALS_LOCAL_SIZE", "SLURM_STEP_NUM_TASKS"}

// launched returns the number of ranks and the variable that tells it, or zero if
// none does. mpirun's count overrides that of the srun step around it.
func launched() (ranks int, variable string) {
	for _, name := range rankCounts {
		if ranks, err := strconv.Atoi(os.Getenv(name)); err == nil {
			return ranks, name
		}
	}
	return 0, ""
}

// refuseRanks keeps a process that is alone from solving the same problem on each
// rank.
func refuseRanks() error {
	ranks, variable := launched()
	if ranks <= 1 {
		return nil
	}
	return usagef("this lcrun was started on %d ranks (%s), each of which would solve the whole problem.\n"+
		"%s\nIf independent runs are meant, unset %[2]s.", ranks, variable, whyAlone)
}
