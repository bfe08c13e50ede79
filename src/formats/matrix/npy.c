#include "formats/matrix/npy.h"

#include "base/bits.h"
#include "formats/matrix/ones.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { LONGEST_HEADER = 10000 }; /* numpy's own limit */

static qseam_status take_bytes(qs_input *input, void *bytes, size_t size, qseam_error *error) {
    size_t count = size;
    QS_TRY(qs_input_read(input, bytes, &count, error));
    return count == size ? QSEAM_OK : QS_BAD_INPUT(error, "the NPY data ends early");
}

static qseam_status read_header(qs_input *input, char *header, qseam_error *error) {
    uint8_t start[8];
    uint32_t length = 0;
    QS_TRY(take_bytes(input, start, sizeof start, error));
    if (memcmp(start, QS_NPY_MAGIC, strlen(QS_NPY_MAGIC)) != 0 || start[6] < 1 || start[6] > 3)
        return QS_BAD_INPUT(error, "expected an NPY array, of version 1 to 3");
    QS_TRY(take_bytes(input, &length, start[6] == 1 ? 2 : 4, error));
    if (length > LONGEST_HEADER)
        return QS_BAD_INPUT(error, "the NPY header has %u bytes; the limit is %d", length,
                            LONGEST_HEADER);
    header[length] = '\0';
    return take_bytes(input, header, length, error);
}

/* The header is a Python dictionary. Gives the text from a key's value on, or an empty one. */
static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

static bool is_readable(char kind, unsigned long size) {
    bool word = size == 1 || size == 2 || size == 4 || size == 8;
    switch (kind) {
    case 'b':
        return size == 1;
    case 'i':
    case 'u':
        return word;
    case 'f':
        return (word && size > 1) || size == sizeof(long double);
    default:
        return (kind == 'S' || kind == 'U') && size >= 1 && size <= 64;
    }
}

static qseam_status parse_type(const char *type, qs_npy *array, qseam_error *error) {
    const char *letter = type + strspn(type, "<>|=");
    if (*letter == 'O')
        return QS_BAD_INPUT(error, "the array holds pickled Python objects, which qseam never "
                                   "loads; save a sparse matrix with scipy.sparse.save_npz");
    unsigned long size = *letter ? strtoul(letter + 1, NULL, 10) : 0;
    if (!is_readable(*letter, size))
        return QS_BAD_INPUT(error, "the array's type is '%.*s'; expected bool, integer or float",
                            (int)strspn(type, "<>|=0123456789bcfimuMSUV["), type);
    array->kind = *letter;
    array->item_size = (unsigned)size * (*letter == 'U' ? 4 : 1);
    array->big_endian = *type == '>';
    return QSEAM_OK;
}

static qseam_status parse_shape(const char *text, qs_npy *array, qseam_error *error) {
    const char *at = text + strspn(text, "( ");
    while (*at >= '0' && *at <= '9') {
        if (array->dimensions == QS_NPY_DIMENSIONS)
            return QS_BAD_INPUT(error, "the array has too many dimensions; expected 2");
        char *end;
        uint64_t size = array->shape[array->dimensions++] = strtoull(at, &end, 10);
        if (__builtin_mul_overflow(array->count, size, &array->count))
            array->count = UINT64_MAX;
        at = end + strspn(end, "L, ");
    }
    if (*text != '(' || *at != ')')
        return QS_BAD_INPUT(error, "the NPY header gives no valid shape");
    if (array->count > QS_MAX_CELLS)
        return QS_BAD_INPUT(error,
                            "the array's shape is %.*s; the limit is %" PRIu64 " entries, so save "
                            "it in a sparse format",
                            (int)(at + 1 - text), text, QS_MAX_CELLS);
    return QSEAM_OK;
}

qseam_status qs_npy_open(qs_input *input, qs_npy *array, qseam_error *error) {
    char header[LONGEST_HEADER + 1];
    *array = (qs_npy){.input = input, .shape = {1, 1, 1}, .count = 1};
    QS_TRY(read_header(input, header, error));
    QS_TRY(parse_type(value_of(header, "descr"), array, error));
    QS_TRY(parse_shape(value_of(header, "shape"), array, error));
    const char *order = value_of(header, "fortran_order");
    array->fortran_order = strncmp(order, "True", 4) == 0;
    if (!array->fortran_order && strncmp(order, "False", 5) != 0)
        return QS_BAD_INPUT(error, "the NPY header gives no valid fortran_order");
    if (input->file_size && array->count * array->item_size > input->file_size)
        return QS_BAD_INPUT(error,
                            "the NPY header promises %" PRIu64 " bytes; the data has %" PRIu64,
                            array->count * array->item_size, input->file_size);
    return QSEAM_OK;
}

