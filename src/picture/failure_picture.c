#include "picture/failure_picture.h"

#include "base/list.h"
#include "base/sparse.h"

#include <inttypes.h>

/* In pixels. */
enum { LEFT = 70, RIGHT = 30, LEAST_WIDTH = 760, OVERVIEW_TOP = 90, OVERVIEW_HEIGHT = 150 };
enum { COLUMN = 30, ROW = 46, LABEL_HEIGHT = 170 };
/* Beyond these a picture is of no use, and slow to show. */
enum { MOST_COLUMNS = 400, MOST_DOTS = 20000 };

/* Okabe and Ito's vermilion and blue. */
static const char *const colours[] = {"#D55E00", "#0072B2"};
enum { OF_TRUTH, OF_CORRECTION, SETS };

typedef struct drawing {
    const qs_failure_scene *scene;
    qs_arena *arena;
    FILE *stream;
    qs_index *detectors; /* work space for one fault */

    /* What the faults touch, ascending. */
    qs_word_list touched, checks, layers;
    uint32_t *column_of; /* for each of `checks` */
    double top;          /* of the second panel */
} drawing;

typedef struct point {
    double x, y;
} point;

static const qs_word_list *faults_of(const drawing *d, unsigned set) {
    return set == OF_TRUTH ? d->scene->truth : d->scene->correction;
}

static uint32_t detectors_of(const drawing *d, qs_index fault) {
    return d->scene->graph->operations->detectors(d->scene->graph, fault, d->detectors);
}

