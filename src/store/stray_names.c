#include "store/stray_names.h"

#include "base/spelling.h"

#include <strings.h>

static const char *const our_names[] = {"syndromes",    "observables", "flips",
                                        "erasures",     "detectors",   "priors",
                                        "measurements", "x_errors",    "z_errors"};

/* A dataset whose name starts with one of these gets a warning, such as Stim's
 * "observable_flips". */
static const struct {
    const char *start, *name;
} telling_starts[] = {{"obs", "observables"}, {"eras", "erasures"}};

typedef struct visit {
    qs_shots_file *shots;
    const char *group; /* "/", or such as "/x_errors/" */
    bool is_unused;    /* it is looked at only in case its syndromes are misspelt */
} visit;

static bool is_read(const qs_shots_file *shots, const char *path) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const char *paths[] = {shots->syndromes[pauli].path, shots->observables[pauli].path,
                               shots->erasures[pauli].path, shots->priors[pauli].path};
        for (size_t i = 0; i < QS_COUNT(paths); i++)
            if (paths[i] && strcmp(paths[i] + strspn(paths[i], "/"), path + 1) == 0)
                return true;
    }
    return false;
}

static bool is_in_one_types_group(const qs_shots_file *shots, const char *group) {
    unsigned types = 0;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const char *path = shots->syndromes[pauli].path;
        const char *own = path ? qs_path_beside(shots->warnings.arena, path, "") : NULL;
        types += own && strcmp(own, group) == 0;
    }
    return types == 1;
}

static const char *meant_by(const char *name) {
    qs_guess guess = {0};
    for (size_t i = 0; i < QS_COUNT(our_names); i++)
        qs_guess_offer(&guess, name, our_names[i]);
    for (size_t i = 0; i < QS_COUNT(telling_starts) && !guess.name; i++)
        if (strncasecmp(name, telling_starts[i].start, strlen(telling_starts[i].start)) == 0)
            guess.name = telling_starts[i].name;
    return guess.name;
}

static herr_t look_at(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    const visit *v = context;
    qs_shots_file *shots = v->shots;
    const char *meant = meant_by(name);
    qseam_error path;
    qs_error_set(&path, "%s%s", v->group, name);
    if (!meant || is_read(shots, path.message))
        return 0;
    bool has_truth = shots->observables[QS_X_ERRORS].path || shots->observables[QS_Z_ERRORS].path;
    if (strcmp(name, "observables") == 0 && !has_truth && !v->is_unused)
        qs_warn(&shots->warnings,
                "%s: %s is not read, as observables belong beside one type's syndromes",
                shots->file.path, path.message);
    else if (strcmp(name, "priors") == 0 && !v->is_unused &&
             !is_in_one_types_group(shots, v->group))
        qs_warn(&shots->warnings,
                "%s: %s is not read, as priors belong beside one type's syndromes",
                shots->file.path, path.message);
    else if (H5Lexists(group, meant, H5P_DEFAULT) == 0)
        qs_warn(&shots->warnings, "%s: %s is not read; did you mean %s%s?", shots->file.path,
                path.message, v->group, meant);
    return 0;
}

void qs_warn_of_stray_names(qs_shots_file *shots) {
    enum { USED = 3 };
    const char *paths[] = {"/", shots->syndromes[QS_X_ERRORS].path,
                           shots->syndromes[QS_Z_ERRORS].path, "/x_errors/", "/z_errors/"};
    for (size_t i = 0; i < QS_COUNT(paths); i++) {
        if (!paths[i])
            continue;
        visit v = {shots, qs_path_beside(shots->warnings.arena, paths[i], ""), i >= USED};
        if (!v.group)
            return;
        H5Literate_by_name(shots->file.id, v.group, H5_INDEX_NAME, H5_ITER_INC, NULL, look_at, &v,
                           H5P_DEFAULT);
    }
}
