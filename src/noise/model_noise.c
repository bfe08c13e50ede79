/* Each error takes a stretch of a line, whose length is its hazard, -ln(1 - chance). Points fall on
 * the line with exponential gaps, and an error happens if any falls in its stretch. So the time
 * goes with the errors that happen, and not with those that could. */
#include "noise/model_noise.h"

#include "base/bits.h"
#include "base/logarithm.h"
#include "base/random.h"

/* Stored samples depend on this. */
enum { BLOCK = 1 << 18 };

/* No gap is this long, so an error with this hazard always happens. */
static const double certain_hazard = 40;

struct qs_model_sampler {
    const qs_stored_model *stored;
    qs_period period;
    uint64_t seed;
    double *line; /* where each error of the stored model starts, and where the last ends */
    /* The line is cut into as many equal steps as there are errors. For each, an error that starts
     * no later than it does. */
    uint32_t *guide;
    double steps_a_unit;
};

static inline uint32_t step_at(const qs_model_sampler *sampler, double point) {
    return (uint32_t)(point * sampler->steps_a_unit);
}

qseam_status qs_model_sampler_new(qs_arena *arena, qs_subject subject, uint64_t seed,
                                  qs_model_sampler **made, qseam_error *error) {
    const qs_stored_model *stored =
        subject.periodic ? &subject.periodic->shortened : subject.stored;
    qs_model_sampler *sampler = *made = QS_NEW(arena, qs_model_sampler, 1);
    double *line = QS_NEW(arena, double, stored->errors + (size_t)1);
    uint32_t *guide = QS_NEW(arena, uint32_t, stored->errors + (size_t)1);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t e = 0; e < stored->errors; e++) {
        double chance = qs_chance_of_error(stored, e);
        line[e + 1] = line[e] + (chance < 1 ? -qs_log_one_minus(chance) : certain_hazard);
    }
    *sampler = (qs_model_sampler){.stored = stored,
                                  .seed = seed,
                                  .line = line,
                                  .guide = guide,
                                  .steps_a_unit = stored->errors / fmax(line[stored->errors], 1)};
    if (subject.periodic && subject.periodic->period.left_out)
        sampler->period = subject.periodic->period;
    for (uint32_t step = 0, e = 0; step <= stored->errors; step++) {
        while (e + 1 < stored->errors && step_at(sampler, line[e + 1]) < step)
            e++;
        guide[step] = e;
    }
    return QSEAM_OK;
}

/* Samples the stored model's errors [first, end), moved up by some passes of its block. */
static void sample_errors(const qs_model_sampler *sampler, qs_random *random, uint32_t first,
                          uint32_t end, uint64_t passes, qs_model_rows rows) {
    const qs_stored_model *stored = sampler->stored;
    const double *line = sampler->line;
    for (uint32_t e = first; e < end; e++) {
        double point = line[e] - qs_log(qs_random_unit(random));
        if (point >= line[end])
            return;
        e = (uint32_t)qs_max(e, sampler->guide[step_at(sampler, point)]);
        while (line[e + 1] <= point)
            e++;
        qs_add_moved_error(stored, e, passes * sampler->period.shift, rows.detectors,
                           rows.observables);
        if (rows.errors)
            qs_bit_flip(rows.errors, e + passes * sampler->period.errors);
    }
}

/* Samples the errors [first, end) of the whole model. */
static void sample_block(const qs_model_sampler *sampler, qs_random *random, uint64_t first,
                         uint64_t end, qs_model_rows rows) {
    qs_period period = sampler->period;
    while (first < end) {
        uint64_t passes = qs_passes_above(period, first);
        uint64_t moved = passes * period.errors;
        uint64_t until = passes < period.left_out ? qs_min(end, period.end + moved) : end;
        sample_errors(sampler, random, (uint32_t)(first - moved), (uint32_t)(until - moved), passes,
                      rows);
        first = until;
    }
}

void qs_sample_model(const qs_model_sampler *sampler, uint64_t shot, uint32_t share,
                     uint32_t shares, qs_model_rows rows) {
    uint64_t errors = sampler->stored->errors + sampler->period.left_out * sampler->period.errors;
    for (uint64_t block = (share + shot) % shares; block * BLOCK < errors; block += shares) {
        qs_random random = qs_random_stream(sampler->seed, QS_FOR_MODEL, shot, block);
        sample_block(sampler, &random, block * BLOCK, qs_min(errors, (block + 1) * BLOCK), rows);
    }
}
