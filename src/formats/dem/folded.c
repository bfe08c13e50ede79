/* Each error is kept once, with the detectors that it has in the first pass through every block
 * around it. A later pass through a block is a copy of the first with all detectors moved up, so
 * unrolling is copying, and takes time in proportion to its result whatever the nesting. Of a large
 * model's longest block, only a few passes are unrolled (model/periodic_model.h). */
#include "formats/dem/folded.h"

#include <inttypes.h>

enum { DETECTORS, OBSERVABLES, KINDS };

/* Counts after unrolling. */
typedef struct totals {
    uint64_t errors, targets[KINDS];
    uint64_t shift; /* the sum of shift_detectors */
} totals;

typedef struct open_block {
    uint64_t passes, line_number;
    totals before;
    uint64_t detectors_before;
    size_t written_before;
    bool skipped; /* it, or a block around it, repeats 0 times */
} open_block;

/* Follows the first `written` errors of the text: the last `length` unrolled errors are copied
 * `copies` times, each time `step` detectors further up. */
typedef struct repetition {
    uint64_t written, length, copies, step;
} repetition;

/* A block that repeats, and lies in no other that does. */
typedef struct outer_block {
    size_t repetition, written_before;
    totals before, pass;
    uint64_t passes;
} outer_block;

typedef struct written_error {
    double probability;
    uint32_t targets[KINDS]; /* how many */
} written_error;

struct qs_folded_dem {
    qs_arena *arena;
    written_error *errors;
    size_t error_count, error_capacity;
    uint32_t *targets[KINDS];
    size_t target_count[KINDS], target_capacity[KINDS];
    repetition *repetitions;
    size_t repetition_count, repetition_capacity;

    outer_block longest; /* of those that shift detectors; no passes if there is none */

    totals total;
    uint64_t detectors; /* one more than the highest that the innermost open block has named */
    uint64_t observables;
    open_block blocks[QS_MAX_DEM_NESTING];
    unsigned depth;
};

qs_folded_dem *qs_folded_dem_new(qs_arena *arena) {
    qs_folded_dem *dem = QS_NEW(arena, qs_folded_dem, 1);
    if (dem)
        dem->arena = arena;
    return dem;
}

/* start + count * step, held at a value far past every limit so that it cannot wrap around. */
static uint64_t advanced(uint64_t start, uint64_t count, uint64_t step) {
    const uint64_t ceiling = UINT64_C(1) << 62;
    return step && count > ceiling / step ? ceiling : qs_min(start + count * step, ceiling);
}

typedef struct limit {
    uint64_t count, most;
    const char *what;
} limit;

static qseam_status check_limits(const limit *limits, size_t count, const char *which,
                                 qseam_error *error) {
    for (const limit *at = limits; at < limits + count; at++)
        if (at->count > at->most)
            return QS_BAD_INPUT(error, "the %s passes the limit of %" PRIu64 " %s", which, at->most,
                                at->what);
    return QSEAM_OK;
}

static qseam_status check_whole_size(const qs_folded_dem *dem, qseam_error *error) {
    const limit limits[] = {{dem->total.errors, QS_MAX_PERIODIC_ERRORS, "errors"},
                            {dem->detectors, QS_MAX_PERIODIC_DETECTORS, "detectors"},
                            {dem->observables, QS_MAX_MODEL_OBSERVABLES, "observables"},
                            {dem->error_count, QS_MAX_MODEL_ERRORS, "errors in its text"},
                            {dem->target_count[DETECTORS] + dem->target_count[OBSERVABLES],
                             QS_MAX_MODEL_TARGETS, "targets in its text"}};
    return check_limits(limits, QS_COUNT(limits), "model", error);
}

static bool is_skipping(const qs_folded_dem *dem) {
    return dem->depth > 0 && dem->blocks[dem->depth - 1].skipped;
}

/* Returns the target's number in the whole model. As in Stim, a block that repeats 0 times adds no
 * detector, but its observables count. */
