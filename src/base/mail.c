#include "base/mail.h"

#include <string.h>

qseam_status qs_mail_init(qs_arena *arena, qs_team *team, qs_mail *mail, qseam_error *error) {
    *mail = (qs_mail){.team = team,
                      .boxes = QS_NEW(arena, struct qs_mailbox, team->size),
                      .neighbours = QS_NEW(arena, uint32_t, team->size),
                      .census = QS_NEW(arena, uint16_t, team->size + 3)};
    return qs_arena_status(arena, error);
}

void qs_mail_connect(qs_mail *mail, uint32_t a, uint32_t b, size_t letters) {
    uint32_t rank = mail->team->rank;
    if (a == rank || b == rank)
        mail->boxes[a == rank ? b : a].capacity += letters;
}

qseam_status qs_mail_open(qs_arena *arena, qs_mail *mail, qseam_error *error) {
    size_t total = 0;
    for (uint32_t rank = 0; rank < mail->team->size; rank++) {
        struct qs_mailbox *box = &mail->boxes[rank];
        bool own = rank == mail->team->rank;
        total += box->capacity;
        if (own || box->capacity)
            box->letters = QS_NEW(arena, qs_letter, box->capacity);
        if (!own && box->capacity)
            mail->neighbours[mail->neighbour_count++] = rank;
    }
    if (total > QS_MAX_PARCEL / sizeof(qs_letter) || mail->neighbour_count >= UINT16_MAX)
        return QS_BAD_INPUT(error, "the scaffold is too dense for the flip decoder's messages");
    mail->room = total;
    mail->inbox = QS_NEW(arena, qs_letter, total);
    return qs_arena_status(arena, error);
}

/* Counts are summed four to a word. No rank has enough neighbours for one to carry. */
static bool take_census(qs_mail *mail) {
    qs_team *team = mail->team;
    uint16_t any = 0, *census = memset(mail->census, 0, team->size * sizeof *census);
    census[team->rank] = mail->boxes[team->rank].count > 0;
    for (uint32_t i = 0; i < mail->neighbour_count; i++)
        census[mail->neighbours[i]] = mail->boxes[mail->neighbours[i]].count > 0;
    qs_team_reduce(team, QS_SUM_UINT64, census, qs_ceil_div(team->size, 4));
    for (uint32_t rank = 0; rank < team->size; rank++)
        any |= census[rank];
    return any;
}

static void send_box(qs_mail *mail, uint32_t peer) {
    struct qs_mailbox *box = &mail->boxes[peer];
    size_t bytes = box->count * sizeof(qs_letter);
    if (bytes)
        mail->team->transport->drop_off(mail->team, peer, box->letters, bytes);
    mail->team->bytes_sent += bytes;
    box->count = 0;
}

/* The next delivery's letters cannot come early, since its census waits for every rank. */
bool qs_mail_deliver(qs_mail *mail) {
    qs_team *team = mail->team;
    bool any = take_census(mail);
    for (uint32_t i = 0; i < mail->neighbour_count; i++)
        send_box(mail, mail->neighbours[i]);
    struct qs_mailbox *own = &mail->boxes[team->rank];
    memcpy(mail->inbox, own->letters, own->count * sizeof(qs_letter));
    mail->arrived = own->count;
    for (uint32_t taken = own->count > 0; taken < mail->census[team->rank]; taken++) {
        size_t room = (mail->room - mail->arrived) * sizeof(qs_letter);
        size_t bytes = team->transport->pick_up(team, mail->inbox + mail->arrived, room);
        mail->arrived += bytes / sizeof(qs_letter);
    }
    own->count = 0;
    qs_team_wait(team);
    return any;
}
