#include "io/source.h"

#include "io/spec.h"

qseam_status qs_scaffold_from_source(qs_arena *arena, const qseam_source *source,
                                     qs_scaffold *scaffold, qseam_error *error) {
    *scaffold = (qs_scaffold){0};
    if (!source->scaffold || !qs_is_spec(source->scaffold))
        return QS_BAD_INPUT(error, "expected a SPEC");
    QS_TRY(qs_scaffold_from_spec(arena, source->scaffold, scaffold, error));
    return qs_scaffold_complete(arena, scaffold, error);
}
