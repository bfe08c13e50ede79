#include "staged/patch_stage.h"

#include "staged/lengths.h"
#include "staged/patch/exact/min_weight.h"
#include "staged/patch/union_find.h"

#include <omp.h>

/* Small patches are taken several at a time, in chunks whose data fits the first-level cache. That
 * is CHUNK_CELLS checks of bit planes, or SOFT_CHUNK_CELLS with the pre-pass's ratios. */
enum { CHUNK_CELLS = 1 << 15, SOFT_CHUNK_CELLS = 1 << 9 };

/* Patches that are sifted together: positions [first, end) of the subdomain's list. */
typedef struct patch_chunk {
    uint32_t first, end, faces;
    qs_runs checks;
} patch_chunk;

/* One thread's work space. */
typedef struct worker {
    qs_arena *arena;
    qs_sieve sieve;
    qs_clusters *clusters;
    qs_lengths lengths;
    qs_patch_answer answer;
    qs_rows flips; /* a plane for each axis */
    qseam_status status;
    qseam_error error;
} worker;

struct qs_patch_stage {
    const qs_region_bits *region_bits;
    const qs_subdomain *subdomain;
    qs_index square_cells;
    patch_chunk *chunks;
    uint32_t chunk_count, border_chunks;
    qs_index *first_cell; /* of each listed patch in its chunk */
    worker **workers;
    uint32_t threads;
    bool exact; /* minimum weight, and not union-find */
};

static uint32_t make_chunks(qs_arena *arena, qs_patch_stage *stage, qs_index most_cells) {
    const qs_subdomain *subdomain = stage->subdomain;
    const qs_sector *sector = subdomain->sector;
    qs_index cells = stage->square_cells;
    uint32_t most_faces = 0;
    patch_chunk *open = NULL;
    for (uint32_t i = 0; i < subdomain->patch_count && cells; i++) {
        uint32_t patch = subdomain->patches[i], faces = qs_sector_faces_of(sector, patch);
        if (!open || i == subdomain->border_count || (open->faces + faces) * cells > most_cells) {
            open = &stage->chunks[stage->chunk_count++];
            *open = (patch_chunk){.first = i, .checks.reversed = sector->mirrored};
            stage->border_chunks += i < subdomain->border_count;
        }
        stage->first_cell[i] = open->faces * cells;
        for (uint32_t f = sector->patch_start[patch]; f < sector->patch_start[patch + 1]; f++)
            qs_runs_add(arena, &open->checks, subdomain->face_checks_at[f], open->faces++ * cells,
                        cells);
        open->end = i + 1;
        most_faces = (uint32_t)qs_max(most_faces, open->faces);
    }
    return most_faces;
}

static qseam_status new_worker(qs_arena *parent, const qs_patch_stage *stage,
                               const qs_staged_options *options, uint32_t chunk_faces,
                               worker **made, qseam_error *error) {
    const qs_subdomain *subdomain = stage->subdomain;
    worker *w = *made = QS_NEW(parent, worker, 1);
    qs_arena *arena = qs_arena_child(parent);
    QS_TRY(qs_arena_status(parent, error));
    w->arena = arena;
    QS_TRY(qs_union_find_new(arena, subdomain->sector, subdomain->bounds, &w->clusters, error));
    w->answer = qs_patch_answer_new(arena, subdomain->sector->m, subdomain->bounds);
    if (options->corrections)
        w->flips = qs_rows_new(arena, 2, chunk_faces * stage->square_cells);
    if (options->erasures || options->with_prepass)
        w->lengths = qs_lengths_new(arena, subdomain);
    return qs_sieve_init(arena, subdomain->sector->m, chunk_faces, options->isa, &w->sieve, error);
}

qseam_status qs_patch_stage_new(qs_arena *arena, const qs_region_bits *region_bits,
                                const qs_staged_options *options, qs_patch_stage **stage,
                                qseam_error *error) {
    const qs_subdomain *subdomain = region_bits->subdomain;
    qs_patch_stage *s = *stage = QS_NEW(arena, qs_patch_stage, 1);
    QS_TRY(qs_arena_status(arena, error));
    *s = (qs_patch_stage){.region_bits = region_bits,
                          .subdomain = subdomain,
                          .square_cells = (qs_index)subdomain->sector->m * subdomain->sector->m,
                          .chunks = QS_NEW(arena, patch_chunk, subdomain->patch_count),
                          .first_cell = QS_NEW(arena, qs_index, subdomain->patch_count),
                          .workers = QS_NEW(arena, worker *, options->threads),
                          .threads = options->threads,
                          .exact = options->patch == QS_MIN_WEIGHT};
    QS_TRY(qs_arena_status(arena, error));
    if (s->exact)
        QS_TRY(qs_min_weight_require(subdomain->sector, error));
    uint32_t chunk_faces =
        make_chunks(arena, s, options->with_prepass ? SOFT_CHUNK_CELLS : CHUNK_CELLS);
    for (uint32_t thread = 0; thread < s->threads; thread++)
        QS_TRY(new_worker(arena, s, options, chunk_faces, &s->workers[thread], error));
    return QSEAM_OK;
}

/* Atomic when there are threads, because several may work on the same shot. */
static inline void toggle(const qs_patch_stage *stage, uint8_t *row, qs_index bit) {
    if (stage->threads == 1)
        qs_bit_flip(row, bit);
    else
        __atomic_fetch_xor(&row[bit / 8], (uint8_t)(1U << bit % 8), __ATOMIC_RELAXED);
}

