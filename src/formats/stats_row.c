#include "formats/stats_row.h"

#include "formats/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

enum { SHOTS, ERRORS, DISCARDS, SECONDS, DECODER, ID, METADATA, CUSTOM_COUNTS };

static const char *const names[QS_STATS_COLUMNS] = {"shots",         "errors",       "discards",
                                                    "seconds",       "decoder",      "strong_id",
                                                    "json_metadata", "custom_counts"};

const char qs_stats_header[] =
    "shots,errors,discards,seconds,decoder,strong_id,json_metadata,custom_counts";

static const char blanks[] = " \t\r\n";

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

/* Cuts the first field off *line, which becomes NULL after the last. */
static qseam_status next_field(char **line, uint32_t column, char **field, qseam_error *error) {
    *field = *line + strspn(*line, blanks);
    char *end = **field == '"' ? unquote(*field) : *field + strcspn(*field, ",");
    if (end)
        end += strspn(end, blanks);
    if (!end || (*end && *end != ','))
        return QS_BAD_INPUT(error, "the quotes of column %u do not close at its end", column + 1);
    *line = *end ? end + 1 : NULL;
    *end = '\0';
    trim_end(*field);
    return QSEAM_OK;
}

qseam_status qs_stats_header_parse(const char *line, qs_stats_columns *columns,
                                   qseam_error *error) {
    QS_SCRATCH(scratch);
    char *rest = qs_arena_format(&scratch, "%s", line), *field = NULL;
    QS_TRY(qs_arena_status(&scratch, error));
    qs_stats_columns found = {0};
    memset(found.position, 0xFF, sizeof found.position);
    bool any = false;
    for (; rest && next_field(&rest, found.count, &field, error) == QSEAM_OK; found.count++)
        for (unsigned i = 0; i < QS_STATS_COLUMNS; i++)
            if (strcmp(field + strspn(field, blanks), names[i]) == 0)
                found.position[i] = found.count, any = true;
    if (rest || !any)
        return QS_BAD_INPUT(error,
                            "expected the header %s, in UTF-8, in small letters and with commas",
                            qs_stats_header);
    for (unsigned i = 0; i < CUSTOM_COUNTS; i++)
        if (found.position[i] == QS_NONE)
            return QS_BAD_INPUT(error, "found no column '%s'; expected the header %s, in any order",
                                names[i], qs_stats_header);
    *columns = found;
    return QSEAM_OK;
}

/* sinter ignores fields past those of the header. It writes such rows itself, when it appends to a
 * file with an older header. */
static qseam_status split(char *line, const qs_stats_columns *columns,
                          const char *fields[QS_STATS_COLUMNS], bool *stops_short,
                          qseam_error *error) {
    uint32_t count = 0;
    *stops_short = false;
    for (char *field = NULL; line; count++) {
        QS_TRY(next_field(&line, count, &field, error));
        for (unsigned i = 0; i < QS_STATS_COLUMNS; i++) {
            if (columns->position[i] == count) {
                fields[i] = field;
                *stops_short = !line && !*field;
            }
        }
    }
    *stops_short |= count < columns->count;
    for (unsigned i = 0; i < CUSTOM_COUNTS; i++)
        if (columns->position[i] >= count)
            return QS_BAD_INPUT(error, "found fewer than the %u columns of the header, and no %s",
                                columns->count, names[i]);
    return QSEAM_OK;
}

static qseam_status parse_count(const char *name, const char *text, uint64_t *count,
                                qseam_error *error) {
    char *end = NULL;
    text += strspn(text, blanks);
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

qseam_status qs_stats_row_parse(char *line, const qs_stats_columns *columns, qs_stats_row *row,
                                qseam_error *error) {
    const char *fields[QS_STATS_COLUMNS] = {"", "", "", "", "", "", "", ""};
    qs_stats *stats = &row->stats;
    QS_TRY(split(line, columns, fields, &row->stops_short, error));
    QS_TRY(parse_count("shots", fields[SHOTS], &stats->shots, error));
    QS_TRY(parse_count("errors", fields[ERRORS], &stats->errors, error));
    if (stats->errors > stats->shots)
        return QS_BAD_INPUT(error, "found %s errors in only %s shots", fields[ERRORS],
                            fields[SHOTS]);
    QS_TRY(parse_count("discards", fields[DISCARDS], &stats->discards, error));
    if (stats->errors + stats->discards > stats->shots)
        return QS_BAD_INPUT(error, "found %s errors and %s discards in only %s shots",
                            fields[ERRORS], fields[DISCARDS], fields[SHOTS]);
    if (!qs_chars_real(qs_chars_trim(qs_chars_of(fields[SECONDS])), &stats->seconds))
        return QS_BAD_INPUT(error, "seconds is '%s'; expected a number", fields[SECONDS]);
    row->id = fields[ID];
    return parse_custom_counts(fields[CUSTOM_COUNTS], stats, error);
}

static char *put_field(char *to, const char *text, bool quoted) {
    if (!quoted)
        return stpcpy(to, text);
    *to++ = '"';
    for (; *text; text++) {
        *to++ = *text;
        if (*text == '"')
            *to++ = '"';
    }
    *to++ = '"';
    return to;
}

char *qs_stats_row_format(qs_arena *arena, const qs_stats_columns *columns,
                          const qs_stats_label *label, qs_stats stats) {
    /* Whole numbers, since "%f" would follow the locale. */
    uint64_t milliseconds = (uint64_t)(stats.seconds * 2000 + 1) / 2;
    const char *fields[QS_STATS_COLUMNS] = {
        [SHOTS] = qs_arena_format(arena, "%" PRIu64, stats.shots),
        [ERRORS] = qs_arena_format(arena, "%" PRIu64, stats.errors),
        [DISCARDS] = qs_arena_format(arena, "%" PRIu64, stats.discards),
        [SECONDS] = qs_arena_format(arena, "%" PRIu64 ".%03" PRIu64, milliseconds / 1000,
                                    milliseconds % 1000),
        [DECODER] = label->decoder,
        [ID] = label->id,
        [METADATA] = label->metadata,
        [CUSTOM_COUNTS] =
            qs_arena_format(arena, "{\"gave_up\":%" PRIu64 ",\"inverted_regions\":%" PRIu64 "}",
                            stats.gave_up, stats.inverted_regions)};
    size_t size = (size_t)columns->count + 1;
    for (unsigned i = 0; i < QS_STATS_COLUMNS; i++) {
        if (!fields[i])
            return NULL;
        size += 2 * strlen(fields[i]) + 2;
    }
    char *line = QS_NEW(arena, char, size), *to = line;
    for (uint32_t column = 0; line && column < columns->count; column++) {
        bool last = column + 1 == columns->count;
        for (unsigned i = 0; i < QS_STATS_COLUMNS; i++)
            if (columns->position[i] == column)
                to = put_field(to, fields[i], last || i >= METADATA);
        *to++ = last ? '\n' : ',';
    }
    return line;
}
