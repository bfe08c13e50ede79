/* Each error is kept once, with the detectors that it has in the first pass through every block
 * around it. A later pass through a block is a copy of the first with all detectors moved up, so
 * unrolling is copying, and takes time in proportion to its result whatever the nesting. */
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
    bool skipped; /* it, or a block around it, repeats 0 times */
} open_block;

/* Follows the first `written` errors of the text: the last `length` unrolled errors are copied
 * `copies` times, each time `step` detectors further up. */
typedef struct repetition {
    uint32_t written, length, copies, step;
} repetition;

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

static qseam_status check_limits(const qs_folded_dem *dem, qseam_error *error) {
    const struct {
        uint64_t count;
        uint32_t limit;
        const char *what;
    } sizes[] = {
        {dem->total.errors, QS_MAX_MODEL_ERRORS, "errors"},
        {dem->total.targets[DETECTORS] + dem->total.targets[OBSERVABLES], QS_MAX_MODEL_TARGETS,
         "targets of errors"},
        {dem->detectors, QS_MAX_MODEL_DETECTORS, "detectors"},
        {dem->observables, QS_MAX_MODEL_OBSERVABLES, "observables"},
    };
    for (size_t i = 0; i < QS_COUNT(sizes); i++)
        if (sizes[i].count > sizes[i].limit)
            return QS_BAD_INPUT(error, "the unrolled model passes the limit of %u %s",
                                sizes[i].limit, sizes[i].what);
    return QSEAM_OK;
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
    dem->blocks[dem->depth++] =
        (open_block){passes, line_number, dem->total, dem->detectors, skipped};
    dem->detectors = 0;
    return QSEAM_OK;
}

static qseam_status end_block(qs_folded_dem *dem, qseam_error *error) {
    if (dem->depth == 0)
        return QS_BAD_INPUT(error, "found '}', but no repeat block is open");
    const open_block *block = &dem->blocks[--dem->depth];
    totals *total = &dem->total;
    uint64_t copies = block->skipped ? 0 : block->passes - 1;
    uint64_t length = total->errors - block->before.errors;
    uint64_t step = total->shift - block->before.shift;
    total->errors = advanced(total->errors, copies, length);
    total->shift = advanced(total->shift, copies, step);
    for (unsigned kind = 0; kind < KINDS; kind++)
        total->targets[kind] = advanced(total->targets[kind], copies,
                                        total->targets[kind] - block->before.targets[kind]);
    uint64_t detectors = dem->detectors ? advanced(dem->detectors, copies, step) : 0;
    dem->detectors = qs_max(detectors, block->detectors_before);
    if (copies == 0 || length == 0)
        return QSEAM_OK;
    if (!QS_RESERVE(dem->arena, dem->repetitions, dem->repetition_capacity,
                    dem->repetition_count + 1))
        return qs_arena_status(dem->arena, error);
    /* These casts lose bits only if the model is past a limit, which is refused next, or if the
     * step applies to no detector. */
    dem->repetitions[dem->repetition_count++] = (repetition){
        (uint32_t)dem->error_count, (uint32_t)length, (uint32_t)copies, (uint32_t)step};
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
    return check_limits(dem, error);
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

static void append_copies(unrolled *out, const repetition *block) {
    for (uint32_t left = block->length * block->copies; left > 0; left--) {
        uint32_t original = out->count - block->length;
        for (unsigned kind = 0; kind < KINDS; kind++) {
            const uint32_t *start = out->start[kind] + original;
            put_targets(out, kind, out->target[kind], start[0], start[1] - start[0],
                        kind == DETECTORS ? block->step : 0);
        }
        out->probability[out->count++] = out->probability[original];
    }
}

qseam_status qs_folded_dem_unroll(const qs_folded_dem *dem, qs_error_lists *errors,
                                  qseam_error *error) {
    if (dem->depth > 0)
        return QS_BAD_INPUT(error, "line %" PRIu64 ": the repeat block does not end; expected '}'",
                            dem->blocks[dem->depth - 1].line_number);
    unrolled out = {.probability = QS_NEW(dem->arena, double, dem->total.errors)};
    for (unsigned kind = 0; kind < KINDS; kind++) {
        out.start[kind] = QS_NEW(dem->arena, uint32_t, dem->total.errors + 1);
        out.target[kind] = QS_NEW(dem->arena, uint32_t, dem->total.targets[kind]);
    }
    QS_TRY(qs_arena_status(dem->arena, error));
    size_t taken[KINDS] = {0}, next = 0;
    for (size_t i = 0; i < dem->error_count; i++) {
        const written_error *written = &dem->errors[i];
        for (unsigned kind = 0; kind < KINDS; kind++) {
            put_targets(&out, kind, dem->targets[kind], taken[kind], written->targets[kind], 0);
            taken[kind] += written->targets[kind];
        }
        out.probability[out.count++] = written->probability;
        while (next < dem->repetition_count && dem->repetitions[next].written == i + 1)
            append_copies(&out, &dem->repetitions[next++]);
    }
    *errors =
        (qs_error_lists){out.count,
                         out.probability,
                         {(uint32_t)dem->detectors, out.start[DETECTORS], out.target[DETECTORS]},
                         .observables = {(uint32_t)dem->observables, out.start[OBSERVABLES],
                                         out.target[OBSERVABLES]}};
    return QSEAM_OK;
}
