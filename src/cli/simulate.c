#include "api/arguments.h"
#include "base/clock.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "cli/lists.h"
#include "cli/rates.h"
#include "formats/source.h"
#include "job/discarding.h"
#include "job/doubts.h"
#include "store/output.h"
#include "store/replacing.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static const qs_flag flags[] = {
    {"--scaffold", "LIST", QS_TEXT, .help = "scaffolds by name, or files with both check matrices"},
    {"-L", "LIST", QS_TEXT, .required = true, .help = "odd sides of the squares"},
    {"--p", "LIST", QS_TEXT, .required = true, .help = "error rates of each qubit"},
    {"--erasure", "LIST", QS_TEXT, .fallback = "0", .help = "chances that a qubit is erased"},
    {"--decoder", "LIST", QS_TEXT,
     .help = "any of staged, belief and global; by default staged, or global with --cycles"},
    {"--cycles", "LIST", QS_TEXT, .fallback = "0",
     .help = "numbers of noisy cycles, or multiples of L such as 2L"},
    {"--discard", "FRACTION", QS_REAL, .least = QS_LEAST_DISCARD, .most = 0.99,
     .help = "discard about this fraction of the shots, of which global is least sure"},
    {"--min-confidence", "C", QS_REAL, .least = -1e30, .most = 0,
     .help = "or discard those whose confidence is below this"},
    {"--max-shots", "N", QS_WHOLE, .required = true, .least = 1, .most = 1e15,
     .help = "end a point at this many shots, counting those in the output"},
    {"--max-errors", "E", QS_WHOLE, .least = 1, .most = 1e15,
     .help = "or soon after this many have failed"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .help = "the CSV file to write or continue"},
    {"--checkpoint", "SECONDS", QS_REAL, .most = 1e9, .fallback = "10",
     .help = "the time between rows while a point runs"},
    {"--json", NULL, QS_SWITCH, .help = "print rates and times in JSON"},
    {0}};

/* What each value of a list must be. */
enum { SIZES, DECODERS, CYCLES, ERASURES, RATES, LISTS };
static const qs_flag *const items[LISTS] = {
    [SIZES] = &(qs_flag){"-L", .kind = QS_WHOLE, .least = 1, .most = QS_MAX_L},
    [DECODERS] = &(qs_flag){"--decoder", .kind = QS_CHOICE, .choices = qs_decoder_names},
    [CYCLES] = &(qs_flag){"--cycles", .kind = QS_TEXT},
    [ERASURES] = &(qs_flag){"--erasure", .kind = QS_REAL, .most = 1},
    [RATES] = &(qs_flag){"--p", .kind = QS_REAL, .most = 1}};

typedef struct named_scaffold {
    qs_scaffold scaffold;
    const char *name;
} named_scaffold;

typedef struct sweep {
    const qs_call *call;
    qs_value_list lists[LISTS];
    named_scaffold *scaffolds;
    size_t scaffold_count;
    qs_rate_columns columns;
    double q; /* negative for each point's p */

    qseam_method method;
    qs_decoder_options *decoders;
    qs_experiment next;
    qseam_job job;
    qs_stats_file *file;
    json_t *points; /* NULL unless this rank prints JSON */
} sweep;

/* Adding zero turns -0 into 0, so that the two are one experiment. */
static double number_at(const sweep *s, unsigned list, size_t i) {
    return strtod(s->lists[list].items[i], NULL) + 0.0;
}

static qseam_status load_scaffold(sweep *s, const qseam_source *source, named_scaffold *loaded,
                                  qseam_error *error) {
    qs_arena *arena = s->call->arena;
    QS_TRY(qs_scaffold_from_source(arena, source, &loaded->scaffold, error));
    const char *origin = qs_source_name(arena, source);
    json_auto_t *name = origin ? qs_json_text(origin) : NULL;
    loaded->name = name ? qs_arena_format(arena, "%s", json_string_value(name)) : NULL;
    if (!loaded->name)
        return QS_FAILED(error, "out of memory");
    s->columns.name_width = (int)qs_max(s->columns.name_width, strlen(loaded->name));
    return QSEAM_OK;
}

static qseam_status load_scaffolds(sweep *s, qseam_error *error) {
    qseam_source source = qs_source_of(s->call);
    qs_value_list names = {.count = 1, .items = (const char *[]){source.scaffold}};
    if (source.scaffold && access(source.scaffold, F_OK) != 0) /* a file's name may hold commas */
        QS_TRY(qs_values_of(s->call, &flags[0], &names, error));
    s->scaffolds = QS_NEW(s->call->arena, named_scaffold, names.count);
    QS_TRY(qs_arena_status(s->call->arena, error));
    for (; s->scaffold_count < names.count; s->scaffold_count++) {
        source.scaffold = names.items[s->scaffold_count];
        QS_TRY(load_scaffold(s, &source, &s->scaffolds[s->scaffold_count], error));
    }
    return QSEAM_OK;
}

