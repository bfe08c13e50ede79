#include "study/sweep.h"

#include "base/clock.h"
#include "code/geometry.h"
#include "formats/source.h"
#include "job/agreement.h"
#include "job/doubts.h"
#include "job/report.h"
#include "noise/shot_sampler.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

const qs_flag qs_sweep_flags[] = {
    {"--scaffold", "LIST", QS_INPUT,
     .help = "scaffolds by name, or files with both check matrices"},
    {"--model", "LIST", QS_INPUT,
     .help = "files of Stim detector error models, in place of scaffolds and their noise"},
    QS_GEOMETRY_FLAG,
    {"-L", "LIST", QS_TEXT, .help = "odd sides of the squares of subdivided codes"},
    {"--spacing", "LIST", QS_TEXT, .fallback = "1",
     .help = "distances between the planes of layer codes"},
    {"--p", "LIST", QS_TEXT, .help = "error rates of each qubit, or of a circuit"},
    {"--erasure", "LIST", QS_TEXT, .fallback = "0", .help = "chances that a qubit is erased"},
    {"--decoder", "LIST", QS_TEXT,
     .help = "any of staged, belief and global; by default staged, or global with layer codes, "
             "--cycles or "
             "--effort"},
    {"--cycles", "LIST", QS_TEXT, .fallback = "0",
     .help = "numbers of noisy cycles, or multiples of L such as 2L"},
    {"--name", "TEXT", QS_TEXT,
     .help = "what the output calls the scaffold or model, if there is just one"},
    {0}};

/* What each value of a list must be. The geometry says that of the sizes. */
static const qs_flag *const items[QS_SWEEP_LISTS] = {
    [QS_LIST_OF_DECODERS] = &(qs_flag){"--decoder", .kind = QS_CHOICE, .choices = qs_decoder_names},
    [QS_LIST_OF_CYCLES] = &(qs_flag){"--cycles", .kind = QS_TEXT},
    [QS_LIST_OF_ERASURES] = &(qs_flag){"--erasure", .kind = QS_REAL, .most = 1},
    [QS_LIST_OF_RATES] = &(qs_flag){"--p", .kind = QS_REAL, .most = 1}};

/* ---- Planning */

/* `origin` is NULL if memory ran out. */
static qseam_status choose_name(qs_sweep *s, const char *origin, const char **name,
                                qseam_error *error) {
    origin = qs_given(s->call, "--name") ? qs_text(s->call, "--name") : origin;
    json_auto_t *text = origin ? qs_json_text(origin) : NULL;
    *name = text ? qs_arena_format(s->call->arena, "%s", json_string_value(text)) : NULL;
    if (!*name)
        return QS_FAILED(error, "out of memory");
    s->longest_name = (int)qs_max(s->longest_name, strlen(*name));
    return QSEAM_OK;
}

static qseam_status load_scaffold(qs_sweep *s, const qseam_source *source,
                                  qs_named_scaffold *loaded, qseam_error *error) {
    QS_TRY(qs_scaffold_from_source(s->call->arena, source, &loaded->scaffold, error));
    return choose_name(s, qs_source_name(s->call->arena, source), &loaded->name, error);
}

static qseam_status load_scaffolds(qs_sweep *s, qseam_error *error) {
    qseam_source source = qs_source_of(s->call);
    qs_value_list names = {.count = 1, .items = (const char *[]){source.scaffold}};
    if (source.scaffold && access(source.scaffold, F_OK) != 0) /* a file's name may hold commas */
        QS_TRY(qs_values_of(s->call, &qs_sweep_flags[0], &names, error));
    if (names.count > 1 && qs_given(s->call, "--name"))
        return QS_BAD_INPUT(error, "--name is for one scaffold, and there are %zu", names.count);
    s->scaffolds = QS_NEW(s->call->arena, qs_named_scaffold, names.count);
    QS_TRY(qs_arena_status(s->call->arena, error));
    for (; s->scaffold_count < names.count; s->scaffold_count++) {
        source.scaffold = names.items[s->scaffold_count];
        QS_TRY(load_scaffold(s, &source, &s->scaffolds[s->scaffold_count], error));
    }
    return QSEAM_OK;
}

