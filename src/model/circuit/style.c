#include "model/circuit/style.h"

#include "base/choice.h"
#include "base/plain_locale.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What may stand before an equals sign. The rates come first, in the order of qs_circuit_rate. */
enum { BIAS = QS_RATES, ORDER, GATES, KEYS };
static const char *const keys[] = {"gate", "reset", "measure", "idle", "wait",
                                   "bias", "order", "gates",   NULL};
static const char *const gate_set_names[] = {"cx", "cz", NULL};

static const char *const preset_names[] = {"uniform", "si1000", NULL};
static const qs_circuit_style presets[] = {
    {.rates = {[QS_GATE] = 1, [QS_RESET] = 1, [QS_MEASURE] = 1, [QS_IDLE] = 1}, .bias = 0.5},
    {.rates = {[QS_GATE] = 1, [QS_RESET] = 2, [QS_MEASURE] = 5, [QS_IDLE] = 0.1, [QS_WAIT] = 2},
     .bias = 0.5}};

static char *trimmed(char *word) {
    word += strspn(word, " \t");
    for (char *end = word + strlen(word); end > word && strchr(" \t", end[-1]);)
        *--end = '\0';
    return word;
}

/* A number from 1 on, of at most 9 digits, or else 0. */
static uint32_t take_number(const char **text, char ending) {
    size_t digits = strspn(*text, "0123456789");
    if (digits > 9 || (*text)[digits] != ending)
        return 0;
    uint32_t number = (uint32_t)strtoul(*text, NULL, 10);
    *text += digits + 1;
    return number;
}

static qseam_status set_order(const char *text, qs_gate_order *order, qseam_error *error) {
    const char *rest = text;
    *order = (qs_gate_order){.is_to_search = strcmp(text, "searched") == 0};
    if (order->is_to_search || strcmp(text, "standard") == 0)
        return QSEAM_OK;
    if ((order->of_x = take_number(&rest, ':')) && (order->of_z = take_number(&rest, '\0')))
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "the circuit's order is '%.40s'; expected standard, searched, or the two "
                        "numbers that a search gave, such as 5:12",
                        text);
}

static qseam_status set_value(unsigned key, const char *text, qs_circuit_style *style,
                              qseam_error *error) {
    if (key == ORDER)
        return set_order(text, &style->order, error);
    if (key == GATES)
        return qs_choose("the circuit's gates", gate_set_names, text, &style->gates, error);
    char *end = NULL;
    double value = strtod(text, &end);
    if (end == text || *end || !isfinite(value) || value < 0)
        return QS_BAD_INPUT(error, "the circuit's %s is '%.40s'; expected a number of at least 0",
                            keys[key], text);
    *(key == BIAS ? &style->bias : &style->rates[key]) = fabs(value);
    return QSEAM_OK;
}

static qseam_status parse_items(char *rest, qs_circuit_style *style, qseam_error *error) {
    bool is_set[KEYS] = {false};
    for (bool is_first = true; rest; is_first = false) {
        char *value = strsep(&rest, ","), *name = trimmed(strsep(&value, "="));
        unsigned choice = 0;
        if (!value && !is_first)
            return QS_BAD_INPUT(error,
                                "found '%.40s' among the circuit's rates; after a comma, expected "
                                "a change such as measure=5",
                                name);
        if (!value) {
            QS_TRY(qs_choose("the circuit's noise", preset_names, name, &choice, error));
            *style = presets[choice];
            continue;
        }
        QS_TRY(qs_choose("a setting of the circuit", keys, name, &choice, error));
        if (is_set[choice])
            return QS_BAD_INPUT(error, "the circuit's %s is given twice", keys[choice]);
        is_set[choice] = true;
        QS_TRY(set_value(choice, trimmed(value), style, error));
    }
    return QSEAM_OK;
}

qseam_status qs_parse_circuit_style(const char *text, qs_circuit_style *style, qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_PLAIN_LOCALE(locale);
    char *copy = qs_arena_format(&scratch, "%s", text ? text : preset_names[0]);
    QS_TRY(qs_arena_status(&scratch, error));
    *style = presets[0];
    return parse_items(copy, style, error);
}

static void append_setting(qs_style_name *name, unsigned key, const char *value) {
    size_t length = strlen(name->text);
    snprintf(name->text + length, sizeof name->text - length, ",%s=%s", keys[key], value);
}

static void append_number(qs_style_name *name, unsigned key, double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    if (strtod(digits, NULL) != value)
        snprintf(digits, sizeof digits, "%.17g", value);
    append_setting(name, key, digits);
}

static qs_style_name name_from(size_t preset, const qs_circuit_style *style) {
    qs_style_name name;
    snprintf(name.text, sizeof name.text, "%s", preset_names[preset]);
    for (qs_circuit_rate rate = 0; rate < QS_RATES; rate++)
        if (style->rates[rate] != presets[preset].rates[rate])
            append_number(&name, rate, style->rates[rate]);
    if (style->bias != presets[preset].bias)
        append_number(&name, BIAS, style->bias);
    char numbers[32];
    snprintf(numbers, sizeof numbers, "%u:%u", style->order.of_x, style->order.of_z);
    if (style->order.of_x || style->order.is_to_search)
        append_setting(&name, ORDER, style->order.is_to_search ? "searched" : numbers);
    if (style->gates != presets[preset].gates)
        append_setting(&name, GATES, gate_set_names[style->gates]);
    return name;
}

qs_style_name qs_name_of_style(const qs_circuit_style *style) {
    QS_PLAIN_LOCALE(locale);
    qs_style_name shortest = name_from(0, style);
    for (size_t preset = 1; preset < QS_COUNT(presets); preset++) {
        qs_style_name name = name_from(preset, style);
        if (strlen(name.text) < strlen(shortest.text))
            shortest = name;
    }
    return shortest;
}

qseam_status qs_check_circuit_noise(const qs_circuit_style *style, double p, qseam_error *error) {
    /* Depolarizing noise leaves nothing of a state at 3/4 on one qubit, and at 15/16 on two. */
    static const double most[QS_RATES] = {[QS_GATE] = 15.0 / 16,
                                          [QS_RESET] = 1,
                                          [QS_MEASURE] = 1,
                                          [QS_IDLE] = 0.75,
                                          [QS_WAIT] = 0.75};
    if (!(p >= 0 && p <= 0.75))
        return QS_BAD_INPUT(error, "p is %.15g; a circuit's depolarizing noise takes 0 to 0.75", p);
    for (qs_circuit_rate rate = 0; rate < QS_RATES; rate++)
        if (style->rates[rate] * p > most[rate])
            return QS_BAD_INPUT(error,
                                "p is %.15g and the circuit has %s=%.15g, which makes a chance of "
                                "%.15g; the most for %s is %g",
                                p, keys[rate], style->rates[rate], style->rates[rate] * p,
                                keys[rate], most[rate]);
    return QSEAM_OK;
}
