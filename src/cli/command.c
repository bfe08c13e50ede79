/* Reading a command's flags. */
#include "cli/command.h"

#include "base/choice.h"
#include "base/integers.h"
#include "base/spelling.h"
#include "cli/outputs.h"
#include "options/options.h"

#include <assert.h>
#include <getopt.h>
#include <stdlib.h>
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

static void add_flag(qs_call *call, const qs_flag *flag) {
    assert(call->flag_count < QS_MAX_FLAGS);
    if (find(call, flag->name, strlen(flag->name)) == call->flag_count)
        call->flags[call->flag_count++] = flag;
}

qs_call qs_call_of(const qs_command *command) {
    qs_call call = {.command = command};
    for (size_t group = 0; group < QS_FLAG_GROUPS; group++) {
        for (const qs_flag *flag = command->groups[group]; flag && flag->name; flag++)
            add_flag(&call, flag);
        if (command->groups[group] == qs_method_flags)
            QS_EACH_OPTION (option)
                add_flag(&call, &option->flag);
    }
    bool writes = false;
    for (size_t i = 0; i < call.flag_count; i++)
        writes |= call.flags[i]->kind == QS_OUTPUT;
    if (writes)
        add_flag(&call, &qs_force_flag);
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
    return text ? strtod(text, NULL) : 0;
}

unsigned qs_choice(const qs_call *call, const char *name) {
    qseam_error unused;
    unsigned choice = 0;
    qs_choose(name, call->flags[position_of(call, name)]->choices, qs_text(call, name), &choice,
              &unused);
    return choice;
}

typedef struct getopt_tables {
    char letters[2 * QS_MAX_FLAGS + 3];
    struct option words[2 * QS_MAX_FLAGS + 1];
} getopt_tables;

static void fill_tables(const qs_call *call, getopt_tables *tables) {
    *tables = (getopt_tables){.letters = "-:"}; /* keep the order, and stay quiet */
    char *letter = tables->letters + strlen(tables->letters);
    struct option *word = tables->words;
    for (size_t i = 0; i < 2 * call->flag_count; i++) {
        const qs_flag *flag = call->flags[i / 2];
        const char *name = i % 2 ? flag->alias : flag->name;
        if (!name || name[0] != '-')
            continue;
        if (name[1] == '-') {
            *word++ = (struct option){.name = name + 2, .has_arg = flag->kind != QS_SWITCH};
        } else {
            *letter++ = name[1];
            if (flag->kind != QS_SWITCH)
                *letter++ = ':';
        }
    }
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
            qs_guess_offer(&guess, typed.message, name);
    }
    if (guess.name)
        return QS_BAD_INPUT(error, "unknown flag %s (did you mean %s?)", typed.message, guess.name);
    return QS_BAD_INPUT(error, "unknown flag %s", typed.message);
}

/* The word is looked up again, since getopt takes abbreviations that a later flag could break. */
static qseam_status take_flag(qs_call *call, const char *word, int result, qseam_error *error) {
    int length = word[1] == '-' ? (int)strcspn(word, "=") : 2;
    size_t i = find(call, word, length);
    if (i == call->flag_count)
        return refuse_flag(call, word, error);
    const qs_flag *flag = call->flags[i];
    if (result == '?')
        return QS_BAD_INPUT(error, "%.*s takes no value", length, word);
    if (result == ':' || (flag->kind != QS_SWITCH && strncmp(optarg, "--", 2) == 0))
        return QS_BAD_INPUT(error, "%.*s needs a value", length, word);
    if (call->given[i] && flag->kind != QS_SWITCH)
        return QS_BAD_INPUT(error, "%.*s is given twice", length, word);
    call->given[i] = flag->kind == QS_SWITCH ? word : optarg;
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

qseam_status qs_call_parse(qs_call *call, int argc, char **argv, qseam_error *error) {
    getopt_tables tables;
    fill_tables(call, &tables);
    optind = 0;
    for (int at = 1, result = 0;
         (result = getopt_long(argc, argv, tables.letters, tables.words, NULL)) != -1; at = optind)
        QS_TRY(result == 1 ? take_positional(call, optarg, error)
                           : take_flag(call, argv[at], result, error));
    for (; optind < argc; optind++)
        QS_TRY(take_positional(call, argv[optind], error));
    return validate(call, error);
}
