#include "base/isa.h"

#include "base/choice.h"

#include <stddef.h>

const char *const qs_isa_names[] = {"portable", "avx2", "avx512", NULL};

qs_isa qs_isa_widest(void) {
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt"))
        return QS_ISA_PORTABLE;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512bw") ||
        !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl"))
        return QS_ISA_AVX2;
    return QS_ISA_AVX512;
#else
    return QS_ISA_PORTABLE;
#endif
}

qseam_status qs_isa_choose(const char *name, qs_isa *isa, qseam_error *error) {
    unsigned widest = qs_isa_widest(), chosen = widest;
    if (name && *name)
        QS_TRY(qs_choose("instruction set", qs_isa_names, name, &chosen, error));
    if (chosen > widest)
        return QS_BAD_INPUT(error, "this processor lacks %s; its widest instruction set is %s",
                            name, qs_isa_names[widest]);
    *isa = (qs_isa)chosen;
    return QSEAM_OK;
}