/* A number, or L with an optional whole number before it. */
static qseam_status cycles_at(const sweep *s, size_t i, uint64_t L, uint64_t *cycles,
                              qseam_error *error) {
    const char *text = s->lists[CYCLES].items[i];
    char *end = NULL;
    double number = strtod(text, &end);
    bool is_multiple = strcmp(end, "L") == 0,
         is_whole = end == text ? is_multiple : number == floor(number);
    number = (end == text ? 1 : number) * (is_multiple ? (double)L : 1);
    if (!is_whole || (*end && !is_multiple) || !(number >= 0 && number <= QS_MAX_CYCLES))
        return QS_BAD_INPUT(
            error,
            "--cycles has '%s'; expected a whole number or a multiple of L such as 2L, up to %d",
            text, QS_MAX_CYCLES);
    *cycles = (uint64_t)number;
    return QSEAM_OK;
}

static qseam_status read_lists(sweep *s, qseam_error *error) {
    const qs_flag numbers = {"--cycles", .kind = QS_WHOLE, .most = QS_MAX_CYCLES};
    bool has_range = strchr(qs_text(s->call, "--cycles"), ':');
    for (unsigned list = 0; list < LISTS; list++)
        if (qs_text(s->call, items[list]->name))
            QS_TRY(qs_values_of(s->call, list == CYCLES && has_range ? &numbers : items[list],
                                &s->lists[list], error));
    for (size_t i = 0; i < s->lists[CYCLES].count * s->lists[SIZES].count; i++) {
        uint64_t cycles = 0, L = (uint64_t)number_at(s, SIZES, i % s->lists[SIZES].count);
        QS_TRY(cycles_at(s, i / s->lists[SIZES].count, L, &cycles, error));
        s->columns.cycles |= cycles > 0;
    }
    if (!s->lists[DECODERS].count)
        s->lists[DECODERS] = (qs_value_list){.count = 1};
    return QSEAM_OK;
}

static qseam_status choose_discards(sweep *s, qseam_error *error) {
    bool has_least = qs_given(s->call, "--min-confidence");
    s->next.discard = qs_real(s->call, "--discard");
    s->next.least_confidence = has_least ? qs_real(s->call, "--min-confidence") : -INFINITY;
    s->columns.discards = qs_experiment_discards(&s->next);
    if (has_least && s->next.discard > 0)
        return QS_BAD_INPUT(error, "give --discard or --min-confidence, and not both");
    return QSEAM_OK;
}

static qseam_status choose_decoders(sweep *s, qseam_error *error) {
    const qs_value_list *names = &s->lists[DECODERS];
    const qs_batch_form form = {.layered = s->columns.cycles, .confidence = s->columns.discards};
    s->decoders = QS_NEW(s->call->arena, qs_decoder_options, names->count);
    QS_TRY(qs_arena_status(s->call->arena, error));
    unsigned used = 0;
    for (size_t i = 0; i < names->count; i++) {
        s->method.decoder = names->items ? names->items[i] : NULL;
        QS_TRY(qs_options_from(&s->method, &s->decoders[i], error));
        QS_TRY(qs_choose_decoder(&s->decoders[i], (qs_subject){.code = &(qs_code){.L = 1}}, &form,
                                 error));
        used |= QS_DECODER_BIT(s->decoders[i].kind);
    }
    qs_warnings ignored = {.arena = s->call->arena};
    qs_warn_of_ignored(s->decoders, used, s->columns.cycles ? QS_FOR_CYCLES : QS_FOR_CODES,
                       &ignored);
    qs_say_warnings(&(qs_groups){.job = &s->job, .world = s->call->ranks}, &ignored, 0);
    if (!s->columns.cycles)
        qs_say_ignored(s->call, &s->job, "--q", "this run", "a code's shots with noisy cycles");
    return QSEAM_OK;
}

/* Local. A mistake in the last value should not wait for hours to be found. */
static qseam_status plan(sweep *s, qseam_error *error) {
    const qs_call *call = s->call;
    QS_TRY(read_lists(s, error));
    for (size_t i = 0; i < s->lists[SIZES].count; i++)
        QS_TRY(qs_code_validate_L((int64_t)number_at(s, SIZES, i), error));
    qseam_noise noise = qs_noise_of(call);
    QS_TRY(qs_noise_from(&noise, &s->next.noise, error));
    s->q = noise.q;
    s->next.max_shots = qs_whole(call, "--max-shots");
    s->next.max_errors =
        qs_given(call, "--max-errors") ? qs_whole(call, "--max-errors") : UINT64_MAX;
    s->job.checkpoint_seconds = qs_real(call, "--checkpoint");
    QS_TRY(choose_discards(s, error));
    QS_TRY(choose_decoders(s, error));
    return load_scaffolds(s, error);
}

