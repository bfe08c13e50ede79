#include "cli/facts.h"
#include "cli/flags.h"
#include "formats/export/png.h"
#include "partition/partition.h"
#include "partition/split.h"
#include "picture/locality.h"
#include "picture/placement.h"
#include "picture/planes.h"
#include "picture/surface_picture.h"
#include "store/layout_file.h"
#include "store/output.h"

#include <string.h>
#include <strings.h>

/* 64 MiB of counters. */
enum { SLAB_POINTS = 1 << 24 };

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o",
     .help = "the HDF5 file of positions to write, with an XDMF file beside it"},
    {"--picture", "FILE", QS_OUTPUT, .help = "a PNG file to draw the squares or planes in"},
    {"--method", NULL, QS_CHOICE, .choices = qs_layout_method_names,
     .help = "a search for short distances, or a construction whose crowding is bounded"},
    {"--scale", "C", QS_REAL, .least = 0.1, .most = 8, .fallback = "2",
     .help = "the side of the search's cube over L; more gives longer distances and less crowding"},
    {"--sweeps", "N", QS_WHOLE, .most = 1e6, .fallback = "40",
     .help = "how often the search tries to move each vertex"},
    {"--seed", "S", QS_WHOLE, .most = 0x1p64, .fallback = "0", .help = "of the search"},
    {"--parts", "N", QS_WHOLE, .least = 1, .most = 1 << 24,
     .help =
         "also store or draw each point's owner, when this many ranks split a shot of X errors"},
    {"--json", NULL, QS_SWITCH, .help = "print JSON"},
    {0}};

