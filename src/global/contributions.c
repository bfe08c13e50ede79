#include "global/contributions.h"

/* A message has these two counts, the members that its sender knows of, the keys, and the words. */
enum { MEMBER_COUNT, KEY_COUNT, FIRST_MEMBER };

/* The flags that spreading adds to the caller's. */
enum { SOME_CONTRIBUTION = 1, MAY_NEED_MORE = 2 };

qs_contributions qs_contributions_new(qs_arena *arena, qs_team *team) {
    return (qs_contributions){.mail = qs_mail_new(arena, team)};
}

void qs_clear_contributions(qs_contributions *contributions) {
    contributions->count = contributions->own_count = 0;
    contributions->keys.count = contributions->words.count = contributions->pairs.count = 0;
    qs_map_clear(&contributions->first_with_key);
    qs_map_clear(&contributions->already_sent);
}

static bool is_intact(const qs_contributions *contributions) {
    return !contributions->mail.arena->refused;
}

static void add_contribution(qs_contributions *contributions, uint32_t from) {
    if (!QS_RESERVE(contributions->mail.arena, contributions->list, contributions->capacity,
                    contributions->count + 1))
        return;
    contributions->list[contributions->count] =
        (qs_contribution){from, (uint32_t)contributions->count, contributions->keys.count,
                          .first_word = contributions->words.count, .fewest_holders = UINT32_MAX};
    contributions->count++;
}

static uint32_t group_of(qs_contribution *list, uint32_t at) {
    while (list[at].group != at)
        at = list[at].group = list[list[at].group].group;
    return at;
}

/* These two add to the latest contribution. */
static void add_member(qs_contributions *contributions, uint32_t part) {
    qs_word_list_add(contributions->mail.arena, &contributions->pairs,
                     qs_pair((uint32_t)contributions->count - 1, part));
}

static void add_key(qs_contributions *contributions, uint64_t key) {
    uint32_t latest = (uint32_t)contributions->count - 1;
    uint32_t *first = qs_map_at(contributions->mail.arena, &contributions->first_with_key, key);
    qs_word_list_add(contributions->mail.arena, &contributions->keys, key);
    if (!is_intact(contributions))
        return;
    contributions->list[latest].key_count++;
    *first = *first == QS_NONE ? latest : *first;
    uint32_t a = group_of(contributions->list, *first), b = group_of(contributions->list, latest);
    contributions->list[qs_max(a, b)].group = (uint32_t)qs_min(a, b);
}

void qs_start_contribution(qs_contributions *contributions) {
    add_contribution(contributions, contributions->mail.team->rank);
    add_member(contributions, contributions->mail.team->rank);
    contributions->own_count = contributions->count;
}

void qs_contribute_key(qs_contributions *contributions, uint64_t key, qs_part_set holders) {
    if (holders.count < 2 || !is_intact(contributions))
        return;
    qs_contribution *contribution = &contributions->list[contributions->count - 1];
    contribution->fewest_holders = (uint32_t)qs_min(contribution->fewest_holders, holders.count);
    add_key(contributions, key);
    for (uint32_t i = 0; i < holders.count; i++)
        add_member(contributions, holders.parts[i]);
}

void qs_contribute_word(qs_contributions *contributions, uint64_t word) {
    qs_word_list_add(contributions->mail.arena, &contributions->words, word);
    if (is_intact(contributions))
        contributions->list[contributions->count - 1].word_count++;
}

static void take_message(qs_contributions *contributions, const qs_message *message) {
    const uint64_t *members = message->words + FIRST_MEMBER;
    const uint64_t *keys = members + message->words[MEMBER_COUNT];
    const uint64_t *words = keys + message->words[KEY_COUNT];
    add_contribution(contributions, message->from);
    if (!is_intact(contributions))
        return;
    for (const uint64_t *member = members; member < keys; member++)
        add_member(contributions, (uint32_t)*member);
    for (const uint64_t *key = keys; key < words; key++)
        add_key(contributions, *key);
    size_t count = (size_t)(message->words + message->count - words);
    contributions->list[contributions->count - 1].word_count = count;
    qs_word_list_append(contributions->mail.arena, &contributions->words, words, count);
}

