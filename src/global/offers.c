#include "global/offers.h"

/* A letter has these two counts, the members that its sender knows of, the keys, and the words. */
enum { MEMBER_COUNT, KEY_COUNT, FIRST_MEMBER };

/* The flags that spreading adds to the caller's. */
enum { SOME_OFFER = 1, MAY_NEED_MORE = 2 };

qs_offers qs_offers_new(qs_arena *arena, qs_team *team) {
    return (qs_offers){.mail = qs_mail_new(arena, team)};
}

void qs_clear_offers(qs_offers *offers) {
    offers->count = offers->own_count = 0;
    offers->keys.count = offers->words.count = offers->pairs.count = 0;
    qs_map_clear(&offers->first_with_key);
    qs_map_clear(&offers->already_sent);
}

static bool is_intact(const qs_offers *offers) {
    return !offers->mail.arena->refused;
}

static void add_offer(qs_offers *offers, uint32_t from) {
    if (!QS_RESERVE(offers->mail.arena, offers->list, offers->capacity, offers->count + 1))
        return;
    offers->list[offers->count] =
        (qs_offer){from, (uint32_t)offers->count, offers->keys.count,
                   .first_word = offers->words.count, .fewest_holders = UINT32_MAX};
    offers->count++;
}

static uint32_t group_of(qs_offer *list, uint32_t at) {
    while (list[at].group != at)
        at = list[at].group = list[list[at].group].group;
    return at;
}

/* These two add to the latest offer. */
static void add_member(qs_offers *offers, uint32_t part) {
    qs_word_list_add(offers->mail.arena, &offers->pairs,
                     qs_pair((uint32_t)offers->count - 1, part));
}

static void add_key(qs_offers *offers, uint64_t key) {
    uint32_t latest = (uint32_t)offers->count - 1;
    uint32_t *first = qs_map_at(offers->mail.arena, &offers->first_with_key, key);
    qs_word_list_add(offers->mail.arena, &offers->keys, key);
    if (!is_intact(offers))
        return;
    offers->list[latest].key_count++;
    *first = *first == QS_NONE ? latest : *first;
    uint32_t a = group_of(offers->list, *first), b = group_of(offers->list, latest);
    offers->list[qs_max(a, b)].group = (uint32_t)qs_min(a, b);
}

void qs_start_offer(qs_offers *offers) {
    add_offer(offers, offers->mail.team->rank);
    add_member(offers, offers->mail.team->rank);
    offers->own_count = offers->count;
}

void qs_offer_key(qs_offers *offers, uint64_t key, qs_part_set holders) {
    if (holders.count < 2 || !is_intact(offers))
        return;
    qs_offer *offer = &offers->list[offers->count - 1];
    offer->fewest_holders = (uint32_t)qs_min(offer->fewest_holders, holders.count);
    add_key(offers, key);
    for (uint32_t i = 0; i < holders.count; i++)
        add_member(offers, holders.parts[i]);
}

void qs_offer_word(qs_offers *offers, uint64_t word) {
    qs_word_list_add(offers->mail.arena, &offers->words, word);
    if (is_intact(offers))
        offers->list[offers->count - 1].word_count++;
}

static void take_letter(qs_offers *offers, const qs_letter *letter) {
    const uint64_t *members = letter->words + FIRST_MEMBER;
    const uint64_t *keys = members + letter->words[MEMBER_COUNT];
    const uint64_t *words = keys + letter->words[KEY_COUNT];
    add_offer(offers, letter->from);
    if (!is_intact(offers))
        return;
    for (const uint64_t *member = members; member < keys; member++)
        add_member(offers, (uint32_t)*member);
    for (const uint64_t *key = keys; key < words; key++)
        add_key(offers, *key);
    size_t count = (size_t)(letter->words + letter->count - words);
    offers->list[offers->count - 1].word_count = count;
    qs_word_list_append(offers->mail.arena, &offers->words, words, count);
}

/* Brings every offer's `group`, and every group's members, up to date. */
static void list_members(qs_offers *offers) {
    qs_word_list *pairs = &offers->pairs;
    if (!is_intact(offers))
        return;
    for (uint32_t at = 0; at < offers->count; at++)
        offers->list[at].group = group_of(offers->list, at);
    for (uint64_t *pair = pairs->items, i = 0; i < pairs->count; i++)
        pair[i] = qs_pair(offers->list[qs_first_of(pair[i])].group, qs_second_of(pair[i]));
    qs_sort_distinct(offers->mail.arena, pairs);
    offers->members.count = 0;
    for (size_t first = 0, end = 0; first < pairs->count; first = end) {
        qs_offer *offer = &offers->list[qs_first_of(pairs->items[first])];
        end = qs_end_of_run(pairs, first);
        offer->first_member = first;
        offer->member_count = end - first;
        for (size_t i = first; i < end; i++)
            qs_list_add(offers->mail.arena, &offers->members, qs_second_of(pairs->items[i]));
    }
}

static void send_offer(qs_offers *offers, const qs_offer *offer, qs_part_set members, uint32_t to) {
    uint64_t *letter = qs_add_letter(
        &offers->mail, to, FIRST_MEMBER + members.count + offer->key_count + offer->word_count);
    if (!letter)
        return;
    letter[MEMBER_COUNT] = members.count;
    letter[KEY_COUNT] = offer->key_count;
    letter += FIRST_MEMBER;
    for (uint32_t i = 0; i < members.count; i++)
        *letter++ = members.parts[i];
    for (size_t i = 0; i < offer->key_count; i++)
        *letter++ = offers->keys.items[offer->first_key + i];
    for (size_t i = 0; i < offer->word_count; i++)
        *letter++ = offers->words.items[offer->first_word + i];
}

/* Sends this part's offers to the members that lack them, and returns the flags for that. Where
 * every key is held by all the members, as on a border between two parts, the receivers learn of no
 * further member, and one delivery is enough. */
static uint64_t send_to_new_members(qs_offers *offers) {
    uint64_t flags = offers->own_count ? SOME_OFFER : 0;
    for (uint32_t at = 0; at < offers->own_count && is_intact(offers); at++) {
        qs_part_set members = qs_members_of(offers, at);
        for (uint32_t i = 0; i < members.count; i++) {
            uint32_t to = members.parts[i];
            uint32_t *sent = qs_map_at(offers->mail.arena, &offers->already_sent, qs_pair(at, to));
            if (!sent || *sent != QS_NONE || to == offers->mail.team->rank)
                continue;
            *sent = true;
            send_offer(offers, &offers->list[at], members, to);
            flags |= members.count > offers->list[at].fewest_holders ? MAY_NEED_MORE : 0;
        }
    }
    return flags;
}

bool qs_spread_offers(qs_offers *offers, uint64_t *flags, size_t flag_words) {
    uint64_t all[QS_MOST_FLAG_WORDS] = {0};
    for (size_t i = 0; i < flag_words; i++)
        all[1 + i] = flags[i];
    list_members(offers);
    do {
        all[0] = send_to_new_members(offers);
        qs_deliver(&offers->mail, all, 1 + flag_words);
        QS_EACH_LETTER (letter, &offers->mail)
            take_letter(offers, &letter);
        if (offers->mail.arrived.count)
            list_members(offers);
    } while (all[0] & MAY_NEED_MORE);
    for (size_t i = 0; i < flag_words; i++)
        flags[i] = all[1 + i];
    return all[0] & SOME_OFFER;
}
