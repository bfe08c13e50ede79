#include "picture/legend.h"

#include <string.h>

/* The colours are Okabe and Ito's, or tints of them. The widths differ too, so that the marks can
 * be told apart without colour. */
static const struct style {
    const char *id, *label, *colour;
    double width; /* in lattice steps */
    bool is_dot;
} styles[QS_MARKS] = {[QS_MARK_SEAMS] = {"seams", "seam", "#A6DDCE", 0.9, false},
                      [QS_MARK_GLUE] = {"glue", "glued to another plane", "#A6DDCE", 0.9, false},
                      [QS_MARK_REGIONS] = {"regions", "T-region", "#EBC9DC", 1.3, false},
                      [QS_MARK_CLUSTERS] = {"clusters", "grown cluster", "#F0E442", 1.5, false},
                      [QS_MARK_LATTICE] = {"lattice", "qubit", "#A8A8A8", 0.07, false},
                      [QS_MARK_ERASURES] = {"erasures", "erasure", "#999999", 1.0, false},
                      [QS_MARK_ERRORS] = {"errors", "error", "#D55E00", 0.66, false},
                      [QS_MARK_CORRECTION] = {"correction", "correction", "#0072B2", 0.28, false},
                      [QS_MARK_CENTRES] = {"centres", "centre", "#CC79A7", 0.7, true},
                      [QS_MARK_LIT_CHECKS] = {"lit-checks", "lit check", "#000000", 0.85, true}};

/* In pixels. */
enum { KEY_WIDTH = 24, LETTER = 7, KEY_STEP = 10 };

const uint8_t *qs_marked_qubits(const qs_drawn_shot *shot, qs_mark mark) {
    return mark == QS_MARK_ERASURES     ? shot->erasures
           : mark == QS_MARK_ERRORS     ? shot->errors
           : mark == QS_MARK_CORRECTION ? shot->correction
                                        : NULL;
}

unsigned qs_known_marks(const qs_drawn_shot *shot, unsigned marks) {
    return marks & ~(shot->erasures ? 0 : 1U << QS_MARK_ERASURES) &
           ~(shot->errors ? 0 : 1U << QS_MARK_ERRORS);
}

void qs_begin_page(FILE *stream, const qs_drawn_shot *shot, double width, double height) {
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" font-size=\"13\" fill=\"none\" "
            "stroke-linecap=\"round\">\n<title>%s</title>\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            width, height, width, height, shot->title);
}

void qs_begin_marks(FILE *stream, qs_mark mark, double step) {
    fprintf(stream, "<g id=\"%s\" stroke=\"%s\" stroke-width=\"%.3g\">\n", styles[mark].id,
            styles[mark].colour, styles[mark].width * step);
}

void qs_end_page(FILE *stream, const qs_drawn_shot *shot, unsigned marks) {
    int x = KEY_WIDTH;
    fprintf(
        stream,
        "<g id=\"legend\" fill=\"black\">\n<text x=\"%d\" y=\"28\" font-size=\"16\">%s</text>\n",
        x - 6, shot->title);
    for (qs_mark mark = 0; mark < QS_MARKS; mark++) {
        struct style style = styles[mark];
        int length = style.is_dot ? 0 : KEY_WIDTH / 2;
        if (!(marks >> mark & 1))
            continue;
        fprintf(stream,
                "<path d=\"M%d 54h%d\" stroke=\"%s\" stroke-width=\"%.3g\"/>"
                "<text x=\"%d\" y=\"58\">%s</text>\n",
                x, length, style.colour, style.width * KEY_STEP, x + length + 12, style.label);
        x += length + 3 * KEY_WIDTH / 2 + LETTER * (int)strlen(style.label);
    }
    fputs("</g>\n</svg>\n", stream);
}
