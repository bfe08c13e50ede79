/* A code's Stim circuit, as a string in memory. */
#include "formats/export/circuit.h"
#include "api/arguments.h"

#include <locale.h>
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

/* Stim needs a decimal point, whatever locale the calling program has chosen. */
static qseam_status print_in_plain_locale(const qs_code *code, qs_memory_experiment experiment,
                                          FILE *stream, qseam_error *error) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return QS_FAILED(error, "out of memory: could not make the C locale");
    locale_t callers = uselocale(plain);
    qseam_status status = qs_print_circuit(code, experiment, stream, error);
    uselocale(callers);
    freelocale(plain);
    return status;
}

qseam_status qseam_code_circuit(const qseam_code *code, qseam_errors errors, uint64_t cycles,
                                double p, char **text, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(text, error);
    *text = NULL;
    QS_REQUIRE(code, error);
    qs_memory_experiment experiment = {.cycles = cycles, .p = p};
    QS_TRY(qs_pauli_from(errors, &experiment.pauli, error));
    growing_text printed = {0};
    FILE *stream = fopencookie(&printed, "w", (cookie_io_functions_t){.write = append});
    if (!stream)
        return QS_FAILED(error, "out of memory: could not open a stream for the circuit");
    qseam_status status = print_in_plain_locale(&code->code, experiment, stream, error);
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
