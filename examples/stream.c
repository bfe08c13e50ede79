/* Decodes shots with noisy measurement cycles a layer at a time, as an experiment delivers them. */
#include <qseam/qseam.h>

#include <stdio.h>
#include <stdlib.h>

enum { SHOTS = 100, CYCLES = 60, ROW_BYTES = 11 }; /* toric:3 at L = 3 has 81 Z checks */

static qseam_error error;

static void check(qseam_status status) {
    if (status != QSEAM_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit((int)status);
    }
}

/* Stands in for the experiment. Returns the logicals that the shot's errors flip. */
static uint8_t measure(const qseam_code *code, uint64_t shot, uint8_t detectors[][ROW_BYTES]) {
    qseam_noise noise = QSEAM_NOISE_DEFAULTS;
    noise.p = 0.02;
    noise.cycles = CYCLES;
    uint8_t truth = 0;
    qseam_batch batch = QSEAM_BATCH_DEFAULTS;
    batch.shots = 1;
    batch.layers = CYCLES + 1;
    batch.syndromes = (uint8_t *)detectors;
    batch.logicals = &truth;
    check(qseam_sample(code, &noise, QSEAM_X_ERRORS, shot, &batch, &error));
    return truth;
}

int main(void) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.scaffold = "toric:3";
    qseam_code *code = NULL;
    check(qseam_code_build(&source, 3, &code, &error));

    qseam_method method = QSEAM_METHOD_DEFAULTS;
    method.decoder = "global";
    method.p = method.q = 0.02;
    qseam_decoder *decoder = NULL;
    qseam_stream *stream = NULL;
    check(qseam_decoder_new(code, QSEAM_X_ERRORS, &method, NULL, &decoder, &error));
    check(qseam_stream_new(decoder, &stream, &error));

    int failures = 0;
    for (uint64_t shot = 0; shot < SHOTS; shot++) {
        uint8_t detectors[CYCLES + 1][ROW_BYTES], prediction = 0, status = 0;
        uint8_t truth = measure(code, shot, detectors);

        qseam_batch layer = QSEAM_BATCH_DEFAULTS;
        layer.shots = 1;
        for (int cycle = 0; cycle < CYCLES; cycle++) {
            layer.syndromes = detectors[cycle];
            check(qseam_stream_push(stream, &layer, &error));
        }
        layer.syndromes = detectors[CYCLES];
        layer.logicals = &prediction;
        layer.status = &status;
        check(qseam_stream_finish(stream, &layer, &error));
        failures += status != 0 || prediction != truth;
    }
    printf("%d of %d shots failed\n", failures, SHOTS);

    qseam_stream_free(stream);
    qseam_decoder_free(decoder);
    qseam_code_free(code);
    return 0;
}
