/* The table of the decoders' options. docs/contributing.md shows how to add one. */
#include "global/options.h"
#include "options/options.h"

const char *const qs_decoder_names[] = {"staged", "belief", "global", NULL};

static const char *const effort_names[] = {"normal", "high", NULL};

enum {
    STAGED = QS_DECODER_BIT(QS_STAGED),
    BELIEF = QS_DECODER_BIT(QS_BELIEF),
    GLOBAL = QS_DECODER_BIT(QS_GLOBAL)
};

#define FIELD(name) .field = offsetof(qs_decoder_options, name)
#define SHORTHAND(name) .shorthand = offsetof(qseam_method, name)

// clang-format off
const qs_option qs_option_table[] = {
    {{"--decoder", NULL, QS_CHOICE, .choices = qs_decoder_names, .default_varies = true,
      .help = "the paper's decoder, the same after sum-product, or the most accurate one; by "
              "default staged, or global for noisy cycles, error models and --effort"},
     FIELD(kind), SHORTHAND(decoder)},

    {{"--noise", NULL, QS_CHOICE, .choices = qs_channel_names, .default_varies = true,
      .help = "the noise that p belongs to; by default the shots file's. Under depolarizing "
              "noise, global decodes X and Z errors jointly. For a circuit, x keeps the Z logicals and "
              "z the X logicals"},
     FIELD(channel), SHORTHAND(noise), .decoders = BELIEF | GLOBAL, .scope = QS_FOR_CODES,
     .of_noise = true, .first_is_unsaid = true},

    {{"--p", "P", QS_REAL, .most = 1,
      .help = "the error rate that belief and global assume, as `sample` takes it; by default the "
              "shots file's"},
     FIELD(p), SHORTHAND(p), .decoders = BELIEF | GLOBAL, .scope = QS_FOR_CODES, .of_noise = true},

    {{"--q", "Q", QS_REAL, .most = 1,
      .help = "the chance of a wrong outcome that global assumes; by default the shots file's, or "
              "else p"},
     FIELD(q), SHORTHAND(q), .decoders = GLOBAL, .scope = QS_FOR_CYCLES, .of_noise = true},

    {{"--circuit", "RATES", QS_TEXT,
      .help = "the circuit noise that global assumes, as `sample` takes it; by default the shots "
              "file's"},
     FIELD(circuit), .decoders = GLOBAL, .scope = QS_FOR_CIRCUITS, .of_noise = true,
     .picks_decoder = true},

    {{"--window", "C", QS_WHOLE, .least = 1, .most = QS_MAX_WINDOW,
      .help = "global commits this many layers of a long shot at a time; the default depends on "
              "the code"},
     FIELD(window), SHORTHAND(window), .decoders = GLOBAL, .scope = QS_FOR_LAYERS},

    {{"--buffer", "B", QS_WHOLE, .most = QS_MAX_WINDOW,
      .help = "global looks this many layers beyond its --window; by default as many as the shot needs"},
     FIELD(buffer), SHORTHAND(buffer), .decoders = GLOBAL, .scope = QS_FOR_LAYERS},

    {{"--rounds", "N", QS_WHOLE, .most = 10000, .fallback = "10",
      .help = "rounds of sum-product in belief and global; global also takes 0"},
     FIELD(rounds), SHORTHAND(rounds), .decoders = BELIEF | GLOBAL},

    {{"--tries", "K", QS_WHOLE, .least = 1, .most = QS_MAX_TRIES,
      .help = "global decodes each shot this many times, and keeps the likeliest pieces; by "
              "default once. With --effort high it is a cap, by default 64"},
     FIELD(tries), SHORTHAND(tries), .decoders = GLOBAL},

    {{"--effort", NULL, QS_CHOICE, .choices = effort_names,
      .help = "with high effort, global tries again wherever its answer is in doubt"},
     FIELD(effort), SHORTHAND(effort), .decoders = GLOBAL, .picks_decoder = true,
     .first_is_unsaid = true},

    {{"--patch", NULL, QS_CHOICE, .choices = qs_patch_names,
      .help = "the decoder of patches, in staged and belief"},
     .noun = "patch decoder", FIELD(patch), SHORTHAND(patch), .decoders = STAGED | BELIEF},

    {{"--outer", NULL, QS_CHOICE, .choices = qs_outer_names,
      .help = "the decoder of the scaffold, in staged and belief"},
     .noun = "outer decoder", FIELD(outer), SHORTHAND(outer), .decoders = STAGED | BELIEF},

    {{"--threads", "N", QS_WHOLE, .least = 1, .most = 1024, .fallback = "1",
      .help = "threads for each rank"},
     FIELD(threads), SHORTHAND(threads), .is_resource = true},

    {{"--isa", NULL, QS_CHOICE, .choices = qs_isa_names, .default_varies = true,
      .help = "the instruction set; by default $QSEAM_ISA, or else the widest that the processor "
              "has"},
     .noun = "instruction set", FIELD(isa), SHORTHAND(isa), .is_resource = true},

    {.flag = {.name = NULL}}};
// clang-format on

_Static_assert(QS_COUNT(qs_option_table) <= 64, "qs_decoder_options has a bit for each option");
