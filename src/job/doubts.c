#include "job/doubts.h"

#include <inttypes.h>

/* How unlikely a run of blank shots must be. */
static const double false_alarm_rate = 1e-9;

void qs_lit_shots_add(qs_lit_shots *lit, qs_window window) {
    qs_index bits = 8 * window.slice->bytes;
    for (size_t shot = 0; shot < window.count; shot++) {
        if (qs_bits_next(qs_row(window.rows, shot), 0, bits) == bits)
            continue;
        if (lit->count++ == 0)
            lit->first = window.first + shot;
        lit->end = window.first + shot + 1;
    }
}

static void doubt_run(const qs_table *table, double lit_shots, uint64_t first, uint64_t end,
                      qs_warnings *warnings) {
    /* The chance that lit shots, placed at random, would all miss the run. */
    double chance = 1;
    for (uint64_t i = 0; i < end - first && chance >= false_alarm_rate; i++)
        chance *= 1 - lit_shots / (double)(table->shots - i);
    const qs_storage *storage = &table->data.storage;
    for (size_t i = 0; i < storage->unwritten_count; i++)
        if (storage->unwritten[i].first <= first &&
            storage->unwritten[i].first + storage->unwritten[i].count >= end)
            return; /* there is a surer warning */
    if (chance < false_alarm_rate)
        qs_warn(warnings,
                "%s: shots %" PRIu64 " to %" PRIu64 " of %s are all zeros, unlike the others; "
                "perhaps they were never written",
                table->file.path, first, end - 1, table->path);
}

void qs_doubt_blank_shots(const qs_crew *crew, const qs_table *syndromes, qs_lit_shots lit,
                          qs_warnings *warnings) {
    uint64_t blank[2] = {lit.count ? lit.first : syndromes->shots, syndromes->shots - lit.end};
    qs_team_reduce(crew->world, QS_MIN_UINT64, blank, 2);
    qs_team_reduce(crew->world, QS_SUM_UINT64, &lit.count, 1);
    if (lit.count == 0)
        return;
    /* Each of a group's ranks may have counted the same shot, so this errs low. */
    double lit_shots = (double)lit.count / crew->group->size;
    doubt_run(syndromes, lit_shots, 0, blank[0], warnings);
    doubt_run(syndromes, lit_shots, syndromes->shots - blank[1], syndromes->shots, warnings);
}

/* A random syndrome is impossible half the time if one check is redundant, and more often if more
 * are. */
void qs_doubt_bit_order(const qs_table *syndromes, uint64_t impossible, qs_warnings *warnings) {
    if (impossible <= syndromes->shots / 3)
        return;
    qs_warn(warnings,
            "%s: no error has the syndrome of %" PRIu64 " of the %" PRIu64 " shots in %s. %s"
            "Checks must be in the order that `qseam export` gives, and measured without noise",
            syndromes->file.path, impossible, syndromes->shots, syndromes->path,
            syndromes->unpacked ? ""
                                : "The bit order may be wrong: numpy.packbits needs "
                                  "bitorder=\"little\", which is not its default. ");
}

void qs_say_warnings(const qs_crew *crew, const qs_warnings *warnings, size_t first) {
    for (size_t i = first; i < warnings->count; i++)
        qs_crew_say(crew, QS_WARNING_PREFIX "%s", warnings->lines[i].message);
}
