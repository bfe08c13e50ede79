#include "job/draw_job.h"

#include "code/spec/words.h"
#include "code/subdivided.h"
#include "job/inputs.h"
#include "picture/patch_picture.h"
#include "picture/plane_picture.h"
#include "staged/lengths.h"
#include "staged/patch/trace.h"
#include "store/noise_record.h"

#include <inttypes.h>

typedef struct drawing {
    qs_drawn_patch subject;
    qs_team alone;
    qs_shots_file input;
    qs_decoder decoder;
    qs_rows truth, errors;
    qs_plane plane; /* of a layer code */
} drawing;

static char letter_of(qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? 'X' : 'Z';
}

static qseam_status find_shot(qs_arena *arena, const qs_code *code, drawing *d,
                              qseam_error *error) {
    qs_drawn_patch *subject = &d->subject;
    QS_TRY(qs_shots_file_open(arena, &d->alone, (qs_subject){.code = code}, subject->shots_path,
                              &(qs_shots_query){0}, &d->input, error));
    if (d->input.layers)
        return QS_BAD_INPUT(error,
                            "%s has the layers of noisy cycles, and only shots without are drawn",
                            subject->shots_path);
    if (subject->pauli == QS_PAULIS)
        subject->pauli = d->input.syndromes[QS_X_ERRORS].path ? QS_X_ERRORS : QS_Z_ERRORS;
    if (!d->input.syndromes[subject->pauli].path)
        return QS_BAD_INPUT(error, "%s has no syndromes of %c errors", subject->shots_path,
                            letter_of(subject->pauli));
    return qs_require_shot(&d->input, subject->shot, error);
}

static qseam_status require_squares(const qs_sector *sector, qs_drawn_patch subject,
                                    qseam_error *error) {
    if (subject.patch >= sector->patches)
        return QS_BAD_INPUT(error,
                            "--patch is %u, but the scaffold has %u %c checks, numbered from 0",
                            subject.patch, sector->patches, letter_of(subject.pauli));
    if (qs_sector_faces_of(sector, subject.patch) == 0)
        return QS_BAD_INPUT(error, "patch %u has no squares to draw", subject.patch);
    return QSEAM_OK;
}

static qseam_status find_plane(const qs_code *code, drawing *d, qseam_error *error) {
    const char *name = d->subject.plane, *digits = name && *name ? name + 1 : "";
    const char *letter = name && *name ? strchr(QS_PLANE_LETTERS, *name) : NULL;
    uint64_t number = d->subject.patch;
    if (name && (!letter || !qs_scan_digits(&digits, &number) || *digits))
        return QS_BAD_INPUT(error, "--plane is '%s'; expected q, x or z and a number, as in q5",
                            name);
    qs_role kind = letter ? (qs_role)(letter - QS_PLANE_LETTERS) : qs_role_for(!d->subject.pauli);
    uint32_t count = qs_scaffold_count(&code->scaffold, kind);
    if (number >= count)
        return QS_BAD_INPUT(
            error, "there is no plane %c%" PRIu64 "; the code has %u of that kind, numbered from 0",
            QS_PLANE_LETTERS[kind], number, count);
    d->plane = (qs_plane){.kind = kind, .of = (uint32_t)number};
    return QSEAM_OK;
}

static qseam_status read_row(drawing *d, const qs_table *table, qs_rows row, qseam_error *error) {
    qs_excerpt excerpt = {&d->alone, NULL, d->subject.shot, 1, row};
    return table->path ? qs_table_read(table, excerpt, error) : QSEAM_OK;
}

/* The decoder of a layer code needs a rate, though any usual one gives much the same picture. */
static qs_decoder_options options_for(const qs_code *code, drawing *d) {
    const double usual_rate = 0.05;
    qs_decoder_options options = qs_decoder_defaults();
    qseam_error ignored;
    if (code->family == QS_SUBDIVIDED)
        return options;
    qs_assume_noise_of_shots(&d->input, &options, &ignored);
    options.p = options.p < 0 ? usual_rate : options.p;
    return options;
}

static qseam_status decode_shot(qs_arena *arena, const qs_code *code, drawing *d,
                                qseam_error *error) {
    qs_pauli pauli = d->subject.pauli;
    const qs_batch *batch = &d->decoder.batches[pauli];
    qs_decoder_options options = options_for(code, d);
    qs_batch_form form = {.corrections = true, .layers = 1, .max_shots = 1, .max_layers = 1};
    form.types[pauli] = true;
    form.erasures[pauli] = d->input.erasures[pauli].path;
    d->truth = qs_rows_new(arena, 1, code->scaffold.lx.rows);
    QS_TRY(qs_complete_options(&options, (qs_subject){.code = code}, &form, error));
    QS_TRY(qs_decoder_init(arena, (qs_subject){.code = code}, &options, &form, &d->alone,
                           &d->decoder, error));
    QS_TRY(code->family == QS_LAYER_CODE
               ? find_plane(code, d, error)
               : require_squares(qs_sector_of(&d->decoder.parts[pauli]->incidences[pauli]),
                                 d->subject, error));
    QS_TRY(read_row(d, &d->input.syndromes[pauli], batch->syndromes, error));
    QS_TRY(read_row(d, &d->input.erasures[pauli], batch->erasures, error));
    QS_TRY(read_row(d, &d->input.observables[pauli], d->truth, error));
    return qs_decode(&d->decoder, 1, qs_all_layers(1), error);
}

