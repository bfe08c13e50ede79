/* One line of sinter's CSV. */
#ifndef QS_FORMATS_STATS_ROW_H
#define QS_FORMATS_STATS_ROW_H

#include "formats/stats_file.h"

/* Without its newline. */
extern const char qs_stats_header[];

/* Columns may be padded or quoted. */
bool qs_is_stats_header(const char *line);

typedef struct qs_stats_row {
    qs_stats stats;
    const char *id;
    bool has_custom_counts;
} qs_stats_row;

/* Cuts up the line, into which the row's id then points. */
qseam_status qs_stats_row_parse(char *line, qs_stats_row *row, qseam_error *error);

/* With its newline, or NULL for lack of memory. */
char *qs_stats_row_format(qs_arena *arena, const qs_stats_label *label, qs_stats stats);

#endif
