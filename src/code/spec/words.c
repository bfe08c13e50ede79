#include "code/spec/words.h"

#include <string.h>

qseam_status qs_split_words(qs_arena *arena, const char *text, char separator, qs_words *words,
                            qseam_error *error) {
    size_t count = 1;
    for (const char *at = text; *at; at++)
        count += *at == separator;
    char *copy = qs_arena_format(arena, "%s", text);
    *words = (qs_words){1, QS_NEW(arena, const char *, count)};
    QS_TRY(qs_arena_status(arena, error));
    words->word[0] = copy;
    for (char *cut = copy; (cut = strchr(cut, separator));) {
        *cut++ = '\0';
        words->word[words->count++] = cut;
    }
    return QSEAM_OK;
}

const char *qs_after(const char *text, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool qs_scan_digits(const char **text, uint64_t *value) {
    const char *start = *text;
    for (*value = 0; **text >= '0' && **text <= '9'; ++*text)
        if (__builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, **text - '0', value))
            return false;
    return *text > start;
}

qseam_status qs_parse_count(const char *text, const char *what, uint32_t least, uint32_t most,
                            uint32_t *value, qseam_error *error) {
    const char *end = text;
    uint64_t number = 0;
    if (!qs_scan_digits(&end, &number) || *end || number < least || number > most)
        return QS_BAD_INPUT(error, "expected %s from %u to %u, found \"%s\"", what, least, most,
                            text);
    *value = (uint32_t)number;
    return QSEAM_OK;
}