/* A number, or L with an optional whole number before it. */
static qseam_status cycles_at(const qs_sweep *s, size_t i, uint64_t L, uint64_t *cycles,
                              qseam_error *error) {
    const char *text = s->lists[QS_LIST_OF_CYCLES].items[i];
    char *end = NULL;
    double number = strtod(text, &end);
    bool is_multiple = strcmp(end, "L") == 0,
         is_whole = end == text ? is_multiple : number == floor(number);
    number = (end == text ? 1 : number) * (is_multiple ? (double)L : 1);
    if (is_multiple && s->family != QS_SUBDIVIDED)
        return QS_BAD_INPUT(
            error, "--cycles has '%s', but only a subdivided code has a length L; give numbers",
            text);
    if (!is_whole || (*end && !is_multiple) || !(number >= 0 && number <= QS_MAX_CYCLES))
        return QS_BAD_INPUT(
            error,
            "--cycles has '%s'; expected a whole number or a multiple of L such as 2L, up to %d",
            text, QS_MAX_CYCLES);
    *cycles = (uint64_t)number;
    return QSEAM_OK;
}

static qseam_status read_lists(qs_sweep *s, qseam_error *error) {
    const qs_flag numbers = {"--cycles", .kind = QS_WHOLE, .most = QS_MAX_CYCLES};
    bool has_range = strchr(qs_text(s->call, "--cycles"), ':');
    QS_TRY(qs_family_of(s->call, &s->family, error));
    if (!qs_given(s->call, "--p"))
        return QS_BAD_INPUT(error, "--p is missing (the error rates)");
    if (qs_given(s->call, "--circuit") && !qs_given(s->call, "--cycles"))
        return QS_BAD_INPUT(error, "a circuit needs --cycles, the number of times that it "
                                   "measures the checks");
    const qs_flag size = {qs_geometry_of(s->family)->size_flag, .kind = QS_WHOLE, .least = 1,
                          .most = s->family == QS_SUBDIVIDED ? QS_MAX_L : INT32_MAX};
    QS_TRY(qs_values_of(s->call, &size, &s->lists[QS_LIST_OF_SIZES], error));
    for (unsigned list = 0; list < QS_SWEEP_LISTS; list++)
        if (items[list] && qs_text(s->call, items[list]->name))
            QS_TRY(qs_values_of(s->call,
                                list == QS_LIST_OF_CYCLES && has_range ? &numbers : items[list],
                                &s->lists[list], error));
    for (size_t i = 0; i < s->lists[QS_LIST_OF_CYCLES].count * s->lists[QS_LIST_OF_SIZES].count;
         i++) {
        uint64_t cycles = 0, L = (uint64_t)qs_number_at(&s->lists[QS_LIST_OF_SIZES],
                                                        i % s->lists[QS_LIST_OF_SIZES].count);
        QS_TRY(cycles_at(s, i / s->lists[QS_LIST_OF_SIZES].count, L, &cycles, error));
        s->has_cycles |= cycles > 0;
    }
    return QSEAM_OK;
}

static qseam_status choose_decoders(qs_sweep *s, qseam_method method, qseam_error *error) {
    qs_value_list *names = &s->lists[QS_LIST_OF_DECODERS];
    names->count = qs_max(1, names->count);
    const qs_batch_form form = {.layered = s->has_cycles, .confidence = s->wants_confidence};
    const qs_subject like_all = {
        .code = s->models ? NULL : &(qs_code){.family = s->family, .L = 1},
        .circuit = qs_given(s->call, "--circuit") ? &(qs_memory_experiment){0} : NULL};
    s->decoders = QS_NEW(s->call->arena, qs_decoder_options, names->count);
    QS_TRY(qs_arena_status(s->call->arena, error));
    unsigned used = 0;
    for (size_t i = 0; i < names->count; i++) {
        method.decoder = names->items ? names->items[i] : NULL;
        QS_TRY(qs_options_of_method(&method, &s->decoders[i], error));
        QS_TRY(qs_choose_decoder(&s->decoders[i], like_all, &form, error));
        used |= QS_DECODER_BIT(s->decoders[i].kind);
    }
    qs_warnings ignored = {.arena = s->call->arena};
    qs_warn_of_ignored(s->decoders, used, qs_scope_of(like_all, 1 + s->has_cycles), &ignored);
    qs_say_warnings(&(qs_groups){.job = s->job, .world = s->call->ranks}, &ignored, 0);
    if (!s->has_cycles)
        qs_say_ignored(s->call, s->job, "--q", "this run", "a code's shots with noisy cycles");
    return QSEAM_OK;
}

