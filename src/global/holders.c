/* A detector's owner knows all its holders from the model's routes, and tells the others. */
#include "global/holders.h"

#include "base/mail.h"

/* `pairs` are of a detector and a holder. A message has the detector's overall number, and then a
 * word for each holder. */
static void tell_holders(qs_mail *mail, const qs_model *model, const qs_word_list *pairs) {
    for (size_t first = 0, end = 0; first < pairs->count; first = end) {
        end = qs_end_of_run(pairs, first);
        for (size_t i = first; i < end; i++) {
            uint32_t holder = qs_second_of(pairs->items[i]);
            uint64_t *words =
                holder == mail->team->rank ? NULL : qs_add_message(mail, holder, 1 + end - first);
            if (!words)
                continue;
            *words++ = qs_model_overall_detector(model, qs_first_of(pairs->items[i]));
            for (size_t j = first; j < end; j++)
                *words++ = qs_second_of(pairs->items[j]);
        }
    }
}

static void pair_detectors_with_holders(qs_mail *mail, const qs_model *model, qs_word_list *pairs) {
    const qs_leg *incoming = &model->from_ghosts.receive;
    for (size_t i = 0; i < incoming->count; i++) {
        uint32_t detector = (uint32_t)incoming->transfers[i].item;
        qs_word_list_add(mail->arena, pairs, qs_pair(detector, incoming->transfers[i].peer));
        qs_word_list_add(mail->arena, pairs, qs_pair(detector, mail->team->rank));
    }
    qs_sort_distinct(mail->arena, pairs);
    tell_holders(mail, model, pairs);
    qs_deliver(mail, NULL, 0);
    QS_EACH_MESSAGE (message, mail) {
        uint32_t ghost = qs_model_local_detector(model, message.words[0]);
        for (size_t i = 1; i < message.count; i++)
            qs_word_list_add(mail->arena, pairs, qs_pair(ghost, (uint32_t)message.words[i]));
    }
    qs_sort_distinct(mail->arena, pairs);
}

qseam_status qs_find_holders(qs_arena *arena, const qs_model *model, qs_team *team,
                             qs_holders *holders, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_word_list pairs = {0};
    qs_mail mail = qs_mail_new(&scratch, team);
    QS_TRY(qs_team_agree(team, qs_arena_status(&scratch, error), error));
    pair_detectors_with_holders(&mail, model, &pairs);
    *holders = (qs_holders){pairs.count, QS_NEW(arena, uint32_t, pairs.count),
                            QS_NEW(arena, uint32_t, pairs.count)};
    qseam_status status = qs_arena_status(&scratch, error);
    QS_TRY(qs_team_agree(team, status ? status : qs_arena_status(arena, error), error));
    for (size_t i = 0; i < pairs.count; i++) {
        holders->detectors[i] = qs_first_of(pairs.items[i]);
        holders->parts[i] = qs_second_of(pairs.items[i]);
    }
    return QSEAM_OK;
}

qs_part_set qs_holders_of(const qs_holders *holders, uint32_t detector) {
    size_t first = 0, end = holders->count;
    while (first < end) {
        size_t middle = first + (end - first) / 2;
        if (holders->detectors[middle] < detector)
            first = middle + 1;
        else
            end = middle;
    }
    while (end < holders->count && holders->detectors[end] == detector)
        end++;
    return (qs_part_set){holders->parts + first, (uint32_t)(end - first)};
}
