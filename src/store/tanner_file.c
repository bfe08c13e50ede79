#include "store/tanner_file.h"

#include "code/tanner/tanner.h"
#include "store/arrays.h"

#include <string.h>

#define GROUP "/scaffold/tanner"

static const char *const code_paths[QS_HANDS] = {GROUP "/left_code", GROUP "/right_code"};
static const char *const move_paths[QS_HANDS] = {GROUP "/left_moves", GROUP "/right_moves"};

size_t qs_tanner_file_indices(const qs_scaffold *scaffold) {
    const qs_tanner *tanner = scaffold->tanner;
    return tanner ? tanner->order * (tanner->codes[QS_LEFT].length + tanner->codes[QS_RIGHT].length)
                  : 0;
}

static qseam_status write_code(const qs_h5 *file, const char *path, const qs_local_code *code,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_entries entries = {.arena = &scratch};
    for (uint32_t row = 0; row < code->dimension; row++)
        for (uint32_t word = code->basis[row]; word; word &= word - 1)
            qs_entries_add(&entries, row, qs_lowest_bit(word));
    qs_sparse basis;
    QS_TRY(
        qs_sparse_from_entries(&scratch, &entries, code->dimension, code->length, &basis, error));
    return qs_sparse_write(file, path, &basis, error);
}

qseam_status qs_tanner_file_write(const qs_h5 *file, const qs_scaffold *scaffold,
                                  qseam_error *error) {
    const qs_tanner *tanner = scaffold->tanner;
    for (unsigned hand = 0; tanner && hand < QS_HANDS; hand++) {
        QS_TRY(write_code(file, code_paths[hand], &tanner->codes[hand], error));
        QS_TRY(qs_indices_write(file, move_paths[hand], tanner->moves[hand],
                                tanner->codes[hand].length, tanner->order, error));
    }
    return QSEAM_OK;
}

static qseam_status read_code(const qs_h5 *file, const char *path, qs_local_code *code,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_sparse basis;
    uint32_t words[QS_MAX_LOCAL_LENGTH] = {0};
    QS_TRY(qs_sparse_read(&scratch, file, path, QS_MAX_LOCAL_LENGTH, &basis, error));
    for (uint32_t row = 0; row < basis.rows; row++)
        QS_EACH_IN_ROW (entry, &basis, row)
            words[row] |= 1U << basis.column[entry];
    *code = qs_local_code_span(basis.columns, words, basis.rows);
    return QSEAM_OK;
}

static qseam_status read_moves(const qs_h5 *file, unsigned hand, const qs_tanner *tanner,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *moves = NULL, length = tanner->codes[hand].length;
    QS_TRY(qs_indices_read(&scratch, file, move_paths[hand], length, tanner->order, tanner->order,
                           &moves, error));
    memcpy(tanner->moves[hand], moves, sizeof *moves * length * tanner->order);
    return QSEAM_OK;
}

qseam_status qs_tanner_file_read(qs_arena *arena, const qs_h5 *file, qs_scaffold *scaffold,
                                 qseam_error *error) {
    if (!qs_h5_has(file, GROUP))
        return QSEAM_OK;
    QS_SCRATCH(scratch);
    const char *place = qs_arena_format(&scratch, "%s: " GROUP " is damaged", file->path);
    QS_TRY(qs_arena_status(&scratch, error));
    qs_local_code codes[QS_HANDS];
    for (unsigned hand = 0; hand < QS_HANDS; hand++)
        QS_TRY(read_code(file, code_paths[hand], &codes[hand], error));
    uint32_t view = codes[QS_LEFT].length * codes[QS_RIGHT].length;
    uint32_t order = view ? scaffold->hx.columns / view : 0;
    qs_tanner *tanner = NULL;
    QS_TRY(qs_error_at(qs_tanner_new(arena, order, codes, &tanner, error), place, error));
    for (unsigned hand = 0; hand < QS_HANDS; hand++)
        QS_TRY(read_moves(file, hand, tanner, error));
    QS_TRY(qs_error_at(qs_tanner_validate(tanner, scaffold, error), place, error));
    scaffold->tanner = tanner;
    return QSEAM_OK;
}
