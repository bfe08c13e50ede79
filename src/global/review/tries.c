#include "global/review/tries.h"

#include "global/review/odds.h"

enum { NOISE_ROWS = 1024, WAVE_WIDTHS = 3 };

/* The spread of the noise on a prior, as a share of the typical prior. */
static const double noise_share = 0.22;

static uint64_t hash_of(uint64_t first, uint64_t second) {
    return qs_scramble(qs_scramble(qs_scramble(first + 1) + second));
}

/* The sum of four uniform numbers is near enough to normal. */
static int8_t draw_noise(uint64_t hash, int wanted_spread) {
    const double mean = 4 * 127.5, spread = 147.8;
    unsigned sum = 0;
    for (unsigned byte = 4; byte < 8; byte++)
        sum += (uint8_t)(hash >> 8 * byte);
    return (int8_t)floor((sum - mean) / spread * wanted_spread + 0.5);
}

/* A table's lanes repeat after a wave's width, so a trial's noise is the same wherever it lies. */
static void draw_noise_tables(qs_trier *trier) {
    for (size_t row = 0; row < (size_t)WAVE_WIDTHS * NOISE_ROWS; row++) {
        int8_t *lanes = trier->noise + row * QS_SERIAL_LANES;
        size_t width = (size_t)QS_FIRST_WAVE << row / NOISE_ROWS;
        for (size_t lane = 0; lane < QS_SERIAL_LANES; lane++)
            lanes[lane] =
                (int8_t)(lane < width ? draw_noise(hash_of(row, lane), trier->noise_spread)
                                      : lanes[lane - width]);
    }
}

qseam_status qs_prepare_tries(qs_trier *trier, const qs_place *place, qseam_error *error) {
    if (!trier->noise) {
        trier->noise =
            qs_lanes_new(trier->arena, (size_t)WAVE_WIDTHS * NOISE_ROWS * QS_SERIAL_LANES);
        trier->place_arena = qs_arena_child(trier->arena);
    }
    QS_TRY(qs_arena_status(trier->arena, error));
    qs_arena *arena = trier->place_arena;
    qs_arena_free(arena);
    trier->splicer.set.arena = trier->arena;
    trier->chosen = (qs_list){0};
    QS_TRY(qs_start_splicing(&trier->splicer, place, error));
    QS_TRY(qs_tabulate_place(arena, place, &trier->tables, error));
    int spread = (int)ceil(noise_share * trier->tables.typical_ratio);
    if (spread != trier->noise_spread) {
        trier->noise_spread = spread;
        draw_noise_tables(trier);
    }
    const qs_serial_model *model = &trier->tables.serial;
    size_t faults = model->faults, detectors = model->detectors,
           degree = trier->tables.listed.most_links;
    trier->order = QS_NEW(arena, uint32_t, detectors);
    trier->unexplained = QS_NEW(arena, uint32_t, detectors);
    trier->noise_row = QS_NEW(arena, uint16_t, faults);
    trier->lit_lanes = qs_lanes_new(arena, detectors * QS_SERIAL_LANES);
    trier->run = (qs_serial_run){
        .model = model,
        .rounds = trier->rounds,
        .order = trier->order,
        .lit = trier->lit_lanes,
        .noise_row = trier->noise_row,
        .rows = qs_lanes_new(arena, (size_t)model->first_row[faults] * QS_SERIAL_LANES),
        .surprises = qs_lanes_new(arena, model->partners ? faults * QS_SERIAL_LANES : 0),
        .slots = QS_NEW(arena, int8_t *, degree),
        .tree = qs_arena_alloc(arena, degree, (size_t)2 * QS_VECTOR_SLACK),
        .ratios = qs_lanes_new(arena, faults * QS_SERIAL_LANES),
        .negative = QS_NEW(arena, uint32_t, faults)};
    trier->detours =
        (qs_detours){.arena = arena, .splicer = &trier->splicer, .listed = &trier->tables.listed};
    trier->alone = qs_team_of_one();
    return qs_growth_new(arena, &trier->alone, faults, detectors, &trier->growth, error);
}

