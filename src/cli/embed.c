#include "cli/facts.h"
#include "cli/flags.h"
#include "partition/partition.h"
#include "picture/locality.h"
#include "picture/placement.h"
#include "store/layout_file.h"
#include "store/output.h"

/* 64 MiB of counters. */
enum { SLAB_POINTS = 1 << 24 };

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o",
     .help = "the HDF5 file of positions to write, with an XDMF file beside it"},
    {"--scale", "C", QS_REAL, .least = 0.1, .most = 8, .fallback = "2",
     .help = "the cube's side over L; more gives longer distances and less crowding"},
    {"--sweeps", "N", QS_WHOLE, .most = 1e6, .fallback = "40",
     .help = "how often the search tries to move each vertex"},
    {"--seed", "S", QS_WHOLE, .most = 0x1p64, .fallback = "0",
     .help = "of the first placement and of the search"},
    {"--parts", "N", QS_WHOLE, .least = 1, .most = 1 << 24,
     .help = "also store each point's owner, when this many ranks split a shot of X errors"},
    {"--json", NULL, QS_SWITCH, .help = "print JSON"},
    {0}};

static qseam_status check_output(const qs_call *call, qseam_error *error) {
    const char *xdmf_path = NULL;
    if (qs_given(call, "--parts") && !qs_given(call, "--output"))
        return QS_BAD_INPUT(error, "--parts needs --output, where the owners are stored");
    if (!qs_given(call, "--output"))
        return QSEAM_OK;
    QS_TRY(qs_xdmf_path(call->arena, qs_text(call, "--output"), &xdmf_path, error));
    return qs_output_spares(xdmf_path, qs_text(call, "CODE"), error);
}

static qseam_status save(const qs_call *call, const qs_layout_3d *layout, qseam_error *error) {
    uint32_t parts = (uint32_t)qs_whole(call, "--parts");
    qs_ownership owners;
    if (parts)
        QS_TRY(qs_partition(call->arena, layout->sector, parts, QS_BY_METIS, &owners, error));
    const char *options = qs_arena_format(call->arena, "--scale %s --sweeps %s --seed %s%s%s",
                                          qs_text(call, "--scale"), qs_text(call, "--sweeps"),
                                          qs_text(call, "--seed"), parts ? " --parts " : "",
                                          parts ? qs_text(call, "--parts") : "");
    QS_TRY(qs_arena_status(call->arena, error));
    return qs_layout_write(layout, parts ? &owners : NULL, options, qs_text(call, "--output"),
                           error);
}

static qseam_status print_locality(const qs_layout_3d *layout, bool as_json, qseam_error *error) {
    const qs_code *code = layout->sector->code;
    qs_index points = code->qubits + code->x_checks + code->z_checks;
    qs_locality locality;
    QS_TRY(qs_measure_locality(layout, SLAB_POINTS, &locality, error));
    return qs_print_facts(
        json_pack("{sI sI sI sf sI sf}", "scaffold_vertices", (json_int_t)layout->first[QS_ROLES],
                  "qubits_and_checks", (json_int_t)points, "side", (json_int_t)layout->side,
                  "longest_distance", locality.longest_distance, "most_at_a_point",
                  (json_int_t)locality.most_at_a_point, "mean_at_a_used_point",
                  (double)points / (double)qs_max(1, locality.occupied_points)),
        as_json, error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    qs_sector sector;
    qs_layout_3d layout;
    qs_placement how = {qs_real(call, "--scale"), (uint32_t)qs_whole(call, "--sweeps"),
                        qs_whole(call, "--seed")};
    QS_TRY(check_output(call, error));
    QS_TRY(qs_code_of(call, &code, error));
    QS_TRY(qs_sector_init(call->arena, &code->code, QS_X_ERRORS, &sector, error));
    QS_TRY(qs_place(call->arena, &sector, how, &layout, error));
    if (qs_given(call, "--output"))
        QS_TRY(save(call, &layout, error));
    return print_locality(&layout, qs_given(call, "--json"), error);
}

const qs_command qs_embed_command = {
    .name = "embed",
    .summary = "lay a code out in three dimensions, and measure its locality",
    .details = "Places the scaffold's vertices in a cube, interpolates each square between its\n"
               "corners, and rounds to the integer lattice. Prints the longest distance from a\n"
               "check to one of its qubits, and the most qubits and checks at one lattice point.\n"
               "ParaView opens the XDMF file.",
    .examples = "qseam embed code.h5 -o layout.h5 --parts 4",
    .groups = {flags},
    .run = run};
