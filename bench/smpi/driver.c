/* Samples one batch in memory, decodes it with all ranks on each shot, and prints a line of JSON.
 * It runs under any MPI, and bench/simgrid.py runs it under SimGrid's. */
#include "base/choice.h"
#include "base/clock.h"
#include "bench/smpi/stopwatch.h"
#include "code/biregular.h"
#include "code/products.h"
#include "decoding/simulator.h"
#include "mpi/mpi_team.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

enum { COLUMN_WEIGHT = 3, ROW_WEIGHT = 4 };

typedef struct trial {
    uint32_t bits; /* of the scaffold expander:BITS:3:4, or 0 for gross */
    uint32_t L, shots, outer;
    uint32_t cycles;  /* for the global decoder, and 0 for the staged one */
    bool has_circuit; /* with uniform noise; otherwise outcomes are wrong with the chance p */
    double p, block_ns;
} trial;

typedef struct profile {
    struct {
        double seconds, computing, exchanges;
    } most; /* over the ranks */
    struct {
        uint64_t computing_ns, outer_ns, weighing_ns, inverted_regions, bytes_sent;
    } sum;
} profile;

static qseam_status parse_count(const char *text, uint32_t most, uint32_t *count,
                                qseam_error *error) {
    char *end = NULL;
    unsigned long number = strtoul(text, &end, 10);
    if (*end || number < 1 || number > most)
        return QS_BAD_INPUT(error, "expected a number from 1 to %u, found \"%s\"", most, text);
    *count = (uint32_t)number;
    return QSEAM_OK;
}

static qseam_status parse_real(const char *text, double bound, double *number, qseam_error *error) {
    char *end = NULL;
    *number = strtod(text, &end);
    if (*end || !(*number > 0 && *number < bound))
        return QS_BAD_INPUT(error, "expected a number between 0 and %g, found \"%s\"", bound, text);
    return QSEAM_OK;
}

static qseam_status parse(int argc, char **argv, trial *t, qseam_error *error) {
    if (argc != 7)
        return QS_BAD_INPUT(
            error, "expected BITS|gross L P SHOTS OUTER|cycles=T|circuit=T BLOCK_NS|timed");
    QS_TRY(parse_real(argv[3], 1, &t->p, error));
    t->bits = 0;
    if (strcmp(argv[1], "gross") != 0)
        QS_TRY(parse_count(argv[1], QS_BIREGULAR_LIMIT, &t->bits, error));
    QS_TRY(parse_count(argv[2], QS_MAX_L, &t->L, error));
    QS_TRY(parse_count(argv[4], QS_MAX_BATCH, &t->shots, error));
    t->block_ns = 0;
    if (strcmp(argv[6], "timed") != 0)
        QS_TRY(parse_real(argv[6], 1000, &t->block_ns, error));
    t->outer = t->cycles = 0;
    t->has_circuit = strncmp(argv[5], "circuit=", strlen("circuit=")) == 0;
    if (t->has_circuit || strncmp(argv[5], "cycles=", strlen("cycles=")) == 0)
        return parse_count(strchr(argv[5], '=') + 1, QS_MAX_CYCLES, &t->cycles, error);
    return qs_choose("outer decoder", qs_outer_names, argv[5], &t->outer, error);
}

/* The parser of scaffolds' names cannot be linked here, since it also reads HDF5. */
static qseam_status build_scaffold(qs_arena *arena, uint32_t bits, qs_scaffold *scaffold,
                                   qseam_error *error) {
    if (!bits) {
        struct qs_monomial a[] = {{0, 0, 3, 0}, {0, 0, 0, 1}, {0, 0, 0, 2}};
        struct qs_monomial b[] = {{0, 0, 0, 3}, {0, 0, 1, 0}, {0, 0, 2, 0}};
        return qs_bivariate_bicycle(arena, 12, 6, &(qs_polynomials){1, 1, QS_COUNT(a), a},
                                    &(qs_polynomials){1, 1, QS_COUNT(b), b}, scaffold, error);
    }
    qs_random random = qs_random_stream(0, QS_FOR_SCAFFOLD, 0, 0);
    qs_sparse factor;
    QS_TRY(qs_random_biregular(arena, bits, COLUMN_WEIGHT, ROW_WEIGHT, &random, &factor, error));
    return qs_hypergraph_product(arena, &factor, &factor, scaffold, error);
}

/* Simulated ranks share one process, so only the first builds the code. */
static qseam_status find_code(const trial *t, const qs_code **found, qseam_error *error) {
    static qs_arena arena;
    static qs_code code;
    *found = &code;
    if (code.L)
        return QSEAM_OK;
    qs_scaffold scaffold = {0};
    QS_TRY(build_scaffold(&arena, t->bits, &scaffold, error));
    QS_TRY(qs_scaffold_complete(&arena, &scaffold, error));
    return qs_code_init(&arena, &scaffold, t->L, &code, error);
}