typedef struct wave_size {
    uint32_t width; /* the lanes of a trial */
    uint32_t tries; /* how many of those are used */
} wave_size;

static wave_size start_wave(qs_trier *trier, uint32_t earlier_tries) {
    const qs_serial_model *model = &trier->tables.serial;
    uint32_t width = (uint32_t)qs_min(qs_max(earlier_tries, QS_FIRST_WAVE), QS_SERIAL_LANES);
    size_t table = qs_highest_bit(width / QS_FIRST_WAVE);
    trier->run.noise = trier->noise + table * NOISE_ROWS * QS_SERIAL_LANES;
    for (uint32_t fault = 0; fault < model->faults; fault++)
        trier->noise_row[fault] = (uint16_t)((hash_of(earlier_tries, fault) >> 32) % NOISE_ROWS);
    for (uint32_t detector = 0; detector < model->detectors; detector++) {
        uint64_t turn =
            (hash_of(~(uint64_t)earlier_tries - 1, detector) >> 32) * (detector + 1) >> 32;
        trier->order[detector] = trier->order[turn];
        trier->order[turn] = detector;
    }
    return (wave_size){.width = width,
                       .tries = (uint32_t)qs_min(width, trier->most_tries - earlier_tries)};
}

static void flip_detectors(qs_trier *trier, uint32_t fault, uint32_t lanes) {
    const qs_place *place = trier->splicer.set.place;
    QS_EACH_DETECTOR_IN_PLACE(at, place, fault)
    trier->unexplained[place->detectors.items[at]] ^= lanes;
}

static void list_in_lanes(qs_trier *trier, qs_list *lists, uint32_t item, uint32_t lanes) {
    for (; lanes; lanes &= lanes - 1)
        qs_list_add(trier->arena, &lists[qs_lowest_bit(lanes)], item);
}

/* Runs sum-product on the detectors in `unexplained`, and lists for each used lane the likely
 * faults and the detectors that those leave lit. */
static void find_likely_faults(qs_trier *trier, uint32_t used) {
    const qs_serial_model *model = &trier->tables.serial;
    memset(trier->lit_lanes, 0, (size_t)model->detectors * QS_SERIAL_LANES);
    for (size_t detector = 0; detector < model->detectors; detector++)
        for (uint32_t lanes = trier->unexplained[detector]; lanes; lanes &= lanes - 1)
            trier->lit_lanes[detector * QS_SERIAL_LANES + qs_lowest_bit(lanes)] = -1;
    QS_KERNELS_FOR(qs_serial_kernels, trier->isa)->run(&trier->run);
    qs_lists_clear(trier->flipped, QS_SERIAL_LANES);
    qs_lists_clear(trier->lit, QS_SERIAL_LANES);
    for (uint32_t fault = 0; fault < model->faults; fault++) {
        uint32_t lanes = trier->run.negative[fault] & used;
        if (!lanes)
            continue;
        list_in_lanes(trier, trier->flipped, fault, lanes);
        flip_detectors(trier, fault, lanes);
    }
    for (uint32_t detector = 0; detector < model->detectors; detector++) {
        list_in_lanes(trier, trier->lit, detector, trier->unexplained[detector]);
        trier->unexplained[detector] = 0;
    }
}

