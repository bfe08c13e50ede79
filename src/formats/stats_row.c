#include "formats/stats_row.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHOTS, ERRORS, DISCARDS, SECONDS, DECODER, ID, METADATA, CUSTOM_COUNTS, COLUMNS };

const char qs_stats_header[] =
    "shots,errors,discards,seconds,decoder,strong_id,json_metadata,custom_counts";

static const char blanks[] = " \t\r\n";

bool qs_is_stats_header(const char *line) {
    const char *expected = qs_stats_header;
    for (; *line; line++)
        if (!strchr(blanks, *line) && *line != '"' && *line != *expected++)
            return false;
    return !*expected;
}

/* Undoes the quoting in place. Returns what follows the closing quote, or NULL without one. */
static char *unquote(char *field) {
    char *to = field;
    for (char *from = field + 1; *from; from++) {
        if (*from == '"' && *++from != '"') {
            *to = '\0';
            return from;
        }
        *to++ = *from;
    }
    return NULL;
}

static void trim_end(char *text) {
    for (size_t length = strlen(text); length && strchr(blanks, text[length - 1]); length--)
        text[length - 1] = '\0';
}

static qseam_status split(char *line, char *fields[COLUMNS], qseam_error *error) {
    for (unsigned column = 0; column < COLUMNS; column++) {
        char *field = fields[column] = line + strspn(line, blanks);
        line = *field == '"' ? unquote(field) : field + strcspn(field, ",");
        if (line)
            line += strspn(line, blanks);
        if (!line || (*line && *line != ','))
            return QS_BAD_INPUT(error, "the quotes of column %u do not close at its end",
                                column + 1);
        if ((*line == ',') != (column + 1 < COLUMNS))
            return QS_BAD_INPUT(error, "found %s than the %d columns of the header",
                                *line ? "more" : "fewer", COLUMNS);
        *line++ = '\0';
        trim_end(field);
    }
    return QSEAM_OK;
}

static qseam_status parse_count(const char *name, const char *text, uint64_t *count,
                                qseam_error *error) {
    char *end = NULL;
    *count = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || *count > UINT64_C(1) << 53)
        return QS_BAD_INPUT(error, "%s is '%s'; expected a whole number up to 2^53", name, text);
    return QSEAM_OK;
}

/* sinter leaves out counts of zero, and other programs have counts of their own. */
static qseam_status parse_custom_counts(const char *text, qs_stats *stats, qseam_error *error) {
    json_auto_t *counts = json_loads(*text ? text : "{}", 0, NULL);
    json_int_t gave_up = 0, inverted = 0;
    if (json_unpack(counts, "{s?I s?I}", "gave_up", &gave_up, "inverted_regions", &inverted) ||
        gave_up < 0 || inverted < 0)
        return QS_BAD_INPUT(error, "custom_counts is '%s'; expected a JSON object of counts", text);
    stats->gave_up = (uint64_t)gave_up;
    stats->inverted_regions = (uint64_t)inverted;
    return QSEAM_OK;
}

qseam_status qs_stats_row_parse(char *line, qs_stats_row *row, qseam_error *error) {
    char *fields[COLUMNS], *end = NULL;
    qs_stats *stats = &row->stats;
    QS_TRY(split(line, fields, error));
    QS_TRY(parse_count("shots", fields[SHOTS], &stats->shots, error));
    QS_TRY(parse_count("errors", fields[ERRORS], &stats->errors, error));
    if (stats->errors > stats->shots)
        return QS_BAD_INPUT(error, "found %s errors in only %s shots", fields[ERRORS],
                            fields[SHOTS]);
    stats->seconds = strtod(fields[SECONDS], &end);
    if (end == fields[SECONDS] || *end || !isfinite(stats->seconds))
        return QS_BAD_INPUT(error, "seconds is '%s'; expected a number", fields[SECONDS]);
    row->id = fields[ID];
    row->has_custom_counts = *fields[CUSTOM_COUNTS];
    return parse_custom_counts(fields[CUSTOM_COUNTS], stats, error);
}

static char *with_quotes_doubled(qs_arena *arena, const char *text) {
    char *doubled = QS_NEW(arena, char, 2 * strlen(text) + 1);
    for (char *to = doubled; to && *text; text++) {
        *to++ = *text;
        if (*text == '"')
            *to++ = '"';
    }
    return doubled;
}

char *qs_stats_row_format(qs_arena *arena, const qs_stats_label *label, qs_stats stats) {
    const char *metadata = with_quotes_doubled(arena, label->metadata);
    if (!metadata)
        return NULL;
    return qs_arena_format(arena,
                           "%" PRIu64 ",%" PRIu64 ",0,%.3f,%s,%s,\"%s\","
                           "\"{\"\"gave_up\"\":%" PRIu64 ",\"\"inverted_regions\"\":%" PRIu64
                           "}\"\n",
                           stats.shots, stats.errors, stats.seconds, label->decoder, label->id,
                           metadata, stats.gave_up, stats.inverted_regions);
}