/* Brings every contribution's `group`, and every group's members, up to date. */
static void list_members(qs_contributions *contributions) {
    qs_word_list *pairs = &contributions->pairs;
    if (!is_intact(contributions))
        return;
    for (uint32_t at = 0; at < contributions->count; at++)
        contributions->list[at].group = group_of(contributions->list, at);
    for (uint64_t *pair = pairs->items, i = 0; i < pairs->count; i++)
        pair[i] = qs_pair(contributions->list[qs_first_of(pair[i])].group, qs_second_of(pair[i]));
    qs_sort_distinct(contributions->mail.arena, pairs);
    contributions->members.count = 0;
    for (size_t first = 0, end = 0; first < pairs->count; first = end) {
        qs_contribution *contribution = &contributions->list[qs_first_of(pairs->items[first])];
        end = qs_end_of_run(pairs, first);
        contribution->first_member = first;
        contribution->member_count = end - first;
        for (size_t i = first; i < end; i++)
            qs_list_add(contributions->mail.arena, &contributions->members,
                        qs_second_of(pairs->items[i]));
    }
}

static void send_contribution(qs_contributions *contributions, const qs_contribution *contribution,
                              qs_part_set members, uint32_t to) {
    uint64_t *message = qs_add_message(&contributions->mail, to,
                                       FIRST_MEMBER + members.count + contribution->key_count +
                                           contribution->word_count);
    if (!message)
        return;
    message[MEMBER_COUNT] = members.count;
    message[KEY_COUNT] = contribution->key_count;
    message += FIRST_MEMBER;
    for (uint32_t i = 0; i < members.count; i++)
        *message++ = members.parts[i];
    for (size_t i = 0; i < contribution->key_count; i++)
        *message++ = contributions->keys.items[contribution->first_key + i];
    for (size_t i = 0; i < contribution->word_count; i++)
        *message++ = contributions->words.items[contribution->first_word + i];
}

/* Sends this part's contributions to the members that lack them, and returns the flags for that.
 * Where every key is held by all the members, as on a border between two parts, the receivers learn
 * of no further member, and one delivery is enough. */
static uint64_t send_to_new_members(qs_contributions *contributions) {
    uint64_t flags = contributions->own_count ? SOME_CONTRIBUTION : 0;
    for (uint32_t at = 0; at < contributions->own_count && is_intact(contributions); at++) {
        qs_part_set members = qs_members_of(contributions, at);
        for (uint32_t i = 0; i < members.count; i++) {
            uint32_t to = members.parts[i];
            uint32_t *sent =
                qs_map_at(contributions->mail.arena, &contributions->already_sent, qs_pair(at, to));
            if (!sent || *sent != QS_NONE || to == contributions->mail.team->rank)
                continue;
            *sent = true;
            send_contribution(contributions, &contributions->list[at], members, to);
            flags |= members.count > contributions->list[at].fewest_holders ? MAY_NEED_MORE : 0;
        }
    }
    return flags;
}

bool qs_spread_contributions(qs_contributions *contributions, uint64_t *flags, size_t flag_words) {
    uint64_t all[QS_MOST_FLAG_WORDS] = {0};
    for (size_t i = 0; i < flag_words; i++)
        all[1 + i] = flags[i];
    list_members(contributions);
    do {
        all[0] = send_to_new_members(contributions);
        qs_deliver(&contributions->mail, all, 1 + flag_words);
        QS_EACH_MESSAGE (message, &contributions->mail)
            take_message(contributions, &message);
        if (contributions->mail.arrived.count)
            list_members(contributions);
    } while (all[0] & MAY_NEED_MORE);
    for (size_t i = 0; i < flag_words; i++)
        flags[i] = all[1 + i];
    return all[0] & SOME_CONTRIBUTION;
}
