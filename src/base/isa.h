/* Choosing an instruction set at run time.
 *
 * A file named *_kernels.c is compiled once for each instruction set. It defines one table of
 * functions, named with QS_KERNELS_HERE. All builds of a kernel give the same bits. */
#ifndef QS_BASE_ISA_H
#define QS_BASE_ISA_H

#include "base/error.h"

typedef enum qs_isa { QS_ISA_PORTABLE, QS_ISA_AVX2, QS_ISA_AVX512 } qs_isa;

/* The widest set that this processor runs. It also runs the ones before it. */
qs_isa qs_isa_widest(void);

extern const char *const qs_isa_names[];

/* The set with this name, if the processor has it. NULL or "" gives the widest. */
qseam_status qs_isa_choose(const char *name, qs_isa *isa, qseam_error *error);

/* For a function that its callers specialise with constant arguments. */
#define QS_ALWAYS_INLINE static inline __attribute__((always_inline))

#ifndef QS_KERNEL_ISA
#define QS_KERNEL_ISA portable
#endif

#define QS_PASTE(a, b) a##_##b
#define QS_SUFFIXED(name, suffix) QS_PASTE(name, suffix)
#define QS_KERNELS_HERE(name) QS_SUFFIXED(name, QS_KERNEL_ISA)

#define QS_DECLARE_KERNELS(name) extern const name name##_portable, name##_avx2, name##_avx512

#ifdef __x86_64__
#define QS_KERNELS_FOR(name, isa)                                                                  \
    ((isa) == QS_ISA_AVX512 ? &name##_avx512                                                       \
     : (isa) == QS_ISA_AVX2 ? &name##_avx2                                                         \
                            : &name##_portable)
#else
#define QS_KERNELS_FOR(name, isa) ((void)(isa), &name##_portable)
#endif

#endif