static qs_shape shape_at(const qs_sweep *s, size_t i) {
    return (qs_shape){.family = s->family,
                      .size = (int64_t)qs_number_at(&s->lists[QS_LIST_OF_SIZES], i)};
}

static size_t noise_count(const qs_sweep *s) {
    return s->models ? 1
                     : s->lists[QS_LIST_OF_CYCLES].count * s->lists[QS_LIST_OF_ERASURES].count *
                           s->lists[QS_LIST_OF_RATES].count;
}

/* Gives a code's point the noise that is number `i` of the sweep's, with any circuit. */
static qseam_status add_noise(qs_arena *arena, const qs_sweep *s, size_t i, qs_point *point,
                              qseam_error *error) {
    const qs_value_list *rates = &s->lists[QS_LIST_OF_RATES],
                        *erasures = &s->lists[QS_LIST_OF_ERASURES];
    qs_noise *noise = &point->noise;
    noise->channel = qs_choice(s->call, "--noise");
    noise->p = qs_number_at(rates, i % rates->count);
    noise->erasure = qs_number_at(erasures, i / rates->count % erasures->count);
    noise->q = qs_given(s->call, "--q") ? qs_real(s->call, "--q") : noise->p;
    QS_TRY(cycles_at(s, i / rates->count / erasures->count, point->subject.code->L, &noise->cycles,
                     error));
    return qs_add_circuit_of_noise(arena, qs_text(s->call, "--circuit"), noise, &point->subject,
                                   error);
}

static qseam_status check_circuits(const qs_sweep *s, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_point point = {.subject = {.code = &(qs_code){.L = 1}}};
    for (size_t i = 0; i < noise_count(s) && qs_given(s->call, "--circuit"); i++)
        QS_TRY(add_noise(&scratch, s, i, &point, error));
    return QSEAM_OK;
}

static qseam_status plan(qs_sweep *s, qseam_method method, qseam_error *error) {
    QS_TRY(read_lists(s, error));
    const qs_value_list *sizes = &s->lists[QS_LIST_OF_SIZES];
    for (size_t i = 0; i < sizes->count; i++)
        QS_TRY(qs_shape_validate(shape_at(s, i), error));
    QS_TRY(check_circuits(s, error));
    QS_TRY(choose_decoders(s, method, error));
    return load_scaffolds(s, error);
}

static qseam_status name_models(qs_sweep *s, qseam_method method, qseam_error *error) {
    if (s->model_count > 1 && qs_given(s->call, "--name"))
        return QS_BAD_INPUT(error, "--name is for one model, and there are %zu", s->model_count);
    for (qs_listed_model *listed = s->models; listed < s->models + s->model_count; listed++)
        QS_TRY(choose_name(s, listed->path, &listed->name, error));
    if (qs_given(s->call, "--decoder"))
        QS_TRY(qs_values_of(s->call, items[QS_LIST_OF_DECODERS], &s->lists[QS_LIST_OF_DECODERS],
                            error));
    return choose_decoders(s, method, error);
}

/* Collective. */
static qseam_status plan_models(qs_sweep *s, qseam_method method, qseam_error *error) {
    static const char *const of_codes[] = {"--scaffold", "--geometry", "-L",   "--spacing", "--hx",
                                           "--hz",       "--lx",       "--lz", "--alist"};
    const qs_call *call = s->call;
    for (size_t i = 0; i < QS_COUNT(of_codes); i++)
        if (qs_given(call, of_codes[i]))
            return QS_BAD_INPUT(error, "%s is for codes; give it or --model, and not both",
                                of_codes[i]);
    QS_TRY(qs_refuse_noise_of_model(call, error));
    QS_TRY(qs_read_model_list(call->arena, call->ranks, qs_text(call, "--model"), &s->models,
                              &s->model_count, error));
    return qs_team_agree(call->ranks, name_models(s, method, error), error);
}

