#include "base/mail.h"

#include <string.h>

/* A message's header: its receiver and sender as a pair, and the number of its words. */
enum { ADDRESS, LENGTH, HEADER_WORDS };

/* Up to this many words go in a hop's packet. More wait until the receiver has room. */
enum { WORDS_AT_ONCE = 4096 };

typedef struct qs_packet {
    uint64_t flags[QS_MOST_FLAG_WORDS], count;
    uint64_t words[WORDS_AT_ONCE];
} qs_packet;

qs_mail qs_mail_new(qs_arena *arena, qs_team *team) {
    return (qs_mail){arena, team, .sent = QS_NEW(arena, qs_packet, team->size > 1),
                     .received = QS_NEW(arena, qs_packet, team->size > 1)};
}

uint64_t *qs_add_message(qs_mail *mail, uint32_t to, size_t count) {
    uint64_t *message = qs_word_list_extend(mail->arena, &mail->waiting, HEADER_WORDS + count);
    if (!message)
        return NULL;
    message[ADDRESS] = qs_pair(to, mail->team->rank);
    message[LENGTH] = count;
    return message + HEADER_WORDS;
}

void qs_send_words(qs_mail *mail, uint32_t to, const uint64_t *words, size_t count) {
    uint64_t *message = qs_add_message(mail, to, count);
    if (message && count)
        memcpy(message, words, count * sizeof *words);
}

bool qs_next_message(const qs_mail *mail, qs_message *message) {
    if (message->next >= mail->arrived.count)
        return false;
    const uint64_t *header = mail->arrived.items + message->next;
    *message = (qs_message){qs_second_of(header[ADDRESS]), header + HEADER_WORDS, header[LENGTH],
                            message->next + HEADER_WORDS + header[LENGTH]};
    return true;
}

/* Moves the messages that must travel in this hop from `arrived` to `leaving`. */
static void pick_leaving(qs_mail *mail, uint64_t distance) {
    const qs_team *team = mail->team;
    size_t kept = 0;
    mail->leaving.count = 0;
    for (size_t at = 0, length = 0; at < mail->arrived.count; at += length) {
        const uint64_t *message = mail->arrived.items + at;
        uint64_t to = qs_first_of(message[ADDRESS]);
        length = HEADER_WORDS + message[LENGTH];
        if ((to + team->size - team->rank) % team->size & distance) {
            qs_word_list_append(mail->arena, &mail->leaving, message, length);
        } else {
            memmove(mail->arrived.items + kept, message, length * sizeof *message);
            kept += length;
        }
    }
    mail->arrived.count = kept;
}

static void send_to(qs_team *team, uint32_t peer, const void *data, size_t bytes) {
    team->transport->send(team, peer, data, bytes);
    team->bytes_sent += bytes;
}

/* The words that did not fit a hop's packet. A rank waits here even if it has none to send
 * or receive, as a team of threads requires. */
static void pass_long_mail(qs_mail *mail, uint32_t to, uint32_t from) {
    qs_team *team = mail->team;
    size_t outgoing = mail->sent->count, incoming = mail->received->count;
    uint64_t *room = incoming > WORDS_AT_ONCE
                         ? qs_word_list_extend(mail->arena, &mail->arrived, incoming)
                         : NULL;
    bool has_room = room != NULL, is_welcome = false;
    if (incoming > WORDS_AT_ONCE)
        send_to(team, from, &has_room, sizeof has_room);
    if (outgoing > WORDS_AT_ONCE)
        team->transport->receive(team, to, &is_welcome, sizeof is_welcome);
    qs_team_wait(team);
    if (has_room)
        team->transport->receive(team, from, room, incoming * sizeof *room);
    if (is_welcome)
        send_to(team, to, mail->leaving.items, outgoing * sizeof *room);
    qs_team_wait(team);
}

static void run_hop(qs_mail *mail, uint64_t distance) {
    qs_team *team = mail->team;
    qs_packet *sent = mail->sent, *received = mail->received;
    uint32_t to = (uint32_t)((team->rank + distance) % team->size);
    uint32_t from = (uint32_t)((team->rank + (team->size - distance)) % team->size);
    pick_leaving(mail, distance);
    sent->count = mail->leaving.count;
    size_t bytes = sent->count <= WORDS_AT_ONCE ? sent->count * sizeof *sent->words : 0;
    if (bytes)
        memcpy(sent->words, mail->leaving.items, bytes);
    team->transport->receive(team, from, received, sizeof *received);
    send_to(team, to, sent, offsetof(qs_packet, words) + bytes);
    qs_team_wait(team);

    for (size_t i = 0; i < QS_MOST_FLAG_WORDS; i++)
        sent->flags[i] |= received->flags[i];
    if (received->count <= WORDS_AT_ONCE)
        qs_word_list_append(mail->arena, &mail->arrived, received->words, received->count);
    pass_long_mail(mail, to, from);
}

void qs_deliver(qs_mail *mail, uint64_t *flags, size_t flag_words) {
    qs_word_list old = mail->arrived;
    mail->arrived = mail->waiting;
    mail->waiting = (qs_word_list){old.items, 0, old.capacity};
    if (mail->team->size == 1)
        return;
    for (size_t i = 0; i < QS_MOST_FLAG_WORDS; i++)
        mail->sent->flags[i] = i < flag_words ? flags[i] : 0;
    for (uint64_t distance = 1; distance < mail->team->size; distance *= 2)
        run_hop(mail, distance);
    for (size_t i = 0; i < flag_words; i++)
        flags[i] = mail->sent->flags[i];
}

