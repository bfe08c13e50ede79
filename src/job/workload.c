#include "job/workload.h"

#include "belief/belief.h"

#include <math.h>

/* Bytes, by what they grow with. Clusters are allowed for as at an error rate of a few per cent. */
enum {
    SQUARE_BYTES = 96,     /* of the scaffold, on every rank */
    PATCH_CELL_BYTES = 8,  /* a thread's map, planes and clusters */
    LENGTH_CELL_BYTES = 2, /* a thread's edge lengths */
    BELIEF_QUBIT_BYTES = 3 /* messages, flags and rows, for each lane */
};

static double patches_of(const qs_workload *load) {
    const qs_scaffold *scaffold = &load->code->scaffold;
    uint32_t x = load->types[QS_X_ERRORS] ? scaffold->hx.rows : UINT32_MAX;
    uint32_t z = load->types[QS_Z_ERRORS] ? scaffold->hz.rows : UINT32_MAX;
    return (double)qs_max(1, qs_min(x, z));
}

double qs_workload_share(const qs_workload *load, uint32_t ranks) {
    return ceil(patches_of(load) / ranks) / patches_of(load);
}

static unsigned type_count(const qs_workload *load) {
    return (unsigned)load->types[QS_X_ERRORS] + load->types[QS_Z_ERRORS];
}

double qs_workload_shot_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_code *code = load->code;
    double bits = (double)qs_max(code->x_checks, code->z_checks) * load->check_rows +
                  (double)code->qubits * load->qubit_rows;
    return type_count(load) *
           (bits / 8 * qs_workload_share(load, ranks) + code->scaffold.hx.columns);
}

/* OSD keeps a bit for each pair of the scaffold's checks that see an error, on every rank. */
static double elimination_bytes(const qs_workload *load) {
    if (!load->decoder || load->decoder->outer != QS_OUTER_BPOSD)
        return 0;
    const qs_scaffold *scaffold = &load->code->scaffold;
    double z_checks = load->types[QS_X_ERRORS] ? scaffold->hz.rows : 0;
    double x_checks = load->types[QS_Z_ERRORS] ? scaffold->hx.rows : 0;
    return (z_checks * z_checks + x_checks * x_checks) / 8;
}

double qs_workload_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_code *code = load->code;
    const qs_decoder_options *decoder = load->decoder;
    double each_type = (double)SQUARE_BYTES * code->square_count;
    if (decoder) {
        bool belief = decoder->kind == QS_BELIEF;
        double cells = (double)code->square_count * code->m * code->m / patches_of(load);
        each_type += cells * decoder->threads *
                     (PATCH_CELL_BYTES + (belief || decoder->erasures ? LENGTH_CELL_BYTES : 0));
        if (belief)
            each_type += BELIEF_QUBIT_BYTES * (double)code->qubits *
                         qs_workload_share(load, ranks) *
                         qs_belief_lanes(load->shots, (double)code->qubits / ranks);
    }
    return qs_workload_shot_bytes(load, ranks) + type_count(load) * each_type +
           elimination_bytes(load);
}

qseam_status qs_workload_require_fit(const qs_workload *load, uint32_t ranks, uint64_t bytes,
                                     qseam_error *error) {
    uint32_t enough = ranks;
    while (qs_workload_bytes(load, enough) > (double)bytes && enough < patches_of(load))
        enough++;
    double need = qs_workload_bytes(load, ranks), least = qs_workload_bytes(load, enough);
    if (need <= (double)bytes)
        return QSEAM_OK;
    qseam_error advice;
    if (need - elimination_bytes(load) <= (double)bytes)
        qs_error_set(&advice,
                     "the outer decoder bposd takes %.3g GiB of that on every rank, so it would "
                     "fit with --outer flip",
                     elimination_bytes(load) / 0x1p30);
    else if (least <= (double)bytes)
        qs_error_set(&advice, "it would fit with %u ranks a shot, on nodes with that much for each",
                     enough);
    else
        qs_error_set(&advice,
                     "even with %u ranks a shot, one for each patch, it needs %.3g GiB a rank",
                     enough, least / 0x1p30);
    return QS_BAD_INPUT(error,
                        "not enough memory: with %u rank%s a shot this run needs about %.3g GiB a "
                        "rank, and each has %.3g GiB; %s",
                        ranks, ranks == 1 ? "" : "s", need / 0x1p30, (double)bytes / 0x1p30,
                        advice.message);
}
