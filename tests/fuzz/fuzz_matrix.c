/* Any matrix file but HDF5 reads the same from memory as through a pipe. */
#include "tests/fuzz/fuzzing.h"

#include "formats/matrix/matrix.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    QS_SCRATCH(arena);
    qseam_error error = {""};
    qs_input memory = qs_input_of(data, size), copy = memory, pipe;
    qs_matrix_file file, piped;
    REQUIRE(qs_input_from(&arena, trickle, &copy, &pipe, &error) == QSEAM_OK);
    bool valid = accepted(qs_matrix_file_parse(&arena, &memory, NULL, &file, &error), &error);
    REQUIRE(accepted(qs_matrix_file_parse(&arena, &pipe, NULL, &piped, &error), &error) == valid);
    for (qs_matrix_role role = 0; valid && role < QS_MATRIX_ROLES; role++) {
        if (file.as[role].matrix.start) {
            require_well_formed(&file.as[role].matrix);
            REQUIRE(qs_sparse_equal(&file.as[role].matrix, &piped.as[role].matrix));
        }
    }
    if (valid && accepted(qs_matrix_file_pair(&arena, &file, &error), &error)) {
        require_well_formed(&file.as[QS_HX].matrix);
        require_well_formed(&file.as[QS_HZ].matrix);
    }
    return 0;
}
