#include "job/failed_shots.h"

#include "store/transfer.h"

enum { BYTES_AT_ONCE = 1 << 20 };

static qseam_status add_failures(qs_arena *arena, const qs_table *observables,
                                 const qs_table result[QS_CONTENTS], qs_word_list *failed,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_team alone = qs_team_of_one();
    const qs_table *tables[] = {&result[QS_STATUS], &result[QS_PREDICTIONS], observables};
    qs_index bits = result[QS_PREDICTIONS].bits;
    size_t at_once = 1 + BYTES_AT_ONCE / (1 + qs_bytes_for(bits));
    const qs_rows rows[] = {qs_rows_new(&scratch, at_once, 8), qs_rows_new(&scratch, at_once, bits),
                            qs_rows_new(&scratch, at_once, bits)};
    QS_TRY(qs_arena_status(&scratch, error));
    const qs_batch batch = {.outcomes = rows[0].data, .predictions = rows[1]};
    for (uint64_t first = 0; first < tables[0]->shots; first += at_once) {
        qs_excerpt excerpt = {
            .team = &alone, .first = first, .count = qs_min(at_once, tables[0]->shots - first)};
        for (size_t i = 0; i < QS_COUNT(tables) && tables[i]->path; i++) {
            excerpt.rows = rows[i];
            QS_TRY(qs_table_read(tables[i], excerpt, error));
        }
        for (size_t shot = 0; shot < excerpt.count; shot++)
            if (qs_shot_failed(&batch, observables->path ? rows[2] : batch.predictions, shot))
                qs_word_list_add(arena, failed, first + shot);
    }
    return QSEAM_OK;
}

qseam_status qs_list_failed_shots(qs_arena *arena, const qs_shots_file *shots,
                                  const qs_data_file *result, qs_word_list *failed,
                                  qseam_error *error) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (result->tables[pauli][QS_STATUS].path)
            QS_TRY(add_failures(arena, &shots->observables[pauli], result->tables[pauli], failed,
                                error));
    qs_sort_distinct(arena, failed);
    return qs_arena_status(arena, error);
}
