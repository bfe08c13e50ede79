/* A JSON object whose matrices are lists of rows, at its top level or one below. A row lists either
 * its qubits or all of its bits. */
#include "formats/matrix/catalogue.h"
#include "formats/matrix/readers.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

/* The parsed tree takes some 40 bytes for a number and 200 for a list or object. */
enum { LONGEST_TEXT = 256 << 20, MOST_VALUES = 1 << 23, MOST_LISTS = 1 << 20 };

typedef struct document {
    char *text;
    size_t size, capacity, values, lists;
} document;

static qseam_status append_line(qs_arena *arena, document *whole, const char *line,
                                qseam_error *error) {
    size_t length = strlen(line);
    for (size_t i = 0; i < length; i++) {
        whole->values += line[i] == ',';
        whole->lists += line[i] == '[' || line[i] == '{';
    }
    if (whole->size + length >= LONGEST_TEXT || whole->values > MOST_VALUES ||
        whole->lists > MOST_LISTS)
        return QS_BAD_INPUT(error,
                            "the JSON passes the limit of 256 MiB, %d values or %d lists and "
                            "objects; save the matrices in another format",
                            MOST_VALUES, MOST_LISTS);
    if (!QS_RESERVE(arena, whole->text, whole->capacity, whole->size + length + 1))
        return qs_arena_status(arena, error);
    *stpcpy(whole->text + whole->size, line) = '\n';
    whole->size += length + 1;
    return QSEAM_OK;
}

static qseam_status take_lines(qs_arena *arena, qs_text_reader *text, document *whole,
                               qseam_error *error) {
    while (text->line) {
        QS_TRY(append_line(arena, whole, text->line, error));
        QS_TRY(qs_text_next_line(text, error));
    }
    return QSEAM_OK;
}

static void release(void *object) {
    json_decref(*(json_t **)object);
}

static qseam_status load(qs_arena *arena, qs_text_reader *text, json_t **root, qseam_error *error) {
    QS_SCRATCH(scratch);
    document whole = {0};
    uint64_t lines_before = text->line_number - 1;
    QS_TRY(take_lines(&scratch, text, &whole, error));
    json_t **kept = qs_arena_resource(arena, sizeof(void *), release);
    if (!kept)
        return qs_arena_status(arena, error);
    json_error_t cause;
    *root = *kept = json_loadb(whole.text, whole.size,
                               JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &cause);
    if (!*root)
        return QS_BAD_INPUT(error, "line %" PRIu64 ": invalid JSON: %s", lines_before + cause.line,
                            cause.text);
    return QSEAM_OK;
}

static bool is_matrix(const json_t *value) {
    return json_is_array(value) &&
           (json_array_size(value) == 0 || json_is_array(json_array_get(value, 0)));
}

/* Lists the object's matrices in the catalogue, and keeps them in `found` under the same names. */
static qseam_status list_matrices(json_t *object, const char *parent, qs_catalogue *catalogue,
                                  json_t *found, qseam_error *error) {
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        if (!is_matrix(value))
            continue;
        char *name = qs_arena_format(catalogue->arena, "%s%s%s", parent, *parent ? "/" : "", key);
        if (!name || json_object_set(found, name, value) != 0)
            return QS_FAILED(error, "out of memory");
        QS_TRY(qs_catalogue_add(catalogue, name, error));
    }
    return QSEAM_OK;
}

/* A list of qubits has no true or false, and no 0 or 1 twice. */
static bool lists_bits(const json_t *row) {
    unsigned seen[2] = {0};
    for (size_t i = 0; i < json_array_size(row); i++) {
        const json_t *item = json_array_get(row, i);
        double value = json_number_value(item);
        bool is_bit = json_is_number(item) && (value == 0 || value == 1);
        if (json_is_boolean(item) || (is_bit && seen[value == 1]++))
            return true;
    }
    return false;
}

static bool is_index(const json_t *item) {
    double value = json_number_value(item);
    return json_is_number(item) && fabs(value) < 1e18 && value == trunc(value);
}

static qseam_status put_bits(const json_t *items, uint32_t row, qs_ones *ones, qseam_error *error) {
    if (json_array_size(items) != ones->columns)
        return QS_BAD_INPUT(error, "row %u has %zu bits; expected %u, as in row 0", row,
                            json_array_size(items), ones->columns);
    for (uint32_t column = 0; column < ones->columns; column++) {
        const json_t *item = json_array_get(items, column);
        if (!json_is_number(item) && !json_is_boolean(item))
            return QS_BAD_INPUT(error, "row %u, column %u (counting from 0) is not 0 or 1", row,
                                column);
        QS_TRY(qs_ones_put(ones, row, column, json_is_true(item) ? 1 : json_number_value(item),
                           error));
    }
    return QSEAM_OK;
}

static qseam_status put_support(const json_t *items, uint32_t row, qs_ones *ones,
                                qseam_error *error) {
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        if (!is_index(item))
            return QS_BAD_INPUT(error, "item %zu of row %u (counting from 0) is not a qubit", i,
                                row);
        QS_TRY(qs_ones_put(ones, row, (int64_t)json_number_value(item), 1, error));
    }
    return QSEAM_OK;
}

static qseam_status read_rows(qs_arena *arena, const json_t *rows, const json_t *qubits,
                              qs_sparse *matrix, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_ones ones = {.entries.arena = &scratch};
    const json_t *first = json_array_get(rows, 0);
    bool dense = lists_bits(first), has_width = is_index(qubits) && json_number_value(qubits) >= 0;
    if (first && !dense && !has_width)
        return QS_BAD_INPUT(error, "its rows list qubits, so the file must give their number as "
                                   "\"n\"");
    uint64_t columns = dense       ? json_array_size(first)
                       : has_width ? (uint64_t)json_number_value(qubits)
                                   : 0;
    QS_TRY(qs_ones_set_shape(&ones, json_array_size(rows), columns, error));
    for (uint32_t row = 0; row < ones.rows; row++) {
        const json_t *items = json_array_get(rows, row);
        if (!json_is_array(items))
            return QS_BAD_INPUT(error, "row %u (counting from 0) is not a list", row);
        QS_TRY((dense ? put_bits : put_support)(items, row, &ones, error));
    }
    return qs_ones_finish(arena, &ones, matrix, error);
}

qseam_status qs_parse_json(qs_arena *arena, qs_text_reader *text, qs_matrix_file *file,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_catalogue catalogue = {.arena = &scratch, .file = file};
    json_auto_t *found = json_object();
    json_t *root = NULL, *value;
    const char *key;
    QS_TRY(load(&scratch, text, &root, error));
    QS_TRY(list_matrices(root, "", &catalogue, found, error));
    json_object_foreach(root, key, value) {
        QS_TRY(list_matrices(value, key, &catalogue, found, error));
    }
    for (qs_role role = 0; role < QS_ROLES; role++) {
        const char *name = qs_catalogue_member(&catalogue, role);
        if (name)
            QS_TRY(qs_error_at(read_rows(arena, json_object_get(found, name),
                                         json_object_get(root, "n"), &file->as[role].matrix, error),
                               name, error));
    }
    return QSEAM_OK;
}