static void record_corrections(const qs_patch_stage *stage, const qs_patch *patch,
                               const qs_patch_answer *answer, uint8_t *corrections) {
    const qs_subdomain *subdomain = stage->subdomain;
    const qs_sector *sector = subdomain->sector;
    uint32_t first = sector->patch_start[patch->number];
    for (uint32_t i = 0; i < answer->crossing_count; i++)
        qs_bit_flip(corrections, qs_subdomain_seam_qubit(subdomain, answer->crossings[i]));
    for (uint32_t f = 0; f < qs_sector_faces_of(sector, patch->number); f++)
        for (unsigned axis = 0; axis < 2; axis++)
            qs_bits_xor_turned(corrections, qs_subdomain_plane_at(subdomain, first + f, axis),
                               patch->flips[axis], patch->first_cell + f * stage->square_cells,
                               stage->square_cells, sector->mirrored);
}

static void record(const qs_patch_stage *stage, const qs_patch *patch,
                   const qs_patch_answer *answer, const qs_batch *batch, size_t shot) {
    const qs_region_bits *region_bits = stage->region_bits;
    for (uint32_t i = 0; i < answer->push_count; i++)
        toggle(stage, qs_row(region_bits->arms, shot),
               qs_pushed_check(region_bits, answer->pushes[i]));
    for (uint32_t i = 0; i < answer->crossing_count; i++)
        toggle(stage, qs_row(region_bits->classes, shot),
               stage->subdomain->sector->seams->column[answer->crossings[i].edge]);
    if (batch->corrections.data) {
#pragma omp critical(qs_corrections)
        record_corrections(stage, patch, answer, qs_row(batch->corrections, shot));
    }
}

static qseam_status decode_patch(const qs_patch_stage *stage, worker *w, uint32_t position,
                                 qs_shot_range range, size_t shot) {
    const qs_batch *batch = range.batch;
    qs_patch patch = {.number = stage->subdomain->patches[position],
                      .sieve = &w->sieve,
                      .first_cell = stage->first_cell[position],
                      .flips = {qs_row(w->flips, 0), qs_row(w->flips, 1)}};
    w->answer.push_count = w->answer.crossing_count = 0;
    if (range.prepass)
        qs_lengths_weigh(&w->lengths, range, shot, &patch);
    if (batch->erasures.data)
        qs_lengths_erase(&w->lengths, qs_row(batch->erasures, shot), &patch);
    QS_TRY(stage->exact
               ? qs_min_weight_decode(stage->subdomain->sector, &patch, &w->answer, &w->error)
               : qs_union_find_decode(w->clusters, &patch, &w->answer, &w->error));
    record(stage, &patch, &w->answer, batch, shot);
    return QSEAM_OK;
}

static qseam_status decode_chunk(const qs_patch_stage *stage, worker *w, const patch_chunk *chunk,
                                 qs_shot_range range, size_t shot) {
    const qs_batch *batch = range.batch;
    qs_index cells = chunk->faces * stage->square_cells;
    size_t words = qs_sieve_words(cells);
    memset(w->sieve.lit, 0, words * sizeof *w->sieve.lit);
    qs_runs_gather(&chunk->checks, (uint8_t *)w->sieve.lit, qs_range_syndrome(range, shot));
    if (!range.prepass)
        w->sieve.kernels->sift(&w->sieve, words);
    for (unsigned axis = 0; axis < 2 && w->flips.data; axis++)
        memset(qs_row(w->flips, axis), 0, qs_bytes_for(cells));
    /* With unit lengths, isolated pairs reach neither seams nor arms and change no prediction. */
    bool pairs_matter =
        stage->exact || range.prepass || batch->corrections.data || batch->erasures.data;
    const uint64_t *work = pairs_matter ? w->sieve.lit : w->sieve.unpaired;
    for (uint32_t i = chunk->first; i < chunk->end; i++) {
        qs_index cell = qs_sieve_next(&w->sieve, work, stage->first_cell[i], cells);
        if (cell == cells)
            break;
        while (i + 1 < chunk->end && stage->first_cell[i + 1] <= cell)
            i++;
        QS_TRY(decode_patch(stage, w, i, range, shot));
    }
    return QSEAM_OK;
}

/* A task is one of `count` chunks in one shot. The pre-pass keeps a qubit's ratios for all shots
 * side by side, so after it consecutive tasks take the same chunk. Otherwise each shot has its own
 * row, and they take the same shot. */
static void run_task(const qs_patch_stage *stage, worker *w, const patch_chunk *chunks,
                     size_t count, qs_shot_range range, size_t task) {
    size_t chunk = range.prepass ? task / range.count : task % count;
    size_t shot = range.prepass ? task % range.count : task / count;
    if (w->status == QSEAM_OK)
        w->status = decode_chunk(stage, w, &chunks[chunk], range, range.first + shot);
}

qseam_status qs_patch_stage_run(qs_patch_stage *stage, qs_patch_set set, qs_shot_range range,
                                qseam_error *error) {
    const patch_chunk *chunks =
        stage->chunks + (set == QS_BORDER_PATCHES ? 0 : stage->border_chunks);
    size_t count =
        set == QS_BORDER_PATCHES ? stage->border_chunks : stage->chunk_count - stage->border_chunks;
    size_t tasks = count * range.count;
    /* Even a parallel region of one thread takes longer than a small shot. */
    if (stage->threads == 1) {
        for (size_t task = 0; task < tasks; task++)
            run_task(stage, stage->workers[0], chunks, count, range, task);
    } else {
#pragma omp parallel for num_threads(stage->threads) schedule(dynamic, 1 + tasks / 256)
        for (size_t task = 0; task < tasks; task++)
            run_task(stage, stage->workers[omp_get_thread_num()], chunks, count, range, task);
    }
    for (uint32_t thread = 0; thread < stage->threads; thread++) {
        if (stage->workers[thread]->status != QSEAM_OK) {
            *error = stage->workers[thread]->error;
            return stage->workers[thread]->status;
        }
    }
    return QSEAM_OK;
}
