#include "global/small/problem.h"

#include "model/code_graph.h"
#include "model/stored_graph.h"
#include "partition/split.h"

/* If shots bring chances, the graph must list all qubits, and any chance that does so will do. */
static double base_chance(const qs_problem *problem) {
    double p = problem->options.rates.p;
    bool lists_all = p > 0 && p < 0.5 && !qs_has_priors(&problem->form);
    return problem->shots_have_chances && !lists_all ? 0.25 : p;
}

static qs_code_noise noise_of(const qs_problem *problem) {
    qs_fault_rates rates = problem->options.rates;
    double flip = problem->qubit_chance;
    return (qs_code_noise){
        .has_type = {problem->form.types[QS_X_ERRORS], problem->form.types[QS_Z_ERRORS]},
        .depolarizing = rates.joint,
        .p = rates.joint ? fmin(1.5 * flip, 0.75) : flip,
        .q = rates.q,
        .layers = problem->form.layers};
}

qseam_status qs_problem_init(qs_arena *arena, qs_subject subject, const qs_global_options *options,
                             const qs_batch_form *form, qs_problem *problem, qseam_error *error) {
    *problem = (qs_problem){.options = *options, .form = *form, .alone = qs_team_of_one()};
    QS_EACH_TYPE (pauli, form)
        problem->shots_have_chances |= form->priors[pauli] || form->erasures[pauli];
    problem->qubit_chance = base_chance(problem);
    if (subject.code)
        QS_TRY(qs_graph_of_code(arena, subject.code, noise_of(problem), &problem->graph, error));
    else if (problem->shots_have_chances)
        QS_TRY(qs_graph_of_stored_faults(arena, subject.stored, &problem->graph, error));
    else
        QS_TRY(qs_graph_of_stored(arena, subject.stored, &problem->graph, error));
    return qs_choose_parts(arena, qs_subject_to_decode(subject, form), &problem->alone, 1,
                           &problem->parts, error);
}
