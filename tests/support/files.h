/* Files for tests, in a folder that goes away with its arena. */
#ifndef QS_TESTS_SUPPORT_FILES_H
#define QS_TESTS_SUPPORT_FILES_H

#include "base/arena.h"

/* A path at which nothing exists yet. */
const char *temporary_path(qs_arena *arena);

const char *file_holding(qs_arena *arena, const char *text);

#endif
