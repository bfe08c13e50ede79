#include "base/mail.h"

#include <string.h>

qseam_status qs_mail_init(qs_arena *arena, qs_team *team, qs_mail *mail, qseam_error *error) {
    *mail = (qs_mail){.team = team,
                      .boxes = QS_NEW(arena, struct qs_mailbox, team->size),
                      .neighbours = QS_NEW(arena, uint32_t, team->size)};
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
            box->sent = QS_NEW(arena, qs_letter, 1 + box->capacity);
        if (!own && box->capacity) {
            box->received = QS_NEW(arena, qs_letter, 1 + box->capacity);
            mail->neighbours[mail->neighbour_count++] = rank;
        }
    }
    mail->inbox = QS_NEW(arena, qs_letter, total);
    return qs_arena_status(arena, error);
}

static void start_transfers(qs_mail *mail, uint32_t peer) {
    qs_team *team = mail->team;
    struct qs_mailbox *box = &mail->boxes[peer];
    size_t bytes = (1 + box->count) * sizeof(qs_letter);
    memcpy(box->sent, &box->count, sizeof box->count);
    team->transport->receive(team, peer, box->received, (1 + box->capacity) * sizeof(qs_letter));
    team->transport->send(team, peer, box->sent, bytes);
    team->bytes_sent += bytes;
    box->count = 0;
}

static void take_in(qs_mail *mail, const qs_letter *message, size_t count) {
    memcpy(mail->inbox + mail->arrived, message + 1, count * sizeof *message);
    mail->arrived += count;
}

void qs_mail_deliver(qs_mail *mail) {
    for (uint32_t i = 0; i < mail->neighbour_count; i++)
        start_transfers(mail, mail->neighbours[i]);
    struct qs_mailbox *own = &mail->boxes[mail->team->rank];
    mail->arrived = 0;
    take_in(mail, own->sent, own->count);
    own->count = 0;
    qs_team_wait(mail->team);
    for (uint32_t i = 0; i < mail->neighbour_count; i++) {
        const qs_letter *message = mail->boxes[mail->neighbours[i]].received;
        size_t count = 0;
        memcpy(&count, message, sizeof count);
        take_in(mail, message, count);
    }
}
