/* Stim's six formats for shots, to and from bit rows. */
#ifndef QS_FORMATS_STIM_FORMATS_H
#define QS_FORMATS_STIM_FORMATS_H

#include "base/bits.h"
#include "formats/text.h"

#include <stdio.h>

typedef enum qs_stim_format { QS_01, QS_B8, QS_R8, QS_HITS, QS_DETS, QS_PTB64 } qs_stim_format;

/* In the order of qs_stim_format, then NULL. */
extern const char *const qs_stim_format_names[];

/* ptb64 moves shots in groups of this many. */
enum { QS_PTB64_GROUP = 64 };

/* What each shot of a file looks like. */
typedef struct qs_stim_shape {
    qs_stim_format format;
    qs_index bits;     /* in all */
    qs_index appended; /* how many of them, at the end, are observables */
    char letter;       /* that dets puts before the others: D, L or M */
} qs_stim_shape;

/* The number of shots, rounded up, in a file of this size. 0 if the size does not tell. */
uint64_t qs_stim_shots_in(qs_stim_shape shape, uint64_t bytes);

typedef struct qs_stim_reader {
    qs_stim_shape shape;
    qs_input *input;
    qs_text_reader text;
    uint64_t shots;    /* read so far */
    const char *doubt; /* a sign that they are not what they were taken for, or NULL */
} qs_stim_reader;

qseam_status qs_stim_open(qs_arena *arena, qs_input *input, qs_stim_shape shape,
                          qs_stim_reader *reader, qseam_error *error);

/* Reads *count shots, or all that remain, and sets *count to their number. For ptb64 the count
 * must be of whole groups, here and below. */
qseam_status qs_stim_read(qs_stim_reader *reader, qs_rows rows, size_t *count, qseam_error *error);

/* Failures show in ferror. */
void qs_stim_write(FILE *stream, qs_stim_shape shape, qs_rows rows, size_t count);

#endif
