/* The decoders `staged` and `belief`, which is the same after a pre-pass. */
#include "code/split.h"
#include "code/subdivided.h"
#include "decoding/operations.h"
#include "partition/partition.h"
#include "partition/split.h"
#include "staged/outer/global.h"
#include "staged/prepass/propagation.h"

/* Each type of error is divided among the ranks in its own way. The state has one for each. */
typedef struct stages {
    qs_ownership owners;
    qs_subdomain subdomain;
    qs_staged_decoder decoder;
} stages;

static qseam_status complete_staged(qs_decoder_options *options, qs_subject subject,
                                    const qs_batch_form *form, qseam_error *error) {
    (void)subject, (void)form, (void)error;
    options->p = qs_flip_rate(options);
    options->channel = QS_NOISE_X;
    return QSEAM_OK;
}

static qseam_status complete_belief(qs_decoder_options *options, qs_subject subject,
                                    const qs_batch_form *form, qseam_error *error) {
    if (options->p < 0)
        return QS_BAD_INPUT(error, "the belief decoder needs an error rate; give it as p");
    return complete_staged(options, subject, form, error);
}

static qseam_status build_stages(qs_arena *arena, const qs_decoder *decoder, qs_pauli pauli,
                                 qs_parts *parts, qseam_error *error) {
    stages *own = (stages *)decoder->state + pauli;
    const qs_sector *sector = qs_sector_of(&parts->incidences[pauli]);
    const qs_decoder_options *given = &decoder->options;
    qs_staged_options options = {.with_prepass = given->kind == QS_BELIEF,
                                 .patch = given->patch,
                                 .outer = given->outer,
                                 .p = qs_flip_rate(given),
                                 .rounds = (uint32_t)given->rounds,
                                 .isa = given->isa,
                                 .threads = (uint32_t)given->threads,
                                 .max_shots = decoder->form.max_shots,
                                 .erasures = decoder->form.erasures[pauli],
                                 .corrections = decoder->form.corrections};
    QS_TRY(
        qs_split_by_patches(arena, sector, &own->owners, parts->team->size, &parts->split, error));
    QS_TRY(qs_parts_finish(arena, parts, error));
    QS_TRY(qs_subdomain_init(arena, sector, &own->owners, parts->team, &own->subdomain, error));
    return qs_staged_init(arena, &own->subdomain, &options, &own->decoder, error);
}

static qseam_status init(qs_arena *arena, qs_subject subject, qs_team *team, qs_decoder *decoder,
                         qseam_error *error) {
    stages *all = decoder->state = QS_NEW(arena, stages, QS_PAULIS);
    QS_EACH_TYPE (pauli, &decoder->form) {
        qs_parts *parts = QS_NEW(arena, qs_parts, 1);
        decoder->parts[pauli] = parts;
        qseam_status status = qs_arena_status(arena, error);
        QS_TRY(qs_team_agree(
            team, status ? status : qs_parts_start(arena, subject, team, 1, parts, error), error));
        QS_TRY(qs_partition_for_team(arena, qs_sector_of(&parts->incidences[pauli]), team,
                                     &all[pauli].owners, error));
        QS_TRY(qs_team_agree(team, build_stages(arena, decoder, pauli, parts, error), error));
    }
    return QSEAM_OK;
}

static qseam_status decode(qs_decoder *decoder, qs_layer_range layers, qseam_error *error) {
    (void)layers;
    decoder->totals = (qs_decoder_totals){0};
    QS_EACH_TYPE (pauli, &decoder->form) {
        qs_staged_decoder *own = &((stages *)decoder->state)[pauli].decoder;
        QS_TRY(qs_staged_decode(own, &decoder->batches[pauli], error));
        decoder->totals.inverted_regions += own->inverted_regions;
        for (qs_stage stage = 0; stage < QS_STAGES; stage++)
            decoder->totals.seconds[stage] += own->seconds[stage];
    }
    return QSEAM_OK;
}

const qs_subdomain *qs_subdomain_of_stages(const qs_decoder *decoder, qs_pauli pauli) {
    return &((const stages *)decoder->state)[pauli].subdomain;
}

/* ---- Costs */

/* Bytes, by what they grow with. Clusters are allowed for as at an error rate of a few per cent. */
enum {
    PATCH_CELL_BYTES = 8,  /* a thread's map, planes and clusters */
    LENGTH_CELL_BYTES = 2, /* a thread's edge lengths */
    BELIEF_QUBIT_BYTES = 3 /* messages, flags and rows, for each lane */
};

/* The pre-pass takes as long for one shot as for a vector of them, unless it is built for one. */
enum { LEAST_SHOTS_FOR_LANES = 4 };

static uint32_t patches_of(const qs_workload *load) {
    const qs_scaffold *scaffold = &load->subject.code->scaffold;
    uint32_t x = load->form.types[QS_X_ERRORS] ? scaffold->hx.rows : UINT32_MAX;
    uint32_t z = load->form.types[QS_Z_ERRORS] ? scaffold->hz.rows : UINT32_MAX;
    return (uint32_t)qs_max(1, qs_min(x, z));
}

/* OSD keeps a bit for each pair of the scaffold's checks that see an error, on every rank. */
static double elimination_bytes(const qs_workload *load) {
    if (load->decoder->outer != QS_OUTER_BPOSD)
        return 0;
    const qs_scaffold *scaffold = &load->subject.code->scaffold;
    double z_checks = load->form.types[QS_X_ERRORS] ? scaffold->hz.rows : 0;
    double x_checks = load->form.types[QS_Z_ERRORS] ? scaffold->hx.rows : 0;
    return (z_checks * z_checks + x_checks * x_checks) / 8;
}

static double bytes(const qs_workload *load, uint32_t ranks) {
    const qs_code *code = load->subject.code;
    bool belief = load->decoder->kind == QS_BELIEF;
    bool erasures = load->form.erasures[QS_X_ERRORS] || load->form.erasures[QS_Z_ERRORS];
    double cells = (double)code->square_count * code->m * code->m / patches_of(load);
    double each_type = cells * (double)load->decoder->threads *
                       (PATCH_CELL_BYTES + (belief || erasures ? LENGTH_CELL_BYTES : 0));
    if (belief)
        each_type += BELIEF_QUBIT_BYTES * (double)code->qubits * qs_workload_share(load, ranks) *
                     qs_propagation_lanes(load->shots, (double)code->qubits / ranks);
    double outer = elimination_bytes(load);
    QS_EACH_TYPE (pauli, &load->form)
        if (load->decoder->outer == QS_OUTER_GLOBAL)
            outer += qs_outer_global_bytes(qs_checks_for(code, pauli)) / ranks;
    return qs_type_count(&load->form) * each_type + outer;
}

static qs_work_shape shape(const qs_workload *load) {
    bool belief = load->decoder->kind == QS_BELIEF;
    return (qs_work_shape){.patches = patches_of(load),
                           .layers_in_view = 1,
                           .batch_unit = QS_USUAL_BATCH_UNIT,
                           .least_shots_together = belief ? LEAST_SHOTS_FOR_LANES : 0,
                           .avoidable_bytes = elimination_bytes(load),
                           .avoidable_part = "the outer decoder bposd",
                           .how_to_avoid = "with --outer flip, and perhaps with --outer global"};
}

const qs_operations qs_staged_operations = {
    .complete = complete_staged, .init = init, .decode = decode, .shape = shape, .bytes = bytes};

const qs_operations qs_belief_operations = {
    .complete = complete_belief, .init = init, .decode = decode, .shape = shape, .bytes = bytes};
