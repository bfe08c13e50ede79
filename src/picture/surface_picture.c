/* Squares pass through each other, so no order of drawing them is right. Each sample of the canvas
 * keeps the nearest surface that has covered it instead. */
#include "picture/surface_picture.h"

#include "code/layer_code/planes.h"

#include <math.h>

/* A pixel is the mean of SAMPLES x SAMPLES samples, which smooths the lines. */
enum { PIXELS = 640, SAMPLES = 2, CANVAS = PIXELS * SAMPLES };

/* The most cells along a square's side. Finer ones would show the rounding, and not the shape. */
enum { MESH = 16 };

/* Okabe and Ito's. */
static const uint8_t colours[][3] = {{230, 159, 0},  {86, 180, 233}, {0, 158, 115}, {204, 121, 167},
                                     {240, 228, 66}, {0, 114, 178},  {213, 94, 0}};

/* In samples: to the right, down, and towards the viewer. */
typedef struct point {
    double x, y, nearness;
} point;

typedef struct sample {
    float nearness;
    uint8_t colour[3];
} sample;

/* The viewer looks at the cube's centre from beyond its far corner, with the third axis upright. */
static point project(uint32_t side, qs_spot spot) {
    const double turn = 0.55, tilt = 0.42, zoom = 0.64 * CANVAS / (double)qs_max(1, side);
    double x = zoom * (spot.at[0] - side / 2.0), y = zoom * (spot.at[1] - side / 2.0),
           z = zoom * (spot.at[2] - side / 2.0);
    double forward = x * cos(turn) + y * sin(turn);
    return (point){CANVAS / 2.0 + y * cos(turn) - x * sin(turn),
                   CANVAS / 2.0 + forward * sin(tilt) - z * cos(tilt),
                   forward * cos(tilt) + z * sin(tilt)};
}

static void paint(sample *canvas, point at, const uint8_t colour[3], double brightness) {
    if (at.x < 0 || at.x >= CANVAS || at.y < 0 || at.y >= CANVAS)
        return;
    sample *s = &canvas[(size_t)at.y * CANVAS + (size_t)at.x];
    /* Where two surfaces coincide, rounding would pick one or the other from sample to sample. The
     * margin keeps the first. */
    if (at.nearness <= s->nearness + 0.01)
        return;
    s->nearness = (float)at.nearness;
    for (unsigned channel = 0; channel < 3; channel++)
        s->colour[channel] = (uint8_t)(colour[channel] * brightness);
}

static point minus(point a, point b) {
    return (point){a.x - b.x, a.y - b.y, a.nearness - b.nearness};
}

static point cross(point a, point b) {
    return (point){a.y * b.nearness - a.nearness * b.y, a.nearness * b.x - a.x * b.nearness,
                   a.x * b.y - a.y * b.x};
}

static double dot(point a, point b) {
    return a.x * b.x + a.y * b.y + a.nearness * b.nearness;
}

/* Half of a cell of the mesh. Its two sides that meet at `corner` are drawn as lines. */
static void fill_triangle(sample *canvas, point corner, point a, point b, const uint8_t colour[3]) {
    const point light = {-0.36, -0.48, 0.8}, to_a = minus(a, corner), to_b = minus(b, corner);
    point normal = cross(to_a, to_b);
    double area = normal.nearness; /* twice that on the canvas, with a sign */
    if (fabs(area) < 1e-6)
        return;
    double brightness = 0.68 + 0.32 * fabs(dot(normal, light)) / sqrt(dot(normal, normal));
    double line_a = 0.6 * sqrt(to_b.x * to_b.x + to_b.y * to_b.y) / fabs(area);
    double line_b = 0.6 * sqrt(to_a.x * to_a.x + to_a.y * to_a.y) / fabs(area);
    int left = (int)fmin(corner.x, fmin(a.x, b.x)), right = (int)fmax(corner.x, fmax(a.x, b.x));
    int top = (int)fmin(corner.y, fmin(a.y, b.y)), bottom = (int)fmax(corner.y, fmax(a.y, b.y));
    for (int y = top; y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
            /* The sample is at corner + u to_a + v to_b. */
            double u = ((x - corner.x) * to_b.y - (y - corner.y) * to_b.x) / area;
            double v = ((y - corner.y) * to_a.x - (x - corner.x) * to_a.y) / area;
            if (u < 0 || v < 0 || u + v > 1)
                continue;
            point at = {x, y, corner.nearness + u * to_a.nearness + v * to_b.nearness};
            paint(canvas, at, colour, u < line_a || v < line_b ? 0.45 * brightness : brightness);
        }
    }
}

static void draw_square(sample *canvas, const qs_layout_3d *layout, uint32_t square,
                        const uint8_t colour[3]) {
    uint32_t L = layout->sector->code->L, cells = (uint32_t)qs_min(L, MESH);
    point mesh[MESH + 1][MESH + 1];
    for (uint32_t b = 0; b <= cells; b++) {
        qs_square_row row =
            qs_square_row_of(layout, qs_square_corners(layout, square), b * L / cells);
        for (uint32_t a = 0; a <= cells; a++)
            mesh[a][b] = project(layout->side, qs_square_row_spot(&row, a * L / cells));
    }
    for (uint32_t a = 0; a < cells; a++) {
        for (uint32_t b = 0; b < cells; b++) {
            fill_triangle(canvas, mesh[a + 1][b], mesh[a][b], mesh[a + 1][b + 1], colour);
            fill_triangle(canvas, mesh[a][b + 1], mesh[a][b], mesh[a + 1][b + 1], colour);
        }
    }
}

