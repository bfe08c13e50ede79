/* A detector error model is refused with a line's number, or gives well-formed faults.
 *
 * A few bytes can rightly unroll into a gigabyte. So every input is folded, but only those whose
 * repeat counts are small are unrolled. */
#include "tests/fuzz/fuzzing.h"

#include "formats/dem/dem.h"
#include "formats/dem/folded.h"

enum { MOST_COPIES = 1000 };

/* Folds the text, and gives the product of its repeat counts, or 0 if it is refused. */
static uint64_t fold(qs_arena *arena, qs_input input) {
    qseam_error error = {""};
    qs_text_reader text;
    qs_folded_dem *dem = qs_folded_dem_new(arena);
    uint64_t copies = 1;
    REQUIRE(qs_text_open_as_stim(arena, &input, SIZE_MAX, &text, &error) == QSEAM_OK);
    while (qs_text_next_line(&text, &error) == QSEAM_OK && text.line) {
        qs_chars rest = qs_chars_of(text.line);
        qs_dem_instruction next = {0};
        while (next.kind != QS_DEM_NOTHING) {
            if (!accepted(qs_dem_next_instruction(&rest, &next, &error), &error) ||
                !accepted(qs_folded_dem_add(dem, &next, text.line_number, &error), &error))
                return 0;
            if (next.kind == QS_DEM_REPEAT && next.number > 0)
                copies = qs_min(copies * qs_min(next.number, UINT32_MAX), UINT32_MAX);
        }
    }
    return copies;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    QS_SCRATCH(arena);
    qseam_error error = {""};
    qs_periodic_model whole;
    uint64_t copies = fold(&arena, qs_input_of(data, size));
    if (copies > MOST_COPIES)
        return 0;
    if (!accepted(qs_dem_parse(&arena, (const char *)data, size, &whole, &error), &error)) {
        REQUIRE(strncmp(error.message, "line ", 5) == 0 ||
                strstr(error.message, "passes the limit"));
        return 0;
    }
    const qs_stored_model model = whole.shortened;
    REQUIRE(copies > 0 && model.observables.rows == model.detectors.rows);
    require_well_formed(&model.detectors);
    require_well_formed(&model.observables);
    for (uint32_t fault = 0; fault < model.detectors.rows; fault++) {
        REQUIRE(model.probability[fault] >= 0 && model.probability[fault] <= 1);
        REQUIRE(fault <= model.error_of[fault] && model.error_of[fault] < model.errors);
    }
    return 0;
}