void qs_collect_words(qs_mail *mail, qs_word_list *all) {
    qs_deliver(mail, NULL, 0);
    all->count = 0;
    QS_EACH_MESSAGE (message, mail)
        qs_word_list_append(mail->arena, all, message.words, message.count);
}

/* ---- Deliveries to neighbours */

enum { WORDS_TO_A_NEIGHBOUR = 512 };

typedef struct short_packet {
    uint64_t count, words[WORDS_TO_A_NEIGHBOUR]; /* more words than these follow by themselves */
} short_packet;

typedef struct qs_neighbour {
    qs_word_list leaving;
    short_packet sent, received;
    bool has_room, is_welcome;
} qs_neighbour;

void qs_expect_neighbours(qs_mail *mail, size_t count) {
    (void)QS_RESERVE(mail->arena, mail->neighbours, mail->neighbour_capacity, count);
}

/* The list that a message to this rank goes to, or NULL if it must wait. */
static qs_word_list *list_for(qs_mail *mail, const qs_word_list *neighbours, uint32_t to) {
    if (to == mail->team->rank)
        return &mail->arrived;
    size_t at = 0;
    for (size_t left = neighbours->count; left > 1; left -= left / 2)
        at += neighbours->items[at + left / 2] <= to ? left / 2 : 0;
    return neighbours->count && neighbours->items[at] == to ? &mail->neighbours[at].leaving : NULL;
}

static void sort_by_neighbour(qs_mail *mail, const qs_word_list *neighbours) {
    size_t kept = mail->arrived.count = 0;
    for (size_t i = 0; i < neighbours->count; i++)
        mail->neighbours[i].leaving.count = 0;
    for (size_t at = 0, length = 0; at < mail->waiting.count; at += length) {
        const uint64_t *message = mail->waiting.items + at;
        qs_word_list *list = list_for(mail, neighbours, qs_first_of(message[ADDRESS]));
        length = HEADER_WORDS + message[LENGTH];
        if (list) {
            qs_word_list_append(mail->arena, list, message, length);
        } else {
            memmove(mail->waiting.items + kept, message, length * sizeof *message);
            kept += length;
        }
    }
    mail->waiting.count = kept;
}

/* As pass_long_mail does, with all the neighbours at once. */
static void pass_long_mail_nearby(qs_mail *mail, const qs_word_list *neighbours, size_t incoming) {
    qs_team *team = mail->team;
    uint64_t *room = incoming ? qs_word_list_extend(mail->arena, &mail->arrived, incoming) : NULL;
    for (size_t i = 0; i < neighbours->count; i++) {
        qs_neighbour *other = &mail->neighbours[i];
        uint32_t rank = (uint32_t)neighbours->items[i];
        other->has_room = room && other->received.count > WORDS_TO_A_NEIGHBOUR;
        other->is_welcome = false;
        if (other->received.count > WORDS_TO_A_NEIGHBOUR)
            send_to(team, rank, &other->has_room, sizeof other->has_room);
        if (other->sent.count > WORDS_TO_A_NEIGHBOUR)
            team->transport->receive(team, rank, &other->is_welcome, sizeof other->is_welcome);
    }
    qs_team_wait(team);
    for (size_t i = 0; i < neighbours->count; i++) {
        const qs_neighbour *other = &mail->neighbours[i];
        uint32_t rank = (uint32_t)neighbours->items[i];
        if (other->has_room) {
            team->transport->receive(team, rank, room, other->received.count * sizeof *room);
            room += other->received.count;
        }
        if (other->is_welcome)
            send_to(team, rank, other->leaving.items, other->leaving.count * sizeof *room);
    }
    qs_team_wait(team);
}

void qs_deliver_nearby(qs_mail *mail, const qs_word_list *neighbours) {
    qs_team *team = mail->team;
    sort_by_neighbour(mail, neighbours);
    for (size_t i = 0; i < neighbours->count; i++) {
        qs_neighbour *other = &mail->neighbours[i];
        size_t count = other->sent.count = other->leaving.count;
        size_t bytes = count <= WORDS_TO_A_NEIGHBOUR ? count * sizeof *other->sent.words : 0;
        if (bytes)
            memcpy(other->sent.words, other->leaving.items, bytes);
        team->transport->receive(team, (uint32_t)neighbours->items[i], &other->received,
                                 sizeof other->received);
        send_to(team, (uint32_t)neighbours->items[i], &other->sent,
                offsetof(short_packet, words) + bytes);
    }
    qs_team_wait(team);
    size_t still_to_come = 0;
    for (size_t i = 0; i < neighbours->count; i++) {
        const short_packet *received = &mail->neighbours[i].received;
        if (received->count <= WORDS_TO_A_NEIGHBOUR)
            qs_word_list_append(mail->arena, &mail->arrived, received->words, received->count);
        else
            still_to_come += received->count;
    }
    pass_long_mail_nearby(mail, neighbours, still_to_come);
}
