#include "picture/plane_picture.h"

#include "base/bits.h"
#include "code/layer_code/neighbours.h"

#include <math.h>

typedef struct page {
    const qs_planes *planes;
    qs_plane plane;
    qs_role checks; /* those that see the errors */
    FILE *stream;
    uint32_t last[QS_PLANE_DIRECTIONS];      /* point in each direction */
    double step, start[QS_PLANE_DIRECTIONS]; /* in pixels: between points, and to the first */
} page;

static double pixel(const page *p, unsigned direction, double point) {
    return p->start[direction] + p->step * fmax(0, fmin(point, p->last[direction]));
}

/* From `first` to `last` in a direction, at `across` in the other. Round caps turn a stroke without
 * length into a dot. */
static void stroke(const page *p, unsigned direction, double first, double last, double across) {
    double from[QS_PLANE_DIRECTIONS], to[QS_PLANE_DIRECTIONS];
    from[direction] = pixel(p, direction, first);
    to[direction] = pixel(p, direction, last);
    from[!direction] = to[!direction] = pixel(p, !direction, across);
    fprintf(p->stream, "M%.0f %.0fL%.0f %.0f", from[QS_COLUMNS], from[QS_ROWS], to[QS_COLUMNS],
            to[QS_ROWS]);
}

static qs_plane_point point_at(const page *p, uint32_t row, uint32_t column) {
    qs_plane_point point = {.plane = p->plane};
    point.at[p->plane.kind] = 2 * p->planes->code->spacing * p->plane.of;
    point.at[qs_plane_axis(p->plane.kind, QS_ROWS)] = row;
    point.at[qs_plane_axis(p->plane.kind, QS_COLUMNS)] = column;
    return point;
}

/* Whether the rows, or the columns, with this number hold the checks that see the errors. */
static bool holds_checks(const page *p, unsigned direction, uint32_t number) {
    qs_plane_point point = point_at(p, number, number);
    return qs_is_second_in_block(&point, direction) == (p->checks == QS_X_CHECKS);
}

static void stroke_lattice(const page *p) {
    for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++)
        for (uint32_t line = !holds_checks(p, direction, 0); line <= p->last[direction]; line += 2)
            stroke(p, !direction, 0, p->last[!direction], line);
}

/* Marks the points of a role whose bits are set. */
static void stroke_bits(const page *p, qs_role role, const uint8_t *bits) {
    for (uint32_t row = 0; row <= p->last[QS_ROWS]; row++) {
        for (uint32_t column = 0; column <= p->last[QS_COLUMNS]; column++) {
            bool in_row = holds_checks(p, QS_ROWS, row),
                 in_column = holds_checks(p, QS_COLUMNS, column);
            qs_plane_point point = point_at(p, row, column);
            if (in_row + in_column != (role == QS_QUBITS ? 1 : 2) ||
                !qs_bit(bits, qs_number_of_point(p->planes, role, &point, 0)))
                continue;
            if (in_row)
                stroke(p, QS_COLUMNS, (double)column - !in_column, (double)column + !in_column,
                       row);
            else
                stroke(p, QS_ROWS, row - 1.0, row + 1.0, column);
        }
    }
}

/* Draws where another plane is glued to this one, or else writes its name beside that line. The
 * glue runs from `first` to `last`. */
static void show_glue(const page *p, qs_plane other, double first, double last, bool as_name) {
    unsigned direction = qs_plane_axis(p->plane.kind, QS_COLUMNS) == other.kind;
    double across = 2.0 * p->planes->code->spacing * other.of, at = pixel(p, direction, across);
    char letter = QS_PLANE_LETTERS[other.kind];
    if (!as_name)
        stroke(p, !direction, first, last, across);
    else if (direction == QS_ROWS)
        fprintf(p->stream, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"end\">%c%u</text>\n",
                p->start[QS_COLUMNS] - p->step - 4, at + 4, letter, other.of);
    else
        fprintf(p->stream, "<text transform=\"translate(%.0f %.0f) rotate(-90)\">%c%u</text>\n",
                at + 4, p->start[QS_ROWS] - p->step - 4, letter, other.of);
}

