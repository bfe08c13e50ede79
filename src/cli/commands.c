#include "cli/command.h"

extern const qs_command qs_build_command;
extern const qs_command qs_info_command;
extern const qs_command qs_export_command;
extern const qs_command qs_partition_command;
extern const qs_command qs_sample_command;
extern const qs_command qs_decode_command;
extern const qs_command qs_convert_command;
extern const qs_command qs_simulate_command;
extern const qs_command qs_estimate_command;
extern const qs_command qs_explain_command;
extern const qs_command qs_draw_command;
extern const qs_command qs_embed_command;

const qs_command *const qs_commands[] = {
    &qs_build_command,
    &qs_info_command,
    &qs_export_command,
    &qs_partition_command,
    &qs_sample_command,
    &qs_decode_command,
    &qs_convert_command,
    &qs_simulate_command,
    &qs_estimate_command,
    &qs_explain_command,
    &qs_draw_command,
    &qs_embed_command,
    NULL,
};
