#include "cli/help.h"

#include "cli/phrase.h"

#include <stdio.h>
#include <string.h>

enum { WIDTH = 80, HELP_COLUMN = 26 };

void qs_print_overview(void) {
    puts("qseam builds, samples and decodes subdivided quantum codes.\n\n"
         "Usage: [mpirun -n RANKS] qseam COMMAND ...\n\nCommands:");
    for (const qs_command *const *command = qs_commands; *command; command++)
        printf("  %-11s%s\n", (*command)->name, (*command)->summary);
    puts("\n`qseam COMMAND --help` lists a command's flags, with examples.\n"
         "`qseam --version` prints the version.\n"
         "The exit status is 0 for success, 2 for bad usage or input, and 1 otherwise.");
}

/* Prints words from the given column on, and returns the column after them. */
static int print_wrapped(const char *text, int column) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column < HELP_COLUMN - 1)
            column += printf("%*s", HELP_COLUMN - 1 - column, "");
        else if (column + 1 + length > WIDTH)
            column = printf("\n%*s", HELP_COLUMN - 1, "") - 1;
        column += printf(" %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    return column;
}

static void print_flag(const qs_flag *flag) {
    int column = printf("  %s", qs_flag_phrase(flag).text);
    if (column >= HELP_COLUMN - 1)
        column = printf("\n") - 1;
    column = print_wrapped(flag->help, column);
    if (qs_flag_default(flag)) {
        char note[128];
        snprintf(note, sizeof note, "[default: %s]", qs_flag_default(flag));
        print_wrapped(note, column);
    }
    putchar('\n');
}

static void print_section(const char *title, const char *lines) {
    printf("\n%s", title);
    while (*lines) {
        int length = (int)strcspn(lines, "\n");
        printf("%s%.*s\n", length ? "  " : "", length, lines);
        lines += length + (lines[length] == '\n');
    }
}

void qs_print_help(const qs_command *command) {
    qs_call call = qs_call_of(command);
    int length = (int)strlen(command->details);
    printf("Usage: %s\n\n%.*s\n\n", qs_usage_phrase(command).text,
           length - (length && command->details[length - 1] == '\n'), command->details);
    for (size_t i = 0; i < call.flag_count; i++)
        print_flag(call.flags[i]);
    if (command->appendix)
        print_section("", command->appendix);
    print_section("Examples:\n", command->examples);
}
