package main

import (
	"os"
	"strconv"
)

// rankCounts are the variables in which launchers tell a process how many ranks
// there are: Open MPI; MPICH and Intel MPI; MVAPICH; Cray's PALS, for one node;
// and srun. SLURM_NTASKS is not among them, since a batch script has it too.
var rankCounts = []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "PALS_LOCAL_SIZE", "SLURM_STEP_NUM_TASKS"}

// refuseRanks keeps a build without MPI from solving the same problem on each rank.
func refuseRanks() error {
	for _, name := range rankCounts {
		ranks, err := strconv.Atoi(os.Getenv(name))
		if err != nil {
			continue
		}
		if ranks <= 1 {
			break // mpirun's count overrides that of the srun step around it
		}
		return usagef("this lcrun has no MPI, but was started on %d ranks (%s), each of which would solve the whole problem.\n"+
			"Build the one with MPI, in the source tree: go install -tags mpi ./...\n"+
			"If independent runs are meant, unset %[2]s.", ranks, name)
	}
	return nil
}
