/* Reading a command's flags. */
#include "options/command.h"

#include "base/choice.h"
#include "base/integers.h"
#include "base/spelling.h"
#include "options/options.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* The position of the flag with this name or alias, or flag_count. */
static size_t find(const qs_call *call, const char *name, size_t length) {
    size_t i = 0;
    for (; i < call->flag_count; i++) {
        const char *names[] = {call->flags[i]->name, call->flags[i]->alias};
        for (size_t n = 0; n < QS_COUNT(names); n++)
            if (names[n] && strlen(names[n]) == length && strncmp(names[n], name, length) == 0)
                return i;
    }
    return i;
}

const qs_flag qs_method_flags[] = {{0}};

static const qs_flag force_flag = {"--force", NULL, QS_SWITCH,
                                   .help = "let the output replace a qseam file of another kind"};

static void add_flag(qs_call *call, const qs_flag *flag) {
    assert(call->flag_count < QS_MAX_FLAGS);
    if (find(call, flag->name, strlen(flag->name)) == call->flag_count)
        call->flags[call->flag_count++] = flag;
}

qs_call qs_call_of(const qs_command *command) {
    qs_call call = {.command = command};
    for (size_t list = 0; list < QS_FLAG_LISTS; list++) {
        for (const qs_flag *flag = command->flag_lists[list]; flag && flag->name; flag++)
            add_flag(&call, flag);
        if (command->flag_lists[list] == qs_method_flags)
            QS_EACH_OPTION (option)
                add_flag(&call, &option->flag);
    }
    bool writes = false;
    for (size_t i = 0; i < call.flag_count; i++)
        writes |= call.flags[i]->kind == QS_OUTPUT;
    if (writes)
        add_flag(&call, &force_flag);
    return call;
}

static size_t position_of(const qs_call *call, const char *name) {
    size_t i = find(call, name, strlen(name));
    assert(i < call->flag_count);
    return i;
}

bool qs_given(const qs_call *call, const char *name) {
    return call->given[position_of(call, name)];
}

const char *qs_text(const qs_call *call, const char *name) {
    size_t i = position_of(call, name);
    return call->given[i] ? call->given[i] : qs_flag_default(call->flags[i]);
}

uint64_t qs_whole(const qs_call *call, const char *name) {
    const char *text = qs_text(call, name);
    uint64_t value = 0;
    return text && qs_text_to_whole(text, &value) ? value : 0;
}

double qs_real(const qs_call *call, const char *name) {
    const char *text = qs_text(call, name);
    double value = 0;
    return text && qs_text_to_real(text, &value) ? value : 0;
}

unsigned qs_choice(const qs_call *call, const char *name) {
    qseam_error unused;
    unsigned choice = 0;
    qs_choose(name, call->flags[position_of(call, name)]->choices, qs_text(call, name), &choice,
              &unused);
    return choice;
}

static qseam_status take_positional(qs_call *call, const char *word, qseam_error *error) {
    for (size_t i = 0; i < call->flag_count; i++) {
        if (qs_flag_is_positional(call->flags[i]) && !call->given[i]) {
            call->given[i] = word;
            return QSEAM_OK;
        }
    }
    return QS_BAD_INPUT(error, "unexpected argument '%s'", word);
}

static qseam_status refuse_flag(const qs_call *call, const char *word, qseam_error *error) {
    qseam_error typed;
    qs_guess guess = {0};
    qs_error_set(&typed, "%.*s", (int)strcspn(word, "="), word);
    for (size_t i = 0; i < 2 * call->flag_count; i++) {
        const char *name = i % 2 ? call->flags[i / 2]->alias : call->flags[i / 2]->name;
        if (name && name[0] == '-')
            qs_guess_compare(&guess, typed.message, name);
    }
    if (guess.name)
        return QS_BAD_INPUT(error, "unknown flag %s (did you mean %s?)", typed.message, guess.name);
    return QS_BAD_INPUT(error, "unknown flag %s", typed.message);
}

/* Takes the flag at **words, and moves on to its value if that is the next word. A value may also
 * be attached, as in --seed=3 and -L5. */
