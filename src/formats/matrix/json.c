/* A JSON object with matrices by name, at its top level or one below. */
#include "formats/matrix/catalogue.h"
#include "formats/matrix/json_matrix.h"
#include "formats/matrix/readers.h"

#include <inttypes.h>
#include <string.h>

/* The parsed tree takes some 40 bytes for a number and 200 for a list or object. */
enum { LONGEST_TEXT = 256 << 20, MOST_VALUES = 1 << 23, MOST_LISTS = 1 << 20 };

typedef struct document {
    char *text;
    size_t size, capacity, values, lists;
} document;

/* Python writes NaN and Infinity, which JSON lacks. They become null, so that they are refused in a
 * matrix and harmless elsewhere. Returns the end of the copy, which is at most a third longer. */
static char *copy_as_json(char *to, const char *line) {
    for (bool in_string = false; *line;) {
        size_t length = 0;
        if (!in_string && strncmp(line, "NaN", 3) == 0)
            length = 3;
        else if (!in_string && strncmp(line + (*line == '-'), "Infinity", 8) == 0)
            length = 8 + (*line == '-');
        if (length > 0) {
            to = stpcpy(to, "null");
            line += length;
            continue;
        }
        in_string ^= *line == '"';
        if (in_string && *line == '\\' && line[1])
            *to++ = *line++;
        *to++ = *line++;
    }
    return to;
}

static qseam_status append_line(qs_arena *arena, document *whole, const char *line,
                                qseam_error *error) {
    size_t length = strlen(line);
    for (size_t i = 0; i < length; i++) {
        whole->values += line[i] == ',';
        whole->lists += line[i] == '[' || line[i] == '{';
    }
    if (whole->size + length >= LONGEST_TEXT || whole->values > MOST_VALUES ||
        whole->lists > MOST_LISTS)
        return QS_BAD_INPUT(error,
                            "the JSON passes the limit of 256 MiB, %d values or %d lists and "
                            "objects; save the matrices in another format",
                            MOST_VALUES, MOST_LISTS);
    if (!QS_RESERVE(arena, whole->text, whole->capacity, whole->size + length + length / 3 + 2))
        return qs_arena_status(arena, error);
    char *end = copy_as_json(whole->text + whole->size, line);
    *end++ = '\n';
    whole->size = (size_t)(end - whole->text);
    return QSEAM_OK;
}

static qseam_status take_lines(qs_arena *arena, qs_text_reader *text, document *whole,
                               qseam_error *error) {
    while (text->line) {
        bool is_comment = qs_chars_length(qs_uncommented(text->line)) == 0;
        QS_TRY(append_line(arena, whole, is_comment ? "" : text->line, error));
        QS_TRY(qs_text_next_line(text, error));
    }
    return QSEAM_OK;
}

static void release(void *object) {
    json_decref(*(json_t **)object);
}

static qseam_status load(qs_arena *arena, qs_text_reader *text, json_t **root, qseam_error *error) {
    QS_SCRATCH(scratch);
    document whole = {0};
    uint64_t lines_before = text->line_number - 1;
    QS_TRY(take_lines(&scratch, text, &whole, error));
    json_t **kept = qs_arena_resource(arena, sizeof(void *), release);
    if (!kept)
        return qs_arena_status(arena, error);
    json_error_t cause;
    *root = *kept =
        json_loadb(whole.text, whole.size,
                   JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &cause);
    if (!*root)
        return QS_BAD_INPUT(error, "line %" PRIu64 ": invalid JSON: %s", lines_before + cause.line,
                            cause.text);
    return QSEAM_OK;
}

typedef struct listing {
    qs_catalogue catalogue;
    json_t *found; /* the matrices, under their names in the catalogue */
    bool (*is_matrix)(const json_t *value);
} listing;

static qseam_status list_members(listing *list, json_t *object, const char *parent,
                                 qseam_error *error) {
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        if (!list->is_matrix(value))
            continue;
        char *name =
            qs_arena_format(list->catalogue.arena, "%s%s%s", parent, *parent ? "/" : "", key);
        if (!name || json_object_set(list->found, name, value) != 0)
            return QS_FAILED(error, "out of memory");
        QS_TRY(qs_catalogue_add(&list->catalogue, name, error));
    }
    return QSEAM_OK;
}

static qseam_status list_matrices(listing *list, json_t *root, qseam_error *error) {
    const char *key;
    json_t *value;
    QS_TRY(list_members(list, root, "", error));
    json_object_foreach(root, key, value) {
        if (!qs_json_is_sparse(value))
            QS_TRY(list_members(list, value, key, error));
    }
    return QSEAM_OK;
}

/* Makes an object "hx" of the members "hx_indptr", "hx_indices" and so on, unless there is one. */
static qseam_status gather_arrays(json_t *root, qseam_error *error) {
    json_auto_t *gathered = json_object();
    const char *key;
    json_t *value;
    json_object_foreach(root, key, value) {
        const char *mark = strrchr(key, '_');
        if (!mark || !qs_json_names_array(mark + 1))
            continue;
        QS_SCRATCH(scratch);
        const char *name = qs_arena_format(&scratch, "%.*s", (int)(mark - key), key);
        if (name && !json_object_get(gathered, name))
            json_object_set_new(gathered, name, json_object());
        if (!name || json_object_set(json_object_get(gathered, name), mark + 1, value) != 0)
            return QS_FAILED(error, "out of memory");
    }
    json_object_foreach(gathered, key, value) {
        if (qs_json_is_sparse(value) && !json_object_get(root, key) &&
            json_object_set(root, key, value) != 0)
            return QS_FAILED(error, "out of memory");
    }
    return QSEAM_OK;
}

static bool is_sparse_or_strings(const json_t *value) {
    return qs_json_is_sparse(value) || qs_json_is_strings(value);
}

qseam_status qs_parse_json(qs_arena *arena, qs_text_reader *text, qs_matrix_file *file,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    json_auto_t *found = json_object();
    listing list = {{.arena = &scratch, .file = file}, found, qs_json_is_rows};
    json_t *root = NULL;
    QS_TRY(load(&scratch, text, &root, error));
    const json_t *qubits = json_object_get(root, "n");
    if (qs_json_is_sparse(root))
        return qs_json_read_matrix(arena, root, qubits, QS_UNNAMED, file, error);
    QS_TRY(gather_arrays(root, error));
    QS_TRY(list_matrices(&list, root, error));
    /* A file may show the same checks in a second form, and then the lists of rows count. */
    const char *const *named = list.catalogue.name;
    list.is_matrix = is_sparse_or_strings;
    if (!(named[QS_HX] && named[QS_HZ]) && !named[QS_UNNAMED])
        QS_TRY(list_matrices(&list, root, error));
    for (qs_matrix_role role = 0; role < QS_MATRIX_ROLES; role++) {
        const char *name = qs_catalogue_member(&list.catalogue, role);
        if (name)
            QS_TRY(qs_error_at(
                qs_json_read_matrix(arena, json_object_get(found, name), qubits, role, file, error),
                name, error));
    }
    return QSEAM_OK;
}