/* The position of a number in an ascending list, or of the first above it. */
static uint32_t position_in(const qs_word_list *list, uint64_t number) {
    uint32_t low = 0;
    for (uint32_t high = (uint32_t)list->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (list->items[middle] < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_lit(const drawing *d, qs_index detector) {
    uint32_t at = position_in(d->scene->lit, detector);
    return at < d->scene->lit->count && d->scene->lit->items[at] == detector;
}

static uint32_t check_position(const drawing *d, qs_index detector) {
    return position_in(&d->checks, detector % d->scene->detectors_a_layer);
}

/* ---- Choosing columns and rows */

static qseam_status list_touched(drawing *d, qseam_error *error) {
    for (unsigned set = 0; set < SETS; set++)
        for (size_t i = 0; i < faults_of(d, set)->count; i++)
            qs_word_list_append(d->arena, &d->touched, d->detectors,
                                detectors_of(d, faults_of(d, set)->items[i]));
    for (size_t i = 0; i < d->touched.count; i++) {
        qs_word_list_add(d->arena, &d->checks, d->touched.items[i] % d->scene->detectors_a_layer);
        qs_word_list_add(d->arena, &d->layers, d->touched.items[i] / d->scene->detectors_a_layer);
    }
    qs_sort_distinct(d->arena, &d->touched);
    qs_sort_distinct(d->arena, &d->checks);
    qs_sort_distinct(d->arena, &d->layers);
    return qs_arena_status(d->arena, error);
}

/* A row for each check, with those that share a fault with it. */
static qseam_status find_neighbours(const drawing *d, qs_sparse *neighbours, qseam_error *error) {
    qs_word_list pairs = {0};
    for (unsigned set = 0; set < SETS; set++) {
        for (size_t i = 0; i < faults_of(d, set)->count; i++) {
            for (uint32_t j = detectors_of(d, faults_of(d, set)->items[i]); j > 1; j--) {
                uint32_t a = check_position(d, d->detectors[0]),
                         b = check_position(d, d->detectors[j - 1]);
                if (a != b)
                    qs_word_list_append(d->arena, &pairs,
                                        (uint64_t[]){qs_pair(a, b), qs_pair(b, a)}, 2);
            }
        }
    }
    qs_sort_distinct(d->arena, &pairs);
    qs_entries entries = {.arena = d->arena, .keys = pairs.items, .count = pairs.count};
    uint32_t count = (uint32_t)d->checks.count;
    return qs_sparse_from_entries(d->arena, &entries, count, count, neighbours, error);
}

/* Walks depth first, from the end of a chain where there is one, so that most lines are short. */
static qseam_status order_columns(drawing *d, qseam_error *error) {
    qs_sparse neighbours;
    QS_TRY(find_neighbours(d, &neighbours, error));
    uint32_t count = neighbours.rows, next = 0;
    d->column_of = QS_NEW(d->arena, uint32_t, count);
    bool *is_placed = QS_NEW(d->arena, bool, count);
    QS_TRY(qs_arena_status(d->arena, error));
    qs_list stack = {0};
    for (uint32_t turn = 0; turn < 2 * count; turn++) {
        uint32_t start = turn < count ? turn : turn - count;
        if (turn >= count || qs_sparse_weight(&neighbours, start) == 1)
            qs_list_add(d->arena, &stack, start);
        while (stack.count) {
            uint32_t check = stack.items[--stack.count];
            if (is_placed[check])
                continue;
            is_placed[check] = true;
            d->column_of[check] = next++;
            QS_EACH_IN_ROW (entry, &neighbours, check)
                qs_list_add(d->arena, &stack, neighbours.column[entry]);
        }
    }
    return qs_arena_status(d->arena, error);
}

/* ---- Drawing */

static void print_text(const drawing *d, point at, const char *attributes, const char *text) {
    fprintf(d->stream, "<text x='%.0f' y='%.0f' %s>%s</text>\n", at.x, at.y, attributes,
            text ? text : "");
}

static void print_number(const drawing *d, point at, uint64_t number) {
    fprintf(d->stream, "<text x='%.0f' y='%.0f' text-anchor='end'>%" PRIu64 "</text>\n", at.x, at.y,
            number);
}

static void print_dot(const drawing *d, point at, unsigned radius, const char *attributes) {
    fprintf(d->stream, "<circle cx='%.0f' cy='%.0f' r='%u' %s/>\n", at.x, at.y, radius, attributes);
}

static uint64_t layer_count(const drawing *d) {
    const qs_graph *graph = d->scene->graph;
    return qs_max(
        1, qs_ceil_div(graph->layers * graph->detectors_a_layer, d->scene->detectors_a_layer));
}

static point overview_point(const drawing *d, qs_index detector) {
    qs_index a_layer = d->scene->detectors_a_layer;
    uint64_t layer = detector / a_layer;
    return (point){.x = LEFT + (LEAST_WIDTH - LEFT - RIGHT) * ((double)(detector % a_layer) + 0.5) /
                                   (double)a_layer,
                   .y = OVERVIEW_TOP +
                        OVERVIEW_HEIGHT * ((double)layer + 0.5) / (double)layer_count(d)};
}

static void draw_overview(const drawing *d) {
    const qs_word_list *lit = d->scene->lit;
    qs_index a_layer = d->scene->detectors_a_layer;
    double below = OVERVIEW_TOP + OVERVIEW_HEIGHT + 16;
    size_t stride = qs_max(1, qs_ceil_div(lit->count, MOST_DOTS));
    print_text(d, (point){LEFT, OVERVIEW_TOP - 8}, "",
               stride > 1
                   ? "The whole shot: some lit detectors in grey, and those drawn below in black"
                   : "The whole shot: lit detectors in grey, and those drawn below in black");
    fprintf(d->stream, "<rect x='%d' y='%d' width='%d' height='%d' fill='none' stroke='#bbb'/>\n",
            LEFT, OVERVIEW_TOP, LEAST_WIDTH - LEFT - RIGHT, OVERVIEW_HEIGHT);
    for (size_t i = 0; i < lit->count; i += stride)
        print_dot(d, overview_point(d, lit->items[i]), 2, "fill='#aaa'");
    for (size_t i = 0; i < qs_min(d->touched.count, MOST_DOTS); i++)
        print_dot(d, overview_point(d, d->touched.items[i]), 2, "");
    print_text(d, (point){8, OVERVIEW_TOP + OVERVIEW_HEIGHT / 2.0 + 4}, "", "layer");
    print_number(d, (point){LEFT - 6, overview_point(d, 0).y + 4}, 0);
    if (layer_count(d) > 1)
        print_number(d, (point){LEFT - 6, overview_point(d, (layer_count(d) - 1) * a_layer).y + 4},
                     layer_count(d) - 1);
    print_text(d, (point){LEFT, below}, "", "0");
    print_text(d, (point){LEAST_WIDTH / 2.0, below}, "text-anchor='middle'",
               "detector within its layer");
    print_number(d, (point){LEAST_WIDTH - RIGHT, below}, a_layer - 1);
}

static double x_of_column(uint32_t column) {
    return LEFT + COLUMN * (column + 1.0);
}

static double y_of_row(const drawing *d, size_t row) {
    return d->top + ROW * ((double)row + 1);
}

static point chain_point(const drawing *d, qs_index detector) {
    return (point){
        .x = x_of_column(d->column_of[check_position(d, detector)]),
        .y = y_of_row(d, position_in(&d->layers, detector / d->scene->detectors_a_layer))};
}

/* Its lines meet in a hub. That lies off the straight way if they would pass other detectors, and
 * beside the one detector of a fault that leads to the boundary. */
static void draw_fault(const drawing *d, qs_index fault, unsigned set) {
    uint32_t count = detectors_of(d, fault);
    point hub = {0};
    double leftmost = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        point end = chain_point(d, d->detectors[i]);
        hub = (point){hub.x + end.x / count, hub.y + end.y / count};
        leftmost = fmin(leftmost, end.x);
    }
    if (count == 0)
        return;
    bool is_bent = count != 2 || hub.x - leftmost > COLUMN * 0.75;
    if (is_bent)
        hub.y += ROW * (set == OF_TRUTH ? -0.4 : 0.4);
    if (count == 1)
        hub.x +=
            COLUMN *
            (2 * hub.x < x_of_column(0) + x_of_column((uint32_t)d->checks.count - 1) ? -0.5 : 0.5);
    fprintf(d->stream, "<g stroke='%s' fill='%s'><title>fault %" PRIu64 "</title><path d='",
            colours[set], colours[set], fault);
    for (uint32_t i = 0; i < count; i++) {
        point end = chain_point(d, d->detectors[i]);
        fprintf(d->stream, "M%.0f %.0fQ%.0f %.0f %.0f %.0f", hub.x, hub.y, is_bent ? end.x : hub.x,
                hub.y, end.x, end.y);
    }
    fprintf(d->stream, "' fill='none' stroke-width='2.5' stroke-linecap='round'%s/>",
            set == OF_CORRECTION ? " stroke-dasharray='4 4'" : "");
    if (count != 2)
        fprintf(d->stream, "<rect x='%.0f' y='%.0f' width='6' height='6'/>", hub.x - 3, hub.y - 3);
    fputs("</g>\n", d->stream);
}

static void draw_chain(const drawing *d) {
    double bottom = y_of_row(d, d->layers.count) - ROW / 3.0;
    for (size_t row = 0; row < d->layers.count; row++) {
        fprintf(d->stream, "<path d='M%d %.0fH%.0f' stroke='#e4e4e4'/>\n", LEFT, y_of_row(d, row),
                x_of_column((uint32_t)d->checks.count));
        print_text(d, (point){LEFT - 6, y_of_row(d, row) + 4}, "text-anchor='end'",
                   qs_arena_format(d->arena, "layer %" PRIu64, d->layers.items[row]));
    }
    for (size_t i = 0; i < d->checks.count; i++) {
        double x = x_of_column(d->column_of[i]);
        const char *name = d->scene->name_check(d->arena, d->scene->context, d->checks.items[i]);
        fprintf(d->stream,
                "<path d='M%.0f %.0fV%.0f' stroke='#e4e4e4'/><text transform='translate(%.0f %.0f) "
                "rotate(-90)' text-anchor='end' font-size='11'>%s</text>\n",
                x, d->top + ROW / 2.0, bottom, x + 4, bottom + 4, name ? name : "");
    }
    for (unsigned set = 0; set < SETS; set++)
        for (size_t i = 0; i < faults_of(d, set)->count; i++)
            draw_fault(d, faults_of(d, set)->items[i], set);
    for (size_t i = 0; i < d->touched.count; i++)
        print_dot(d, chain_point(d, d->touched.items[i]), 4,
                  is_lit(d, d->touched.items[i]) ? "stroke='black'"
                                                 : "stroke='black' fill='white'");
}

qseam_status qs_draw_failure(const qs_failure_scene *scene, FILE *stream, qseam_error *error) {
    QS_SCRATCH(scratch);
    drawing d = {.scene = scene,
                 .arena = &scratch,
                 .stream = stream,
                 .detectors = QS_NEW(&scratch, qs_index, scene->graph->most_detectors),
                 .top = OVERVIEW_TOP + OVERVIEW_HEIGHT + 66};
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(list_touched(&d, error));
    bool fits = d.checks.count <= MOST_COLUMNS && d.layers.count <= MOST_COLUMNS;
    if (fits)
        QS_TRY(order_columns(&d, error));
    fprintf(stream,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%.0f' height='%.0f' "
            "font-family='sans-serif' font-size='12'>\n<rect width='100%%' height='100%%' "
            "fill='white'/>\n",
            fmax(LEAST_WIDTH, fits ? x_of_column((uint32_t)d.checks.count) + RIGHT : 0),
            fits && d.checks.count ? y_of_row(&d, d.layers.count) + LABEL_HEIGHT : d.top + ROW);
    print_text(&d, (point){LEFT, 26}, "font-size='15' font-weight='bold'", scene->title);
    print_text(&d, (point){LEFT, 46}, "", scene->verdict);
    draw_overview(&d);
    print_text(&d, (point){LEFT, d.top - 14}, "",
               qs_arena_format(&scratch, "%s%s", scene->subject,
                               !fits            ? ", which passes too many checks to draw"
                               : d.checks.count ? ", by check and layer"
                                                : ", which touches no detector"));
    if (fits && d.checks.count) {
        fprintf(stream,
                "<text x='%d' y='%.0f'><tspan fill='%s'>true error (solid)</tspan>, <tspan "
                "fill='%s'>correction (dashed)</tspan>; a filled dot is lit, and a square marks a "
                "fault without just two detectors</text>\n",
                LEFT, d.top + 4, colours[OF_TRUTH], colours[OF_CORRECTION]);
        draw_chain(&d);
    }
    fputs("</svg>\n", stream);
    return qs_arena_status(&scratch, error);
}
