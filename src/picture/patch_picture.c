#include "picture/patch_picture.h"

#include "code/points.h"
#include "picture/sheets.h"
#include "staged/patch/trace.h"

#include <math.h>

typedef struct point {
    double x, y;
} point;

/* A square on the page, where its point (i, j) lies at origin + i along[0] + j along[1]. */
typedef struct tile {
    uint32_t face;
    point origin, along[2];
    bool names[2]; /* whether it labels each seam; of two squares that share one, only one does */
} tile;

typedef struct page {
    const qs_scene *scene;
    FILE *stream;
    uint32_t L, count;
    double step, width, height; /* pixels */
    tile *tiles;
} page;

static point place(const tile *t, double i, double j) {
    return (point){t->origin.x + i * t->along[0].x + j * t->along[1].x,
                   t->origin.y + i * t->along[0].y + j * t->along[1].y};
}

/* Round caps turn a stroke without length into a dot. */
static void stroke(const page *p, const tile *t, double i, double j, double to_i, double to_j) {
    point from = place(t, i, j), to = place(t, to_i, to_j);
    fprintf(p->stream, "M%.0f %.0fL%.0f %.0f", from.x, from.y, to.x, to.y);
}

/* A qubit on a seam has half of its line in each square beside it. */
static void stroke_qubits(const page *p, const tile *t, const uint8_t *row) {
    const qs_sector *sector = p->scene->sector;
    for (uint32_t i = 0; i <= p->L; i++) {
        for (uint32_t j = 1 - i % 2; j <= p->L; j += 2) {
            if (!qs_bit(row, qs_qubit_at(sector, &sector->faces[t->face], i, j)))
                continue;
            if (i % 2)
                stroke(p, t, i, j ? j - 1 : 0, i, j + 1);
            else
                stroke(p, t, i ? i - 1 : 0, j, i + 1, j);
        }
    }
}

static void stroke_lit_checks(const page *p, const tile *t) {
    const qs_sector *sector = p->scene->sector;
    for (uint32_t i = 1; i <= p->L; i += 2)
        for (uint32_t j = 1; j <= p->L; j += 2)
            if (qs_bit(p->scene->shot.syndrome, qs_check_at(sector, &sector->faces[t->face], i, j)))
                stroke(p, t, i, j, i, j);
}

/* Bits 0 and 1 of a trace are grown edges towards larger j and larger i, which are drawn up to the
 * next check. Bits 2 and 3 are the opposite edges, drawn halfway: that is as far as a seam. */
static void stroke_clusters(const page *p, const tile *t) {
    const qs_sector *sector = p->scene->sector;
    uint32_t m = sector->m;
    const uint8_t *traces =
        p->scene->traces + (size_t)(t->face - sector->patch_start[p->scene->patch]) * m * m;
    for (uint32_t cell = 0; cell < m * m; cell++) {
        uint32_t i = 2 * (cell / m) + 1, j = 2 * (cell % m) + 1, trace = traces[cell];
        if (!(trace & QS_IN_CLUSTER))
            continue;
        stroke(p, t, i, j - (trace >> 2 & 1), i, j + 2 * (trace & 1));
        if (trace & (2 | 8))
            stroke(p, t, i - (trace >> 3 & 1), j, i + (trace & 2), j);
    }
}

static void stroke_marks(const page *p, const tile *t, qs_mark which) {
    double L = p->L;
    switch (which) {
    case QS_MARK_SEAMS:
        stroke(p, t, 0, 0, L, 0);
        stroke(p, t, 0, 0, 0, L);
        break;
    case QS_MARK_REGIONS:
        stroke(p, t, L, 0, L, L - 0.9);
        stroke(p, t, 0, L, L - 0.9, L);
        break;
    case QS_MARK_CENTRES:
        stroke(p, t, L, 0, L, 0);
        stroke(p, t, 0, L, 0, L);
        break;
    case QS_MARK_LATTICE:
        for (uint32_t line = 1; line <= p->L; line += 2) {
            stroke(p, t, line, 0, line, L);
            stroke(p, t, 0, line, L, line);
        }
        break;
    case QS_MARK_CLUSTERS:
        stroke_clusters(p, t);
        break;
    case QS_MARK_LIT_CHECKS:
        stroke_lit_checks(p, t);
        break;
    default:
        stroke_qubits(p, t, qs_marked_qubits(&p->scene->shot, which));
    }
}

