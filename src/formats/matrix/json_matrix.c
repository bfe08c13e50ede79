#include "formats/matrix/json_matrix.h"

#include "formats/matrix/cells.h"
#include "formats/matrix/grid.h"
#include "formats/matrix/stabilizers.h"

#include <math.h>
#include <string.h>

bool qs_json_is_rows(const json_t *value) {
    return json_is_array(value) &&
           (json_array_size(value) == 0 || json_is_array(json_array_get(value, 0)));
}

/* scipy's name for each array of a sparse matrix, and then other people's. */
static const char *const array_names[][4] = {{"indptr", "row_ptr", "rowptr", "row_offsets"},
                                             {"indices", "col_ind", "col_idx", "col_indices"},
                                             {"row", "rows"},
                                             {"col", "cols"},
                                             {"data", "values"},
                                             {"shape"}};

bool qs_json_names_array(const char *name) {
    for (size_t i = 0; i < QS_COUNT(array_names); i++)
        if (strcmp(name, array_names[i][0]) == 0)
            return true;
    return false;
}

/* By scipy's name. NULL if the object has no such array. */
static const json_t *array_of(const json_t *object, const char *key) {
    for (size_t i = 0; i < QS_COUNT(array_names); i++) {
        const char *const *names = array_names[i];
        for (size_t n = 0; strcmp(key, names[0]) == 0 && n < QS_COUNT(*array_names) && names[n];
             n++)
            if (json_object_get(object, names[n]))
                return json_object_get(object, names[n]);
    }
    return NULL;
}

static bool has_list(const json_t *object, const char *key) {
    return json_is_array(array_of(object, key));
}

bool qs_json_is_sparse(const json_t *value) {
    return (has_list(value, "indptr") && has_list(value, "indices")) ||
           (has_list(value, "row") && has_list(value, "col"));
}

/* Empty unless the item is a string. */
static qs_chars string_at(const json_t *list, size_t i) {
    const char *text = json_string_value(json_array_get(list, i));
    return qs_chars_of(text ? text : "");
}

bool qs_json_is_strings(const json_t *value) {
    return qs_is_bit_run(string_at(value, 0)) || qs_resembles_paulis(string_at(value, 0));
}

/* Whether a row lists bits and not qubits. A list of qubits holds no true or false, and holds
 * neither 0 nor 1 twice. */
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