qseam_status qs_sweep_plan(const qs_call *call, const qseam_job *job, bool wants_confidence,
                           qs_sweep *sweep, qseam_error *error) {
    *sweep = (qs_sweep){.call = call, .job = job, .wants_confidence = wants_confidence};
    qseam_method method;
    QS_TRY(qs_method_of(call, &method, error));
    if (qs_given(call, "--model"))
        return plan_models(sweep, method, error);
    QS_TRY(qs_team_agree(call->ranks, plan(sweep, method, error), error));
    return qs_require_same(
        call->ranks, &(qs_argument){"the number of scaffolds", sweep->scaffold_count}, 1, error);
}

/* ---- Visiting */

/* Local. Gives the point its noise, which is number `i` of the sweep's, and completes it. */
static qseam_status complete_point(qs_arena *arena, const qs_sweep *s, size_t i, qs_point *point,
                                   qseam_error *error) {
    const qs_noise *noise = &point->noise;
    point->noise = (qs_noise){.seed = qs_whole(s->call, "--seed")};
    if (point->subject.code)
        QS_TRY(add_noise(arena, s, i, point, error));
    point->form = qs_form_of_sampling(point->subject, noise);
    point->form.confidence = s->wants_confidence;
    point->options.channel = noise->channel;
    point->options.p = noise->p;
    point->options.q = noise->q;
    return qs_complete_options(&point->options, point->subject, &point->form, error);
}

/* Visits each decoder and noise of a point that has only its subject and name. */
static qseam_status visit_subject(const qs_sweep *s, qs_point point, qs_point_visitor *visit,
                                  void *context, qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_TRY(qs_require_same_problem(s->call->ranks, point.subject, NULL, error));
    for (size_t decoder = 0; decoder < s->lists[QS_LIST_OF_DECODERS].count; decoder++) {
        qseam_job job = *s->job;
        for (size_t i = 0; i < noise_count(s); i++) {
            point.options = s->decoders[decoder];
            qs_match_resources(s->call->ranks, &point.options);
            QS_TRY(qs_team_agree(s->call->ranks, complete_point(&scratch, s, i, &point, error),
                                 error));
            QS_TRY(visit(context, &point, &job, error));
            job.notice = NULL;
        }
    }
    return QSEAM_OK;
}

static qseam_status visit_code(const qs_sweep *s, const qs_named_scaffold *scaffold, qs_shape shape,
                               qs_point_visitor *visit, void *context, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_code *code = QS_NEW(&scratch, qs_code, 1);
    qseam_status status = code ? qs_code_of_shape(&scratch, &scaffold->scaffold, shape, code, error)
                               : qs_arena_status(&scratch, error);
    QS_TRY(qs_team_agree(s->call->ranks, status, error));
    return visit_subject(s, (qs_point){.subject = {.code = code}, .name = scaffold->name}, visit,
                         context, error);
}

static qseam_status visit_model(const qs_sweep *s, const qs_listed_model *listed,
                                qs_point_visitor *visit, void *context, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_periodic_model *model = NULL;
    QS_TRY(qs_model_in_turn(&scratch, s->call->ranks, listed, &model, error));
    return visit_subject(s, (qs_point){.subject = qs_subject_of_model(model), .name = listed->name},
                         visit, context, error);
}

qseam_status qs_sweep_visit(const qs_sweep *sweep, qs_point_visitor *visit, void *context,
                            qseam_error *error) {
    const qs_value_list *sizes = &sweep->lists[QS_LIST_OF_SIZES];
    for (size_t i = 0; i < sweep->model_count; i++)
        QS_TRY(visit_model(sweep, &sweep->models[i], visit, context, error));
    for (size_t scaffold = 0; scaffold < sweep->scaffold_count; scaffold++)
        for (size_t i = 0; i < sizes->count; i++)
            QS_TRY(visit_code(sweep, &sweep->scaffolds[scaffold], shape_at(sweep, i), visit,
                              context, error));
    return QSEAM_OK;
}

