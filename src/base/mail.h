/* Messages between any ranks of a team, where no rank knows who will write to it, or how much.
 *
 * A delivery to P ranks has log2(P) hops. In hop k, each rank hands the rank 2^k places on
 * those messages whose remaining distance has bit k set. So a rank sends one packet a hop,
 * however many ranks it writes to. Flags travel in the same packets, which saves a reduction.
 * Ranks that know their neighbours can also hand them their messages directly, and wait for no
 * others.
 */
#ifndef QS_BASE_MAIL_H
#define QS_BASE_MAIL_H

#include "base/team.h"
#include "base/word_list.h"

enum { QS_MOST_FLAG_WORDS = 3 };

typedef struct qs_mail {
    qs_arena *arena;
    qs_team *team;
    qs_word_list waiting, arrived; /* messages, each a header and then its words */
    qs_word_list leaving;          /* work space */
    struct qs_packet *sent, *received;
    struct qs_neighbour *neighbours; /* work space */
    size_t neighbour_capacity;
} qs_mail;

typedef struct qs_message {
    uint32_t from;
    const uint64_t *words;
    size_t count;
    size_t next; /* where the next message starts */
} qs_message;

/* Local. Check the arena afterwards. */
qs_mail qs_mail_new(qs_arena *arena, qs_team *team);

/* Local. Adds a message to the next delivery, and returns its words for the caller to fill. NULL if
 * memory runs out. */
uint64_t *qs_add_message(qs_mail *mail, uint32_t to, size_t count);

/* Local. The same, with a copy of these words. */
void qs_send_words(qs_mail *mail, uint32_t to, const uint64_t *words, size_t count);

/* Collective. Delivers the messages that were added since the last call, and replaces each word of
 * flags by its OR over the team. If a rank runs out of memory, whole messages are lost and its
 * arena remembers the failure. The flags always arrive. */
void qs_deliver(qs_mail *mail, uint64_t *flags, size_t flag_words);

/* Local. Makes room to deliver to this many neighbours. Check the arena afterwards. */
void qs_expect_neighbours(qs_mail *mail, size_t count);

/* Collective. Delivers the messages to the rank itself and to its neighbours, which must ascend,
 * and must each count it as one of theirs. Other messages stay for the next delivery. */
void qs_deliver_nearby(qs_mail *mail, const qs_word_list *neighbours);

/* Collective. Delivers, and replaces `all` by the words of the messages that arrive, in no order.
 */
void qs_collect_words(qs_mail *mail, qs_word_list *all);

/* Local. Moves to the next message of the last delivery, or returns false. Start from zeros. */
bool qs_next_message(const qs_mail *mail, qs_message *message);

#define QS_EACH_MESSAGE(message, mail)                                                             \
    for (qs_message message = {0}; qs_next_message(mail, &(message));)

#endif
