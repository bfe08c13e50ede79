/* Once the seam qubits are chosen, each square is a matching problem. Its terminals are its lit
 * checks, and a port beside each seam qubit that counts only if that qubit is flipped. So there is
 * an unknown for each seam qubit and for each path between terminals or to the boundary:
 *
 *     paths at a lit check = 1          paths at a port = its seam qubit
 *
 * These equations need no "modulo 2", which keeps the linear relaxation close to the answer. */
#include "staged/patch/exact/min_weight.h"

#include "staged/patch/exact/paths.h"
#include "staged/patch/exact/solver.h"

typedef struct terminal {
    uint32_t cell, to_boundary;
} terminal;

typedef struct path {
    uint32_t face, from, to;
} path;

/* Terminal i has equation i. The seam qubits are the first unknowns. */
typedef struct model {
    qs_arena *arena;
    const qs_sector *sector;
    const qs_patch *patch;
    uint32_t first_face, first_seam, seam_qubits;
    qs_paths search;

    terminal *terminals;
    double *targets;
    uint32_t terminal_count;

    qs_entries terms;
    path *paths; /* of each unknown after the seam qubits */
    double *costs;
    uint32_t unknowns;
    size_t path_capacity, cost_capacity;
} model;

qseam_status qs_min_weight_require(const qs_sector *sector, qseam_error *error) {
    if (sector->code->L > QS_MIN_WEIGHT_MAX_L)
        return QS_BAD_INPUT(error, "the min-weight decoder takes L up to %d, and this code has %u",
                            QS_MIN_WEIGHT_MAX_L, sector->code->L);
    return qs_solver_require(error);
}

static void add_unknown(model *p, uint32_t cost) {
    if (QS_RESERVE(p->arena, p->costs, p->cost_capacity, (size_t)p->unknowns + 1))
        p->costs[p->unknowns++] = cost;
}

/* Takes its length from the last search, which started at `from`. */
static void add_path(model *p, uint32_t face, uint32_t from, uint32_t to) {
    size_t number = p->unknowns - p->seam_qubits;
    uint32_t end = to == QS_NONE ? p->search.boundary : p->terminals[to].cell;
    if (!QS_RESERVE(p->arena, p->paths, p->path_capacity, number + 1))
        return;
    p->paths[number] = (path){face, p->terminals[from].cell, end};
    qs_entries_add(&p->terms, p->unknowns, from);
    if (to != QS_NONE)
        qs_entries_add(&p->terms, p->unknowns, to);
    add_unknown(p, p->search.steps[end].distance);
}

/* Two terminals need no path if both reach the boundary as cheaply. */
static void add_terminal(model *p, uint32_t face, uint32_t first_of_face, uint32_t cell, bool lit) {
    const struct qs_step *steps = p->search.steps;
    uint32_t number = p->terminal_count++;
    qs_paths_search(&p->search, p->patch, face, cell);
    p->terminals[number] = (terminal){cell, steps[p->search.boundary].distance};
    p->targets[number] = lit;
    add_path(p, face, number, QS_NONE);
    for (uint32_t other = first_of_face; other < number; other++)
        if (steps[p->terminals[other].cell].distance <
            p->terminals[other].to_boundary + p->terminals[number].to_boundary)
            add_path(p, face, number, other);
}

static void add_face(model *p, uint32_t face) {
    uint32_t m = p->sector->m, first = p->terminal_count;
    for (unsigned axis = 0; axis < 2; axis++) {
        uint32_t seam = p->sector->faces[p->first_face + face].seam[axis] - p->first_seam;
        for (uint32_t t = 0; t < m; t++) {
            qs_entries_add(&p->terms, seam * m + t, p->terminal_count);
            add_terminal(p, face, first, t * qs_line_step(m, axis), false);
        }
    }
    qs_index from = p->patch->first_cell + (qs_index)face * m * m;
    QS_EACH_BIT (at, (const uint8_t *)p->patch->sieve->lit, from, from + m * m)
        add_terminal(p, face, first, (uint32_t)(at - from), true);
}

