#include "api/handles.h"
#include "base/spelling.h"
#include "cli/help.h"
#include "cli/outputs.h"
#include "cli/ranks.h"
#include "cli/reference.h"

#include <errno.h>
#include <hdf5.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static qseam_status find_command(const char *name, const qs_command **found, qseam_error *error) {
    qs_guess guess = {0};
    for (const qs_command *const *command = qs_commands; *command; command++) {
        *found = *command;
        if (strcmp(name, (*command)->name) == 0)
            return QSEAM_OK;
        qs_guess_compare(&guess, name, (*command)->name);
    }
    qs_guess_compare(&guess, name, "--help");
    qs_guess_compare(&guess, name, "--version");
    if (guess.name)
        return QS_BAD_INPUT(error, "unknown command '%s' (did you mean %s?); see qseam --help",
                            name, guess.name);
    return QS_BAD_INPUT(error, "unknown command '%s'; see qseam --help", name);
}

static qseam_status run(qs_call call, qseam_team *team, qs_team *world, qseam_error *error) {
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one();
    bool collective = call.command->collective;
    call.arena = &arena;
    call.team = collective ? team : NULL;
    call.ranks = collective ? world : &alone;
    QS_TRY(
        qs_team_agree(world, world->rank == 0 ? qs_check_outputs(&call, error) : QSEAM_OK, error));
    qseam_status status =
        collective || world->rank == 0 ? call.command->run(&call, error) : QSEAM_OK;
    if (status == QSEAM_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = QS_FAILED(error, "cannot write to standard output: %s", strerror(errno));
    return qs_team_agree(world, status, error);
}

static qseam_status dispatch(int argc, char **argv, qseam_team *team, qs_team *world,
                             qseam_error *error) {
    bool speaks = world->rank == 0;
    if (argc < 2)
        return QS_BAD_INPUT(error, "expected a command; see qseam --help");
    if (strcmp(argv[1], "--reference") == 0)
        return speaks ? qs_print_reference(argv[2], error) : QSEAM_OK;
    bool help = asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0;
    if (strcmp(argv[1], "--version") == 0 || (help && argc == 2)) {
        if (speaks && help)
            qs_print_overview();
        else if (speaks)
            printf("qseam %s\n", qseam_version());
        return QSEAM_OK;
    }
    const qs_command *command = NULL;
    QS_TRY(find_command(argv[help ? 2 : 1], &command, error));
    for (int i = 2; i < argc && strcmp(argv[i], "--") != 0; i++)
        help |= asks_for_help(argv[i]);
    if (help) {
        if (speaks)
            qs_print_help(command);
        return QSEAM_OK;
    }
    qs_call call = qs_call_of(command);
    qseam_error cause;
    if (qs_call_parse(&call, (const char *const *)argv + 2, &cause) != QSEAM_OK)
        return QS_BAD_INPUT(error, "%s; see qseam %s --help", cause.message, command->name);
    return run(call, team, world, error);
}

int main(int argc, char **argv) {
    /* HDF5's clean-up crashes on a file that could not be closed. It would run at exit, and in
     * MPI_Finalize if HDF5 were started after MPI. */
    H5dont_atexit();
    H5open();
    signal(SIGXFSZ, SIG_IGN); /* so that the write fails, and is reported */
    qseam_error error = {""};
    qs_ranks ranks;
    qseam_status status = qs_ranks_start(&argc, &argv, &ranks, &error);
    qseam_team *team = ranks.team;
    qs_team alone = qs_team_of_one();
    if (status == QSEAM_OK)
        status = dispatch(argc, argv, team, team ? team->ranks : &alone, &error);
    if (status != QSEAM_OK && ranks.own == 0)
        fprintf(stderr, "qseam: error: %s\n", error.message);
    fflush(stdout);
    qs_ranks_end(&ranks);
    return (int)status;
}
