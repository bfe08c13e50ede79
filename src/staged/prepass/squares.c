#include "staged/prepass/squares.h"

#include <string.h>

enum { BAND_BYTES = 2048 };

qseam_status qs_squares_init(qs_arena *arena, qs_squares *squares, qseam_error *error) {
    const qs_network *net = squares->net;
    size_t bytes = net->faces * qs_square_bytes(net), m = net->sector->m;
    for (unsigned d = 0; d < 4; d++)
        squares->memory[d] =
            QS_NEW(arena, int8_t,
                   bytes + (squares->rounds + 1) * qs_cell_stride(net, d % 2) + QS_NODE_BATCH);
    squares->flags = QS_NEW(arena, int8_t, bytes + QS_NODE_BATCH);
    squares->blank_flags = QS_NEW(arena, int8_t, qs_square_bytes(net));
    QS_TRY(qs_arena_status(arena, error));
    for (size_t i = 0; i < qs_square_bytes(net); i++) {
        size_t cell = i / net->lanes;
        squares->blank_flags[i] = (int8_t)((cell % m == 0) << 2 | (cell < m) << 3);
    }
    return QSEAM_OK;
}

void qs_squares_light(const qs_squares *squares, qs_rows lit, size_t shots) {
    const qs_network *net = squares->net;
    size_t bytes = qs_square_bytes(net), lanes = net->lanes, cells = bytes / lanes;
    size_t set = qs_ceil_div(4 * BAND_BYTES, qs_max(bytes, 1));
    uint8_t *flags = (uint8_t *)squares->flags;
#pragma omp parallel for num_threads(squares->threads) if (squares->threads > 1)
    for (size_t first = 0; first < net->faces; first += set) {
        size_t end = qs_min(first + set, net->faces);
        for (size_t face = first; face < end; face++)
            memcpy(flags + face * bytes, squares->blank_flags, bytes);
        for (size_t lane = 0; lane < shots; lane++)
            QS_EACH_BIT (cell, qs_row(lit, lane), first * cells, end * cells)
                flags[cell * lanes + lane] |= QS_LIT;
    }
}

/* What cell c sends towards the arms must reach cell c + 1, so those planes start one cell earlier
 * in each round. In the last sweep they do not move, so that each message lies beside the one that
 * came back over the same qubit. */
static int8_t *plane_in_round(const qs_squares *squares, unsigned direction, uint32_t round) {
    size_t shift = direction < 2 ? squares->rounds - qs_min(round, squares->rounds) : round;
    return squares->memory[direction] + shift * qs_cell_stride(squares->net, direction % 2);
}

const int8_t *qs_squares_ratios(const qs_squares *squares, unsigned axis) {
    return plane_in_round(squares, axis, squares->rounds);
}

/* Rows [first, end) of cells, counted over all squares. A band receives its ports' messages, is
 * updated, and sends new ones, all while it is in the cache. */
typedef struct band {
    size_t first, end;
} band;

typedef enum traffic { SEND, RECEIVE, RECEIVE_FROM_ARMS } traffic;

/* Sides are short, and a call to memcpy would cost more than the copy. */
QS_ALWAYS_INLINE void copy_run(int8_t *restrict to, const int8_t *restrict from, size_t bytes) {
    if (bytes < 8 || bytes > 64) {
        memcpy(to, from, bytes);
        return;
    }
    for (size_t at = 0; at + 8 < bytes; at += 8)
        memcpy(to + at, from + at, 8);
    memcpy(to + bytes - 8, from + bytes - 8, 8);
}

/* With `lanes` a constant, each message is one move. */
QS_ALWAYS_INLINE void move_side(int8_t *restrict cell, size_t step, int8_t *restrict port,
                                size_t count, size_t lanes, bool sending) {
    if (step == lanes && lanes < 16) {
        copy_run(sending ? port : cell, sending ? cell : port, count * lanes);
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++, cell += step, port += lanes)
        memcpy(sending ? port : cell, sending ? cell : port, lanes);
}

/* The sizes of the loops, which callers make constants where they can. */
typedef struct shape {
    size_t m, lanes;
} shape;

