/* A subdivided code: a scaffold, its squares and L. Nothing here grows with L. */
#ifndef QS_CODE_CODE_H
#define QS_CODE_CODE_H

#include "code/scaffold.h"

/* Keeps a square's 2 m^2 qubits countable in 32 bits. */
#define QS_MAX_L 65535U

typedef enum qs_pauli { QS_X_ERRORS, QS_Z_ERRORS, QS_PAULIS } qs_pauli;

/* In the order of qs_pauli, then NULL. */
extern const char *const qs_pauli_names[];

/* See code/geometry.h. */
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
    uint32_t L, m; /* L = 2m + 1 */
    qs_index qubits, x_checks, z_checks;
    char id[33]; /* hexadecimal hash of all the above */
} qs_code;

/* The scaffold's checks that see a type of error. */
static inline const qs_sparse *qs_checks_for(const qs_code *code, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? &code->scaffold.hz : &code->scaffold.hx;
}

/* The scaffold's logicals that it flips. */
static inline const qs_sparse *qs_logicals_for(const qs_code *code, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? &code->scaffold.lz : &code->scaffold.lx;
}

qseam_status qs_code_validate_L(int64_t L, qseam_error *error);

/* The scaffold must be valid, and outlive the code. */
qseam_status qs_code_init(qs_arena *arena, const qs_scaffold *scaffold, int64_t L, qs_code *code,
                          qseam_error *error);

#endif
