#include "cli/reference/reference.h"

#include <stdio.h>

/* Plain hyphens, carets and quotes would come out as typography, which a shell does not take. */
static const char *escape_of(char character) {
    static const char *const escapes[128] = {['-'] = "\\-",   ['\\'] = "\\e",  ['\''] = "\\(aq",
                                             ['`'] = "\\(ga", ['^'] = "\\(ha", ['~'] = "\\(ti"};
    return (unsigned char)character < QS_COUNT(escapes) ? escapes[(unsigned char)character] : NULL;
}

/* Prints whole lines of roff. A dot that starts a line would make it a request. */
static void print_lines(const char *text) {
    char last = '\n';
    for (; *text; last = *text++) {
        if (last == '\n' && (*text == '.' || *text == '\n'))
            fputs(*text == '.' ? "\\&" : ".sp", stdout);
        if (escape_of(*text))
            fputs(escape_of(*text), stdout);
        else
            putchar(*text);
    }
    if (last != '\n')
        putchar('\n');
}

static void print_between(const char *before, const char *text, const char *after) {
    puts(before);
    print_lines(text);
    puts(after);
}

static void print_item(const char *term, const char *meaning) {
    puts(".TP\n.B");
    print_lines(term);
    print_lines(meaning);
}

static void print_command(const qs_command *command) {
    qs_call call = qs_call_of(command);
    printf(".SS %s\n", command->name);
    print_between(".B", qs_usage_phrase(command).text, ".PP");
    print_lines(command->details);
    for (size_t i = 0; i < call.flag_count; i++) {
        print_item(qs_flag_phrase(call.flags[i]).text, call.flags[i]->help);
        if (qs_flag_default(call.flags[i])) {
            fputs("[default: ", stdout);
            qs_phrase note;
            snprintf(note.text, sizeof note.text, "%s]", qs_flag_default(call.flags[i]));
            print_lines(note.text);
        }
    }
    if (command->appendix)
        print_between(".PP\n.EX", command->appendix, ".EE");
    print_between(".PP\nExamples:\n.IP\n.EX", command->examples, ".EE");
}

void qs_print_man_page(void) {
    puts(".TH QSEAM 1 \"\" \"qseam " QS_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
         ".SH NAME\nqseam \\- build, sample and decode subdivided quantum codes\n"
         ".SH SYNOPSIS\n[\\fBmpirun \\-n\\fR \\fIRANKS\\fR] \\fBqseam\\fR \\fICOMMAND\\fR ...\n"
         ".SH DESCRIPTION");
    print_lines(qs_reference_introduction);
    QS_EACH_COMMAND (command)
        print_item(command->name, command->summary);
    puts(".SH COMMANDS");
    QS_EACH_COMMAND (command)
        print_command(command);
    puts(".SH ENVIRONMENT");
    for (const char *const *pair = qs_environment_help; *pair; pair += 2)
        print_item(pair[0], pair[1]);
    puts(".SH SEE ALSO\n.BR mpirun (1)");
}