/* ---- Describing. Jansson takes NULL from a failed allocation anywhere, and returns nonzero. */

static json_t *unless_failed(int failed, json_t *object) {
    if (failed)
        json_decref(object);
    return failed ? NULL : object;
}

static json_t *describe_code(const qs_point *point) {
    const qs_noise *noise = &point->noise;
    json_t *facts =
        json_pack("{ss sI sf sf}", "scaffold", point->name, "L", (json_int_t)point->subject.code->L,
                  "p", noise->p, "erasure", noise->erasure);
    const qs_code *code = point->subject.code;
    int failed = 0;
    if (code->family != QS_SUBDIVIDED)
        failed |= json_object_update_new(
            facts, json_pack("{ss sI}", "geometry", qs_geometry_names[code->family],
                             code->geometry->size_name, (json_int_t)qs_shape_of(code).size));
    if (noise->cycles)
        failed |= json_object_set_new(facts, "cycles", json_integer((json_int_t)noise->cycles));
    if (point->subject.circuit)
        failed |= json_object_set_new(facts, "circuit", json_string(point->options.circuit));
    else if (noise->cycles)
        failed |= json_object_set_new(facts, "q", json_real(noise->q));
    return unless_failed(failed, facts);
}

/* What the metadata and the summary have in common. */
static json_t *describe(const qs_point *point) {
    json_t *facts =
        point->subject.code ? describe_code(point) : json_pack("{ss}", "model", point->name);
    int failed = !facts || (!point->subject.code && qs_add_facts_of_name(facts, point->name));
    QS_EACH_OPTION (option)
        if (option != QS_OPTION(kind) && !option->of_noise &&
            qs_option_is_recorded(option, &point->options,
                                  qs_scope_of(point->subject, point->form.layers)))
            failed |= json_object_set_new(facts, qs_option_name(option),
                                          qs_option_to_json(option, &point->options));
    return unless_failed(failed, facts);
}

json_t *qs_point_metadata(const qs_point *point) {
    unsigned revision = qs_abilities_of(&point->options)->revision;
    json_t *metadata = describe(point);
    int failed = json_object_update_missing_new(
        metadata, json_pack("{sI}", "k", (json_int_t)qs_subject_observables(point->subject)));
    if (point->subject.code)
        failed |= json_object_update_new(
            metadata, json_pack("{ss sI}", "noise", qs_channel_names[point->noise.channel], "n",
                                (json_int_t)qs_subject_faults(point->subject)));
    if (revision)
        failed |= json_object_set_new(metadata, "revision", json_integer(revision));
    return unless_failed(failed, metadata);
}

json_t *qs_point_summary(const qs_point *point) {
    json_t *summary = describe(point);
    return unless_failed(
        json_object_update_new(
            summary, json_pack("{sI ss}", "qubits", (json_int_t)qs_subject_faults(point->subject),
                               "decoder", qs_decoder_names[point->options.kind])),
        summary);
}

qseam_status qs_label_of_point(qs_arena *arena, const qs_point *point, const json_t *metadata,
                               qs_stats_label *label, qseam_error *error) {
    char *text = json_dumps(metadata, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENSURE_ASCII |
                                          JSON_REAL_PRECISION(15));
    qseam_status status = text
                              ? qs_stats_label_of(arena, qs_decoder_names[point->options.kind],
                                                  text, qs_subject_id(point->subject), label, error)
                              : QS_FAILED(error, "out of memory");
    free(text);
    return status;
}

qseam_status qs_report_sweep(const qs_sweep *sweep, json_t *points, double start, json_t **report,
                             qseam_error *error) {
    qs_team *world = sweep->call->ranks;
    *report = json_pack("{sO sI sf}", "points", points, "ranks", (json_int_t)world->size, "seconds",
                        qs_now() - start);
    return qs_team_agree(world, *report ? QSEAM_OK : QS_FAILED(error, "out of memory"), error);
}
