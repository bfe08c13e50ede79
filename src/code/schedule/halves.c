#include "code/schedule/halves.h"

#include "code/geometry.h"
#include "code/site.h"

/* The scaffold's qubits as a graph, in which each square joins its q1 and q2. */
typedef struct graph {
    const qs_square *squares;
    qs_sparse ends; /* at each qubit, as 2 square for a q1 and 2 square + 1 for a q2 */
} graph;

static uint32_t neighbour(const graph *g, uint32_t entry) {
    uint32_t end = g->ends.column[entry];
    return end % 2 ? g->squares[end / 2].q1 : g->squares[end / 2].q2;
}

/* Breadth first, each qubit goes to the other half from the one that reached it. This separates
 * q1 and q2 in every square if any split does. */
static void alternate(const graph *g, bool *seen, uint32_t *queue, bool *is_late) {
    for (uint32_t root = 0, done = 0, count = 0; root < g->ends.rows; root++) {
        if (!seen[root])
            queue[count++] = root;
        seen[root] = true;
        for (; done < count; done++) {
            QS_EACH_IN_ROW (entry, &g->ends, queue[done]) {
                uint32_t next = neighbour(g, entry);
                if (seen[next])
                    continue;
                seen[next] = true;
                is_late[next] = !is_late[queue[done]];
                queue[count++] = next;
            }
        }
    }
}

/* Moves each qubit that has most of its neighbours in its own half. Every move separates more
 * squares than it joins, so repeating this comes to an end. Returns whether any qubit moved. */
static bool separate_more(const graph *g, bool *is_late) {
    bool moved = false;
    for (uint32_t qubit = 0; qubit < g->ends.rows; qubit++) {
        uint32_t alike = 0;
        QS_EACH_IN_ROW (entry, &g->ends, qubit)
            alike += is_late[neighbour(g, entry)] == is_late[qubit];
        if (2 * alike > qs_sparse_weight(&g->ends, qubit)) {
            is_late[qubit] = !is_late[qubit];
            moved = true;
        }
    }
    return moved;
}

static qseam_status split_scaffold(const qs_code *code, bool *is_late, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t qubits = code->scaffold.hx.columns, ends = 2 * code->square_count;
    uint32_t *qubit_of = QS_NEW(&scratch, uint32_t, ends);
    uint32_t *queue = QS_NEW(&scratch, uint32_t, qubits);
    bool *seen = QS_NEW(&scratch, bool, qubits);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t end = 0; end < ends; end++)
        qubit_of[end] = end % 2 ? code->squares[end / 2].q2 : code->squares[end / 2].q1;
    graph g = {.squares = code->squares};
    QS_TRY(qs_sparse_group(&scratch, qubit_of, ends, qubits, &g.ends, error));
    alternate(&g, seen, queue, is_late);
    while (separate_more(&g, is_late))
        continue;
    return QSEAM_OK;
}

/* A qubit on an edge follows the scaffold qubit at the edge's end. Inside a square, those with an
 * odd i follow q1, and the others take the other half, which is q2's if the square is separated. */
static bool follows_late(const qs_code *code, const bool *is_late, qs_site site) {
    if (site.kind == QS_ON_X_EDGE)
        return is_late[code->scaffold.hx.column[site.cell]];
    if (site.kind == QS_ON_Z_EDGE)
        return is_late[code->scaffold.hz.column[site.cell]];
    return is_late[code->squares[site.cell].q1] == (site.i % 2 == 1);
}

static qseam_status ask_geometry(const qs_code *code, bool *is_late, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_incidence incidence;
    QS_TRY(qs_incidence_init(&scratch, code, QS_X_ERRORS, &incidence, error));
    for (qs_index qubit = 0; qubit < code->qubits; qubit++)
        is_late[qubit] = code->geometry->locate(&incidence, QS_QUBITS, qubit).is_late;
    return QSEAM_OK;
}

qseam_status qs_split_qubits(const qs_code *code, bool *is_late, qseam_error *error) {
    if (code->geometry->locate)
        return ask_geometry(code, is_late, error);
    for (uint32_t qubit = 0; qubit < code->scaffold.hx.columns; qubit++)
        is_late[qubit] = false;
    QS_TRY(split_scaffold(code, is_late, error));
    for (qs_index qubit = code->scaffold.hx.columns; qubit < code->qubits; qubit++)
        is_late[qubit] = follows_late(code, is_late, qs_site_of(code, QS_QUBITS, qubit));
    return QSEAM_OK;
}
