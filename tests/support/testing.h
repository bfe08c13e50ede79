/* What every cmocka test starts from. */
#ifndef QS_TESTS_SUPPORT_TESTING_H
#define QS_TESTS_SUPPORT_TESTING_H

#include "base/bits.h"
#include "base/random.h"
#include "code/code.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* Receives the message of any call under test. */
extern qseam_error test_error;

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_ok(call) check_status(call, QSEAM_OK, "", __FILE__, __LINE__)
#define assert_refused(call, words) check_status(call, QSEAM_BAD_INPUT, words, __FILE__, __LINE__)

void check_status(qseam_status found, qseam_status expected, const char *words, const char *file,
                  int line);

/* A stream from $QSEAM_TEST_SEED, or else from seed 1. The seed is printed. */
qs_random test_random(void);

/* Sets each of the first `bits` bits of a row with probability p, and clears the rest of them. */
void random_bits(qs_random *random, double p, uint8_t *row, qs_index bits);

qs_index count_bits(const uint8_t *row, qs_index bits);

/* A matrix from rows of 0 and 1 with spaces between them, such as "110 011". */
qs_sparse matrix_from_text(qs_arena *arena, const char *text);

uint32_t rank_of(qs_arena *arena, const qs_sparse *matrix);

qs_code *code_from_checks(qs_arena *arena, qs_sparse hx, qs_sparse hz, int64_t L);

/* From a SPEC, or "steane" or "shor". */
qs_code *code_from_spec(qs_arena *arena, const char *spec, int64_t L);

qs_code *layer_code_from_spec(qs_arena *arena, const char *spec, int64_t spacing);

#endif