static qseam_status take_flag(qs_call *call, const char *const **words, qseam_error *error) {
    const char *word = **words;
    bool is_long = word[1] == '-';
    int length = is_long ? (int)strcspn(word, "=") : 2;
    size_t i = find(call, word, length);
    if (i == call->flag_count)
        return refuse_flag(call, word, error);
    if (call->flags[i]->kind == QS_SWITCH) {
        call->given[i] = word;
        return word[length] ? QS_BAD_INPUT(error, "%.*s takes no value", length, word) : QSEAM_OK;
    }
    const char *value = word[length] ? word + length + is_long : *++*words;
    if (!value || strncmp(value, "--", 2) == 0)
        return QS_BAD_INPUT(error, "%.*s needs a value", length, word);
    if (call->given[i])
        return QS_BAD_INPUT(error, "%.*s is given twice", length, word);
    call->given[i] = value;
    return QSEAM_OK;
}

static qseam_status validate(const qs_call *call, qseam_error *error) {
    for (size_t i = 0; i < call->flag_count; i++) {
        const qs_flag *flag = call->flags[i];
        if (call->given[i])
            QS_TRY(qs_flag_validate(flag, call->given[i], error));
        else if (flag->required || qs_flag_is_positional(flag))
            return QS_BAD_INPUT(error, "%s is missing (%s)", flag->name, flag->help);
    }
    return QSEAM_OK;
}

qseam_status qs_call_parse(qs_call *call, const char *const *words, qseam_error *error) {
    for (bool flags_ended = false; *words; words++) {
        if (!flags_ended && strcmp(*words, "--") == 0)
            flags_ended = true;
        else if (flags_ended || (*words)[0] != '-' || !(*words)[1])
            QS_TRY(take_positional(call, *words, error));
        else
            QS_TRY(take_flag(call, &words, error));
    }
    return validate(call, error);
}

/* ---- Lists */

/* Adding zero turns -0 into 0, so that the two are one value. */
double qs_number_at(const qs_value_list *list, size_t i) {
    double value = 0;
    return qs_text_to_real(list->items[i], &value) ? value + 0.0 : 0;
}

enum { MAX_RANGE = 10000, FIRST = 0, LAST, STEP, RANGE_PARTS };

static qseam_status append(qs_arena *arena, const qs_flag *item, const char *text,
                           qs_value_list *list, qseam_error *error) {
    if (!text || !QS_RESERVE(arena, list->items, list->capacity, list->count + 1))
        return QS_FAILED(error, "out of memory");
    list->items[list->count++] = text;
    return qs_flag_validate(item, text, error);
}

/* Cuts up the text. */
static bool parse_range(char *text, double range[RANGE_PARTS]) {
    for (unsigned i = 0; i < RANGE_PARTS; i++)
        if (!text || !qs_text_to_real(strsep(&text, ":"), &range[i]) || !isfinite(range[i]))
            return false;
    return !text && range[FIRST] <= range[LAST] && range[STEP] > 0;
}

/* Rounding to 12 digits makes 0.05 + 2 * 0.01 the same number as a typed 0.07. */
static qseam_status append_range(qs_arena *arena, const qs_flag *item, const char *text,
                                 qs_value_list *list, qseam_error *error) {
    double range[RANGE_PARTS];
    if (!parse_range(qs_arena_format(arena, "%s", text), range))
        return QS_BAD_INPUT(error, "%s has the range '%s'; expected FIRST:LAST:STEP, rising",
                            item->name, text);
    double steps = floor((range[LAST] - range[FIRST]) / range[STEP] + 1e-9);
    if (steps >= MAX_RANGE)
        return QS_BAD_INPUT(error, "%s has the range '%s', with more than %d values", item->name,
                            text, MAX_RANGE);
    for (int i = 0; i <= (int)steps; i++)
        QS_TRY(append(
            arena, item,
            qs_arena_format(arena, "%s", qs_digits_of(range[FIRST] + i * range[STEP], 12).text),
            list, error));
    return QSEAM_OK;
}

qseam_status qs_values_of(const qs_call *call, const qs_flag *item, qs_value_list *list,
                          qseam_error *error) {
    bool numeric = item->kind == QS_WHOLE || item->kind == QS_REAL;
    char *rest = qs_arena_format(call->arena, "%s", qs_text(call, item->name));
    *list = (qs_value_list){0};
    QS_TRY(qs_arena_status(call->arena, error));
    for (const char *part = NULL; (part = strsep(&rest, ","));)
        QS_TRY((numeric && strchr(part, ':') ? append_range : append)(call->arena, item, part, list,
                                                                      error));
    return QSEAM_OK;
}