static qseam_status trace(qs_arena *arena, const qs_subdomain *subdomain, qs_scene *scene,
                          qseam_error *error) {
    const qs_sector *sector = subdomain->sector;
    qs_index cells = (qs_index)sector->m * sector->m,
             faces = qs_sector_faces_of(sector, scene->patch);
    uint8_t *lit = qs_rows_new(arena, 1, faces * cells).data,
            *traces = QS_NEW(arena, uint8_t, faces * cells);
    qs_lengths lengths = qs_lengths_new(arena, subdomain);
    QS_TRY(qs_arena_status(arena, error));
    for (qs_index f = 0; f < faces; f++)
        qs_bits_xor_turned(lit, f * cells, scene->shot.syndrome,
                           subdomain->face_checks_at[sector->patch_start[scene->patch] + f], cells,
                           sector->mirrored);
    qs_patch patch = {.number = scene->patch};
    if (scene->shot.erasures)
        qs_lengths_erase(&lengths, scene->shot.erasures, &patch);
    scene->traces = traces;
    return cells ? qs_trace_clusters(sector, patch, lit, traces, error) : QSEAM_OK;
}

static const char *verdict(const drawing *d) {
    const qs_batch *batch = &d->decoder.batches[d->subject.pauli];
    if (batch->outcomes[0] != QS_SOLVED)
        return "; the shot was not solved";
    if (!d->input.observables[d->subject.pauli].path)
        return "";
    return qs_shot_failed(batch, d->truth, 0) ? "; the shot failed" : "; the shot was corrected";
}

static qseam_status draw_patch(qs_arena *arena, const drawing *d, qs_drawn_shot shot, FILE *stream,
                               qseam_error *error) {
    const qs_subdomain *subdomain = qs_subdomain_of_stages(&d->decoder, d->subject.pauli);
    shot.title = qs_arena_format(arena, "%c errors in patch %u of shot %" PRIu64 " at L = %u%s",
                                 letter_of(d->subject.pauli), d->subject.patch, d->subject.shot,
                                 subdomain->sector->code->L, verdict(d));
    qs_scene scene = {.sector = subdomain->sector, .patch = d->subject.patch, .shot = shot};
    QS_TRY(trace(arena, subdomain, &scene, error));
    return qs_draw_patch(&scene, stream, error);
}

static qseam_status draw_plane(qs_arena *arena, const drawing *d, qs_drawn_shot shot, FILE *stream,
                               qseam_error *error) {
    qs_pauli pauli = d->subject.pauli;
    const qs_incidence *incidence = &d->decoder.parts[pauli]->incidences[pauli];
    shot.title =
        qs_arena_format(arena, "%c errors in plane %c%u of shot %" PRIu64 " at spacing %u%s",
                        letter_of(pauli), QS_PLANE_LETTERS[d->plane.kind], d->plane.of,
                        d->subject.shot, incidence->code->spacing, verdict(d));
    QS_TRY(qs_arena_status(arena, error));
    qs_draw_plane(incidence, d->plane, &shot, stream);
    return QSEAM_OK;
}

qseam_status qs_draw_job(const qs_code *code, qs_drawn_patch subject, const char *path,
                         qs_warnings *warnings, qseam_error *error) {
    drawing d = {subject, .alone = qs_team_of_one()};
    QS_SCRATCH(arena);
    if (subject.plane && code->family != QS_LAYER_CODE)
        return QS_BAD_INPUT(error, "--plane is for layer codes; choose a --patch of this code");
    QS_TRY(find_shot(&arena, code, &d, error));
    QS_TRY(qs_shots_spare_sources(&d.input, path, error));
    for (size_t i = 0; i < d.input.warnings.count; i++)
        qs_warn(warnings, "%s", d.input.warnings.lines[i].message);
    QS_TRY(qs_arena_status(warnings->arena, error));
    QS_TRY(decode_shot(&arena, code, &d, error));
    QS_TRY(qs_read_flips(&arena, &d.input, (qs_subject){.code = code}, d.subject.pauli,
                         subject.shot, &d.errors, error));
    const qs_batch *batch = &d.decoder.batches[d.subject.pauli];
    qs_drawn_shot shot = {.syndrome = batch->syndromes.data,
                          .correction = batch->corrections.data,
                          .errors = d.errors.data,
                          .erasures = batch->erasures.data};
    qs_output *output = NULL;
    QS_TRY(qs_output_open(&arena, path, &output, error));
    QS_TRY((code->family == QS_LAYER_CODE ? draw_plane : draw_patch)(&arena, &d, shot,
                                                                     output->stream, error));
    return qs_output_commit(output, error);
}
