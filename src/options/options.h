/* Which decoder to use, and how. Each option has a field here and a row in table.c. The flags, the
 * C and Python interfaces, reports, attributes, metadata and the check before resuming all read the
 * table. */
#ifndef QS_OPTIONS_OPTIONS_H
#define QS_OPTIONS_OPTIONS_H

#include "base/warnings.h"
#include "model/subject.h"
#include "noise/noise.h"
#include "options/flag.h"
#include "qseam/qseam.h"
#include "staged/options.h"

typedef enum qs_decoder_kind { QS_STAGED, QS_BELIEF, QS_GLOBAL, QS_DECODERS } qs_decoder_kind;

/* In the order of qs_decoder_kind, then NULL. */
extern const char *const qs_decoder_names[];

/* A set of decoders has this bit for each. */
#define QS_DECODER_BIT(kind) (1U << (kind))

typedef enum qs_effort { QS_NORMAL_EFFORT, QS_HIGH_EFFORT } qs_effort;

enum { QS_MAX_BATCH = 1 << 24, QS_OPTION_TEXT_BYTES = sizeof(qs_style_name) };

/* A choice is an enum, a whole number an int64_t, a real one a double, and a text an array of
 * QS_OPTION_TEXT_BYTES. A number without a value is negative, and such a text is empty. */
typedef struct qs_decoder_options {
    qs_decoder_kind kind;
    qs_channel channel; /* whether it is depolarizing, or the logicals that a circuit keeps */
    char circuit[QS_OPTION_TEXT_BYTES]; /* its style, or empty */
    double p, q;                        /* as in a qs_noise */
    int64_t window, buffer, rounds, tries;
    qs_effort effort;
    qs_patch_kind patch;
    qs_outer_kind outer;
    int64_t threads;
    qs_isa isa;

    uint64_t given;    /* a bit for each row of the table that the caller set */
    uint64_t as_flags; /* those that came with their dashes, which messages then repeat */
} qs_decoder_options;

/* Some kinds of shots, as a set of bits. */
typedef enum qs_scope {
    QS_FOR_MODELS = 1,
    QS_FOR_ONE_LAYER = 2, /* of a code */
    QS_FOR_CYCLES = 4,
    QS_FOR_CIRCUITS = 8,
    QS_FOR_CODES = QS_FOR_ONE_LAYER | QS_FOR_CYCLES | QS_FOR_CIRCUITS,
    QS_FOR_LAYERS = QS_FOR_MODELS | QS_FOR_CYCLES | QS_FOR_CIRCUITS,
} qs_scope;

typedef struct qs_option {
    qs_flag flag;       /* its name, without the dashes, is the option's in C, Python and files */
    const char *noun;   /* what messages call a choice, if not by its name */
    size_t field;       /* the offset in qs_decoder_options */
    size_t shorthand;   /* that of a field of qseam_method which also sets it, or 0 */
    unsigned decoders;  /* those that take it, or 0 for all */
    qs_scope scope;     /* the shots for which it means something, or 0 for all */
    bool of_noise;      /* it says what noise to assume, which a sweep takes from its points */
    bool is_resource;   /* it leaves the result unchanged */
    bool picks_decoder; /* given without a decoder, it picks the first that takes it */
    /* Records leave out a choice that is the first. A new choice needs this, so that earlier runs
     * can still be continued. */
    bool first_is_unsaid;
} qs_option;

/* Ends with a row that has no name. Records list options in this order. */
extern const qs_option qs_option_table[];

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared here
#define QS_EACH_OPTION(option)                                                                     \
    for (const qs_option *option = qs_option_table; (option)->flag.name; (option)++)
// NOLINTEND(bugprone-macro-parentheses)

static inline const char *qs_option_name(const qs_option *option) {
    return option->flag.name + 2;
}

/* The row of a field of qs_decoder_options. */
#define QS_OPTION(field) qs_option_at(offsetof(qs_decoder_options, field))
const qs_option *qs_option_at(size_t field);

static inline uint64_t qs_option_bit(const qs_option *option) {
    return UINT64_C(1) << (option - qs_option_table);
}

#define QS_GIVEN(options, field) (((options)->given & qs_option_bit(QS_OPTION(field))) != 0)

/* ---- Setting options */

qs_decoder_options qs_decoder_defaults(void);

/* Checks the value, stores it, and marks it as given. */
qseam_status qs_option_set(const qs_option *option, const char *text, qs_decoder_options *options,
                           qseam_error *error);

/* Reads a method that has all its fields. */
qseam_status qs_options_of_method(const qseam_method *method, qs_decoder_options *options,
                                  qseam_error *error);

/* ---- Reading options */

/* The chance of one type of error on a qubit, or a negative number if it is unknown. */
static inline double qs_flip_rate(const qs_decoder_options *options) {
    return qs_channel_flip_rate(options->channel, options->p);
}

/* An option's value. `word` is that of a choice or a text, and NULL for a number. */
typedef struct qs_option_value {
    const char *word;
    double number; /* or the position of a choice */
} qs_option_value;
qs_option_value qs_option_get(const qs_option *option, const qs_decoder_options *options);

static inline bool qs_takes_option(unsigned decoders, const qs_option *option) {
    return !option->decoders || option->decoders & decoders;
}

/* The one kind that these shots are. */
static inline qs_scope qs_scope_of(qs_subject subject, uint64_t layers) {
    if (!subject.code || subject.circuit)
        return subject.circuit ? QS_FOR_CIRCUITS : QS_FOR_MODELS;
    return layers > 1 ? QS_FOR_CYCLES : QS_FOR_ONE_LAYER;
}

static inline bool qs_option_is_for(const qs_option *option, qs_scope scope) {
    return !option->scope || option->scope & scope;
}

/* Whether the option has a value that decides the result for such shots. */
bool qs_option_decides(const qs_option *option, const qs_decoder_options *options, qs_scope scope);

/* Whether a record of the run must also name it. */
bool qs_option_is_recorded(const qs_option *option, const qs_decoder_options *options,
                           qs_scope scope);

/* The recorded options as they would be typed, or NULL without memory. */
const char *qs_options_as_flags(qs_arena *arena, const qs_decoder_options *options, qs_scope scope);

/* Warns of each option that was given, and that none of the decoders uses for such shots. Returns
 * the bits of those options. */
uint64_t qs_warn_of_ignored(const qs_decoder_options *options, unsigned decoders, qs_scope scope,
                            qs_warnings *warnings);

/* The names of some decoders, such as "belief or global". */
typedef struct qs_decoder_list {
    char text[64];
} qs_decoder_list;
qs_decoder_list qs_list_decoders(unsigned decoders);

#endif
