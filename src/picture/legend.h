/* What the SVG pictures of a shot have in common: the kinds of marks, and the page around them. */
#ifndef QS_PICTURE_LEGEND_H
#define QS_PICTURE_LEGEND_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* From the back to the front. */
typedef enum qs_mark {
    QS_MARK_SEAMS,
    QS_MARK_GLUE,
    QS_MARK_REGIONS,
    QS_MARK_CLUSTERS,
    QS_MARK_LATTICE,
    QS_MARK_ERASURES,
    QS_MARK_ERRORS,
    QS_MARK_CORRECTION,
    QS_MARK_CENTRES,
    QS_MARK_LIT_CHECKS,
    QS_MARKS
} qs_mark;

/* In pixels. */
enum { QS_HEADING_HEIGHT = 76, QS_PAGE_MARGIN = 44, QS_LEAST_PAGE_WIDTH = 880 };

/* One type of error in one decoded shot. */
typedef struct qs_drawn_shot {
    const char *title; /* needs no escaping in XML */
    /* Whole bit rows. The last two may be NULL. */
    const uint8_t *syndrome, *correction, *errors, *erasures;
} qs_drawn_shot;

/* The bit row of qubits that a mark shows, or NULL if it shows no such row or that is unknown. */
const uint8_t *qs_marked_qubits(const qs_drawn_shot *shot, qs_mark mark);

/* Leaves out of a set of marks, which has a bit for each, those whose rows are unknown. */
unsigned qs_known_marks(const qs_drawn_shot *shot, unsigned marks);

void qs_begin_page(FILE *stream, const qs_drawn_shot *shot, double width, double height);

/* Opens a group in the mark's style, for a lattice whose steps have this many pixels. */
void qs_begin_marks(FILE *stream, qs_mark mark, double step);

/* Writes the title and a key to the set of marks, and closes the page. */
void qs_end_page(FILE *stream, const qs_drawn_shot *shot, unsigned marks);

#endif
