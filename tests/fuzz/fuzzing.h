/* What the libFuzzer targets share. fuzz.py builds and runs them. */
#ifndef QS_TESTS_FUZZ_FUZZING_H
#define QS_TESTS_FUZZ_FUZZING_H

#include "base/sparse.h"
#include "formats/input.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : (fputs("violated: " #condition "\n", stderr), abort()))

/* Whether the input was accepted. If not, it must have been blamed, in one line. */
static inline bool accepted(qseam_status status, const qseam_error *error) {
    REQUIRE(status != QSEAM_FAILED);
    REQUIRE(status == QSEAM_OK || (*error->message && !strchr(error->message, '\n')));
    return status == QSEAM_OK;
}

static inline void require_well_formed(const qs_sparse *matrix) {
    REQUIRE(matrix->start[0] == 0);
    for (uint32_t row = 0; row < matrix->rows; row++) {
        QS_EACH_IN_ROW (entry, matrix, row) {
            REQUIRE(matrix->column[entry] < matrix->columns);
            REQUIRE(entry == matrix->start[row] ||
                    matrix->column[entry - 1] < matrix->column[entry]);
        }
    }
}

/* Yields another input three bytes at a time, which splits characters and numbers as a pipe may. */
static inline qseam_status trickle(void *source, uint8_t *bytes, size_t *size, qseam_error *error) {
    *size = qs_min(*size, 3);
    return qs_input_read(source, bytes, size, error);
}

#endif