/* The answer is the likely faults, with those that growth chooses toggled. */
static qseam_status finish_try(qs_trier *trier, uint32_t lane, qs_trial *trial,
                               qseam_error *error) {
    qs_list *answer = &trier->flipped[lane], *chosen = &trier->chosen;
    qs_verdict verdict = {.outcome = QS_SOLVED};
    qs_growth_problem problem = {.view =
                                     qs_in_layers(&trier->tables.listed, (qs_layers){.count = 1}),
                                 .ratios = trier->run.ratios + lane,
                                 .lanes = QS_SERIAL_LANES,
                                 .lit = &trier->lit[lane],
                                 .bounds_memory = true};
    chosen->count = 0;
    if (problem.lit->count)
        QS_TRY(qs_grow(trier->growth, &problem, chosen, &verdict, error));
    QS_TRY(qs_arena_status(trier->place_arena, error));
    if (verdict.outcome != QS_SOLVED)
        return QSEAM_OK;
    qs_toggle_in_list(&trier->splicer, answer, chosen);
    qs_add_answer(&trier->splicer, &trial->answers, answer);
    return qs_arena_status(trier->arena, error);
}

/* Runs one wave for as many trials as fit in the lanes, which are those with the given numbers. */
static qseam_status run_together(qs_trier *trier, wave_size wave, qs_trial *trials,
                                 const uint32_t *numbers, size_t count, qseam_error *error) {
    uint32_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const qs_list *given = &trials[numbers[i]].given;
        uint32_t lanes = (uint32_t)(qs_low_mask(wave.tries) << i * wave.width);
        for (size_t j = 0; j < given->count; j++)
            flip_detectors(trier, given->items[j], lanes);
        used |= lanes;
    }
    find_likely_faults(trier, used);
    for (; used; used &= used - 1) {
        uint32_t lane = qs_lowest_bit(used);
        QS_TRY(finish_try(trier, lane, &trials[numbers[lane / wave.width]], error));
    }
    return QSEAM_OK;
}

/* Two corrections may differ at the place's edge. */
static bool light_the_same(qs_trier *trier, const qs_list *first, const qs_list *second) {
    uint32_t differences = 0;
    for (size_t i = 0; i < first->count + second->count; i++)
        flip_detectors(trier, i < first->count ? first->items[i] : second->items[i - first->count],
                       1);
    for (uint32_t detector = 0; detector < trier->tables.serial.detectors; detector++) {
        differences |= trier->unexplained[detector];
        trier->unexplained[detector] = 0;
    }
    return !differences;
}

static void explore_close_call(qs_trier *trier, qs_answers *answers) {
    uint32_t close = 1;
    while (close < answers->count && qs_is_close(answers, &answers->kept[close]))
        close++;
    for (uint32_t i = 0; i < close && close > 1; i++)
        qs_explore_detours(&trier->detours, &answers->kept[i]);
    qs_sort_answers(answers);
}

qseam_status qs_run_trials(qs_trier *trier, qs_trial *trials, size_t count, qseam_error *error) {
    qs_list *undecided = &trier->undecided;
    undecided->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        trials[i].answers.count = trials[i].answers.votes = 0;
        qs_add_answer(&trier->splicer, &trials[i].answers, &trials[i].given);
        if (trials[i].rival.count && light_the_same(trier, &trials[i].given, &trials[i].rival))
            qs_add_answer(&trier->splicer, &trials[i].answers, &trials[i].rival);
        qs_list_add(trier->arena, undecided, i);
    }
    for (uint32_t tries = 0; tries < trier->most_tries && undecided->count;) {
        wave_size wave = start_wave(trier, tries);
        size_t together = QS_SERIAL_LANES / wave.width, left = 0;
        for (size_t i = 0; i < undecided->count; i += together)
            QS_TRY(run_together(trier, wave, trials, undecided->items + i,
                                qs_min(together, undecided->count - i), error));
        for (size_t i = 0; i < undecided->count; i++)
            if (!qs_is_clear(&trials[undecided->items[i]].answers))
                undecided->items[left++] = undecided->items[i];
        undecided->count = left;
        tries += wave.tries;
    }
    for (size_t i = 0; i < count; i++)
        explore_close_call(trier, &trials[i].answers);
    QS_TRY(qs_arena_status(trier->place_arena, error));
    return qs_arena_status(trier->arena, error);
}