static uint64_t declare(qs_folded_dem *dem, qs_dem_target target) {
    if (target.is_observable) {
        dem->observables = qs_max(dem->observables, target.number + 1);
        return target.number;
    }
    uint64_t detector = dem->total.shift + target.number;
    if (!is_skipping(dem))
        dem->detectors = qs_max(dem->detectors, detector + 1);
    return detector;
}

static qseam_status add_error(qs_folded_dem *dem, const qs_dem_instruction *instruction,
                              qseam_error *error) {
    written_error written = {.probability = instruction->probability};
    for (qs_chars rest = instruction->targets; qs_chars_length(rest) > 0;) {
        qs_dem_target target;
        QS_TRY(qs_dem_next_target(&rest, &target, error));
        uint64_t number = declare(dem, target);
        if (is_skipping(dem))
            continue;
        unsigned kind = target.is_observable ? OBSERVABLES : DETECTORS;
        if (!QS_RESERVE(dem->arena, dem->targets[kind], dem->target_capacity[kind],
                        dem->target_count[kind] + 1))
            return qs_arena_status(dem->arena, error);
        dem->targets[kind][dem->target_count[kind]++] = (uint32_t)number;
        dem->total.targets[kind]++;
        written.targets[kind]++;
    }
    if (is_skipping(dem))
        return QSEAM_OK;
    if (!QS_RESERVE(dem->arena, dem->errors, dem->error_capacity, dem->error_count + 1))
        return qs_arena_status(dem->arena, error);
    dem->errors[dem->error_count++] = written;
    dem->total.errors++;
    return QSEAM_OK;
}

static qseam_status begin_block(qs_folded_dem *dem, uint64_t passes, uint64_t line_number,
                                qseam_error *error) {
    if (dem->depth == QS_MAX_DEM_NESTING)
        return QS_BAD_INPUT(error, "blocks are nested deeper than the limit of %d",
                            QS_MAX_DEM_NESTING);
    bool skipped = passes == 0 || is_skipping(dem);
    dem->blocks[dem->depth++] = (open_block){.passes = passes,
                                             .line_number = line_number,
                                             .before = dem->total,
                                             .detectors_before = dem->detectors,
                                             .written_before = dem->error_count,
                                             .skipped = skipped};
    dem->detectors = 0;
    return QSEAM_OK;
}

static void consider_block(qs_folded_dem *dem, const open_block *block, totals pass) {
    for (unsigned depth = 0; depth < dem->depth; depth++)
        if (dem->blocks[depth].passes > 1)
            return;
    if (pass.shift > 0 && advanced(0, block->passes, pass.errors) >
                              advanced(0, dem->longest.passes, dem->longest.pass.errors))
        dem->longest = (outer_block){.repetition = dem->repetition_count,
                                     .written_before = block->written_before,
                                     .before = block->before,
                                     .pass = pass,
                                     .passes = block->passes};
}

static qseam_status end_block(qs_folded_dem *dem, qseam_error *error) {
    if (dem->depth == 0)
        return QS_BAD_INPUT(error, "found '}', but no repeat block is open");
    const open_block *block = &dem->blocks[--dem->depth];
    totals *total = &dem->total;
    uint64_t copies = block->skipped ? 0 : block->passes - 1;
    totals pass = {.errors = total->errors - block->before.errors,
                   .shift = total->shift - block->before.shift};
    total->errors = advanced(total->errors, copies, pass.errors);
    total->shift = advanced(total->shift, copies, pass.shift);
    for (unsigned kind = 0; kind < KINDS; kind++) {
        pass.targets[kind] = total->targets[kind] - block->before.targets[kind];
        total->targets[kind] = advanced(total->targets[kind], copies, pass.targets[kind]);
    }
    uint64_t detectors = dem->detectors ? advanced(dem->detectors, copies, pass.shift) : 0;
    dem->detectors = qs_max(detectors, block->detectors_before);
    if (copies == 0 || pass.errors == 0)
        return QSEAM_OK;
    if (!QS_RESERVE(dem->arena, dem->repetitions, dem->repetition_capacity,
                    dem->repetition_count + 1))
        return qs_arena_status(dem->arena, error);
    consider_block(dem, block, pass);
    dem->repetitions[dem->repetition_count++] = (repetition){
        .written = dem->error_count, .length = pass.errors, .copies = copies, .step = pass.shift};
    return QSEAM_OK;
}