static qseam_status write_program(model *p, uint32_t faces, qs_program *program,
                                  qseam_error *error) {
    const uint8_t *seam_length = p->patch->seam_length;
    for (uint32_t i = 0; i < p->seam_qubits; i++)
        add_unknown(p, seam_length ? seam_length[i] : QS_UNIT_LENGTH);
    QS_TRY(qs_arena_status(p->arena, error));
    for (uint32_t face = 0; face < faces; face++)
        add_face(p, face);
    *program = (qs_program){.subtracted = p->seam_qubits, .costs = p->costs, .targets = p->targets};
    return qs_sparse_from_entries(p->arena, &p->terms, p->unknowns, p->terminal_count,
                                  &program->terms, error);
}

/* Paths may overlap where qubits are free, and two pushes on one line cancel. */
static void toggle_push(qs_patch_answer *answer, qs_line_end push) {
    for (uint32_t i = 0; i < answer->push_count; i++) {
        if (answer->pushes[i].edge == push.edge && answer->pushes[i].t == push.t) {
            answer->pushes[i] = answer->pushes[--answer->push_count];
            return;
        }
    }
    answer->pushes[answer->push_count++] = push;
}

static void flip_path(const model *p, path way, qs_patch_answer *answer) {
    const qs_patch *patch = p->patch;
    uint32_t m = p->sector->m;
    qs_paths_search(&p->search, patch, way.face, way.from);
    for (uint32_t at = way.to; at != way.from; at = p->search.steps[at].previous) {
        uint32_t cell = p->search.steps[at].qubit / 2, axis = p->search.steps[at].qubit % 2;
        if (at == p->search.boundary)
            toggle_push(answer, (qs_line_end){2 * (p->first_face + way.face) + axis,
                                              cell / qs_line_step(m, axis) % m});
        if (patch->flips[0])
            qs_bit_flip(patch->flips[axis], patch->first_cell + way.face * m * m + cell);
    }
}

static void read_answer(const model *p, const bool *chosen, qs_patch_answer *answer) {
    uint32_t m = p->sector->m;
    for (uint32_t i = 0; i < p->unknowns; i++) {
        if (chosen[i] && i < p->seam_qubits)
            answer->crossings[answer->crossing_count++] =
                (qs_line_end){p->first_seam + i / m, i % m};
        else if (chosen[i])
            flip_path(p, p->paths[i - p->seam_qubits], answer);
    }
}

qseam_status qs_min_weight_decode(const qs_sector *sector, const qs_patch *patch,
                                  qs_patch_answer *answer, qseam_error *error) {
    uint32_t m = sector->m, faces = qs_sector_faces_of(sector, patch->number);
    qs_index end = patch->first_cell + (qs_index)faces * m * m;
    if (qs_bits_next((const uint8_t *)patch->sieve->lit, patch->first_cell, end) == end)
        return QSEAM_OK;
    QS_SCRATCH(scratch);
    size_t most_terminals = (size_t)faces * m * (m + 2);
    model p = {.arena = &scratch,
               .sector = sector,
               .patch = patch,
               .first_face = sector->patch_start[patch->number],
               .first_seam = sector->seams->start[patch->number],
               .seam_qubits = qs_sparse_weight(sector->seams, patch->number) * m,
               .search = qs_paths_new(&scratch, m),
               .terminals = QS_NEW(&scratch, terminal, most_terminals),
               .targets = QS_NEW(&scratch, double, most_terminals),
               .terms.arena = &scratch};
    qs_program program;
    QS_TRY(write_program(&p, faces, &program, error));
    bool *chosen = QS_NEW(&scratch, bool, p.unknowns);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_solver_minimise(&program, chosen, error));
    read_answer(&p, chosen, answer);
    return QSEAM_OK;
}
