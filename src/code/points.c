#include "code/points.h"

static qs_index in_block(const qs_sector *sector, qs_index first, uint32_t block, qs_index size,
                         qs_index position) {
    return first + block * size + qs_sector_turn(sector, position, size);
}

qs_index qs_qubit_at(const qs_sector *sector, const qs_face *face, uint32_t i, uint32_t j) {
    qs_index m = sector->m, L = sector->code->L;
    unsigned axis = j % 2;
    qs_index line = axis ? j : i, along = axis ? i : j;
    if (line == L && along == 0)
        return sector->seams->column[face->seam[axis]];
    if (line == L)
        return in_block(sector, sector->first_arm_qubit, face->arm[!axis], m, along / 2 - 1);
    if (along == 0)
        return in_block(sector, sector->first_seam_qubit, face->seam[axis], m, line / 2);
    return in_block(sector, sector->first_square_qubit, face->square, 2 * m * m,
                    axis * m * m + (i - 1) / 2 * m + (j - 1) / 2);
}

qs_index qs_check_at(const qs_sector *sector, const qs_face *face, uint32_t i, uint32_t j) {
    qs_index m = sector->m, L = sector->code->L;
    if (i == L && j == L)
        return sector->arm_check[face->arm[0]];
    if (i == L || j == L)
        return in_block(sector, sector->first_arm_check, face->arm[i == L], m, qs_min(i, j) / 2);
    return in_block(sector, sector->first_square_check, face->square, m * m, i / 2 * m + j / 2);
}
