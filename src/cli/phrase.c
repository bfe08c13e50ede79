#include "cli/phrase.h"

#include <stdio.h>
#include <string.h>

static void append(qs_phrase *phrase, const char *joint, const char *word) {
    size_t used = strlen(phrase->text);
    snprintf(phrase->text + used, sizeof phrase->text - used, "%s%s", used ? joint : "", word);
}

static void append_value(qs_phrase *phrase, const qs_flag *flag) {
    if (flag->kind != QS_CHOICE && flag->value)
        append(phrase, " ", flag->value);
    for (size_t i = 0; flag->kind == QS_CHOICE && flag->choices[i]; i++)
        append(phrase, i ? "|" : " ", flag->choices[i]);
}

qs_phrase qs_usage_phrase(const qs_command *command) {
    qs_call call = qs_call_of(command);
    qs_phrase phrase = {"qseam"};
    append(&phrase, " ", command->name);
    for (size_t i = 0; i < call.flag_count; i++) {
        const qs_flag *flag = call.flags[i];
        if (qs_flag_is_positional(flag) || flag->required) {
            append(&phrase, " ", flag->alias ? flag->alias : flag->name);
            append_value(&phrase, flag);
        }
    }
    append(&phrase, " ", "[FLAGS]");
    return phrase;
}

qs_phrase qs_flag_phrase(const qs_flag *flag) {
    qs_phrase phrase = {""};
    if (flag->alias)
        append(&phrase, "", flag->alias);
    append(&phrase, ", ", flag->name);
    append_value(&phrase, flag);
    return phrase;
}