static qseam_status start_output(sweep *s, qseam_error *error) {
    const char *path = qs_text(s->call, "--output");
    bool torn = false;
    /* Statistics are continued even with --force. Only a file of another kind is emptied. */
    if (path && s->job.force &&
        qs_may_replace(path, QS_STATISTICS_FORMAT, false, error) == QSEAM_BAD_INPUT &&
        truncate(path, 0) != 0)
        return qs_output_failure(path, errno, error);
    if (path)
        QS_TRY(qs_stats_file_open(s->call->arena, path, &s->file, &torn, error));
    if (torn && s->job.notice)
        s->job.notice(s->job.context, "removed the unfinished last line of the output");
    if (!qs_given(s->call, "--json"))
        qs_print_rates_header(s->columns);
    else if (!(s->points = json_array()))
        return QS_FAILED(error, "out of memory");
    return QSEAM_OK;
}

static qseam_status run_point(sweep *s, const qseam_job *job, qseam_error *error) {
    qs_team *world = s->call->ranks;
    qs_findings findings;
    qs_match_resources(world, &s->next.options);
    QS_TRY(qs_simulate_job(&s->next, s->file, job, world, &findings, error));
    bool failed =
        s->points && json_array_append_new(s->points, qs_rates_to_json(&s->next, &findings));
    if (!s->points && world->rank == 0)
        qs_print_rates(&s->next, findings.total, s->columns);
    return qs_team_agree(world, failed ? QS_FAILED(error, "out of memory") : QSEAM_OK, error);
}

static qseam_status run_code(sweep *s, const named_scaffold *scaffold, int64_t L,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_code *code = QS_NEW(&scratch, qs_code, 1);
    qseam_status status = code ? qs_code_init(&scratch, &scaffold->scaffold, L, code, error)
                               : qs_arena_status(&scratch, error);
    QS_TRY(qs_team_agree(s->call->ranks, status, error));
    s->next.code = code;
    s->next.scaffold = scaffold->name;
    for (size_t decoder = 0; decoder < s->lists[DECODERS].count; decoder++) {
        qseam_job job = s->job;
        size_t rates = s->lists[RATES].count, erasures = s->lists[ERASURES].count;
        qs_noise *noise = &s->next.noise;
        for (size_t i = 0; i < s->lists[CYCLES].count * erasures * rates; i++) {
            QS_TRY(cycles_at(s, i / rates / erasures, (uint64_t)L, &noise->cycles, error));
            noise->erasure = number_at(s, ERASURES, i / rates % erasures);
            noise->p = number_at(s, RATES, i % rates);
            noise->q = s->q < 0 ? noise->p : s->q;
            s->next.options = s->decoders[decoder];
            QS_TRY(qs_complete_experiment(&s->next, error));
            QS_TRY(run_point(s, &job, error));
            job.notice = NULL; /* the other rates would repeat it */
        }
    }
    return QSEAM_OK;
}

static void release_points(sweep *s) {
    json_decref(s->points);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    __attribute__((cleanup(release_points)))
    sweep s = {.call = call, .columns = {.name_width = sizeof "scaffold"}};
    qs_team *world = call->ranks;
    double start = qs_now();
    QS_TRY(qs_method_of(call, &s.method, error));
    QS_TRY(qs_job_of(call, &s.job, error));
    QS_TRY(qs_team_agree(world, plan(&s, error), error));
    QS_TRY(qs_team_agree(world, world->rank == 0 ? start_output(&s, error) : QSEAM_OK, error));
    for (size_t scaffold = 0; scaffold < s.scaffold_count; scaffold++)
        for (size_t i = 0; i < s.lists[SIZES].count; i++)
            QS_TRY(run_code(&s, &s.scaffolds[scaffold], (int64_t)number_at(&s, SIZES, i), error));
    qseam_status status = QSEAM_OK;
    if (s.points)
        status = qs_print_facts(json_pack("{sO sI sf}", "points", s.points, "ranks",
                                          (json_int_t)world->size, "seconds", qs_now() - start),
                                true, error);
    return qs_team_agree(world, status, error);
}

const qs_command qs_simulate_command = {
    .name = "simulate",
    .summary = "measure failure rates over a sweep of codes and noise",
    .details = "Samples and decodes in memory at every combination of the lists. A LIST has\n"
               "commas between its values, and numbers may come as FIRST:LAST:STEP. The counts\n"
               "for a seed are the same for any ranks, threads and batch.\n\n"
               "The output is a CSV file that `sinter combine` and `sinter plot` read. Run again\n"
               "on the same file, even after a kill or with another seed, the command adds only\n"
               "new shots. Runs whose files will be merged need different seeds.",
    .examples =
        "qseam simulate --scaffold gross -L 5,9 --p 0.05,0.06 --max-shots 1000 -o stats.csv\n"
        "qseam simulate --scaffold toric:3 -L 3,5 --p 0.02 --cycles 2L --max-shots 200\n"
        "mpirun -n 2 qseam simulate --scaffold toric:3,surface:3 -L 5:13:4 --p 0 "
        "--erasure 0.3:0.5:0.05 --max-shots 1e4 --max-errors 100 -o erasure.csv",
    .groups = {flags, qs_source_flags, qs_noise_flags, qs_method_flags, qs_job_flags},
    .collective = true,
    .run = run};