static void draw_cube_edge(sample *canvas, point from, point to) {
    const uint8_t grey[3] = {150, 150, 150};
    point along = minus(to, from);
    for (unsigned step = 0; step <= CANVAS; step++) {
        double part = (double)step / CANVAS;
        point at = {from.x + part * along.x, from.y + part * along.y,
                    from.nearness + part * along.nearness};
        paint(canvas, at, grey, 1);
    }
}

static void draw_cube(sample *canvas, uint32_t length) {
    int32_t side = (int32_t)length;
    for (unsigned axis = 0; axis < 3; axis++) {
        for (int32_t edge = 0; edge < 4; edge++) {
            qs_spot from = {{0}};
            from.at[(axis + 1) % 3] = edge % 2 * side;
            from.at[(axis + 2) % 3] = edge / 2 * side;
            qs_spot to = from;
            to.at[axis] = side;
            draw_cube_edge(canvas, project(length, from), project(length, to));
        }
    }
}

static uint8_t pixel_mean(const sample *canvas, size_t pixel, unsigned channel) {
    const sample *first = &canvas[(pixel / PIXELS * CANVAS + pixel % PIXELS) * SAMPLES];
    unsigned sum = 0;
    for (unsigned i = 0; i < SAMPLES * SAMPLES; i++)
        sum += first[i / SAMPLES * CANVAS + i % SAMPLES].colour[channel];
    return (uint8_t)(sum / (SAMPLES * SAMPLES));
}

static qseam_status new_canvas(qs_arena *arena, sample **canvas, qseam_error *error) {
    *canvas = QS_NEW(arena, sample, (size_t)CANVAS * CANVAS);
    QS_TRY(qs_arena_status(arena, error));
    for (size_t i = 0; i < (size_t)CANVAS * CANVAS; i++)
        (*canvas)[i] = (sample){.nearness = -INFINITY, .colour = {255, 255, 255}};
    return QSEAM_OK;
}

static qseam_status develop(qs_arena *arena, const sample *canvas, qs_image *image,
                            qseam_error *error) {
    size_t pixels = (size_t)PIXELS * PIXELS;
    *image =
        (qs_image){.width = PIXELS, .height = PIXELS, .pixels = QS_NEW(arena, uint8_t, 3 * pixels)};
    QS_TRY(qs_arena_status(arena, error));
    for (size_t i = 0; i < 3 * pixels; i++)
        image->pixels[i] = pixel_mean(canvas, i / 3, (unsigned)(i % 3));
    return QSEAM_OK;
}

qseam_status qs_draw_surfaces(qs_arena *arena, const qs_layout_3d *layout,
                              const qs_ownership *owners, qs_image *image, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_code *code = layout->sector->code;
    sample *canvas = NULL;
    QS_TRY(new_canvas(&scratch, &canvas, error));
    draw_cube(canvas, layout->side);
    for (uint32_t square = 0; square < code->square_count; square++) {
        uint32_t patch = code->squares[square].x;
        draw_square(canvas, layout, square,
                    colours[(owners ? owners->patch[patch] : patch) % QS_COUNT(colours)]);
    }
    return develop(arena, canvas, image, error);
}

/* The code's box is put in the middle of the cube. */
static void draw_band(sample *canvas, const qs_native_layout *layout, qs_plane plane,
                      uint32_t band) {
    const qs_code *code = layout->incidences[0].code;
    const qs_split *split = layout->split;
    uint32_t bands = split ? split->bands : 1;
    unsigned down = qs_coordinate_of(qs_plane_axis(plane.kind, QS_ROWS));
    unsigned across = qs_coordinate_of(qs_plane_axis(plane.kind, QS_COLUMNS));
    point corners[4];
    for (unsigned corner = 0; corner < 4; corner++) {
        qs_spot spot = {{0}};
        spot.at[qs_coordinate_of(plane.kind)] = (int32_t)(2 * code->spacing * plane.of);
        spot.at[down] = (int32_t)((uint64_t)layout->last[down] * (band + corner / 2) / bands);
        spot.at[across] = (int32_t)(corner % 2 * layout->last[across]);
        for (unsigned axis = 0; axis < 3; axis++)
            spot.at[axis] += (int32_t)((layout->side - layout->last[axis]) / 2);
        corners[corner] = project(layout->side, spot);
    }
    uint32_t shade =
        split ? split->owner[(size_t)qs_plane_number(code, plane) * bands + band] : plane.kind;
    fill_triangle(canvas, corners[1], corners[0], corners[3], colours[shade % QS_COUNT(colours)]);
    fill_triangle(canvas, corners[2], corners[0], corners[3], colours[shade % QS_COUNT(colours)]);
}

qseam_status qs_draw_planes(qs_arena *arena, const qs_native_layout *layout, qs_image *image,
                            qseam_error *error) {
    enum { MOST_OF_A_KIND = 48 };
    QS_SCRATCH(scratch);
    sample *canvas = NULL;
    QS_TRY(new_canvas(&scratch, &canvas, error));
    for (qs_role kind = 0; kind < QS_ROLES; kind++) {
        uint32_t count = qs_scaffold_count(&layout->incidences[0].code->scaffold, kind);
        uint32_t step = (uint32_t)qs_ceil_div(count, MOST_OF_A_KIND);
        for (qs_plane plane = {.kind = kind}; plane.of + (count > 1 ? step : 0) < count;
             plane.of += step)
            for (uint32_t band = 0; band < (layout->split ? layout->split->bands : 1); band++)
                draw_band(canvas, layout, plane, band);
    }
    return develop(arena, canvas, image, error);
}