static bool is_count(const json_t *item) {
    return is_index(item) && json_number_value(item) >= 0;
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

static qseam_status put_rows(const json_t *rows, const json_t *qubits, qs_ones *ones,
                             qseam_error *error) {
    const json_t *first = json_array_get(rows, 0);
    bool dense = lists_bits(first), has_width = is_count(qubits);
    if (json_is_string(json_array_get(first, 0)))
        return QS_BAD_INPUT(error, "row 0 holds text; expected numbers, without quotes");
    if (first && !dense && !has_width)
        return QS_BAD_INPUT(error, "its rows list qubits, so the file must give their number as "
                                   "\"n\"");
    uint64_t columns = dense       ? json_array_size(first)
                       : has_width ? (uint64_t)json_number_value(qubits)
                                   : 0;
    QS_TRY(qs_ones_set_shape(ones, json_array_size(rows), columns, error));
    for (uint32_t row = 0; row < ones->rows; row++) {
        const json_t *items = json_array_get(rows, row);
        if (!json_is_array(items))
            return QS_BAD_INPUT(error, "row %u (counting from 0) is not a list", row);
        QS_TRY((dense ? put_bits : put_support)(items, row, ones, error));
    }
    return QSEAM_OK;
}

static qseam_status count_at(const json_t *object, const char *key, size_t i, int64_t *count,
                             qseam_error *error) {
    const json_t *item = json_array_get(array_of(object, key), i);
    const char *found = !item ? "missing" : json_is_string(item) ? "text" : "something else";
    if (!is_count(item))
        return QS_BAD_INPUT(error,
                            "item %zu of %s (counting from 0) is %s; expected a whole number", i,
                            key, found);
    *count = (int64_t)json_number_value(item);
    return QSEAM_OK;
}

static size_t length_of(const json_t *object, const char *key) {
    return json_array_size(array_of(object, key));
}

/* Without `data`, every listed entry is 1. */
static qseam_status put_entry(const json_t *object, size_t i, int64_t row, int64_t column,
                              qs_ones *ones, qseam_error *error) {
    const json_t *data = array_of(object, "data"), *item = json_array_get(data, i);
    if (data && !json_is_number(item) && !json_is_boolean(item))
        return QS_BAD_INPUT(error, "item %zu of data (counting from 0) is not 0 or 1", i);
    return qs_ones_put(ones, row, column, !data || json_is_true(item) ? 1 : json_number_value(item),
                       error);
}

static qseam_status put_compressed(const json_t *object, bool by_column, qs_ones *ones,
                                   qseam_error *error) {
    uint32_t lists = by_column ? ones->columns : ones->rows;
    if (length_of(object, "indptr") != (size_t)lists + 1)
        return QS_BAD_INPUT(error, "indptr has %zu items; expected %u, one more than the %s",
                            length_of(object, "indptr"), lists + 1,
                            by_column ? "columns" : "rows, or else \"format\": \"csc\"");
    int64_t done = 0, end = 0, index = 0, entries = (int64_t)length_of(object, "indices");
    for (int64_t list = -1; list < lists; list++) {
        QS_TRY(count_at(object, "indptr", (size_t)(list + 1), &end, error));
        if (end < done || end > (list < 0 ? 0 : entries) || (list + 1 == lists && end != entries))
            return QS_BAD_INPUT(error, "indptr: expected numbers that ascend from 0 to %zu",
                                (size_t)entries);
        for (; done < end; done++) {
            QS_TRY(count_at(object, "indices", (size_t)done, &index, error));
            QS_TRY(put_entry(object, (size_t)done, by_column ? index : list,
                             by_column ? list : index, ones, error));
        }
    }
    return QSEAM_OK;
}

static qseam_status put_coordinates(const json_t *object, qs_ones *ones, qseam_error *error) {
    for (size_t i = 0; i < qs_max(length_of(object, "row"), length_of(object, "col")); i++) {
        int64_t row = 0, column = 0;
        QS_TRY(count_at(object, "row", i, &row, error));
        QS_TRY(count_at(object, "col", i, &column, error));
        QS_TRY(put_entry(object, i, row, column, ones, error));
    }
    return QSEAM_OK;
}

static qseam_status put_sparse(const json_t *object, const json_t *qubits, qs_ones *ones,
                               qseam_error *error) {
    const char *format = json_string_value(json_object_get(object, "format"));
    bool by_column = format && qs_chars_is(qs_chars_of(format), "csc");
    bool compressed = has_list(object, "indptr") && has_list(object, "indices");
    int64_t rows = 0, columns = 0;
    if (length_of(object, "shape") == 2) {
        QS_TRY(count_at(object, "shape", 0, &rows, error));
        QS_TRY(count_at(object, "shape", 1, &columns, error));
    } else if (is_count(qubits) && length_of(object, "indptr") > 0 && !by_column) {
        rows = (int64_t)length_of(object, "indptr") - 1;
        columns = (int64_t)json_number_value(qubits);
    } else {
        return QS_BAD_INPUT(error,
                            "the sparse matrix has no size; expected \"shape\": [rows, columns]");
    }
    QS_TRY(qs_ones_set_shape(ones, (uint64_t)rows, (uint64_t)columns, error));
    size_t entries = length_of(object, compressed ? "indices" : "row");
    if (array_of(object, "data") && length_of(object, "data") != entries)
        return QS_BAD_INPUT(error, "data has %zu items; expected %zu, one for each index",
                            length_of(object, "data"), entries);
    return compressed ? put_compressed(object, by_column, ones, error)
                      : put_coordinates(object, ones, error);
}

static qseam_status read_bit_strings(qs_arena *arena, const json_t *strings, qs_sparse *matrix,
                                     qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_grid grid = {.ones.entries.arena = &scratch};
    for (size_t i = 0; i < json_array_size(strings); i++) {
        if (!qs_is_bit_run(string_at(strings, i)))
            return QS_BAD_INPUT(error, "row %zu (counting from 0) is not a string of 0 and 1", i);
        QS_TRY(qs_grid_put_cells(&grid, string_at(strings, i), error));
        QS_TRY(qs_grid_end_row(&grid, error));
    }
    return qs_grid_finish(arena, &grid, matrix, error);
}

static qseam_status read_paulis(qs_arena *arena, const json_t *strings, qs_matrix_role role,
                                qs_matrix_file *file, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_stabilizers list = {.of_type = {{.entries.arena = &scratch}, {.entries.arena = &scratch}}};
    for (size_t i = 0; i < json_array_size(strings); i++)
        QS_TRY(qs_stabilizers_add(&list, string_at(strings, i), error));
    qs_sparse x, z;
    QS_TRY(qs_stabilizers_finish(arena, &list, &x, &z, error));
    if (role == QS_UNNAMED) {
        file->as[QS_HX].matrix = x;
        file->as[QS_HZ].matrix = z;
        file->from_paulis = true;
        return QSEAM_OK;
    }
    bool wants_x = role == QS_HX || role == QS_LX;
    if ((wants_x ? z : x).rows > 0)
        return QS_BAD_INPUT(error, "found %c strings in %s", wants_x ? 'Z' : 'X',
                            qs_matrix_role_names[role]);
    file->as[role].matrix = wants_x ? x : z;
    return QSEAM_OK;
}

qseam_status qs_json_read_matrix(qs_arena *arena, const json_t *value, const json_t *qubits,
                                 qs_matrix_role role, qs_matrix_file *file, qseam_error *error) {
    qs_sparse *matrix = &file->as[role].matrix;
    if (qs_is_bit_run(string_at(value, 0)))
        return read_bit_strings(arena, value, matrix, error);
    if (qs_json_is_strings(value))
        return read_paulis(arena, value, role, file, error);
    QS_SCRATCH(scratch);
    qs_ones ones = {.entries.arena = &scratch};
    QS_TRY((qs_json_is_sparse(value) ? put_sparse : put_rows)(value, qubits, &ones, error));
    return qs_ones_finish(arena, &ones, matrix, error);
}