/* Rows [a, a + count) of one square. */
QS_ALWAYS_INLINE void move_square(int8_t *const planes[4], int8_t *ports,
                                  const uint32_t first_ports[4], size_t face, size_t a,
                                  size_t count, shape s, traffic what) {
    size_t row_bytes = s.m * s.lanes;
#pragma GCC unroll 4
    for (unsigned d = 0; d < 4; d++) {
        if (what == RECEIVE_FROM_ARMS && d >= 2)
            continue;
        int8_t *cell = planes[what == SEND ? d : d ^ 2] + (face * s.m + a) * row_bytes;
        int8_t *port = ports + first_ports[d] * s.lanes;
        if (d % 2 == 0)
            move_side(cell + (d == 0 ? row_bytes - s.lanes : 0), row_bytes, port + a * s.lanes,
                      count, s.lanes, what == SEND);
        else if (d == 1 ? a + count == s.m : a == 0)
            move_side(cell + (d == 1 ? (count - 1) * row_bytes : 0), s.lanes, port, s.m, s.lanes,
                      what == SEND);
    }
}

QS_ALWAYS_INLINE void move_sides(const qs_network *net, int8_t *const planes[4], band rows, shape s,
                                 traffic what) {
    int8_t *const plane[4] = {planes[0], planes[1], planes[2], planes[3]};
    int8_t *ports = what == SEND ? net->in : net->out;
    uint32_t(*face_ports)[4] = net->face_ports;
    for (size_t face = rows.first / s.m; face * s.m < rows.end; face++) {
        size_t top = qs_max(rows.first, face * s.m),
               count = qs_min(rows.end, (face + 1) * s.m) - top;
        if (count == s.m)
            move_square(plane, ports, face_ports[face], face, 0, s.m, s, what);
        else
            move_square(plane, ports, face_ports[face], face, top - face * s.m, count, s, what);
    }
}

QS_ALWAYS_INLINE void move_sides_of_any_shape(const qs_network *net, int8_t *const planes[4],
                                              band rows, traffic what) {
    size_t m = net->sector->m;
    if (net->lanes == 1)
        move_sides(net, planes, rows, (shape){m, 1}, what);
    else if (net->lanes == 4)
        move_sides(net, planes, rows, (shape){m, 4}, what);
    else if (m == 1)
        move_sides(net, planes, rows, (shape){1, 16}, what);
    else if (m == 2)
        move_sides(net, planes, rows, (shape){2, 16}, what);
    else if (m == 3)
        move_sides(net, planes, rows, (shape){3, 16}, what);
    else if (m == 4)
        move_sides(net, planes, rows, (shape){4, 16}, what);
    else
        move_sides(net, planes, rows, (shape){m, 16}, what);
}

/* Bands are whole vectors, so that none touches the next. The last runs into padding. */
static size_t band_height(size_t row_bytes) {
    size_t unit = QS_NODE_BATCH >> qs_lowest_bit(row_bytes | QS_NODE_BATCH);
    return qs_ceil_div(BAND_BYTES, unit * row_bytes) * unit;
}

void qs_squares_sweep(const qs_squares *squares, uint32_t round) {
    const qs_network *net = squares->net;
    size_t m = net->sector->m, rows = net->faces * m, row_bytes = m * net->lanes;
    if (rows == 0)
        return;
    size_t height = band_height(row_bytes);
    int8_t *planes[4];
    for (unsigned d = 0; d < 4; d++)
        planes[d] = plane_in_round(squares, d, round);
    bool is_last = round > squares->rounds;
    qs_cell_kernel *kernel = round == 0 ? squares->kernels->start_cells
                             : is_last  ? squares->kernels->join_cells
                                        : squares->kernels->cells;
#pragma omp parallel for num_threads(squares->threads) if (squares->threads > 1)
    for (size_t first = 0; first < rows; first += height) {
        band part = {first, qs_min(first + height, rows)};
        if (is_last)
            move_sides_of_any_shape(net, planes, part, RECEIVE_FROM_ARMS);
        else if (round > 0)
            move_sides_of_any_shape(net, planes, part, RECEIVE);
        size_t at = first * row_bytes;
        kernel(squares->softening,
               (int8_t *[]){planes[0] + at, planes[1] + at, planes[2] + at, planes[3] + at},
               squares->flags + at, (part.end - first) * row_bytes);
        if (!is_last)
            move_sides_of_any_shape(net, planes, part, SEND);
    }
}
