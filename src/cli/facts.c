#include "cli/facts.h"

#include "code/sector.h"
#include "store/code_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VALUE_COLUMN = 24 };

static void print_fact(const char *name, json_t *value, int indent) {
    int column = printf("%*s", indent, "");
    for (const char *c = name; *c; c++, column++)
        putchar(*c == '_' && *name != '/' ? ' ' : *c);
    if (!json_is_object(value))
        printf(" %*s", column < VALUE_COLUMN ? VALUE_COLUMN - column : 0, "");
    if (json_is_string(value))
        fputs(json_string_value(value), stdout);
    else if (!json_is_object(value))
        json_dumpf(value, stdout, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    putchar('\n');
}

qseam_status qs_print_facts(json_t *facts, bool as_json, qseam_error *error) {
    if (!facts)
        return QS_FAILED(error, "out of memory");
    const char *name = NULL, *inner_name = NULL;
    json_t *value = NULL, *inner = NULL;
    if (as_json) {
        json_dumpf(facts, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
        putchar('\n');
    } else {
        json_object_foreach(facts, name, value) {
            print_fact(name, value, 0);
            json_object_foreach(value, inner_name, inner) print_fact(inner_name, inner, 2);
        }
    }
    json_decref(facts);
    return QSEAM_OK;
}

static qseam_status warn_if_torn(const qs_code *code, bool *torn, qseam_error *error) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && !*torn; pauli++) {
        QS_SCRATCH(scratch);
        qs_sector sector;
        uint32_t patch = QS_NONE;
        QS_TRY(qs_sector_init(&scratch, code, pauli, &sector, error));
        QS_TRY(qs_sector_find_torn_patch(&sector, &patch, error));
        *torn = patch != QS_NONE;
        if (*torn)
            fprintf(stderr,
                    "qseam: warning: the qubits of %c check %u are not all connected through its "
                    "squares, so the distance may not grow with L\n",
                    pauli == QS_X_ERRORS ? 'X' : 'Z', patch);
    }
    return QSEAM_OK;
}

qseam_status qs_print_code(const qseam_code *code, json_t *more, bool as_json, qseam_error *error) {
    static const char *const names[] = {[QSEAM_QUBITS] = "qubits",
                                        [QSEAM_LOGICAL_QUBITS] = "logical_qubits",
                                        [QSEAM_X_CHECKS] = "x_checks",
                                        [QSEAM_Z_CHECKS] = "z_checks",
                                        [QSEAM_L] = "L",
                                        [QSEAM_SQUARES] = "squares"};
    bool torn = false;
    bool is_subdivided = code->code.family == QS_SUBDIVIDED;
    if (is_subdivided)
        QS_TRY(warn_if_torn(&code->code, &torn, error));
    json_t *facts = json_pack("{ss ss so sI}", "format", QS_CODE_FORMAT, "code_id", code->code.id,
                              "scaffold", qs_json_text(code->origin), "scaffold_qubits",
                              (json_int_t)code->code.scaffold.hx.columns);
    for (qseam_quantity i = 0; i < QS_COUNT(names); i++)
        json_object_set_new(facts, names[i], json_integer((json_int_t)qseam_code_count(code, i)));
    /* A circuit has an ancilla for each check. */
    qs_index ancillas = code->code.x_checks + code->code.z_checks,
             all = code->code.qubits + ancillas;
    json_object_update_new(facts, json_pack("{sI sI}", "ancillas", (json_int_t)ancillas,
                                            "qubits_with_ancillas", (json_int_t)all));
    if (is_subdivided) {
        json_object_set_new(facts, "patches_connected", json_boolean(!torn));
    } else {
        json_object_set_new(facts, "geometry", json_string(qseam_code_geometry(code)));
        json_object_set_new(facts, code->code.geometry->size_name,
                            json_integer(qs_shape_of(&code->code).size));
    }
    if (more)
        json_object_update(facts, more);
    return qs_print_facts(facts, as_json, error);
}
