/* Letters between any ranks of a team, where no rank knows who will write to it, or how much.
 *
 * A delivery to P ranks has log2(P) stages. In stage k, each rank hands the rank 2^k places on
 * those letters whose remaining distance has bit k set. So a rank sends one message a stage,
 * however many ranks it writes to. Flags travel in the same messages, which saves a reduction. */
#ifndef QS_BASE_MAIL_H
#define QS_BASE_MAIL_H

#include "base/team.h"
#include "base/word_list.h"

enum { QS_MOST_FLAG_WORDS = 3 };

typedef struct qs_mail {
    qs_arena *arena;
    qs_team *team;
    qs_word_list waiting, arrived; /* letters, each a header and then its words */
    qs_word_list leaving;          /* work space */
    struct qs_stage_message *sent, *received;
} qs_mail;

typedef struct qs_letter {
    uint32_t from;
    const uint64_t *words;
    size_t count;
    size_t next; /* where the next letter starts */
} qs_letter;

/* Local. Check the arena afterwards. */
qs_mail qs_mail_new(qs_arena *arena, qs_team *team);

/* Local. Adds a letter to the next delivery, and returns its words for the caller to fill. NULL if
 * memory runs out. */
uint64_t *qs_add_letter(qs_mail *mail, uint32_t to, size_t count);

/* Collective. Delivers the letters that were added since the last call, and replaces each word of
 * flags by its OR over the team. If a rank runs out of memory, whole letters are lost and its arena
 * remembers the failure. The flags always arrive. */
void qs_deliver(qs_mail *mail, uint64_t *flags, size_t flag_words);

/* Local. Moves to the next letter of the last delivery, or returns false. Start from zeros. */
bool qs_next_letter(const qs_mail *mail, qs_letter *letter);

#define QS_EACH_LETTER(letter, mail) for (qs_letter letter = {0}; qs_next_letter(mail, &(letter));)

#endif
