#include "cli/reference/reference.h"

#include <stdio.h>
#include <string.h>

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

static void print_command(const qs_command *command) {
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

void qs_print_markdown(void) {
    puts("<!-- Generated from the tables in src/cli. Refresh it with ./run docs. -->\n# Commands");
    print_paragraphs(qs_reference_introduction);
    puts("\n| Command | Purpose |\n|---|---|");
    QS_EACH_COMMAND (command)
        printf("| [%s](#%s) | %s |\n", command->name, command->name, command->summary);
    QS_EACH_COMMAND (command)
        print_command(command);
    puts("\n## Environment\n\n| Variable | Meaning |\n|---|---|");
    for (const char *const *pair = qs_environment_help; *pair; pair += 2)
        printf("| `%s` | %s |\n", pair[0], pair[1]);
}
