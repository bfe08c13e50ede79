/* What `estimate` keeps on disk. Its output is a CSV file with a row for each point. Beside that,
 * the folder "OUTPUT.state" has a file for each point with its populations, from which a later run
 * goes on. Every file is replaced whole, so a kill leaves it as it was.
 *
 * Everything here is local. */
#ifndef QS_STUDY_ESTIMATE_FILES_H
#define QS_STUDY_ESTIMATE_FILES_H

#include "formats/stats_file.h"
#include "study/splitting/ledger.h"

/* A NULL pointer to these holds nothing and keeps nothing. */
typedef struct qs_estimate_files qs_estimate_files;

/* Creates what is missing, and locks it until the arena is freed. Only if `force` is set does it
 * replace an output that holds something else. */
qseam_status qs_estimate_files_open(qs_arena *arena, const char *path, bool force,
                                    qs_estimate_files **files, qseam_error *error);

typedef struct qs_point_state {
    qs_word_list ledger; /* as from qs_ledger_save; empty if the point has not begun */
    double seconds;      /* of all cores */
} qs_point_state;

qseam_status qs_point_state_load(qs_arena *arena, const qs_estimate_files *files, const char *id,
                                 qs_point_state *state, qseam_error *error);
qseam_status qs_point_state_save(const qs_estimate_files *files, const char *id,
                                 const qs_point_state *state, qseam_error *error);

typedef struct qs_estimate_row {
    qs_stats_label label;
    qs_conclusion conclusion;
    const qs_list *lightest; /* NULL if no error failed */
    double seconds;
} qs_estimate_row;

/* The row takes the place of an earlier one with its id, unless that took more decodes. */
qseam_status qs_estimate_row_save(const qs_estimate_files *files, const qs_estimate_row *row,
                                  qseam_error *error);

#endif
