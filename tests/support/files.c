#include "tests/support/files.h"

#include "tests/support/testing.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void remove_with_folder(void *object) {
    char *path = object;
    unlink(path);
    *strrchr(path, '/') = '\0';
    rmdir(path);
}

const char *temporary_path(qs_arena *arena) {
    const char *root = getenv("TMPDIR");
    char *folder = qs_arena_format(arena, "%s/qseam-XXXXXX", root ? root : "/tmp");
    assert_non_null(mkdtemp(folder));
    char *path = qs_arena_resource(arena, PATH_MAX, remove_with_folder);
    snprintf(path, PATH_MAX, "%s/file", folder);
    return path;
}

const char *file_holding(qs_arena *arena, const char *text) {
    const char *path = temporary_path(arena);
    FILE *stream = fopen(path, "wb");
    assert_non_null(stream);
    fputs(text, stream);
    assert_int_equal(fclose(stream), 0);
    return path;
}
