/* Some work can be done only as a whole, though it is spread over several parts. Each of them
 * describes its share in a contribution. A contribution names keys, and each key has holders: the
 * parts that it concerns. Contributions that name the same key, directly or through other
 * contributions, form a group. The group's members are the holders of all its keys.
 *
 *     part 0     part 1     part 2
 *      {a} ----- {a, b} ----- {b}        a is held by 0 and 1, and b by 1 and 2
 *
 * Spreading gives each member all the contributions of the group, and other parts hear nothing of
 * it. A part sends each of its contributions to all the members that it knows of, and so they learn
 * of further members. Above, part 0 first writes to 1, and then to 2. This ends when no part has
 * anything more to send. */
#ifndef QS_GLOBAL_CONTRIBUTIONS_H
#define QS_GLOBAL_CONTRIBUTIONS_H

#include "base/list.h"
#include "base/mail.h"
#include "base/map.h"
#include "global/holders.h"

typedef struct qs_contribution {
    uint32_t from;
    uint32_t group; /* the position of the group's first contribution */
    size_t first_key, key_count, first_word, word_count;
    uint32_t fewest_holders;           /* of one key; for this part's own contributions */
    size_t first_member, member_count; /* for a group's first contribution */
} qs_contribution;

/* If memory runs out, contributions may be lost or incomplete, so check the arena before reading
 * any. */
typedef struct qs_contributions {
    qs_mail mail;          /* the caller may use it too, outside qs_spread_contributions */
    qs_contribution *list; /* this part's own come first */
    size_t count, own_count, capacity;
    qs_word_list keys, words;
    qs_word_list pairs; /* of a contribution and a member of its group */
    qs_list members;
    qs_map first_with_key, already_sent;
} qs_contributions;

/* Local. Check the arena afterwards. */
qs_contributions qs_contributions_new(qs_arena *arena, qs_team *team);

/* Local. */
void qs_clear_contributions(qs_contributions *contributions);

/* Local. Starts a contribution, which the next two add to. The parts that name a key must give the
 * same holders for it, and be among them. */
void qs_start_contribution(qs_contributions *contributions);
void qs_contribute_key(qs_contributions *contributions, uint64_t key, qs_part_set holders);
void qs_contribute_word(qs_contributions *contributions, uint64_t word);

/* Collective. Flags are as in qs_deliver, with one word fewer at most. Returns whether any part
 * made a contribution. */
bool qs_spread_contributions(qs_contributions *contributions, uint64_t *flags, size_t flag_words);

/* Local, after spreading. */
static inline qs_part_set qs_members_of(const qs_contributions *contributions,
                                        size_t contribution) {
    const qs_contribution *first = &contributions->list[contributions->list[contribution].group];
    return (qs_part_set){contributions->members.items + first->first_member,
                         (uint32_t)first->member_count};
}

#endif