static qseam_status time_decoding(const trial *t, qs_decoder *decoder, qs_team *team, profile *all,
                                  qseam_error *error) {
    stopwatch watch;
    MPI_Barrier(qs_mpi_communicator(team));
    double start = qs_now();
    uint64_t sent_before = team->bytes_sent, exchanges_before = team->exchanges;
    stopwatch_start(&watch, 1e-9 * t->block_ns, team);
    qseam_status status = qs_decode(decoder, t->shots, qs_all_layers(decoder->form.layers), error);
    stopwatch_stop(team);
    *all =
        (profile){{qs_now() - start, watch.computed, (double)(team->exchanges - exchanges_before)},
                  {(uint64_t)(1e9 * watch.computed),
                   (uint64_t)(1e9 * decoder->totals.seconds[QS_STAGE_OUTER]),
                   (uint64_t)(1e9 * decoder->totals.seconds[QS_WEIGHING]),
                   decoder->totals.inverted_regions, team->bytes_sent - sent_before}};
    qs_team_reduce(team, QS_MAX_DOUBLE, &all->most, sizeof all->most / sizeof(double));
    qs_team_reduce(team, QS_SUM_UINT64, &all->sum, sizeof all->sum / sizeof(uint64_t));
    return status;
}

static void print(const qs_simulator *simulator, const qs_code *code, uint32_t ranks,
                  const profile *all) {
    const qs_batch *batch = &simulator->decoder->batches[QS_X_ERRORS];
    size_t failures = 0;
    for (size_t shot = 0; shot < batch->shots; shot++)
        failures += qs_judge_shot(simulator, shot).failed;
    uint64_t digest =
        XXH3_64bits_withSeed(batch->predictions.data, batch->shots * batch->predictions.stride,
                             XXH3_64bits(batch->outcomes, batch->shots));
    double scale = 1e-9 / ranks;
    printf("{\"code_id\": \"%s\", \"qubits\": %" PRIu64 ", \"failures\": %zu, "
           "\"digest\": \"%016" PRIx64 "\", \"inverted_regions\": %" PRIu64 ", "
           "\"seconds\": %g, \"most_computing\": %g, \"mean_computing\": %g, \"outer\": %g, "
           "\"weights\": %g, \"exchanges\": %g, \"forced_cuts\": %" PRIu64 ", "
           "\"mean_bytes_sent\": %" PRIu64 "}\n",
           code->id, code->qubits, failures, digest, all->sum.inverted_regions, all->most.seconds,
           all->most.computing, scale * (double)all->sum.computing_ns,
           scale * (double)all->sum.outer_ns, scale * (double)all->sum.weighing_ns,
           all->most.exchanges, simulator->decoder->totals.forced_cuts,
           all->sum.bytes_sent / ranks);
}

static qseam_status run(qs_arena *arena, const trial *t, qs_team *team, qseam_error *error) {
    qs_memory_experiment circuit = {.kept = QS_X_ERRORS, .p = t->p};
    qs_subject subject = {.circuit = t->has_circuit ? &circuit : NULL};
    QS_TRY(qs_parse_circuit_style(NULL, &circuit.style, error));
    QS_TRY(qs_team_agree(team, find_code(t, &subject.code, error), error));
    qs_noise noise = {
        .channel = QS_NOISE_X, .p = t->p, .cycles = t->cycles, .q = t->cycles ? t->p : 0};
    qs_decoder_options options = qs_decoder_defaults();
    qs_batch_form form = qs_form_of_sampling(subject, &noise);
    qs_decoder decoder;
    qs_simulator simulator;
    options.outer = t->outer;
    if (t->cycles) {
        options.kind = QS_GLOBAL;
        options.p = options.q = t->p;
        QS_TRY(qs_complete_options(&options, subject, &form, error));
    }
    form.max_shots = t->shots;
    form.max_layers = form.layers;
    QS_TRY(qs_decoder_init(arena, subject, &options, &form, team, &decoder, error));
    QS_TRY(
        qs_team_agree(team, qs_simulator_init(arena, &decoder, &noise, &simulator, error), error));
    QS_TRY(qs_simulator_sample(&simulator, 0, t->shots, qs_all_layers(form.layers), error));

    /* Touching memory for the first time is slow, and a run of many shots does it only once. */
    if (t->cycles && t->block_ns == 0)
        QS_TRY(qs_decode(&decoder, t->shots, qs_all_layers(form.layers), error));
    profile all;
    QS_TRY(time_decoding(t, &decoder, team, &all, error));
    if (team->rank == 0)
        print(&simulator, subject.code, team->size, &all);
    return QSEAM_OK;
}

static qseam_status start(int argc, char **argv, qseam_error *error) {
    QS_SCRATCH(arena);
    trial t;
    qs_team *team = NULL;
    QS_TRY(parse(argc, argv, &t, error));
    QS_TRY(qs_mpi_team_new(&arena, MPI_COMM_WORLD, &team, error));
    return run(&arena, &t, team, error);
}

int main(int argc, char **argv) {
    int rank = 0;
    qseam_error error = {""};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    qseam_status status = start(argc, argv, &error);
    if (status != QSEAM_OK && rank == 0)
        fprintf(stderr, "driver: error: %s\n", error.message);
    MPI_Finalize();
    return (int)status;
}
