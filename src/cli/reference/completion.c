/* The script sets `words` or `flags` to what may come next, and `files` if a file may. */
#include "cli/reference/reference.h"

#include <stdio.h>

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

void qs_print_completion(void) {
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
