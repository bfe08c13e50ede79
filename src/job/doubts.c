#include "job/doubts.h"

#include <inttypes.h>

/* The chance that shots in random order draw a warning. */
static const double false_alarm_rate = 1e-9;

enum { MOST_RUNS_NAMED = 5 };

/* Shots must come in order. */
static void add_to_bin(qs_lit_shots *lit, size_t bin, uint64_t first, uint64_t end) {
    if (lit->end[bin] == 0)
        lit->first[bin] = first;
    lit->end[bin] = end;
}

static void widen_bins(qs_lit_shots *lit, uint64_t last_shot) {
    for (; last_shot >> lit->shift >= QS_LIT_BINS; lit->shift++) {
        for (size_t bin = 1; bin < QS_LIT_BINS; bin++) {
            if (lit->end[bin])
                add_to_bin(lit, bin / 2, lit->first[bin], lit->end[bin]);
            lit->end[bin] = 0;
        }
    }
}

void qs_lit_shots_add(qs_lit_shots *lit, qs_excerpt excerpt, size_t layers) {
    qs_index bits = 8 * excerpt.slice->bytes * layers;
    for (size_t row = 0; row < excerpt.count; row++) {
        if (qs_bits_next(qs_row(excerpt.rows, row * layers), 0, bits) == bits)
            continue;
        uint64_t shot = excerpt.first + row;
        widen_bins(lit, shot);
        if (lit->end[shot >> lit->shift] > shot) /* an earlier range of layers got this far */
            continue;
        add_to_bin(lit, shot >> lit->shift, shot, shot + 1);
        lit->count++;
    }
}

/* The greatest end is found as the least of the ends' complements. */
static void combine_ranks(qs_team *world, qs_lit_shots *lit) {
    for (size_t bin = 0; bin < QS_LIT_BINS; bin++) {
        lit->first[bin] = lit->end[bin] ? lit->first[bin] : UINT64_MAX;
        lit->end[bin] = ~lit->end[bin];
    }
    qs_team_reduce(world, QS_MIN_UINT64, lit->first, QS_LIT_BINS);
    qs_team_reduce(world, QS_MIN_UINT64, lit->end, QS_LIT_BINS);
    qs_team_reduce(world, QS_SUM_UINT64, &lit->count, 1);
    for (size_t bin = 0; bin < QS_LIT_BINS; bin++)
        lit->end[bin] = ~lit->end[bin];
}

static bool is_suspect(const qs_table *table, double lit_shots, uint64_t first, uint64_t end) {
    const qs_storage *storage = &table->data.storage;
    for (size_t i = 0; i < storage->unwritten_count; i++)
        if (storage->unwritten[i].first < end &&
            storage->unwritten[i].first + storage->unwritten[i].count > first)
            return false; /* unwritten data has a more certain warning of its own */
    /* The places where a run could start, times the chance that all lit shots would miss it. */
    double chance = lit_shots + 1;
    for (uint64_t i = 0; i < end - first && chance >= false_alarm_rate; i++)
        chance *= 1 - lit_shots / (double)(table->shots - i);
    return chance < false_alarm_rate;
}

void qs_doubt_blank_shots(const qs_groups *groups, const qs_table *syndromes, qs_lit_shots lit,
                          qs_warnings *warnings) {
    widen_bins(&lit, qs_max(1, syndromes->shots) - 1);
    combine_ranks(groups->world, &lit);
    /* Each of a group's ranks may have counted the same shot, so this errs low. */
    double lit_shots = (double)lit.count / groups->own->size;
    uint64_t first = 0;
    for (size_t bin = 0, named = 0; lit.count && bin <= QS_LIT_BINS; bin++) {
        bool is_last = bin == QS_LIT_BINS;
        if (!is_last && lit.end[bin] == 0)
            continue;
        uint64_t end = is_last ? syndromes->shots : lit.first[bin];
        if (is_suspect(syndromes, lit_shots, first, end) && named++ < MOST_RUNS_NAMED)
            qs_warn(warnings,
                    "%s: shots %" PRIu64 " to %" PRIu64 " of %s are all zeros, unlike the others; "
                    "perhaps they were never written",
                    syndromes->file.path, first, end - 1, syndromes->path);
        first = is_last ? end : lit.end[bin];
    }
}

/* A random syndrome is impossible half the time if one check is redundant, and more often if more
 * are. */
static bool is_many(const qs_table *syndromes, uint64_t impossible) {
    return impossible > syndromes->shots / 3;
}

void qs_doubt_bit_order(const qs_table *syndromes, uint64_t impossible, qs_warnings *warnings) {
    if (!is_many(syndromes, impossible))
        return;
    qs_warn(warnings,
            "%s: no error has the syndrome of %" PRIu64 " of the %" PRIu64 " shots in %s. %s%s"
            "Checks must be in the order that `qseam export` or the model gives, and a shot's last "
            "measurement must be without noise",
            syndromes->file.path, impossible, syndromes->shots, syndromes->path,
            syndromes->shots == syndromes->bits ? "It is square, and may be transposed. " : "",
            syndromes->unpacked ? ""
                                : "The bit order may be wrong: numpy.packbits needs "
                                  "bitorder=\"little\", which is not its default. ");
}

static bool is_certain(double chance) {
    return chance == 0 || chance == 1;
}

bool qs_doubt_certainty(const qs_workload *load, const qs_table *syndromes, uint64_t impossible,
                        qs_warnings *warnings) {
    const qs_decoder_options *options = load->decoder;
    if (!qs_abilities_of(options)->obeys_certainty || !is_many(syndromes, impossible))
        return false;
    bool has_priors = qs_has_priors(&load->form);
    const char *cause = load->form.layers > 1 && is_certain(options->q) ? "q is"
                        : has_priors                                    ? "some priors may be"
                        : is_certain(options->p)                        ? "p is"
                                                                        : NULL;
    if (cause)
        qs_warn(warnings,
                "%s: %s exactly 0 or 1, which a correction must obey; that may be why %" PRIu64
                " shots in %s have none",
                syndromes->file.path, cause, impossible, syndromes->path);
    return cause && !has_priors;
}

void qs_say_warnings(const qs_groups *groups, const qs_warnings *warnings, size_t first) {
    for (size_t i = first; i < warnings->count; i++)
        qs_say(groups, QS_WARNING_PREFIX "%s", warnings->lines[i].message);
}
