#include "sum_product/serial.h"

#include "sum_product/detector_rule.h"
#include "sum_product/fault_rule.h"

/* The lanes that one vector serves. Every function below works on those from `first`. */
enum { COUNT = WIDTH < QS_SERIAL_LANES ? WIDTH : QS_SERIAL_LANES };

static inline size_t at_row(size_t row, size_t first) {
    return row * QS_SERIAL_LANES + first;
}

static inline bytes add_rows(const int8_t *rows, bytes sum, size_t row, size_t end, size_t first) {
    for (; row < end; row++)
        sum = add_clamped(sum, load(rows + at_row(row, first), COUNT));
    return sum;
}

static inline uint32_t negative_lanes(bytes ratios) {
    return (uint32_t)(sign_bits(ratios) & ((UINT64_C(1) << COUNT) - 1));
}

static inline void set_prior(const qs_serial_run *run, uint32_t fault, bytes prior, size_t first) {
    bytes noise = load(run->noise + at_row(run->noise_row[fault], first), COUNT);
    store(run->rows + at_row(run->model->first_row[fault], first), add_clamped(prior, noise),
          COUNT);
}

static void start(const qs_serial_run *run, size_t first) {
    const qs_serial_model *model = run->model;
    for (uint32_t fault = 0; fault < model->faults; fault++)
        set_prior(run, fault, all(model->priors[fault]), first);
}

/* Sums are clamped, so a detector's own message is cleared first, and never subtracted. */
static void update_detectors(const qs_serial_run *run, size_t first) {
    const qs_serial_model model = *run->model;
    int8_t *rows = run->rows, **slots = run->slots;
    for (uint32_t turn = 0; turn < model.detectors; turn++) {
        uint32_t detector = run->order[turn];
        const qs_serial_link *links = model.links + model.link_start[detector];
        uint32_t degree = model.link_start[detector + 1] - model.link_start[detector];
        for (uint32_t i = 0; i < degree; i++) {
            qs_serial_link link = links[i];
            slots[i] = rows + at_row(link.own_row, first);
            store(slots[i], all(0), COUNT);
            bytes prior = load(rows + at_row(link.first_row, first), COUNT);
            store(slots[i], add_rows(rows, prior, link.first_row + 1, link.end_row, first), COUNT);
        }
        update_detector(run->lit + at_row(detector, first), slots, 0, degree, run->tree, COUNT);
    }
}

/* ln(1 + exp(-size)), to within one unit. */
static inline sizes bend(sizes size) {
    return subtract_clamped((sizes)all(5), shifted_down(size, 2));
}

/* The surprise of either of two things. One of 255 changes nothing that is a ratio's size. */
static inline sizes either(sizes a, sizes b) {
    return subtract_clamped(smaller(a, b), bend(subtract_clamped(a, b) | subtract_clamped(b, a)));
}

/* The ratio starts from the model's own prior, so that no evidence comes back to its source. */
static inline void tell_partners(const qs_serial_run *run, uint32_t fault, size_t first) {
    const qs_serial_model *model = run->model;
    bytes ratio = add_rows(run->rows, all(model->priors[fault]), model->first_row[fault] + 1,
                           model->first_row[fault + 1], first);
    bytes is_silent = ratio > QS_SILENT_RATIO;
    if (!negative_lanes(~is_silent))
        return;
    sizes own = (sizes)(ratio & (ratio > 0)) + bend(size_of(ratio));
    for (uint32_t i = model->partner_start[fault]; i < model->partner_start[fault + 1]; i++) {
        int8_t *held = run->surprises + at_row(model->partners[i].fault, first);
        sizes told = (own + model->partners[i].surprise) | (sizes)is_silent;
        store(held, (bytes)either((sizes)load(held, COUNT), told), COUNT);
    }
}

static void hear_partners(const qs_serial_run *run, size_t first) {
    const qs_serial_model *model = run->model;
    for (uint32_t fault = 0; fault < model->faults; fault++)
        store(run->surprises + at_row(fault, first), all((int8_t)model->surprise_alone[fault]),
              COUNT);
    for (uint32_t fault = 0; fault < model->faults; fault++)
        tell_partners(run, fault, first);
    for (uint32_t fault = 0; fault < model->faults; fault++) {
        sizes surprise = (sizes)load(run->surprises + at_row(fault, first), COUNT);
        if (model->partner_start[fault] < model->partner_start[fault + 1])
            set_prior(run, fault, (bytes)subtract_clamped(surprise, bend(surprise)), first);
    }
}

static void add_round_to_mean(const qs_serial_run *run, fault_rule rule, size_t first) {
    const uint32_t *first_row = run->model->first_row;
    for (uint32_t fault = 0; fault < run->model->faults; fault++) {
        bytes sum = add_rows(run->rows, all(0), first_row[fault], first_row[fault + 1], first);
        bytes mean_ratio = add_to_mean(rule, at_row(fault, first), sum, COUNT);
        if (rule.ends_mean)
            run->negative[fault] |= negative_lanes(mean_ratio) << first;
    }
}

/* Round 0 is the priors alone. Partners are heard after every second round but the last. */
static void run_lanes(const qs_serial_run *run, size_t first) {
    unsigned shift = qs_mean_shift(run->rounds / 2);
    uint32_t first_in_mean = run->rounds + 1 - (1U << shift);
    start(run, first);
    for (uint32_t round = 0; round <= run->rounds; round++) {
        if (round > 0)
            update_detectors(run, first);
        if (round >= first_in_mean)
            add_round_to_mean(run,
                              (fault_rule){.ratios = run->ratios,
                                           .adds_to_mean = true,
                                           .starts_mean = round == first_in_mean,
                                           .ends_mean = round == run->rounds,
                                           .shift = shift,
                                           .rounding = qs_mean_rounding(shift, round)},
                              first);
        if (run->model->partners && round > 0 && round % 2 == 0 && round < run->rounds)
            hear_partners(run, first);
    }
}

static void run_serially(const qs_serial_run *run) {
    const qs_serial_model *model = run->model;
    memset(run->rows, 0, at_row(model->first_row[model->faults], 0));
    memset(run->negative, 0, model->faults * sizeof *run->negative);
    for (size_t first = 0; first < QS_SERIAL_LANES; first += COUNT)
        run_lanes(run, first);
}

const qs_serial_kernels QS_KERNELS_HERE(qs_serial_kernels) = {.run = run_serially};