static bool ends_with(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

static qseam_status check_flags(const qs_call *call, qseam_error *error) {
    static const char *const search_flags[] = {"--scale", "--sweeps", "--seed"};
    const char *output = qs_text(call, "--output"), *picture = qs_text(call, "--picture");
    for (size_t i = 0; i < QS_COUNT(search_flags); i++)
        if (qs_choice(call, "--method") != QS_BY_SEARCH && qs_given(call, search_flags[i]))
            return QS_BAD_INPUT(error, "%s is for --method search alone", search_flags[i]);
    if (qs_given(call, "--parts") && !output && !picture)
        return QS_BAD_INPUT(error, "--parts needs --output or --picture, which show the owners");
    if (picture && !ends_with(picture, ".png"))
        return QS_BAD_INPUT(error, "--picture is '%s'; expected a name that ends in .png", picture);
    if (!output)
        return QSEAM_OK;
    if (ends_with(output, ".png") || ends_with(output, ".svg"))
        return QS_BAD_INPUT(error, "--output writes HDF5, and not '%s'; --picture draws a PNG file",
                            output);
    const char *xdmf_path = NULL;
    QS_TRY(qs_xdmf_path(call->arena, output, &xdmf_path, error));
    return qs_output_spares(xdmf_path, qs_text(call, "CODE"), error);
}

static qseam_status place(const qs_call *call, const qs_sector *sector, qs_layout_3d *layout,
                          qseam_error *error) {
    if (qs_choice(call, "--method") == QS_IN_PLANES)
        return qs_place_in_planes(call->arena, sector, layout, error);
    qs_placement how = {qs_real(call, "--scale"), (uint32_t)qs_whole(call, "--sweeps"),
                        qs_whole(call, "--seed")};
    return qs_place(call->arena, sector, how, layout, error);
}

typedef struct owned_layout {
    const qs_layout_3d *layout;
    const qs_ownership *owners;
} owned_layout;

static qs_spot spot_of(const void *context, qs_role role, qs_index number) {
    return qs_layout_spot(((const owned_layout *)context)->layout, role, number);
}

static uint32_t owner_of(const void *context, qs_role role, qs_index number) {
    const owned_layout *owned = context;
    return qs_layout_owner(owned->layout, owned->owners, role, number);
}

static qseam_status save(const qs_call *call, const qs_layout_3d *layout,
                         const qs_ownership *owners, qseam_error *error) {
    const char *method = layout->method == QS_IN_PLANES
                             ? "--method planes"
                             : qs_arena_format(call->arena, "--scale %s --sweeps %s --seed %s",
                                               qs_text(call, "--scale"), qs_text(call, "--sweeps"),
                                               qs_text(call, "--seed"));
    QS_TRY(qs_arena_status(call->arena, error));
    const char *options =
        owners ? qs_arena_format(call->arena, "%s --parts %s", method, qs_text(call, "--parts"))
               : method;
    QS_TRY(qs_arena_status(call->arena, error));
    qs_placed_points placed = {.code = layout->sector->code,
                               .context = &(owned_layout){.layout = layout, .owners = owners},
                               .spot = spot_of,
                               .owner = owners ? owner_of : NULL};
    return qs_layout_write(&placed, options, qs_text(call, "--output"), error);
}

static qseam_status write_files(const qs_call *call, const qs_layout_3d *layout,
                                qseam_error *error) {
    uint32_t parts = (uint32_t)qs_whole(call, "--parts");
    qs_ownership owners;
    if (parts)
        QS_TRY(qs_partition(call->arena, layout->sector, parts, QS_BY_METIS, &owners, error));
    if (qs_given(call, "--output"))
        QS_TRY(save(call, layout, parts ? &owners : NULL, error));
    if (!qs_given(call, "--picture"))
        return QSEAM_OK;
    qs_image image;
    QS_TRY(qs_draw_surfaces(call->arena, layout, parts ? &owners : NULL, &image, error));
    return qs_export_png(&image, qs_text(call, "--picture"), error);
}

static qseam_status print_locality(const qs_call *call, const qs_code *code, uint32_t side,
                                   qs_locality locality, qseam_error *error) {
    json_int_t vertices = 0;
    for (qs_role role = 0; role < QS_ROLES; role++)
        vertices += qs_scaffold_count(&code->scaffold, role);
    qs_index points = code->qubits + code->x_checks + code->z_checks;
    return qs_print_facts(json_pack("{sI sI sI sf sI sf}", "scaffold_vertices", vertices,
                                    "qubits_and_checks", (json_int_t)points, "side",
                                    (json_int_t)side, "longest_distance", locality.longest_distance,
                                    "most_at_a_point", (json_int_t)locality.most_at_a_point,
                                    "mean_at_a_used_point",
                                    (double)points / (double)qs_max(1, locality.occupied_points)),
                          qs_given(call, "--json"), error);
}

static qseam_status embed_natively(const qs_call *call, const qs_code *code, qseam_error *error) {
    static const char *const needless[] = {"--method", "--scale", "--sweeps", "--seed"};
    for (size_t i = 0; i < QS_COUNT(needless); i++)
        if (qs_given(call, needless[i]))
            return QS_BAD_INPUT(error,
                                "%s is for subdivided codes; a layer code comes with its places",
                                needless[i]);
    uint32_t parts = (uint32_t)qs_whole(call, "--parts");
    qs_split split;
    qs_native_layout layout;
    qs_image image;
    if (parts)
        QS_TRY(qs_choose_split(call->arena, code, parts, &split, error));
    const char *options = parts ? qs_arena_format(call->arena, "--parts %u", parts) : "";
    QS_TRY(qs_native_layout_init(call->arena, code, parts ? &split : NULL, &layout, error));
    qs_placed_points placed = qs_native_points(&layout);
    if (qs_given(call, "--output"))
        QS_TRY(qs_layout_write(&placed, options, qs_text(call, "--output"), error));
    if (qs_given(call, "--picture")) {
        QS_TRY(qs_draw_planes(call->arena, &layout, &image, error));
        QS_TRY(qs_export_png(&image, qs_text(call, "--picture"), error));
    }
    return print_locality(call, code, layout.side, layout.locality, error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    qs_sector sector;
    qs_layout_3d layout;
    QS_TRY(check_flags(call, error));
    QS_TRY(qs_code_of(call, &code, error));
    if (code->code.family == QS_LAYER_CODE)
        return embed_natively(call, &code->code, error);
    QS_TRY(qs_sector_init(call->arena, &code->code, QS_X_ERRORS, &sector, error));
    QS_TRY(place(call, &sector, &layout, error));
    QS_TRY(write_files(call, &layout, error));
    qs_locality locality;
    QS_TRY(qs_measure_locality(&layout, SLAB_POINTS, &locality, error));
    return print_locality(call, &code->code, layout.side, locality, error);
}

const qs_command qs_embed_command = {
    .name = "embed",
    .summary = "lay a code out in three dimensions, and measure its locality",
    .details = "Puts every qubit and check on a point of the integer lattice. Prints the longest\n"
               "distance from a check to one of its qubits, and the most qubits and checks at\n"
               "one point. The search keeps distances short, but its worst crowding grows with\n"
               "the scaffold. With planes both numbers are bounded, once L is at least the\n"
               "scaffold's number of qubits and checks. A layer code needs neither method, and\n"
               "gets the places that it comes with. ParaView opens the XDMF file.",
    .examples = "qseam embed code.h5 -o layout.h5 --parts 4\n"
                "qseam embed code.h5 --method planes --picture layout.png",
    .flag_lists = {flags},
    .run = run};
