#include "partition/partition.h"
#include "base/bits.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "partition/boxes.h"

static const qs_flag flags[] = {{"CODE", NULL, QS_INPUT, .help = "a code file"},
                                {"--parts", "N", QS_WHOLE, .required = true, .least = 1,
                                 .most = 1 << 24, .help = "the ranks that will split a shot"},
                                {"--noise", NULL, QS_CHOICE, .choices = qs_pauli_names,
                                 .help = "the type of error whose patches to divide"},
                                {"--json", NULL, QS_SWITCH, .help = "print JSON"},
                                {0}};

static qseam_status measure(const qs_sector *sector, uint32_t parts, qs_partitioner method,
                            json_t **facts, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_ownership owners;
    qs_partition_quality quality;
    QS_TRY(qs_partition(&scratch, sector, parts, method, &owners, error));
    QS_TRY(qs_partition_measure(sector, &owners, parts, &quality, error));
    *facts = json_pack("{sf sf sI sI sI sI sI}", "imbalance", quality.imbalance, "arm_imbalance",
                       quality.arm_imbalance, "most_squares", (json_int_t)quality.most_squares,
                       "empty_parts", (json_int_t)quality.empty_parts, "most_neighbours",
                       (json_int_t)quality.most_neighbours, "cut", (json_int_t)quality.cut_sides,
                       "bytes_per_shot", (json_int_t)qs_bytes_for(quality.pushed_arms * sector->m));
    return QSEAM_OK;
}

static json_t *describe(qs_split_quality quality) {
    return json_pack("{sf sI sI sI}", "imbalance", quality.imbalance, "empty_parts",
                     (json_int_t)quality.empty_parts, "most_neighbours",
                     (json_int_t)quality.most_neighbours, "cut", (json_int_t)quality.cut);
}

static qseam_status divide_planes(const qs_call *call, const qs_code *code, uint32_t parts,
                                  qseam_error *error) {
    qs_split split;
    qs_split_quality quality;
    QS_TRY(qs_choose_split(call->arena, code, parts, &split, error));
    QS_TRY(qs_measure_split(code, &split, &quality, error));
    json_t *facts = json_pack("{sI sI sI}", "parts", (json_int_t)parts, "planes",
                              (json_int_t)(split.pieces / split.bands), "bands_a_plane",
                              (json_int_t)split.bands);
    json_object_update_new(facts, describe(quality));
    json_object_set_new(facts, "box_partition", describe(qs_measure_boxes(code, parts)));
    return qs_print_facts(facts, qs_given(call, "--json"), error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    qs_sector sector;
    uint32_t parts = (uint32_t)qs_whole(call, "--parts");
    QS_TRY(qs_code_of(call, &code, error));
    if (code->code.family == QS_LAYER_CODE)
        return divide_planes(call, &code->code, parts, error);
    QS_TRY(qs_sector_init(call->arena, &code->code, qs_choice(call, "--noise"), &sector, error));
    json_auto_t *metis = NULL, *blocks = NULL;
    QS_TRY(measure(&sector, parts, QS_BY_METIS, &metis, error));
    QS_TRY(measure(&sector, parts, QS_BY_BLOCKS, &blocks, error));
    json_t *facts =
        json_pack("{sI sI}", "parts", (json_int_t)parts, "patches", (json_int_t)sector.patches);
    json_object_update(facts, metis);
    json_object_set(facts, "block_partition", blocks);
    return qs_print_facts(facts, qs_given(call, "--json"), error);
}

const qs_command qs_partition_command = {
    .name = "partition",
    .summary = "show how METIS would divide a code among ranks",
    .details = "Divides the patches as `staged` and `belief` would, and compares that with blocks\n"
               "of consecutive patches. The imbalance is the heaviest part's squares over the\n"
               "mean, less one, and the arm imbalance is the same for T-regions' arms. The cut\n"
               "counts square sides whose T-region has another owner. The bytes are what patches\n"
               "push across it in one shot, and are what the partition minimises.\n\n"
               "A layer code's planes are divided as `global` would, and compared with equal\n"
               "boxes. There the cut counts the links from checks of one type to the qubits of\n"
               "other parts.",
    .examples = "qseam partition code.h5 --parts 4",
    .flag_lists = {flags},
    .run = run};
