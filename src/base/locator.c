#include "base/locator.h"

qseam_status qs_locator_init(qs_arena *arena, const qs_index *start, uint32_t ranges,
                             qs_locator *locator, qseam_error *error) {
    *locator = (qs_locator){.start = start};
    while (start[ranges] >> locator->shift > 2 * (qs_index)ranges)
        locator->shift++;
    qs_index marks = (start[ranges] >> locator->shift) + 2;
    locator->range_at = QS_NEW(arena, uint32_t, marks);
    QS_TRY(qs_arena_status(arena, error));
    uint32_t range = 0;
    for (qs_index mark = 0; mark < marks; mark++) {
        while (range + 1 < ranges && start[range + 1] <= mark << locator->shift)
            range++;
        locator->range_at[mark] = range;
    }
    return QSEAM_OK;
}
