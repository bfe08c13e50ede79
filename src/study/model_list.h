/* The Stim models that a sweep goes through. */
#ifndef QS_STUDY_MODEL_LIST_H
#define QS_STUDY_MODEL_LIST_H

#include "base/team.h"
#include "model/periodic_model.h"

#include <jansson.h>

typedef struct qs_listed_model {
    const char *path, *name;
    /* NULL if it is to be read again when its turn comes, so that the list need not fit in memory.
     */
    const qs_periodic_model *model;
} qs_listed_model;

/* Collective. Reads every file of a list with commas, so that a bad one is found at once. A path
 * may hold commas too, as in sinter's "d=5,p=0.001.dem". The names are left to the caller. */
qseam_status qs_read_model_list(qs_arena *arena, qs_team *team, const char *list,
                                qs_listed_model **models, size_t *count, qseam_error *error);

/* Collective. */
qseam_status qs_model_in_turn(qs_arena *arena, qs_team *team, const qs_listed_model *listed,
                              const qs_periodic_model **model, qseam_error *error);

/* Local. Adds the settings of a name like "d=5,p=0.001.dem" to the facts, except those that are
 * there already. Returns nonzero if memory runs out. */
int qs_add_facts_of_name(json_t *facts, const char *name);

#endif
