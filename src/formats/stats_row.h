/* One line of sinter's CSV. */
#ifndef QS_FORMATS_STATS_ROW_H
#define QS_FORMATS_STATS_ROW_H

#include "base/arena.h"
#include "base/integers.h"

typedef struct qs_stats {
    uint64_t shots, errors;
    uint64_t discards;                  /* among the shots; none of them counts as an error */
    uint64_t gave_up, inverted_regions; /* the custom counts */
    double seconds;
} qs_stats;

/* What the rows of one experiment have in common. */
typedef struct qs_stats_label {
    const char *decoder;
    const char *metadata; /* JSON on one line */
    const char *id;
} qs_stats_label;

/* Without its newline. */
extern const char qs_stats_header[];

enum { QS_STATS_COLUMNS = 8 };

/* Where a file keeps the columns of qs_stats_header. As in sinter, they may come in any order and
 * among others, and custom_counts, which older files lack, may be missing. */
typedef struct qs_stats_columns {
    uint32_t count;                      /* of all the file's columns */
    uint32_t position[QS_STATS_COLUMNS]; /* or QS_NONE */
} qs_stats_columns;

/* Fails unless the line is a header. Its names may be padded or quoted. */
qseam_status qs_stats_header_parse(const char *line, qs_stats_columns *columns, qseam_error *error);

typedef struct qs_stats_row {
    qs_stats stats;
    const char *id;
    /* The row has fewer columns than the header, or its last column is one of ours and is empty.
     * Neither happens in a row that qseam finished writing. */
    bool stops_short;
} qs_stats_row;

/* Cuts up the line, into which the row's id then points. */
qseam_status qs_stats_row_parse(char *line, const qs_stats_columns *columns, qs_stats_row *row,
                                qseam_error *error);

/* With its newline, or NULL for lack of memory. Others' columns are left empty. The last column is
 * in quotes, so that a row that was cut short cannot pass for a whole one. */
char *qs_stats_row_format(qs_arena *arena, const qs_stats_columns *columns,
                          const qs_stats_label *label, qs_stats stats);

#endif
