#include "options/options.h"

#include "base/choice.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXACT_DIGITS = 17, RECORDED_DIGITS = 15 };

const qs_option *qs_option_at(size_t field) {
    const qs_option *option = qs_option_table;
    while (option->field != field)
        option++;
    return option;
}

/* ---- Setting options */

static void store_number(const qs_option *option, double number, qs_decoder_options *options) {
    char *field = (char *)options + option->field;
    if (option->flag.kind == QS_REAL)
        memcpy(field, &number, sizeof number);
    else if (option->flag.kind == QS_WHOLE)
        memcpy(field, &(int64_t){(int64_t)number}, sizeof(int64_t));
}

static qseam_status store(const qs_option *option, const char *text, qs_decoder_options *options,
                          qseam_error *error) {
    const qs_flag *flag = &option->flag;
    const char *name = qs_option_name(option);
    char *field = (char *)options + option->field;
    double number = 0;
    if (flag->kind == QS_CHOICE)
        return qs_choose(option->noun ? option->noun : name, flag->choices, text,
                         (unsigned *)(void *)field, error);
    if (flag->kind == QS_TEXT)
        return snprintf(field, QS_OPTION_TEXT_BYTES, "%s", text) < QS_OPTION_TEXT_BYTES
                   ? QSEAM_OK
                   : QS_BAD_INPUT(error, "%s has %d characters or more", name,
                                  QS_OPTION_TEXT_BYTES);
    bool is_number = qs_text_to_real(text, &number);
    if (qs_flag_validate(flag, text, error) != QSEAM_OK)
        return QS_BAD_INPUT(
            error, "%s is %s; it must be %sfrom %.15g to %.15g", name,
            is_number && flag->kind == QS_REAL ? qs_digits_of(number, RECORDED_DIGITS).text : text,
            flag->kind == QS_WHOLE ? "a whole number " : "", flag->least, flag->most);
    store_number(option, number, options);
    return QSEAM_OK;
}

qs_decoder_options qs_decoder_defaults(void) {
    qs_decoder_options options = {.isa = qs_isa_widest()};
    QS_EACH_OPTION (option) {
        store_number(option, -1, &options);
        if (option->flag.fallback)
            store(option, option->flag.fallback, &options, &(qseam_error){""});
    }
    return options;
}

qseam_status qs_option_set(const qs_option *option, const char *text, qs_decoder_options *options,
                           qseam_error *error) {
    options->given |= qs_option_bit(option);
    QS_TRY(store(option, text, options, error));
    if (option->picks_decoder && !QS_GIVEN(options, kind))
        options->kind = (qs_decoder_kind)__builtin_ctz(option->decoders);
    return QSEAM_OK;
}

/* A field of the method as text, or NULL if it says no more than QSEAM_METHOD_DEFAULTS does. A
 * field whose default is negative takes any negative number for "not given". */
static const char *shorthand_text(const qs_option *option, const qseam_method *method,
                                  qs_digits *written) {
    static const qseam_method defaults = QSEAM_METHOD_DEFAULTS;
    union {
        const char *word;
        double real;
        int64_t whole;
    } given, usual;
    memcpy(&given, (const char *)method + option->shorthand, sizeof given);
    memcpy(&usual, (const char *)&defaults + option->shorthand, sizeof usual);
    if (option->flag.kind == QS_REAL) {
        *written = qs_digits_of(given.real, EXACT_DIGITS);
        return (usual.real < 0 ? given.real < 0 : given.real == usual.real) ? NULL : written->text;
    }
    if (option->flag.kind == QS_WHOLE) {
        snprintf(written->text, sizeof written->text, "%" PRIu64, (uint64_t)given.whole);
        return (usual.whole < 0 ? given.whole < 0 : given.whole == usual.whole) ? NULL
                                                                                : written->text;
    }
    const char *fallback = option->flag.default_varies ? NULL : usual.word;
    return !given.word || (fallback && strcmp(given.word, fallback) == 0) ? NULL : given.word;
}

static qseam_status read_word(char *word, qs_decoder_options *options, qseam_error *error) {
    bool is_flag = strncmp(word, "--", 2) == 0;
    char *value = word + (is_flag ? 2 : 0);
    const char *name = strsep(&value, "=");
    QS_EACH_OPTION (option) {
        if (strcmp(name, qs_option_name(option)) != 0)
            continue;
        options->as_flags |= is_flag ? qs_option_bit(option) : 0;
        return value ? qs_option_set(option, value, options, error)
                     : QS_BAD_INPUT(error, "the option %s has no value; expected %s=VALUE", name,
                                    name);
    }
    return QS_BAD_INPUT(error, "unknown option '%s'", name);
}

