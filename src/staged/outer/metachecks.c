/* Solves y H = 0, with an unknown for each check and an equation for each qubit. Most unknowns
 * follow from earlier ones by substitution. Only the few that must be guessed, to get that going,
 * need dense elimination. */
#include "staged/outer/metachecks.h"

#include "base/bits.h"
#include "base/dense.h"
#include "base/random.h"

/* The most bit operations to spend on dense elimination. */
#define MAX_ELIMINATION 0x1p39

typedef struct peeling {
    const qs_sparse *checks;
    qs_sparse equations;
    uint32_t *order, settled; /* the checks, each after those that it follows from */
    uint32_t *source;         /* each check's equation, or QS_NONE for a guess */
    uint32_t *guesses, guess_count;

    bool *known;
    uint32_t *open;               /* each equation's number of unknowns */
    uint32_t *stack[2], depth[2]; /* equations that got down to one unknown, and to two */
} peeling;

static void stack_if_short(peeling *p, uint32_t equation) {
    uint32_t others = p->open[equation] - 1;
    if (others < 2)
        p->stack[others][p->depth[others]++] = equation;
}

static void settle(peeling *p, uint32_t check, uint32_t source) {
    p->known[check] = true;
    p->source[check] = source;
    p->order[p->settled++] = check;
    if (source == QS_NONE)
        p->guesses[p->guess_count++] = check;
    QS_EACH_IN_ROW (entry, p->checks, check) {
        p->open[p->checks->column[entry]]--;
        stack_if_short(p, p->checks->column[entry]);
    }
}

/* If an equation has one unknown left, that follows from it. If it has two, one is guessed, and the
 * other will follow. */
static void take_from_stack(peeling *p, unsigned others) {
    uint32_t equation = p->stack[others][--p->depth[others]];
    QS_EACH_IN_ROW (entry, &p->equations, equation) {
        if (!p->known[p->equations.column[entry]]) {
            settle(p, p->equations.column[entry], others ? QS_NONE : equation);
            return;
        }
    }
}

static void peel(peeling *p) {
    for (uint32_t equation = 0; equation < p->equations.rows; equation++) {
        p->open[equation] = qs_sparse_weight(&p->equations, equation);
        stack_if_short(p, equation);
    }
    for (uint32_t next = 0; p->settled < p->checks->rows;) {
        if (p->depth[0] || p->depth[1])
            take_from_stack(p, p->depth[0] ? 0 : 1);
        else if (!p->known[next++])
            settle(p, next - 1, QS_NONE);
    }
}

static uint64_t sum_of(const peeling *p, uint32_t equation, const uint64_t *values) {
    uint64_t sum = 0;
    QS_EACH_IN_ROW (entry, &p->equations, equation)
        sum ^= values[p->equations.column[entry]];
    return sum;
}

/* Gives all checks the values that follow from those of the guesses, for 64 cases at once. */
static void substitute(const peeling *p, uint64_t *values) {
    for (uint32_t i = 0; i < p->settled; i++) {
        uint32_t check = p->order[i];
        if (p->source[check] != QS_NONE)
            values[check] ^= sum_of(p, p->source[check], values);
    }
}

/* Writes every equation in terms of the guesses. */
static void fill_system(const peeling *p, uint64_t *values, const qs_dense *system) {
    for (size_t word = 0; word < system->words; word++) {
        for (uint32_t i = 0; i < p->guess_count; i++)
            values[p->guesses[i]] = (uint64_t)(i / 64 == word) << i % 64;
        substitute(p, values);
        for (uint32_t equation = 0; equation < system->rows; equation++)
            qs_dense_row(system, equation)[word] = sum_of(p, equation, values);
    }
}

/* Chooses the free guesses, and from the reduced system gets the others. */
static void solve_guesses(const peeling *p, const qs_dense *system, const uint32_t *pivots,
                          uint32_t rank, uint64_t *values) {
    qs_random random = qs_random_stream(0, QS_FOR_SCAFFOLD, 1, 0);
    memset(values, 0, p->checks->rows * sizeof *values);
    for (uint32_t i = 0, row = 0; i < p->guess_count; i++) {
        if (row < rank && pivots[row] == i) {
            row++;
            continue;
        }
        uint64_t value =
            p->guess_count - rank <= 64 ? UINT64_C(1) << (i - row) % 64 : qs_random_word(&random);
        values[p->guesses[i]] = value;
        for (uint32_t above = 0; above < row; above++)
            if (qs_word_bit(qs_dense_row(system, above), i))
                values[p->guesses[pivots[above]]] ^= value;
    }
}

qseam_status qs_metachecks_find(qs_arena *arena, const qs_sparse *checks, qs_metachecks *found,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t qubits = checks->columns, *pivots = QS_NEW(&scratch, uint32_t, qubits);
    peeling p = {.checks = checks,
                 .order = QS_NEW(&scratch, uint32_t, checks->rows),
                 .source = QS_NEW(&scratch, uint32_t, checks->rows),
                 .guesses = QS_NEW(&scratch, uint32_t, checks->rows),
                 .known = QS_NEW(&scratch, bool, checks->rows),
                 .open = QS_NEW(&scratch, uint32_t, qubits),
                 .stack = {QS_NEW(&scratch, uint32_t, qubits), QS_NEW(&scratch, uint32_t, qubits)}};
    *found = (qs_metachecks){checks->rows, QS_NEW(arena, uint64_t, checks->rows)};
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_sparse_transpose(&scratch, checks, &p.equations, error));
    peel(&p);
    if ((double)p.guess_count * p.guess_count * qubits > MAX_ELIMINATION)
        return QSEAM_OK;
    qs_dense system = qs_dense_new(&scratch, qubits, p.guess_count);
    QS_TRY(qs_arena_status(&scratch, error));
    fill_system(&p, found->words, &system);
    solve_guesses(&p, &system, pivots, qs_dense_reduce(&system, pivots), found->words);
    substitute(&p, found->words);
    return QSEAM_OK;
}

uint64_t qs_metachecks_violated(const qs_metachecks *metachecks, const uint8_t *syndrome) {
    uint64_t violated = 0;
    QS_EACH_BIT (check, syndrome, 0, metachecks->checks)
        violated ^= metachecks->words[check];
    return violated;
}