qseam_status qs_folded_dem_add(qs_folded_dem *dem, const qs_dem_instruction *instruction,
                               uint64_t line_number, qseam_error *error) {
    qs_dem_kind kind = instruction->kind;
    if (kind == QS_DEM_ERROR)
        QS_TRY(add_error(dem, instruction, error));
    else if (kind == QS_DEM_DETECTOR || kind == QS_DEM_OBSERVABLE)
        declare(dem, (qs_dem_target){kind == QS_DEM_OBSERVABLE, instruction->number});
    else if (kind == QS_DEM_SHIFT && !is_skipping(dem))
        dem->total.shift = advanced(dem->total.shift, 1, instruction->number);
    else if (kind == QS_DEM_REPEAT)
        QS_TRY(begin_block(dem, instruction->number, line_number, error));
    else if (kind == QS_DEM_BLOCK_END)
        QS_TRY(end_block(dem, error));
    return check_whole_size(dem, error);
}

typedef struct unrolled {
    uint32_t count;
    double *probability;
    uint32_t *start[KINDS], *target[KINDS];
} unrolled;

/* Sets one list of the error that is being appended. */
static void put_targets(unrolled *out, unsigned kind, const uint32_t *from, size_t first,
                        uint32_t count, uint32_t step) {
    uint32_t at = out->start[kind][out->count];
    for (uint32_t i = 0; i < count; i++)
        out->target[kind][at + i] = from[first + i] + step;
    out->start[kind][out->count + 1] = at + count;
}

static void append_copies(unrolled *out, const repetition *block, uint64_t copies) {
    for (uint64_t left = block->length * copies; left > 0; left--) {
        uint64_t original = out->count - block->length;
        for (unsigned kind = 0; kind < KINDS; kind++) {
            const uint32_t *start = out->start[kind] + original;
            put_targets(out, kind, out->target[kind], start[0], start[1] - start[0],
                        kind == DETECTORS ? (uint32_t)block->step : 0);
        }
        out->probability[out->count++] = out->probability[original];
    }
}

/* Unrolls all blocks, but for some passes of the longest. */
static qseam_status unroll(qs_arena *arena, const qs_folded_dem *dem, uint64_t left_out,
                           qs_error_lists *errors, qseam_error *error) {
    const totals *pass = &dem->longest.pass;
    totals kept = {.errors = dem->total.errors - left_out * pass->errors};
    for (unsigned kind = 0; kind < KINDS; kind++)
        kept.targets[kind] = dem->total.targets[kind] - left_out * pass->targets[kind];
    uint64_t detectors = dem->detectors - qs_min(dem->detectors, left_out * pass->shift);
    const limit limits[] = {{kept.errors, QS_MAX_MODEL_ERRORS, "errors"},
                            {kept.targets[DETECTORS] + kept.targets[OBSERVABLES],
                             QS_MAX_MODEL_TARGETS, "targets of errors"},
                            {detectors, QS_MAX_MODEL_DETECTORS, "detectors"}};
    QS_TRY(check_limits(limits, QS_COUNT(limits),
                        dem->longest.passes ? "model, unrolled but for its longest repeat block,"
                                            : "unrolled model",
                        error));
    unrolled out = {.probability = QS_NEW(arena, double, kept.errors)};
    for (unsigned kind = 0; kind < KINDS; kind++) {
        out.start[kind] = QS_NEW(arena, uint32_t, kept.errors + 1);
        out.target[kind] = QS_NEW(arena, uint32_t, kept.targets[kind]);
    }
    QS_TRY(qs_arena_status(arena, error));
    size_t taken[KINDS] = {0}, next = 0;
    uint32_t moves[KINDS] = {0}; /* modulo 2^32, so that the tail's detectors can move down */
    for (size_t i = 0; i < dem->error_count; i++) {
        const written_error *written = &dem->errors[i];
        for (unsigned kind = 0; kind < KINDS; kind++) {
            put_targets(&out, kind, dem->targets[kind], taken[kind], written->targets[kind],
                        moves[kind]);
            taken[kind] += written->targets[kind];
        }
        out.probability[out.count++] = written->probability;
        for (; next < dem->repetition_count && dem->repetitions[next].written == i + 1; next++) {
            uint64_t fewer = next == dem->longest.repetition ? left_out : 0;
            append_copies(&out, &dem->repetitions[next], dem->repetitions[next].copies - fewer);
            moves[DETECTORS] -= (uint32_t)(fewer * pass->shift);
        }
    }
    *errors = (qs_error_lists){.count = out.count,
                               .probability = out.probability,
                               .detectors = {.range = (uint32_t)detectors,
                                             .start = out.start[DETECTORS],
                                             .target = out.target[DETECTORS]},
                               .observables = {.range = (uint32_t)dem->observables,
                                               .start = out.start[OBSERVABLES],
                                               .target = out.target[OBSERVABLES]}};
    return QSEAM_OK;
}

