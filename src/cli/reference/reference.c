#include "cli/reference/reference.h"

#include "base/choice.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

const char qs_reference_introduction[] =
    "Every command runs alone or under mpirun, and prints once. Results go to standard\n"
    "output, and progress and messages to standard error. The exit status is 0 for\n"
    "success, 2 for bad usage or input, and 1 for any other failure.\n\n"
    "`qseam COMMAND --help` describes one command, and `qseam --version` prints the\n"
    "version. `qseam --reference FORMAT` prints this page as markdown or man, or the\n"
    "completion script for bash.";

const char *const qs_environment_help[] = {
    "QSEAM_ISA", "the instruction set when --isa is not given: portable, avx2 or avx512",
    "QSEAM_MPI", "1 always starts MPI and 0 never does; by default it starts under a launcher",
    NULL};

qseam_status qs_print_reference(const char *format, qseam_error *error) {
    static const char *const names[] = {"markdown", "man", "bash", NULL};
    void (*const printers[])(void) = {qs_print_markdown, qs_print_man_page, qs_print_completion};
    unsigned choice = 0;
    QS_TRY(qs_choose("reference format", names, format, &choice, error));
    printers[choice]();
    if (fflush(stdout) != 0 || ferror(stdout))
        return QS_FAILED(error, "cannot write to standard output: %s", strerror(errno));
    return QSEAM_OK;
}
