/* scipy's layouts. A zip's checksums would stop every mutation, so here an archive is just each
 * member's name and bytes, after a separator. */
#include "tests/fuzz/fuzzing.h"

#include "formats/matrix/npz.h"

#define SEPARATOR "@@"

struct zip {
    const uint8_t *start, *end;
};

qseam_status qs_zip_member(qs_arena *arena, qs_zip *zip, const char *name, qs_input *input,
                           qseam_error *error) {
    const char *label = qs_arena_format(arena, SEPARATOR "%s", name);
    const uint8_t *start = memmem(zip->start, zip->end - zip->start, label, strlen(label));
    if (!start)
        return QS_BAD_INPUT(error, "no such array");
    start += strlen(label);
    const uint8_t *end = memmem(start, zip->end - start, SEPARATOR, strlen(SEPARATOR));
    *input = qs_input_of(start, (end ? end : zip->end) - start);
    input->file_size = qs_input_ready(input);
    return QSEAM_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    QS_SCRATCH(arena);
    qseam_error error = {""};
    qs_sparse matrix;
    if (accepted(qs_parse_scipy(&arena, &(qs_zip){data, data + size}, &matrix, &error), &error))
        require_well_formed(&matrix);
    return 0;
}