/* A number above all detectors of the text's errors [first, end) and their copies, or 0 if they
 * have none. The copies that the longest block makes do not count. */
static uint64_t reach_of(const qs_folded_dem *dem, size_t first, size_t end) {
    size_t at = 0, next = 0;
    uint64_t reach = 0;
    for (size_t i = 0; i < end; i++) {
        for (uint32_t left = dem->errors[i].targets[DETECTORS]; left > 0; left--, at++)
            reach = i < first ? 0 : qs_max(reach, dem->targets[DETECTORS][at] + UINT64_C(1));
        for (; next < dem->longest.repetition && dem->repetitions[next].written == i + 1; next++)
            if (reach > 0)
                reach = advanced(reach, dem->repetitions[next].copies, dem->repetitions[next].step);
    }
    return reach;
}

/* The repeated layer lies far enough from the head and the tail that its faults, their partners and
 * the errors merged into them all come from the block. */
static qs_period find_period(const qs_folded_dem *dem, uint64_t most_whole) {
    enum { SPANS_OF_MARGIN = 2 };
    const outer_block *block = &dem->longest;
    uint64_t shift = block->pass.shift;
    if (block->passes == 0 || shift > QS_MAX_MODEL_DETECTORS ||
        block->pass.errors > QS_MAX_MODEL_ERRORS)
        return (qs_period){0};
    qs_period period = {.errors = (uint32_t)block->pass.errors, .shift = (uint32_t)shift};
    uint64_t reach =
        reach_of(dem, block->written_before, dem->repetitions[block->repetition].written);
    bool is_small = dem->total.errors <= most_whole && dem->detectors <= QS_MAX_MODEL_DETECTORS;
    if (is_small || reach == 0)
        return period;
    uint64_t first = block->before.shift / shift, span = (reach - 1) / shift - first;
    uint64_t settled = qs_ceil_div(qs_max(reach, reach_of(dem, 0, block->written_before)), shift);
    uint64_t repeated = settled + SPANS_OF_MARGIN * span;
    uint64_t kept = repeated + SPANS_OF_MARGIN * span + 2 - first;
    if (kept >= block->passes || repeated > QS_MAX_MODEL_DETECTORS)
        return period;
    period.end = (uint32_t)(block->before.errors + kept * block->pass.errors);
    period.repeated = (uint32_t)repeated;
    period.span = (uint32_t)span;
    period.left_out = block->passes - kept;
    return period;
}

qseam_status qs_folded_dem_finish(qs_arena *arena, const qs_folded_dem *dem, uint64_t most_whole,
                                  qs_periodic_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (dem->depth > 0)
        return QS_BAD_INPUT(error, "line %" PRIu64 ": the repeat block does not end; expected '}'",
                            dem->blocks[dem->depth - 1].line_number);
    qs_period period = find_period(dem, most_whole);
    qs_error_lists shortened;
    QS_TRY(unroll(&scratch, dem, period.left_out, &shortened, error));
    return qs_periodic_model_init(arena, &shortened, period, model, error);
}