static double half_precision(uint16_t bits) {
    int exponent = (bits >> 10) & 31, fraction = bits & 1023;
    double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double decode(const qs_npy *array, const uint8_t *bytes) {
    union {
        uint8_t bytes[sizeof(long double)];
        uint64_t whole;
        float single;
        double twice;
        long double extended;
    } item = {{0}};
    unsigned size = array->item_size, unused_bits = size < 8 ? 64 - 8 * size : 0;
    for (unsigned i = 0; i < size; i++)
        item.bytes[i] = bytes[array->big_endian ? size - 1 - i : i];
    if (array->kind == 'i')
        return (double)((int64_t)(item.whole << unused_bits) >> unused_bits);
    if (array->kind != 'f')
        return (double)item.whole;
    return size == 2   ? half_precision((uint16_t)item.whole)
           : size == 4 ? item.single
           : size == 8 ? item.twice
                       : (double)item.extended;
}

static void locate(const qs_npy *array, uint64_t position, uint64_t *at) {
    for (unsigned i = 0; i < QS_NPY_DIMENSIONS; i++) {
        unsigned axis = array->fortran_order ? i : QS_NPY_DIMENSIONS - 1 - i;
        at[axis] = position % array->shape[axis];
        position /= array->shape[axis];
    }
}

static size_t count_zero_bytes(const uint8_t *bytes, size_t size) {
    size_t count = 0;
    while (count + 8 <= size && qs_load_word(bytes + count) == 0)
        count += 8;
    while (count < size && bytes[count] == 0)
        count++;
    return count;
}

/* Reaching the end also makes a decompressor verify its checksum. */
static qseam_status require_end(qs_input *input, qseam_error *error) {
    QS_TRY(qs_input_want(input, 1, error));
    if (qs_input_ready(input) > 0)
        return QS_BAD_INPUT(error, "more data follows the NPY array; expected only one");
    return QSEAM_OK;
}

qseam_status qs_npy_next(qs_npy *array, qs_npy_item *item, qseam_error *error) {
    if (array->kind == 'S' || array->kind == 'U')
        return QS_BAD_INPUT(error, "the array holds strings; expected bool, integer or float");
    qs_input *input = array->input;
    size_t size = array->item_size;
    *item = (qs_npy_item){0};
    while (item->value == 0 && array->consumed < array->count) {
        QS_TRY(qs_input_want(input, size, error));
        size_t ready = qs_min(qs_input_ready(input) / size, array->count - array->consumed);
        if (ready == 0)
            return QS_BAD_INPUT(error,
                                "the NPY data ends after %" PRIu64 " entries; its header promises "
                                "%" PRIu64,
                                array->consumed, array->count);
        size_t zeros = qs_min(count_zero_bytes(input->next, ready * size) / size, ready - 1);
        item->value = decode(array, input->next + zeros * size);
        input->next += (zeros + 1) * size;
        array->consumed += zeros + 1;
    }
    if (item->value == 0)
        return require_end(input, error);
    locate(array, array->consumed - 1, item->at);
    return QSEAM_OK;
}

qseam_status qs_npy_word(qs_npy *array, char *word, size_t size, qseam_error *error) {
    if ((array->kind != 'S' && array->kind != 'U') || array->count != 1)
        return QS_BAD_INPUT(error, "expected one string");
    size_t length = 0;
    for (unsigned i = 0; i < array->item_size; i++) {
        char byte;
        QS_TRY(take_bytes(array->input, &byte, 1, error));
        if (byte && length + 1 < size)
            word[length++] = byte;
    }
    word[length] = '\0';
    return QSEAM_OK;
}

qseam_status qs_parse_npy(qs_arena *arena, qs_input *input, qs_sparse *matrix, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_ones ones = {.entries.arena = &scratch};
    qs_npy array;
    QS_TRY(qs_npy_open(input, &array, error));
    if (array.dimensions != 1 && array.dimensions != 2)
        return QS_BAD_INPUT(error, "the array has %u dimensions; expected 2", array.dimensions);
    if (array.dimensions == 1) {
        array.shape[1] = array.shape[0];
        array.shape[0] = 1;
    }
    uint64_t rows = array.dimensions == 1 && array.count == 0 ? 0 : array.shape[0];
    QS_TRY(qs_ones_set_dense_shape(&ones, rows, array.shape[1], error));
    for (qs_npy_item item;;) {
        QS_TRY(qs_npy_next(&array, &item, error));
        if (item.value == 0)
            return qs_ones_finish(arena, &ones, matrix, error);
        QS_TRY(qs_ones_put(&ones, (int64_t)item.at[0], (int64_t)item.at[1], item.value, error));
    }
}
