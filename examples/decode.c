/* Samples X errors on the subdivided gross code and decodes them, without MPI. */
#include <qseam/qseam.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHOTS = 200 };

static qseam_error error;

static void check(qseam_status status) {
    if (status != QSEAM_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit((int)status);
    }
}

int main(void) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.scaffold = "gross";
    qseam_code *code = NULL;
    check(qseam_code_build(&source, 9, &code, &error));

    uint8_t truth[SHOTS][2], predictions[SHOTS][2], status[SHOTS]; /* 12 logicals take 2 bytes */
    qseam_batch batch = QSEAM_BATCH_DEFAULTS;
    batch.shots = SHOTS;
    batch.syndromes = malloc(SHOTS * ((qseam_code_count(code, QSEAM_Z_CHECKS) + 7) / 8));
    batch.logicals = (uint8_t *)truth;
    qseam_noise noise = QSEAM_NOISE_DEFAULTS;
    noise.p = 0.06;
    check(qseam_sample(code, &noise, QSEAM_X_ERRORS, 0, &batch, &error));

    qseam_decoder *decoder = NULL;
    check(qseam_decoder_new(code, QSEAM_X_ERRORS, NULL, NULL, &decoder, &error));
    batch.logicals = (uint8_t *)predictions;
    batch.status = status;
    check(qseam_decode(decoder, &batch, &error));

    int failures = 0;
    for (int shot = 0; shot < SHOTS; shot++)
        failures += status[shot] != 0 || memcmp(truth[shot], predictions[shot], 2) != 0;
    printf("%d of %d shots failed\n", failures, SHOTS);

    free(batch.syndromes);
    qseam_decoder_free(decoder);
    qseam_code_free(code);
    return 0;
}
