#include "formats/matrix/catalogue.h"

#include <string.h>

const char *const qs_role_names[] = {"Hx", "Hz", "Lx", "Lz", "H"};

static const char *const spellings[QS_ROLES][6] = {
    [QS_HX] = {"hx", "pcmx", "xchecks", "checksx", "xstabilizers", "stabilizersx"},
    [QS_HZ] = {"hz", "pcmz", "zchecks", "checksz", "zstabilizers", "stabilizersz"},
    [QS_LX] = {"lx", "xlogicals", "logicalsx", "logicalx"},
    [QS_LZ] = {"lz", "zlogicals", "logicalsz", "logicalz"},
    [QS_UNNAMED] = {"h", "pcm"},
};

/* Ignores letter case and punctuation. */
static bool spells(const char *name, const char *spelling) {
    for (; *name; name++) {
        if (strchr("_-/ ", *name))
            continue;
        if (!*spelling || (*name != *spelling && *name != *spelling - 'a' + 'A'))
            return false;
        spelling++;
    }
    return !*spelling;
}

static qs_role role_of(const char *name) {
    const char *slash = strrchr(name, '/');
    for (qs_role role = 0; role < QS_ROLES; role++)
        for (size_t i = 0; i < QS_COUNT(*spellings) && spellings[role][i]; i++)
            if (spells(name, spellings[role][i]) || (slash && spells(slash, spellings[role][i])))
                return role;
    return QS_ROLES;
}

static void list_name(qs_matrix_file *file, const char *name) {
    char *at = file->names + strlen(file->names);
    const char *full = file->names + sizeof file->names - sizeof ", ...";
    if (at > full)
        return;
    if (at > file->names)
        at = stpcpy(at, ", ");
    for (; *name && at < full; name++)
        *at++ = *name;
    stpcpy(at, *name ? "..." : "");
}

qseam_status qs_catalogue_add(qs_catalogue *catalogue, const char *name, qseam_error *error) {
    if (catalogue->count++ == QS_MAX_MEMBERS)
        return QS_BAD_INPUT(error, "the file has more arrays than the limit of %d", QS_MAX_MEMBERS);
    list_name(catalogue->file, name);
    if (catalogue->count == 1)
        catalogue->first = qs_arena_format(catalogue->arena, "%s", name);
    qs_role role = role_of(name);
    if (role < QS_ROLES && catalogue->name[role])
        return QS_BAD_INPUT(error, "both '%s' and '%s' could be %s; expected only one",
                            catalogue->name[role], name, qs_role_names[role]);
    if (role < QS_ROLES)
        catalogue->name[role] = qs_arena_format(catalogue->arena, "%s", name);
    return qs_arena_status(catalogue->arena, error);
}

const char *qs_catalogue_member(const qs_catalogue *catalogue, qs_role role) {
    if (role == QS_UNNAMED && catalogue->count == 1 && role_of(catalogue->first) == QS_ROLES)
        return catalogue->first;
    return catalogue->name[role];
}
