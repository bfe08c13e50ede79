/* Sparse exchanges between neighbouring ranks. Where a route carries every item each time, mail
 * carries only the letters that were posted. A rank of an expander has a hundred neighbours and
 * writes to few, so one reduction tells each rank how much to expect, and no message is empty. */
#ifndef QS_BASE_MAIL_H
#define QS_BASE_MAIL_H

#include "base/team.h"

typedef struct qs_letter {
    uint32_t shot, item, value;
} qs_letter;

typedef struct qs_mail {
    qs_team *team;
    struct qs_mailbox {
        size_t capacity, count;
        qs_letter *letters;
    } * boxes; /* one a rank, this one included */
    uint32_t *neighbours, neighbour_count;
    uint16_t *census; /* the messages on their way to each rank */

    /* The last delivery, in no particular order. Posting leaves it alone. */
    qs_letter *inbox;
    size_t arrived, room;
} qs_mail;

/* Local. To set up, call these three in order. Each connection, which both ranks must make, lets
 * that many more letters pass each way in a delivery. A rank may write to itself. */
qseam_status qs_mail_init(qs_arena *arena, qs_team *team, qs_mail *mail, qseam_error *error);
void qs_mail_connect(qs_mail *mail, uint32_t a, uint32_t b, size_t letters);
qseam_status qs_mail_open(qs_arena *arena, qs_mail *mail, qseam_error *error);

static inline void qs_mail_post(qs_mail *mail, uint32_t rank, qs_letter letter) {
    struct qs_mailbox *box = &mail->boxes[rank];
    box->letters[box->count++] = letter;
}

/* Collective. Returns whether any rank had posted anything. */
bool qs_mail_deliver(qs_mail *mail);

#endif