static qseam_status read_words(const char *text, qs_decoder_options *options, qseam_error *error) {
    QS_SCRATCH(scratch);
    char *rest = qs_arena_format(&scratch, "%s", text);
    QS_TRY(qs_arena_status(&scratch, error));
    for (char *word = NULL; (word = strsep(&rest, " \t\n"));)
        if (*word)
            QS_TRY(read_word(word, options, error));
    return QSEAM_OK;
}

qseam_status qs_options_of_method(const qseam_method *method, qs_decoder_options *options,
                                  qseam_error *error) {
    *options = qs_decoder_defaults();
    QS_EACH_OPTION (option) {
        qs_digits written;
        const char *text = option->shorthand ? shorthand_text(option, method, &written) : NULL;
        if (text && (*text || option != QS_OPTION(isa)))
            QS_TRY(qs_option_set(option, text, options, error));
    }
    if (method->options)
        QS_TRY(read_words(method->options, options, error));
    if (options->kind == QS_BELIEF && options->rounds == 0)
        return QS_BAD_INPUT(error, "rounds is 0; the belief decoder needs at least 1");
    const char *isa = method->isa ? method->isa : getenv("QSEAM_ISA");
    return qs_isa_choose(QS_GIVEN(options, isa) ? qs_isa_names[options->isa] : isa, &options->isa,
                         error);
}

/* ---- Reading options */

qs_option_value qs_option_get(const qs_option *option, const qs_decoder_options *options) {
    const void *field = (const char *)options + option->field;
    switch (option->flag.kind) {
    case QS_CHOICE:
        return (qs_option_value){.word = option->flag.choices[*(const unsigned *)field],
                                 .number = *(const unsigned *)field};
    case QS_WHOLE:
        return (qs_option_value){.number = (double)*(const int64_t *)field};
    case QS_REAL:
        return (qs_option_value){.number = *(const double *)field};
    default:
        return (qs_option_value){.word = field};
    }
}

bool qs_option_decides(const qs_option *option, const qs_decoder_options *options, qs_scope scope) {
    qs_option_value value = qs_option_get(option, options);
    return !option->is_resource && qs_takes_option(QS_DECODER_BIT(options->kind), option) &&
           qs_option_is_for(option, scope) && (value.word ? *value.word : value.number >= 0);
}

bool qs_option_is_recorded(const qs_option *option, const qs_decoder_options *options,
                           qs_scope scope) {
    return qs_option_decides(option, options, scope) &&
           !(option->first_is_unsaid && qs_option_get(option, options).number == 0);
}

const char *qs_options_as_flags(qs_arena *arena, const qs_decoder_options *options,
                                qs_scope scope) {
    const char *text = "";
    QS_EACH_OPTION (option) {
        qs_option_value value = qs_option_get(option, options);
        if (text && qs_option_is_recorded(option, options, scope))
            text = qs_arena_format(arena, "%s%s%s %s", text, *text ? " " : "", option->flag.name,
                                   value.word ? value.word
                                              : qs_digits_of(value.number, RECORDED_DIGITS).text);
    }
    return text;
}

qs_decoder_list qs_list_decoders(unsigned decoders) {
    qs_decoder_list list = {""};
    for (qs_decoder_kind kind = 0; kind < QS_DECODERS; kind++) {
        size_t used = strlen(list.text);
        if (decoders & QS_DECODER_BIT(kind))
            snprintf(list.text + used, sizeof list.text - used, "%s%s", used ? " or " : "",
                     qs_decoder_names[kind]);
    }
    return list;
}

uint64_t qs_warn_of_ignored(const qs_decoder_options *options, unsigned decoders, qs_scope scope,
                            qs_warnings *warnings) {
    uint64_t ignored = 0;
    QS_EACH_OPTION (option) {
        bool is_taken = qs_takes_option(decoders, option),
             is_flag = options->as_flags & qs_option_bit(option);
        if (!(options->given & qs_option_bit(option)) ||
            (is_taken && qs_option_is_for(option, scope)))
            continue;
        const char *name = is_flag ? option->flag.name : qs_option_name(option);
        ignored |= qs_option_bit(option);
        if (!is_taken)
            qs_warn(warnings, "the %s decoder ignores %s; it is for %s %s",
                    qs_list_decoders(decoders).text, name, is_flag ? "--decoder" : "the decoder",
                    qs_list_decoders(option->decoders).text);
        else if (scope == QS_FOR_MODELS && option->scope != QS_FOR_CYCLES)
            qs_warn(warnings, "a detector error model ignores %s; it is for codes", name);
        else if (scope == QS_FOR_CIRCUITS)
            qs_warn(warnings, "a circuit ignores %s; its rates say how often outcomes are wrong",
                    name);
        else
            qs_warn(warnings, "this run ignores %s; it is for a code's shots with noisy cycles",
                    name);
    }
    return ignored;
}