static void show_all_glue(const page *p, bool as_names) {
    const qs_code *code = p->planes->code;
    qs_plane own = p->plane;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_sparse *checks = qs_checks_for(code, pauli);
        for (qs_plane check = {.kind = qs_role_for(pauli)}; check.of < checks->rows; check.of++) {
            QS_EACH_IN_ROW (entry, checks, check.of) {
                qs_plane qubit = {.kind = QS_QUBITS, .of = checks->column[entry]};
                if (own.kind == QS_QUBITS ? own.of == qubit.of
                                          : own.kind == check.kind && own.of == check.of)
                    show_glue(p, own.kind == QS_QUBITS ? check : qubit, 0, INFINITY, as_names);
            }
        }
    }
    double gap = 2.0 * code->spacing;
    bool is_x = own.kind == QS_X_CHECKS;
    for (const qs_square *s = code->squares; s < code->squares + code->square_count; s++)
        if (own.kind != QS_QUBITS && own.of == (is_x ? s->x : s->z))
            show_glue(
                p, (qs_plane){.kind = is_x ? QS_Z_CHECKS : QS_X_CHECKS, .of = is_x ? s->z : s->x},
                gap * s->q1, gap * s->q2, as_names);
}

static void draw_marks(const page *p, const qs_drawn_shot *shot, qs_mark mark) {
    qs_begin_marks(p->stream, mark, p->step);
    fputs("<path d=\"", p->stream);
    if (mark == QS_MARK_GLUE)
        show_all_glue(p, false);
    else if (mark == QS_MARK_LATTICE)
        stroke_lattice(p);
    else if (mark == QS_MARK_LIT_CHECKS)
        stroke_bits(p, p->checks, shot->syndrome);
    else
        stroke_bits(p, QS_QUBITS, qs_marked_qubits(shot, mark));
    fputs("\"/>\n</g>\n", p->stream);
}

void qs_draw_plane(const qs_incidence *incidence, qs_plane plane, const qs_drawn_shot *shot,
                   FILE *stream) {
    page p = {.planes = qs_planes_of(incidence),
              .plane = plane,
              .checks = qs_role_for(incidence->pauli),
              .stream = stream};
    for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++)
        p.last[direction] =
            2 * qs_last_block(incidence->code, qs_plane_axis(plane.kind, direction));
    p.step = fmax(
        6, fmin(30, floor(760.0 / (double)qs_max(1, qs_max(p.last[QS_ROWS], p.last[QS_COLUMNS])))));
    double margin = QS_PAGE_MARGIN + p.step, wide = p.step * p.last[QS_COLUMNS];
    double width = fmax(QS_LEAST_PAGE_WIDTH, wide + 2 * margin);
    p.start[QS_ROWS] = QS_HEADING_HEIGHT + margin;
    p.start[QS_COLUMNS] = floor((width - wide) / 2);
    unsigned marks = qs_known_marks(shot, 1U << QS_MARK_GLUE | 1U << QS_MARK_LATTICE |
                                              1U << QS_MARK_ERASURES | 1U << QS_MARK_ERRORS |
                                              1U << QS_MARK_CORRECTION | 1U << QS_MARK_LIT_CHECKS);
    qs_begin_page(stream, shot, width, pixel(&p, QS_ROWS, INFINITY) + margin);
    for (qs_mark mark = 0; mark < QS_MARKS; mark++)
        if (marks >> mark & 1)
            draw_marks(&p, shot, mark);
    fputs("<g id=\"names\" fill=\"black\">\n", stream);
    show_all_glue(&p, true);
    fputs("</g>\n", stream);
    qs_end_page(stream, shot, marks);
}
