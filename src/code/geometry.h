/* A geometry is a way to make a large code in three dimensions from a scaffold. Each one fills a
 * table of operations, which answer by arithmetic: none takes memory in proportion to the code.
 *
 * Qubits and checks have their overall numbers, which are their positions in bit rows. Everything
 * here is local, and threads may share an incidence. */
#ifndef QS_CODE_GEOMETRY_H
#define QS_CODE_GEOMETRY_H

#include "code/code.h"

/* An edge's `other` if the fault has no other detector, or more than one. */
#define QS_BOUNDARY UINT64_MAX
#define QS_HYPEREDGE (UINT64_MAX - 1)

/* A pure fault as one of its detectors sees it. In a code, these are a qubit and a check. */
typedef struct qs_edge {
    qs_index fault, other;
    /* From the chance that it happens, alone or as half of a mixed fault. A fault for which that
     * chance is exactly 0 or 1 is never listed. Only a graph (model/graph.h) sets it. */
    uint32_t length;
} qs_edge;

/* How a code's qubits meet the checks and logicals that one type of error flips: the Z checks and
 * Z logicals, for X errors. */
typedef struct qs_incidence {
    const qs_code *code;
    qs_pauli pauli;
    qs_index checks;
    /* A row for each qubit of the scaffold. The geometry's `prepare` may add more. */
    qs_sparse logicals_of;

    /* `prepare` sets these. */
    const void *tables;
    uint32_t most_checks, most_qubits; /* no qubit, and no check, has more */
    uint32_t grids;
    qs_index first_grid_qubit, first_grid_check; /* grids take all numbers from these on */
} qs_incidence;

/* A rectangle of plain surface code, which may be empty. Its checks are numbered row by row. Each
 * has four qubits, of which two are the grid's: for X errors those to its right and below it, and
 * for Z errors those above it and to its left. The first of those make one block, row by row, and
 * the second the next. They have two checks each, and flip no logical. */
typedef struct qs_grid {
    qs_index first_qubit, first_check;
    uint32_t width, height;
} qs_grid;

/* A qubit or check in space. */
typedef struct qs_location {
    uint32_t at[3];
    uint32_t plane; /* of surface code, in which it lies */
    bool is_late;   /* a qubit's half, as code/schedule/halves.h wants them */
} qs_location;

/* Ranks and threads share out a code in pieces, which are the same for both types of error. How
 * fine they are depends on a number of `bands`: the runs of rows into which a sheet is cut. With
 * this many pieces for each part, METIS can balance the parts to a few per cent. */
enum { QS_PIECES_A_PART = 16 };

/* The first row of a band. For band number `bands` it is `rows`. */
static inline uint64_t qs_band_start(uint32_t bands, uint64_t rows, uint64_t band) {
    return qs_ceil_div(band * rows, bands);
}

/* The piece that holds a number, and all later ones before `end`. */
typedef struct qs_piece_run {
    size_t piece;
    qs_index end;
} qs_piece_run;

/* The work in each piece, and the traffic between pieces. Set the first two fields. */
typedef struct qs_piece_graph {
    qs_arena *arena;
    uint64_t *weight;
    struct qs_piece_join {
        uint32_t from, to;
        uint64_t weight;
    } * joins; /* each in both directions; those of the same pieces add up */
    size_t count, capacity;
} qs_piece_graph;

/* Check the arena afterwards. */
void qs_join_pieces(qs_piece_graph *graph, size_t a, size_t b, uint64_t weight);

/* Those that return a count fill that many places of their last argument. */
struct qs_geometry {
    const char *noun;      /* for one of its codes, in messages */
    const char *size_name; /* in messages, files and reports */
    const char *size_flag;

    qseam_status (*validate)(int64_t size, qseam_error *error);
    /* Sets the numbers of qubits and checks and the rough figures, or refuses a code that is too
     * large. */
    qseam_status (*count)(qs_code *code, qseam_error *error);
    qseam_status (*prepare)(qs_arena *arena, qs_incidence *incidence, qseam_error *error);

    uint32_t (*checks_of)(const qs_incidence *incidence, qs_index qubit, qs_index *ascending);
    /* In an order that depends on the code alone. In a grid it is left, right, above and below. */
    uint32_t (*qubits_of)(const qs_incidence *incidence, qs_index check, qs_edge *edges);
    /* The row of `logicals_of` that lists the logicals which the qubit flips, or QS_NONE. */
    uint32_t (*logical_row)(const qs_incidence *incidence, qs_index qubit);
    qs_grid (*grid)(const qs_incidence *incidence, uint32_t number);
    /* It takes checks of either type. NULL if places have to be searched for (picture/layout.h). */
    qs_location (*locate)(const qs_incidence *incidence, qs_role role, qs_index number);
    /* Returns the weight of an undetected error that stands for one on the scaffold, and lists its
     * qubits in any order unless `qubits` is NULL. NULL if code/distance.c has a better search. */
    qs_index (*lift)(const qs_incidence *incidence, const bool *on_scaffold, qs_index *qubits);
    /* A quick guess at the fewest qubits that flip a logical and no check, which errs on the low
     * side. The code must have a logical qubit. */
    qseam_status (*guess_distance)(const qs_incidence *incidence, double *distance,
                                   qseam_error *error);

    uint32_t (*choose_bands)(const qs_code *code, uint32_t parts);
    size_t (*count_pieces)(const qs_code *code, uint32_t bands);
    /* Of a qubit, or a check of the incidence's type. A row of a grid lies in one piece, with its
     * qubits of both blocks. */
    qs_piece_run (*find_piece)(const qs_incidence *incidence, uint32_t bands, qs_role role,
                               qs_index number);
    void (*weigh_pieces)(const qs_code *code, uint32_t bands, qs_piece_graph *graph);
    /* Gives each piece to one of `parts` slabs of space, with that many bands. It may be NULL. */
    void (*deal_in_slabs)(const qs_code *code, uint32_t parts, uint32_t *owner);
};

extern const qs_geometry qs_subdivided_geometry, qs_layer_geometry;

/* The code must outlive the incidence. */
qseam_status qs_incidence_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                               qs_incidence *incidence, qseam_error *error);

static inline uint32_t qs_checks_of(const qs_incidence *incidence, qs_index qubit,
                                    qs_index *ascending) {
    return incidence->code->geometry->checks_of(incidence, qubit, ascending);
}

static inline uint32_t qs_qubits_of(const qs_incidence *incidence, qs_index check, qs_edge *edges) {
    return incidence->code->geometry->qubits_of(incidence, check, edges);
}

/* Points *ascending at the logicals that an error on the qubit flips, and returns their number. */
uint32_t qs_logicals_of(const qs_incidence *incidence, qs_index qubit, const uint32_t **ascending);

#endif
