/* Decodes every syndrome of a small detector error model. */
#include <qseam/qseam.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static qseam_error error;

static void check(qseam_status status) {
    if (status != QSEAM_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit((int)status);
    }
}

int main(void) {
    const char *text = "error(0.1) D0 L0\n"
                       "error(0.1) D0 D1\n"
                       "error(0.001) D1\n";
    qseam_model *model = NULL;
    qseam_decoder *decoder = NULL;
    check(qseam_model_parse(text, strlen(text), &model, &error));
    check(qseam_model_decoder_new(model, NULL, NULL, &decoder, &error));

    uint8_t detectors[] = {0, 1, 2, 3}, predictions[4];
    qseam_batch batch = QSEAM_BATCH_DEFAULTS;
    batch.shots = 4;
    batch.syndromes = detectors;
    batch.logicals = predictions;
    check(qseam_decode(decoder, &batch, &error));
    for (int shot = 0; shot < 4; shot++)
        printf("detectors %d: observables %d\n", detectors[shot], predictions[shot]);

    qseam_decoder_free(decoder);
    qseam_model_free(model);
    return 0;
}
