/* The words that every SPEC is made of. */
#ifndef QS_CODE_SPEC_WORDS_H
#define QS_CODE_SPEC_WORDS_H

#include "base/arena.h"
#include "base/integers.h"

typedef struct qs_words {
    uint32_t count;
    const char **word;
} qs_words;

/* Cuts the text at every separator. There is always a word, which may be empty. */
qseam_status qs_split_words(qs_arena *arena, const char *text, char separator, qs_words *words,
                            qseam_error *error);

/* The text after the prefix, or NULL if it starts otherwise. */
const char *qs_after(const char *text, const char *prefix);

/* Reads the digits at *text and moves past them. False if there are none, or they pass 64 bits. */
bool qs_scan_digits(const char **text, uint64_t *value);

/* The whole text must be a number in the range. `what` names it in a message. */
qseam_status qs_parse_count(const char *text, const char *what, uint32_t least, uint32_t most,
                            uint32_t *value, qseam_error *error);

#endif
