/* A code's Stim circuit, as a string in memory. */
#include "api/arguments.h"
#include "model/circuit/text.h"

#include <stdlib.h>
#include <string.h>

/* A string from malloc, which a stream appends to. open_memstream would do the same, but glibc's
 * drops text without a sign when memory runs out. */
typedef struct growing_text {
    char *bytes;
    size_t length, capacity;
} growing_text;

/* Returning less than `size` sets the stream's error flag. */
static ssize_t append(void *cookie, const char *bytes, size_t size) {
    growing_text *text = cookie;
    size_t needed = text->length + size + 1;
    if (needed > text->capacity) {
        size_t capacity = needed + needed / 2;
        char *larger = realloc(text->bytes, capacity);
        if (!larger)
            return 0;
        text->bytes = larger;
        text->capacity = capacity;
    }
    memcpy(text->bytes + text->length, bytes, size);
    text->length += size;
    text->bytes[text->length] = '\0';
    return (ssize_t)size;
}

static qseam_status make_text(qs_subject subject, uint64_t cycles, char **text,
                              qseam_error *error) {
    growing_text printed = {0};
    FILE *stream = fopencookie(&printed, "w", (cookie_io_functions_t){.write = append});
    if (!stream)
        return QS_FAILED(error, "out of memory: could not open a stream for the circuit");
    qseam_status status = qs_print_circuit(subject.code, subject.circuit, cycles, stream, error);
    bool lost_text = ferror(stream);
    lost_text |= fclose(stream) != 0;
    if (status == QSEAM_OK && lost_text)
        status = QS_FAILED(error, "out of memory: the circuit's text takes over %zu bytes",
                           printed.length);
    if (status == QSEAM_OK)
        *text = printed.bytes;
    else
        free(printed.bytes);
    return status;
}

qseam_status qseam_code_circuit(const qseam_code *code, qseam_errors errors, uint64_t cycles,
                                double p, char **text, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(text, error);
    *text = NULL;
    QS_REQUIRE(code, error);
    QS_SCRATCH(scratch);
    qs_subject subject = {.code = &code->code};
    qs_pauli kept = QS_X_ERRORS;
    QS_TRY(qs_pauli_from(errors, &kept, error));
    QS_TRY(qs_add_circuit(&scratch, NULL, kept, p, &subject, error));
    return make_text(subject, cycles, text, error);
}

qseam_status qseam_noise_circuit(const qseam_code *code, const qseam_noise *noise, char **text,
                                 qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(text, error);
    *text = NULL;
    QS_REQUIRE(code, error);
    QS_SCRATCH(scratch);
    qs_subject subject = {.code = &code->code};
    qs_noise whole;
    QS_TRY(qs_noise_from(&scratch, noise, &whole, &subject, error));
    if (!subject.circuit)
        return QS_BAD_INPUT(error,
                            "the noise names no circuit; set it to rates such as \"uniform\"");
    return make_text(subject, whole.cycles, text, error);
}
