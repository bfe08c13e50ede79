/* Splits one large shot over the ranks of a communicator. Run it under mpirun. */
#include <qseam/mpi.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Collective. Every rank samples the same shot, and gets the whole correction. */
static qseam_status decode_shot(const qseam_code *code, qseam_decoder *decoder, bool speaks,
                                qseam_error *error) {
    uint64_t qubits = qseam_code_count(code, QSEAM_QUBITS), weight = 0;
    qseam_batch batch = QSEAM_BATCH_DEFAULTS;
    batch.shots = 1;
    batch.syndromes = malloc((qseam_code_count(code, QSEAM_Z_CHECKS) + 7) / 8);
    batch.flips = malloc((qubits + 7) / 8);
    qseam_noise noise = QSEAM_NOISE_DEFAULTS;
    noise.p = 0.03;
    if (!batch.syndromes || !batch.flips ||
        qseam_sample(code, &noise, QSEAM_X_ERRORS, 0, &batch, error) != QSEAM_OK)
        abort(); /* a local failure, which the other ranks would wait on for ever */

    qseam_status status = qseam_decode(decoder, &batch, error);
    for (uint64_t qubit = 0; qubit < qubits; qubit++)
        weight += batch.flips[qubit / 8] >> qubit % 8 & 1;
    if (status == QSEAM_OK && speaks)
        printf("the correction flips %" PRIu64 " of %" PRIu64 " qubits\n", weight, qubits);
    free(batch.syndromes);
    free(batch.flips);
    return status;
}

int main(int argc, char **argv) {
    int rank = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.scaffold = "gross";
    qseam_error error;
    qseam_code *code = NULL;
    qseam_team *team = NULL;
    qseam_decoder *decoder = NULL;

    qseam_status status = qseam_code_build(&source, 51, &code, &error);
    if (status == QSEAM_OK)
        status = qseam_team_new(MPI_COMM_WORLD, &team, &error);
    if (status == QSEAM_OK)
        status = qseam_decoder_new(code, QSEAM_X_ERRORS, NULL, team, &decoder, &error);
    if (status == QSEAM_OK)
        status = decode_shot(code, decoder, rank == 0, &error);
    if (status != QSEAM_OK) {
        fprintf(stderr, "%s\n", error.message);
        MPI_Abort(MPI_COMM_WORLD, (int)status);
    }

    qseam_decoder_free(decoder);
    qseam_team_free(team);
    qseam_code_free(code);
    MPI_Finalize();
    return 0;
}
