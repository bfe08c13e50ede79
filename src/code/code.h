/* A code: a scaffold, its squares, and how a geometry (code/geometry.h) enlarges it. Nothing here
 * grows with the enlargement. */
#ifndef QS_CODE_CODE_H
#define QS_CODE_CODE_H

#include "code/scaffold.h"

/* Keeps a square's 2 m^2 qubits countable in 32 bits. */
#define QS_MAX_L 65535U

typedef enum qs_pauli { QS_X_ERRORS, QS_Z_ERRORS, QS_PAULIS } qs_pauli;

/* In the order of qs_pauli, then NULL. */
extern const char *const qs_pauli_names[];

typedef enum qs_role { QS_QUBITS, QS_X_CHECKS, QS_Z_CHECKS, QS_ROLES } qs_role;

/* The checks that see a type of error. */
static inline qs_role qs_role_for(qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? QS_Z_CHECKS : QS_X_CHECKS;
}

static inline uint32_t qs_scaffold_count(const qs_scaffold *scaffold, qs_role role) {
    return role == QS_QUBITS     ? scaffold->hx.columns
           : role == QS_X_CHECKS ? scaffold->hx.rows
                                 : scaffold->hz.rows;
}

typedef enum qs_family { QS_SUBDIVIDED, QS_LAYER_CODE, QS_FAMILIES } qs_family;

/* In the order of qs_family, then NULL. */
extern const char *const qs_geometry_names[];

/* What makes one code of a scaffold. */
typedef struct qs_shape {
    qs_family family;
    int64_t size; /* L of a subdivided code, and the spacing of a layer code */
} qs_shape;

typedef struct qs_geometry qs_geometry;

/* X check x and Z check z share the qubits q1 < q2. */
typedef struct qs_square {
    uint32_t x, q1, q2, z;
} qs_square;

typedef struct qs_code {
    const qs_geometry *geometry;
    qs_scaffold scaffold;
    qs_square *squares; /* ordered by (x, z, q1) */
    uint32_t square_count;
    qs_family family;
    uint32_t L, m;    /* L = 2m + 1. A layer code has L = 1. */
    uint32_t spacing; /* of a layer code's planes, and otherwise 0 */
    qs_index qubits, x_checks, z_checks;
    char id[33]; /* hexadecimal hash of all the above */

    /* Rough figures, for planning memory and windows. */
    qs_index links;      /* pairs of a qubit and one of its checks of one type */
    double border_share; /* of the qubits, that lies outside grids or on their borders */
    uint32_t stretch;    /* how many qubits in a row stand for one of the scaffold */
} qs_code;

/* The scaffold's checks that see a type of error. */
static inline const qs_sparse *qs_checks_for(const qs_code *code, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? &code->scaffold.hz : &code->scaffold.hx;
}

/* The scaffold's logicals that it flips. */
static inline const qs_sparse *qs_logicals_for(const qs_code *code, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? &code->scaffold.lz : &code->scaffold.lx;
}

static inline qs_index qs_role_count(const qs_code *code, qs_role role) {
    return role == QS_QUBITS ? code->qubits : role == QS_X_CHECKS ? code->x_checks : code->z_checks;
}

static inline qs_shape qs_shape_of(const qs_code *code) {
    return (qs_shape){.family = code->family,
                      .size = code->family == QS_LAYER_CODE ? code->spacing : code->L};
}

const qs_geometry *qs_geometry_of(qs_family family);

qseam_status qs_shape_validate(qs_shape shape, qseam_error *error);

/* The scaffold must be valid, and outlive the code. */
qseam_status qs_code_of_shape(qs_arena *arena, const qs_scaffold *scaffold, qs_shape shape,
                              qs_code *code, qseam_error *error);

/* The same for a subdivided code. */
qseam_status qs_code_init(qs_arena *arena, const qs_scaffold *scaffold, int64_t L, qs_code *code,
                          qseam_error *error);

#endif
