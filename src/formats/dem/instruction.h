/* The syntax of one instruction of a detector error model: name[tag](arguments) targets */
#ifndef QS_FORMATS_DEM_INSTRUCTION_H
#define QS_FORMATS_DEM_INSTRUCTION_H

#include "formats/text.h"

typedef enum qs_dem_kind {
    QS_DEM_ERROR,
    QS_DEM_DETECTOR,
    QS_DEM_OBSERVABLE,
    QS_DEM_SHIFT,
    QS_DEM_REPEAT, /* with its '{' */
    QS_DEM_BLOCK_END,
    QS_DEM_NOTHING, /* the line has ended, or only a comment is left */
} qs_dem_kind;

/* Tags and coordinates are checked and dropped, since decoding needs neither. */
typedef struct qs_dem_instruction {
    qs_dem_kind kind;
    double probability; /* of an error */
    qs_chars targets;   /* of an error, for qs_dem_next_target */
    uint64_t number;    /* the one target of any other instruction */
} qs_dem_instruction;

/* Takes the first instruction off a line. Another may follow a brace or a CR. */
qseam_status qs_dem_next_instruction(qs_chars *line, qs_dem_instruction *instruction,
                                     qseam_error *error);

typedef struct qs_dem_target {
    bool is_observable;
    uint64_t number;
} qs_dem_target;

/* Takes the first target off an error's, which must not be empty, and any '^' that follows it. */
qseam_status qs_dem_next_target(qs_chars *targets, qs_dem_target *target, qseam_error *error);

/* Whether the line starts with the name of an instruction, of a model or of a circuit. */
bool qs_starts_as_stim(qs_chars line);

#endif
