// A simulation that owns MPI and its data. It runs an ensemble of two chains, each
// on its own half of the ranks, and asks for their lowest modes as they stiffen.

#include <mpi.h>
#include <stdio.h>

#include "modes.h" // written by go build

enum { MEMBERS = 2, MASSES = 301, STEPS = 2, MODES = 2 };

int main(int argc, char **argv) {
	int level, rank, ranks, failed = 0;
	MPI_Comm comm;
	MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	int member = rank % MEMBERS;
	MPI_Comm_split(MPI_COMM_WORLD, member, rank, &comm);
	MPI_Comm_rank(comm, &rank);
	MPI_Comm_size(comm, &ranks);

	int first = MASSES * rank / ranks, count = MASSES * (rank + 1) / ranks - first;
	double springs[MASSES], values[MODES];
	for (int step = 0; step < STEPS && !failed; step++) {
		for (int i = 0; i < count; i++) springs[i] = member + 0.5 * step;
		failed = LowestModes(&comm, first, count, MASSES, springs, MODES, values);
		if (!failed && rank == 0) printf("member %d, step %d: %.9f %.9f\n", member, step, values[0], values[1]);
	}

	MPI_Comm_free(&comm);
	MPI_Finalize();
	return failed;
}
