/* Some work can be done only as a whole, though it is spread over several parts. Each of them
 * describes its share in an offer. An offer names keys, and each key has holders: the parts that it
 * concerns. Offers that name the same key, directly or through other offers, form a group. The
 * group's members are the holders of all its keys.
 *
 *     part 0         part 1          part 2
 *     offer {a} ---- offer {a, b} -- offer {b}       a is held by 0 and 1, and b by 1 and 2
 *
 * Spreading gives each member all the offers of the group, and other parts hear nothing of it. A
 * part sends each of its offers to all the members that it knows of, and so they learn of further
 * members. Above, part 0 first writes to 1, and then to 2. This ends when no part has anything
 * more to send. */
#ifndef QS_GLOBAL_OFFERS_H
#define QS_GLOBAL_OFFERS_H

#include "base/list.h"
#include "base/mail.h"
#include "base/map.h"
#include "global/holders.h"

typedef struct qs_offer {
    uint32_t from;
    uint32_t group; /* the position of the group's first offer */
    size_t first_key, key_count, first_word, word_count;
    uint32_t fewest_holders;           /* of one key; for this part's own offers */
    size_t first_member, member_count; /* for a group's first offer */
} qs_offer;

/* If memory runs out, offers may be lost or incomplete, so check the arena before reading any. */
typedef struct qs_offers {
    qs_mail mail;   /* the caller may use it too, outside qs_spread_offers */
    qs_offer *list; /* this part's own come first */
    size_t count, own_count, capacity;
    qs_word_list keys, words;
    qs_word_list pairs; /* of an offer and a member of its group */
    qs_list members;
    qs_map first_with_key, already_sent;
} qs_offers;

/* Local. Check the arena afterwards. */
qs_offers qs_offers_new(qs_arena *arena, qs_team *team);

/* Local. */
void qs_clear_offers(qs_offers *offers);

/* Local. Starts an offer, which the next two add to. The parts that name a key must give the same
 * holders for it, and be among them. */
void qs_start_offer(qs_offers *offers);
void qs_offer_key(qs_offers *offers, uint64_t key, qs_part_set holders);
void qs_offer_word(qs_offers *offers, uint64_t word);

/* Collective. Flags are as in qs_deliver, with one word fewer at most. Returns whether any part
 * made an offer. */
bool qs_spread_offers(qs_offers *offers, uint64_t *flags, size_t flag_words);

/* Local, after spreading. */
static inline qs_part_set qs_members_of(const qs_offers *offers, size_t offer) {
    const qs_offer *first = &offers->list[offers->list[offer].group];
    return (qs_part_set){offers->members.items + first->first_member,
                         (uint32_t)first->member_count};
}

#endif