static void draw_marks(const page *p, qs_mark which) {
    qs_begin_marks(p->stream, which, p->step);
    for (uint32_t i = 0; i < p->count; i++) {
        fputs("<path d=\"", p->stream);
        stroke_marks(p, &p->tiles[i], which);
        fputs("\"/>\n", p->stream);
    }
    fputs("</g>\n", p->stream);
}

/* A seam is named after the scaffold qubit at its end, so that it can be found on other sheets. */
static void draw_names(const page *p) {
    const qs_sector *sector = p->scene->sector;
    double out = p->L + 0.65 + 20 / p->step;
    fputs("<g id=\"names\" fill=\"black\" text-anchor=\"middle\">\n", p->stream);
    for (uint32_t side = 0; side < 2 * p->count; side++) {
        const tile *t = &p->tiles[side / 2];
        point at = side % 2 ? place(t, 0, out) : place(t, out, 0);
        uint32_t seam = sector->faces[t->face].seam[side % 2];
        if (t->names[side % 2])
            fprintf(p->stream, "<text x=\"%.0f\" y=\"%.0f\">q%u</text>\n", at.x, at.y + 4,
                    sector->seams->column[seam]);
    }
    fputs("</g>\n", p->stream);
}

/* Chooses the page's size, arranges the sheets in a grid, and makes a tile of each square. */
static void lay_out(page *p, const qs_sheet *sheets, uint32_t count) {
    uint32_t columns = count <= 3 ? count : (uint32_t)ceil(sqrt(count));
    p->step = fmax(6, fmin(30, floor((columns == 1 ? 390.0 : 190.0) / p->L)));
    double side = 2 * (p->L * p->step + QS_PAGE_MARGIN + floor(p->step / 2));
    p->width = fmax(QS_LEAST_PAGE_WIDTH, columns * side);
    p->height = QS_HEADING_HEIGHT + (double)qs_ceil_div(count, columns) * side;
    if (sheets[(count - 1) / columns * columns].count <= 2) /* the last row's lower half is empty */
        p->height -= p->L * p->step;
    const point rays[] = {{p->step, 0}, {0, -p->step}, {-p->step, 0}, {0, p->step}, {p->step, 0}};
    for (uint32_t s = 0; s < count; s++) {
        uint32_t row = s / columns, column = s % columns;
        point origin = {(p->width - columns * side) / 2 + (column + 0.5) * side,
                        QS_HEADING_HEIGHT + (row + 0.5) * side};
        for (uint32_t k = 0; k < sheets[s].count; k++) {
            uint32_t face = sheets[s].face[k];
            bool swapped = p->scene->sector->faces[face].seam[0] != sheets[s].seam[k];
            bool ends_fan = k + 1 == sheets[s].count && k + 1 < QS_QUADRANTS;
            p->tiles[p->count++] = (tile){face,
                                          origin,
                                          {rays[k + swapped], rays[k + !swapped]},
                                          {!swapped || ends_fan, swapped || ends_fan}};
        }
    }
}

qseam_status qs_draw_patch(const qs_scene *scene, FILE *stream, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t faces = qs_sector_faces_of(scene->sector, scene->patch);
    bool *placed = QS_NEW(&scratch, bool, faces);
    qs_sheet *sheets = QS_NEW(&scratch, qs_sheet, faces);
    page p = {scene, stream, scene->sector->code->L, .tiles = QS_NEW(&scratch, tile, faces)};
    QS_TRY(qs_arena_status(&scratch, error));
    lay_out(&p, sheets, qs_fill_sheets(scene->sector, scene->patch, placed, sheets));
    unsigned marks = qs_known_marks(&scene->shot, ~(1U << QS_MARK_GLUE));
    qs_begin_page(stream, &scene->shot, p.width, p.height);
    for (qs_mark which = 0; which < QS_MARKS; which++)
        if (marks >> which & 1)
            draw_marks(&p, which);
    draw_names(&p);
    qs_end_page(stream, &scene->shot, marks);
    return QSEAM_OK;
}
