#include "staged/patch/exact/solver.h"

#ifdef QS_HAVE_CBC

#include "base/signal_guard.h"

#include <Cbc_C_Interface.h>
#include <Clp_C_Interface.h>
#include <math.h>

/* The search is limited by nodes and not by time, so that it gives up alike on every machine. */
enum { MAX_NODES = 100000 };

/* Where the linear relaxation has a fractional answer, the cause is mostly an odd cycle of paths.
 * Two kinds of cutting plane remove those. Cbc's other methods cost more than they save here. */
static const char *const settings[][2] = {{"preprocess", "off"}, {"heuristics", "off"},
                                          {"strong", "0"},       {"cuts", "off"},
                                          {"gomoryCuts", "on"},  {"zeroHalfCuts", "on"}};

/* The program as both libraries take it. They read our unsigned indices as int, which is
 * safe because all are below 2^31. */
typedef struct loaded {
    int unknowns, equations;
    const int *start, *equation;
    double *coefficients, *ones;
} loaded;

static bool round_if_whole(const double *values, int count, bool *chosen) {
    for (int i = 0; i < count; i++) {
        chosen[i] = values[i] > 0.5;
        if (fabs(values[i] - chosen[i]) > 1e-5)
            return false;
    }
    return true;
}

/* The linear relaxation usually has an integer answer. Clp alone starts much faster than Cbc. */
static bool solve_relaxed(const qs_program *program, const loaded *l, bool *chosen) {
    Clp_Simplex *model = Clp_newModel();
    Clp_setLogLevel(model, 0);
    Clp_loadProblem(model, l->unknowns, l->equations, l->start, l->equation, l->coefficients, NULL,
                    l->ones, program->costs, program->targets, program->targets);
    Clp_dual(model, 0);
    bool solved = Clp_isProvenOptimal(model) &&
                  round_if_whole(Clp_getColSolution(model), l->unknowns, chosen);
    Clp_deleteModel(model);
    return solved;
}

static void run_cbc(void *model) {
    Cbc_solve(model);
}

static qseam_status branch_and_cut(const qs_program *program, const loaded *l, bool *chosen,
                                   qseam_error *error) {
    Cbc_Model *model = Cbc_newModel();
    Cbc_loadProblem(model, l->unknowns, l->equations, l->start, l->equation, l->coefficients, NULL,
                    l->ones, program->costs, program->targets, program->targets);
    for (int i = 0; i < l->unknowns; i++)
        Cbc_setInteger(model, i);
    Cbc_setLogLevel(model, 0);
    Cbc_setMaximumNodes(model, MAX_NODES);
    for (size_t i = 0; i < QS_COUNT(settings); i++)
        Cbc_setParameter(model, settings[i][0], settings[i][1]);
    /* Cbc takes over SIGINT while it runs. */
    QS_TRY(qs_call_keeping_handlers("Cbc", run_cbc, model, error));
    bool solved = Cbc_isProvenOptimal(model) &&
                  round_if_whole(Cbc_getColSolution(model), l->unknowns, chosen);
    Cbc_deleteModel(model);
    if (!solved)
        return QS_FAILED(error,
                         "Cbc could not prove a patch's minimum weight within %d nodes; use a "
                         "smaller L, or union-find",
                         MAX_NODES);
    return QSEAM_OK;
}

qseam_status qs_solver_require(qseam_error *error) {
    (void)error;
    return QSEAM_OK;
}

qseam_status qs_solver_minimise(const qs_program *program, bool *chosen, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *terms = &program->terms;
    loaded l = {.unknowns = (int)terms->rows,
                .equations = (int)terms->columns,
                .start = (const int *)terms->start,
                .equation = (const int *)terms->column,
                .coefficients = QS_NEW(&scratch, double, qs_sparse_entries(terms)),
                .ones = QS_NEW(&scratch, double, terms->rows)};
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t unknown = 0; unknown < terms->rows; unknown++) {
        l.ones[unknown] = 1;
        QS_EACH_IN_ROW (entry, terms, unknown)
            l.coefficients[entry] = unknown < program->subtracted ? -1 : 1;
    }
    qseam_status status = QSEAM_OK;
    /* Both libraries have global state. */
#pragma omp critical(qs_solver)
    if (!solve_relaxed(program, &l, chosen))
        status = branch_and_cut(program, &l, chosen, error);
    return status;
}

#else

qseam_status qs_solver_require(qseam_error *error) {
    return QS_BAD_INPUT(error,
                        "the min-weight decoder needs Cbc, and this qseam was built without "
                        "it; install it (coinor-libcbc-dev on Debian) and build qseam from source");
}

qseam_status qs_solver_minimise(const qs_program *program, bool *chosen, qseam_error *error) {
    (void)program;
    (void)chosen;
    return qs_solver_require(error);
}

#endif
