#include "store/layout_file.h"

#include "store/datasets.h"

#include <inttypes.h>
#include <string.h>

enum { BLOCK_ROWS = 1 << 16 };

static const char *const groups[QS_ROLES] = {"qubits", "x_checks", "z_checks"};

/* What is stored for each point: its position, and if there are owners, its rank. */
typedef struct column {
    const qs_placed_points *points;
    qs_role role;
    bool of_ranks;
} column;

static const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

qseam_status qs_xdmf_path(qs_arena *arena, const char *path, const char **xdmf_path,
                          qseam_error *error) {
    size_t stem = strlen(path);
    if (strchr(file_name(path), ':'))
        return QS_BAD_INPUT(error, "cannot write to '%s': XDMF allows no colon in a file's name",
                            path);
    if (stem > 3 && strcmp(path + stem - 3, ".h5") == 0)
        stem -= 3;
    *xdmf_path = qs_arena_format(arena, "%.*s.xdmf", (int)stem, path);
    return qs_arena_status(arena, error);
}

static void fill_block(column c, qs_index first, size_t rows, int32_t *block) {
    for (size_t row = 0; row < rows; row++) {
        if (c.of_ranks) {
            block[row] = (int32_t)c.points->owner(c.points->context, c.role, first + row);
        } else {
            qs_spot spot = c.points->spot(c.points->context, c.role, first + row);
            memcpy(block + 3 * row, spot.at, sizeof spot.at);
        }
    }
}

static qseam_status write_block(const qs_h5 *file, hid_t dataset, column c, qs_index first,
                                size_t rows, qseam_error *error) {
    QS_SCRATCH(scratch);
    int32_t *block = QS_NEW(&scratch, int32_t, 3 * rows);
    QS_TRY(qs_arena_status(&scratch, error));
    fill_block(c, first, rows, block);
    const hsize_t start[2] = {first, 0}, shape[2] = {rows, 3};
    hid_t memory = qs_h5_keep(&scratch, H5Screate_simple(c.of_ranks ? 1 : 2, shape, NULL));
    hid_t space = qs_h5_keep(&scratch, H5Dget_space(dataset));
    QS_TRY(qs_h5_write_status(H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, shape, NULL),
                              file, error));
    return qs_h5_write_status(
        H5Dwrite(dataset, H5T_NATIVE_INT32, memory, space, H5P_DEFAULT, block), file, error);
}

static qseam_status write_column(const qs_h5 *file, column c, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_index count = qs_role_count(c.points->code, c.role);
    const char *path =
        qs_arena_format(&scratch, "/%s/%s", groups[c.role], c.of_ranks ? "rank" : "position");
    hid_t dataset = 0;
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_h5_new_dataset(&scratch, file, path, H5T_NATIVE_INT32, count,
                             c.of_ranks ? QS_H5_VECTOR : 3, NULL, &dataset, error));
    for (qs_index first = 0; first < count; first += BLOCK_ROWS)
        QS_TRY(write_block(file, dataset, c, first, qs_min(BLOCK_ROWS, count - first), error));
    return QSEAM_OK;
}

static qseam_status write_partial(const qs_output *output, const qs_placed_points *placed,
                                  const char *options, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_code *code = placed->code;
    double points = (double)(code->qubits + code->x_checks + code->z_checks);
    qs_h5 file;
    QS_TRY(qs_h5_create(&scratch, output, points * (placed->owner ? 4 : 3) * sizeof(int32_t),
                        QS_LAYOUT_FORMAT, code->id, &file, error));
    QS_TRY(qs_h5_set_text(&file, "options", options, error));
    for (qs_role role = 0; role < QS_ROLES; role++) {
        QS_TRY(write_column(&file, (column){.points = placed, .role = role}, error));
        if (placed->owner)
            QS_TRY(write_column(&file, (column){.points = placed, .role = role, .of_ranks = true},
                                error));
    }
    return qs_h5_flush(&file, error);
}

static void describe_dataset(FILE *stream, const char *path, qs_role role, qs_index count,
                             bool ranks) {
    fprintf(stream,
            "          <DataItem Format=\"HDF\" NumberType=\"Int\" Precision=\"4\" "
            "Dimensions=\"%" PRIu64 "%s\">",
            count, ranks ? "" : " 3");
    for (const char *c = file_name(path); *c; c++)
        fprintf(stream, strchr("&<>", *c) ? "&#%d;" : "%c", *c);
    fprintf(stream, ":/%s/%s</DataItem>\n", groups[role], ranks ? "rank" : "position");
}

static void describe_grid(FILE *stream, const char *path, qs_role role, qs_index count,
                          bool has_ranks) {
    fprintf(stream,
            "      <Grid Name=\"%s\">\n"
            "        <Topology TopologyType=\"Polyvertex\" NodesPerElement=\"1\" "
            "NumberOfElements=\"%" PRIu64 "\"/>\n"
            "        <Geometry GeometryType=\"XYZ\">\n",
            groups[role], count);
    describe_dataset(stream, path, role, count, false);
    fputs("        </Geometry>\n", stream);
    if (has_ranks) {
        fputs("        <Attribute Name=\"rank\" Center=\"Node\">\n", stream);
        describe_dataset(stream, path, role, count, true);
        fputs("        </Attribute>\n", stream);
    }
    fputs("      </Grid>\n", stream);
}

static void describe(FILE *stream, const char *path, const qs_code *code, bool has_ranks) {
    fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n"
          "    <Grid Name=\"code\" GridType=\"Collection\" CollectionType=\"Spatial\">\n",
          stream);
    for (qs_role role = 0; role < QS_ROLES; role++)
        if (qs_role_count(code, role))
            describe_grid(stream, path, role, qs_role_count(code, role), has_ranks);
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", stream);
}

qseam_status qs_layout_write(const qs_placed_points *placed, const char *options, const char *path,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *xdmf_path = NULL;
    qs_output *data = NULL, *xdmf = NULL;
    QS_TRY(qs_xdmf_path(&scratch, path, &xdmf_path, error));
    QS_TRY(qs_output_new(&scratch, path, &data, error));
    QS_TRY(write_partial(data, placed, options, error));
    QS_TRY(qs_output_open(&scratch, xdmf_path, &xdmf, error));
    describe(xdmf->stream, path, placed->code, placed->owner);
    QS_TRY(qs_output_commit(data, error));
    return qs_output_commit(xdmf, error);
}
