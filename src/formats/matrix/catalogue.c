#include "formats/matrix/catalogue.h"

#include <string.h>

const char *const qs_matrix_role_names[] = {"Hx", "Hz", "Lx", "Lz", "H"};

enum { MOST_SPELLINGS = 8 };
typedef const char *const spelling_table[QS_MATRIX_ROLES][MOST_SPELLINGS];

static spelling_table spellings = {
    [QS_HX] = {"hx", "pcmx", "xchecks", "checksx", "xstabilizers", "stabilizersx"},
    [QS_HZ] = {"hz", "pcmz", "zchecks", "checksz", "zstabilizers", "stabilizersz"},
    [QS_LX] = {"lx", "xlogicals", "logicalsx", "logicalx"},
    [QS_LZ] = {"lz", "zlogicals", "logicalsz", "logicalz"},
    [QS_UNNAMED] = {"h", "pcm"},
};

/* These count only where no member has one of the names above. */
static spelling_table rarer_spellings = {
    [QS_HX] = {"xstabilizermatrix", "xstabilisermatrix", "xstabilisers", "xcheckmatrix",
               "xparitycheckmatrix", "paritycheckmatrixx", "matrixx", "sx"},
    [QS_HZ] = {"zstabilizermatrix", "zstabilisermatrix", "zstabilisers", "zcheckmatrix",
               "zparitycheckmatrix", "paritycheckmatrixz", "matrixz", "sz"},
    [QS_UNNAMED] = {"stabilizers", "stabilisers", "stabilizermatrix", "stabilisermatrix",
                    "generators", "symplectic", "checkmatrix", "paritycheckmatrix"},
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

static qs_matrix_role role_in(spelling_table table, const char *name) {
    const char *slash = strrchr(name, '/');
    for (qs_matrix_role role = 0; role < QS_MATRIX_ROLES; role++)
        for (size_t i = 0; i < MOST_SPELLINGS && table[role][i]; i++)
            if (spells(name, table[role][i]) || (slash && spells(slash, table[role][i])))
                return role;
    return QS_MATRIX_ROLES;
}

qs_matrix_role qs_role_named(const char *name) {
    qs_matrix_role role = role_in(spellings, name);
    return role < QS_MATRIX_ROLES ? role : role_in(rarer_spellings, name);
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
    qs_matrix_role role = role_in(spellings, name), rarer = role_in(rarer_spellings, name);
    if (rarer < QS_MATRIX_ROLES && catalogue->rarer_count[rarer]++ == 0)
        catalogue->rarer_name[rarer] = qs_arena_format(catalogue->arena, "%s", name);
    if (role < QS_MATRIX_ROLES && catalogue->name[role])
        return QS_BAD_INPUT(error, "both '%s' and '%s' could be %s; expected only one",
                            catalogue->name[role], name, qs_matrix_role_names[role]);
    if (role < QS_MATRIX_ROLES)
        catalogue->name[role] = qs_arena_format(catalogue->arena, "%s", name);
    return qs_arena_status(catalogue->arena, error);
}

const char *qs_catalogue_member(const qs_catalogue *catalogue, qs_matrix_role role) {
    if (catalogue->count == 1 && role_in(spellings, catalogue->first) == QS_MATRIX_ROLES)
        return role == QS_UNNAMED ? catalogue->first : NULL;
    const char *const *name = catalogue->name;
    if (name[QS_HX] || name[QS_HZ] || name[QS_UNNAMED] || role == QS_LX || role == QS_LZ)
        return name[role];
    const unsigned *count = catalogue->rarer_count;
    bool superfluous = role == QS_UNNAMED && (count[QS_HX] || count[QS_HZ]);
    return count[role] == 1 && !superfluous ? catalogue->rarer_name[role] : NULL;
}
