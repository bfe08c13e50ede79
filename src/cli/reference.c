#include "cli/reference.h"

#include "base/choice.h"
#include "cli/phrase.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define QS_EACH_COMMAND(command)                                                                   \
    for (const qs_command *const *listed = qs_commands, *(command); ((command) = *listed); listed++)

/* What holds for all commands, as paragraphs. */
static const char introduction[] =
    "Every command runs alone or under mpirun, and prints once. Results go to standard\n"
    "output, and progress and messages to standard error. The exit status is 0 for\n"
    "success, 2 for bad usage or input, and 1 for any other failure.\n\n"
    "`qseam COMMAND --help` describes one command, and `qseam --version` prints the\n"
    "version. `qseam --reference FORMAT` prints this page as markdown or man, or the\n"
    "completion script for bash.";

/* Pairs of a variable's name and its meaning, then NULL. */
static const char *const environment_help[] = {
    "QSEAM_ISA", "the instruction set when --isa is not given: portable, avx2 or avx512",
    "QSEAM_MPI", "1 always starts MPI and 0 never does; by default it starts under a launcher",
    NULL};

/* ---- Markdown */

/* Puts a backslash before each of the `special` characters, except in `code spans`. A bar needs
 * one even there, or it ends a table's cell. */
static void print_escaped(const char *text, const char *special) {
    for (bool code = false; *text; text++) {
        code ^= *text == '`';
        if (strchr(special, *text) && (!code || *text == '|'))
            putchar('\\');
        putchar(*text);
    }
}

static void end_block(const char *text) {
    if (*text && text[strlen(text) - 1] != '\n')
        putchar('\n');
}

static void print_paragraphs(const char *text) {
    putchar('\n');
    print_escaped(text, "*<");
    end_block(text);
}

static void print_fenced(const char *language, const char *text) {
    printf("\n```%s\n%s", language, text);
    end_block(text);
    puts("```");
}

static void print_flag(const qs_flag *flag) {
    fputs("| `", stdout);
    print_escaped(qs_flag_phrase(flag).text, "|");
    fputs("` | ", stdout);
    print_escaped(flag->help, "|*<");
    if (qs_flag_default(flag))
        printf(" | `%s` |\n", qs_flag_default(flag));
    else
        puts(flag->required || qs_flag_is_positional(flag) ? " | required |" : " | |");
}

static void print_command_in_markdown(const qs_command *command) {
    qs_call call = qs_call_of(command);
    printf("\n## %s\n\n`%s`\n", command->name, qs_usage_phrase(command).text);
    print_paragraphs(command->details);
    puts("\n| Argument | Meaning | Default |\n|---|---|---|");
    for (size_t i = 0; i < call.flag_count; i++)
        print_flag(call.flags[i]);
    if (command->appendix)
        print_fenced("text", command->appendix);
    print_fenced("sh", command->examples);
}

static void print_markdown(void) {
    puts("<!-- Generated from the tables in src/cli. Refresh it with ./run docs. -->\n# Commands");
    print_paragraphs(introduction);
    puts("\n| Command | Purpose |\n|---|---|");
    QS_EACH_COMMAND (command)
        printf("| [%s](#%s) | %s |\n", command->name, command->name, command->summary);
    QS_EACH_COMMAND (command)
        print_command_in_markdown(command);
    puts("\n## Environment\n\n| Variable | Meaning |\n|---|---|");
    for (const char *const *pair = environment_help; *pair; pair += 2)
        printf("| `%s` | %s |\n", pair[0], pair[1]);
}

/* ---- The man page */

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

static void print_command_in_man(const qs_command *command) {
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

static void print_man_page(void) {
    puts(".TH QSEAM 1 \"\" \"qseam " QS_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
         ".SH NAME\nqseam \\- build, sample and decode subdivided quantum codes\n"
         ".SH SYNOPSIS\n[\\fBmpirun \\-n\\fR \\fIRANKS\\fR] \\fBqseam\\fR \\fICOMMAND\\fR ...\n"
         ".SH DESCRIPTION");
    print_lines(introduction);
    QS_EACH_COMMAND (command)
        print_item(command->name, command->summary);
    puts(".SH COMMANDS");
    QS_EACH_COMMAND (command)
        print_command_in_man(command);
    puts(".SH ENVIRONMENT");
    for (const char *const *pair = environment_help; *pair; pair += 2)
        print_item(pair[0], pair[1]);
    puts(".SH SEE ALSO\n.BR mpirun (1)");
}

/* ---- Completion for bash */

static void print_value_case(const qs_command *command, const qs_flag *flag) {
    printf("    %s:%s", command->name, flag->name);
    if (flag->alias)
        printf(" | %s:%s", command->name, flag->alias);
    fputs(") words='", stdout);
    for (size_t i = 0; flag->kind == QS_CHOICE && flag->choices[i]; i++)
        printf("%s%s", i ? " " : "", flag->choices[i]);
    puts(flag->kind == QS_INPUT || flag->kind == QS_OUTPUT ? "' files=yes ;;" : "' ;;");
}

static void print_cases(const qs_command *command) {
    qs_call call = qs_call_of(command);
    for (size_t i = 0; i < call.flag_count; i++)
        if (!qs_flag_is_positional(call.flags[i]) && call.flags[i]->kind != QS_SWITCH)
            print_value_case(command, call.flags[i]);
    printf("    %s:*) flags='--help", command->name);
    for (size_t i = 0; i < call.flag_count; i++)
        if (!qs_flag_is_positional(call.flags[i]))
            printf(" %s", call.flags[i]->name);
    puts("' files=yes ;;");
}

static void print_completion(void) {
    puts("# Bash completion for qseam, from `qseam --reference bash`.\n"
         "_qseam() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
         "    local command=${COMP_WORDS[1]} words='' flags='' files=''\n"
         "    ((COMP_CWORD > 1)) || command=''\n"
         "    # Bash splits --flag=value into three words.\n"
         "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    [[ $word == = ]] && word=''\n"
         "    case $command:$before in");
    fputs("    :* | help:help) flags='--help --version --reference' words='", stdout);
    QS_EACH_COMMAND (command)
        printf("%s ", command->name);
    puts("help' ;;\n    --reference:--reference) words='markdown man bash' ;;");
    QS_EACH_COMMAND (command)
        print_cases(command);
    puts("    esac\n"
         "    [[ $word == -* ]] && words=$flags files=''\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "    [[ -z $files ]] || compopt -o default\n"
         "}\n"
         "complete -F _qseam qseam");
}

/* ---- Choosing one */

qseam_status qs_print_reference(const char *format, qseam_error *error) {
    static const char *const names[] = {"markdown", "man", "bash", NULL};
    void (*const printers[])(void) = {print_markdown, print_man_page, print_completion};
    unsigned choice = 0;
    QS_TRY(qs_choose("reference format", names, format, &choice, error));
    printers[choice]();
    if (fflush(stdout) != 0 || ferror(stdout))
        return QS_FAILED(error, "cannot write to standard output: %s", strerror(errno));
    return QSEAM_OK;
}
