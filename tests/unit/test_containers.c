/* The hash table, the sort, and what threads do as a team. */
#include "base/mail.h"
#include "base/map.h"
#include "base/sort.h"
#include "base/thread_team.h"
#include "base/threads.h"
#include "global/contributions.h"
#include "tests/support/testing.h"

#include <stdlib.h>

/* Keys that differ only in their low bits, or only in their high ones, and the key 0. */
TEST(a_map_keeps_its_values_as_it_grows_and_forgets_them_when_cleared) {
    QS_SCRATCH(arena);
    qs_map map = {0};
    const uint32_t counts[] = {1, 5000, 33, 20000, 700};
    for (unsigned use = 0; use < QS_COUNT(counts); use++) {
        unsigned shift = 12 * use;
        for (uint32_t i = 0; i < counts[use]; i++) {
            uint32_t *value = qs_map_at(&arena, &map, (uint64_t)i << shift);
            assert_int_equal(*value, QS_NONE);
            *value = i + use;
        }
        for (uint32_t i = 0; i < counts[use]; i++)
            assert_int_equal(*qs_map_at(&arena, &map, (uint64_t)i << shift), i + use);
        assert_int_equal(map.count, counts[use]);
        qs_map_clear(&map);
    }
}

static int compare_words(const void *left, const void *right) {
    const uint64_t *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

TEST(words_sort_as_qsort_sorts_them_whichever_bits_vary) {
    qs_random random = test_random();
    for (size_t count = 0; count < 400; count++) {
        QS_SCRATCH(arena);
        uint64_t *words = QS_NEW(&arena, uint64_t, count), varying = UINT64_MAX;
        uint64_t *expected = QS_NEW(&arena, uint64_t, count), common = qs_random_word(&random);
        for (size_t thinning = 0; thinning < count % 8; thinning++)
            varying &= qs_random_word(&random);
        for (size_t i = 0; i < count; i++)
            words[i] = expected[i] = common ^ (qs_random_word(&random) & varying);
        qsort(expected, count, sizeof *expected, compare_words);
        qs_sort_words(words, QS_NEW(&arena, uint64_t, count), count);
        assert_memory_equal(words, expected, count * sizeof *words);
    }
}

/* Only the main thread may assert, so the others fail through their status. They must go on to the
 * end, or the rest would wait for them. */
enum { MOST_THREADS = 4, ROUNDS = 12 };

typedef bool team_check(qs_team *team, uint32_t round);

typedef struct team_trial {
    qs_team **teams;
    team_check *holds;
} team_trial;

static qseam_status check_rounds(void *context, uint32_t thread, qseam_error *error) {
    const team_trial *t = context;
    qseam_status status = QSEAM_OK;
    for (uint32_t round = 0; round < ROUNDS; round++)
        if (!t->holds(t->teams[thread], round))
            status = QS_FAILED(error, "thread %u is wrong in round %u", thread, round);
    return status;
}

static void check_teams(team_check *holds) {
    for (uint32_t threads = 1; threads <= MOST_THREADS; threads++) {
        QS_SCRATCH(arena);
        qs_team rank = qs_team_of_one();
        team_trial t = {.holds = holds};
        assert_ok(qs_thread_teams_new(&arena, &rank, threads, &t.teams, &test_error));
        assert_ok(qs_run_on_threads(&rank, threads, check_rounds, &t, &test_error));
    }
}

static bool reduces_and_broadcasts(qs_team *team, uint32_t round) {
    uint64_t size = team->size, sums[] = {team->rank, round}, least = round + size - team->rank;
    uint8_t bytes[] = {(uint8_t)(1 << team->rank), 0, 0xFF};
    double most = -1.5 - team->rank;
    uint32_t root = round % team->size, told = team->rank;
    qs_team_reduce(team, QS_SUM_UINT64, sums, QS_COUNT(sums));
    qs_team_reduce(team, QS_MIN_UINT64, &least, 1);
    qs_team_reduce(team, QS_XOR_BYTES, bytes, 2);
    qs_team_reduce(team, QS_MAX_DOUBLE, &most, 1);
    qs_team_broadcast(team, root, &told, sizeof told);
    return sums[0] == size * (size - 1) / 2 && sums[1] == size * round && least == round + 1 &&
           bytes[0] == (1 << size) - 1 && bytes[2] == 0xFF && most == -1.5 && told == root;
}

TEST(threads_reduce_and_broadcast) {
    check_teams(reduces_and_broadcasts);
}

/* Each member sends from none to two items to each other one. An item names its own transfer. */
static bool exchanges(qs_team *team, uint32_t round) {
    QS_SCRATCH(arena);
    qs_route route = {0};
    qseam_error error;
    for (uint32_t from = 0; from < team->size; from++)
        for (uint32_t to = 0; to < team->size; to++)
            for (uint32_t i = 0; i < (round + from + 2 * to) % 3; i++)
                qs_route_add(&arena, &route, team->rank, from, to, from << 16 | to << 8 | i);
    bool holds = qs_route_finish(&arena, &route, &error) == QSEAM_OK;
    qs_index sent[2 * MOST_THREADS], received[2 * MOST_THREADS] = {0};
    for (size_t i = 0; i < route.send.count; i++)
        sent[i] = route.send.transfers[i].item;
    qs_team_exchange(team, &route, sizeof *sent, sent, received);
    qs_team_wait(team);
    for (size_t i = 0; i < route.receive.count; i++)
        holds &= received[i] == route.receive.transfers[i].item;
    return holds;
}

TEST(threads_exchange_messages_along_a_route) {
    check_teams(exchanges);
}

/* Some messages are empty, and some too long for a hop's packet. */
static size_t message_length(uint32_t from, uint32_t to, uint32_t round) {
    const size_t lengths[] = {0, 1, 7, 1500, 9000};
    return lengths[(round + 3 * from + to) % QS_COUNT(lengths)];
}

static bool delivers_once(qs_mail *mail, uint32_t round) {
    const qs_team *team = mail->team;
    uint64_t flags[] = {UINT64_C(1) << team->rank, round}, senders = 0, expected = 0;
    for (uint32_t other = 0; other < team->size; other++) {
        expected |= (uint64_t)((round + team->rank * other) % 3 > 0) << other;
        if ((round + team->rank * other) % 3 == 0)
            continue;
        size_t count = message_length(team->rank, other, round);
        uint64_t *words = qs_add_message(mail, other, count);
        for (uint32_t i = 0; i < count; i++)
            words[i] = qs_pair(other, i);
    }
    qs_deliver(mail, flags, QS_COUNT(flags));
    bool holds = flags[0] == (UINT64_C(1) << team->size) - 1 && flags[1] == round;
    QS_EACH_MESSAGE (message, mail) {
        senders += UINT64_C(1) << message.from;
        holds &= message.count == message_length(message.from, team->rank, round);
        for (uint32_t i = 0; i < message.count; i++)
            holds &= message.words[i] == qs_pair(team->rank, i);
    }
    return holds && senders == expected;
}

static bool delivers(qs_team *team, uint32_t round) {
    QS_SCRATCH(arena);
    qs_mail mail = qs_mail_new(&arena, team);
    bool holds = delivers_once(&mail, round);
    return delivers_once(&mail, round + 1) && holds;
}

TEST(each_message_arrives_once_and_flags_reach_everyone) {
    check_teams(delivers);
}

/* Member i contributes the keys i and i + 1, and key i is held by members i - 1 and i. So the
 * contributions form a chain, whose ends hear of each other only through the rest. Member `gap`
 * contributes nothing, and thus belongs to the groups on both its sides, which know nothing of each
 * other. */
static bool spreads(qs_team *team, uint32_t round) {
    QS_SCRATCH(arena);
    uint32_t me = team->rank, gap = round % (team->size + 1), parts[MOST_THREADS];
    for (uint32_t i = 0; i < team->size; i++)
        parts[i] = i;
    qs_contributions contributions = qs_contributions_new(&arena, team);
    if (me != gap) {
        qs_start_contribution(&contributions);
        for (uint32_t key = me + !me; key <= me + 1 && key < team->size; key++)
            qs_contribute_key(&contributions, key, (qs_part_set){parts + key - 1, 2});
        qs_contribute_word(&contributions, 100 + me);
    }
    bool holds = qs_spread_contributions(&contributions, NULL, 0) == (team->size > 1 || gap > 0);
    uint32_t below = gap, above = team->size - (uint32_t)qs_min(gap + 1, team->size);
    holds &= contributions.count == (me <= gap ? below : 0) + (me >= gap ? above : 0);
    for (size_t i = 0; i < contributions.count; i++) {
        uint32_t from = contributions.list[i].from;
        qs_part_set members = qs_members_of(&contributions, i);
        holds &= contributions.words.items[contributions.list[i].first_word] == 100 + from &&
                 members.parts[0] == (from < gap ? 0 : gap) &&
                 members.count == (from < gap ? below : above) + (gap < team->size);
    }
    return holds;
}

TEST(a_group_of_contributions_reaches_its_members_and_no_others) {
    check_teams(spreads);
}

static qseam_status fail_from_second(void *context, uint32_t thread, qseam_error *error) {
    ((bool *)context)[thread] = true;
    return thread < 2 ? QSEAM_OK : QS_BAD_INPUT(error, "thread %u objects", thread);
}

TEST(all_threads_run_and_the_first_failure_is_returned) {
    qs_team rank = qs_team_of_one();
    bool ran[MOST_THREADS] = {0};
    assert_refused(qs_run_on_threads(&rank, MOST_THREADS, fail_from_second, ran, &test_error),
                   "thread 2 objects");
    for (unsigned thread = 0; thread < MOST_THREADS; thread++)
        assert_true(ran[thread]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_keeps_its_values_as_it_grows_and_forgets_them_when_cleared),
        cmocka_unit_test(words_sort_as_qsort_sorts_them_whichever_bits_vary),
        cmocka_unit_test(threads_reduce_and_broadcast),
        cmocka_unit_test(threads_exchange_messages_along_a_route),
        cmocka_unit_test(each_message_arrives_once_and_flags_reach_everyone),
        cmocka_unit_test(a_group_of_contributions_reaches_its_members_and_no_others),
        cmocka_unit_test(all_threads_run_and_the_first_failure_is_returned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
