/* A flag describes one named value: its kind, its range, its default and its help. */
#ifndef QS_OPTIONS_FLAG_H
#define QS_OPTIONS_FLAG_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum qs_flag_kind {
    QS_SWITCH,
    QS_TEXT,
    QS_INPUT, /* a file that no output of the command may overwrite */
    QS_OUTPUT,
    QS_CHOICE, /* the first of `choices` is the default, unless `default_varies` */
    QS_WHOLE,  /* from `least` to `most` */
    QS_REAL,   /* likewise */
} qs_flag_kind;

typedef struct qs_flag {
    const char *name;  /* "--seed", "-L", or without a dash for a required positional argument */
    const char *value; /* what help calls the value */
    qs_flag_kind kind;
    const char *help;
    const char *alias; /* a second name, as in "-o" for "--output" */
    const char *fallback;
    bool required, default_varies;
    const char *const *choices;
    double least, most;
} qs_flag;

static inline bool qs_flag_is_positional(const qs_flag *flag) {
    return flag->name[0] != '-';
}

/* May be NULL. */
static inline const char *qs_flag_default(const qs_flag *flag) {
    return flag->kind == QS_CHOICE && !flag->fallback && !flag->default_varies ? flag->choices[0]
                                                                               : flag->fallback;
}

/* Fails unless the text is a value of the flag. */
qseam_status qs_flag_validate(const qs_flag *flag, const char *text, qseam_error *error);

/* Whether the whole text is a number, in any locale. A whole number may be the likes of 1e6. */
bool qs_text_to_real(const char *text, double *value);
bool qs_text_to_whole(const char *text, uint64_t *value);

/* A number as text that reads back the same, if it has at most `digits` digits, in any locale. */
typedef struct qs_digits {
    char text[32];
} qs_digits;
qs_digits qs_digits_of(double value, int digits);

#endif
