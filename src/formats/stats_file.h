/* sinter's CSV of statistics. Rows with one strong_id add up, so the file is only appended to. */
#ifndef QS_FORMATS_STATS_FILE_H
#define QS_FORMATS_STATS_FILE_H

#include "formats/stats_row.h"

void qs_stats_add(qs_stats *total, qs_stats more);

/* Makes the label's id from its other two fields and the code's id. */
qseam_status qs_stats_label_of(qs_arena *arena, const char *decoder, const char *metadata,
                               const char *code_id, qs_stats_label *label, qseam_error *error);

typedef struct qs_stats_file qs_stats_file;

/* All of these are local, and a NULL file holds nothing and keeps nothing. */

/* Reads the file, or creates it, and locks it until the arena is freed. A last line that a killed
 * run left unfinished is removed, which sets *torn. */
qseam_status qs_stats_file_open(qs_arena *arena, const char *path, qs_stats_file **file, bool *torn,
                                qseam_error *error);

qs_stats qs_stats_file_total(const qs_stats_file *file, const char *id);

/* Returns once the disk holds the row. */
qseam_status qs_stats_file_append(qs_stats_file *file, const qs_stats_label *label, qs_stats stats,
                                  qseam_error *error);

#endif
