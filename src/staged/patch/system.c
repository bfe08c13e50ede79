#include "staged/patch/system.h"

#include "base/bits.h"

qseam_status qs_system_init(qs_arena *arena, uint32_t max_equations, qs_system *system,
                            qseam_error *error) {
    size_t words = qs_words_for(max_equations);
    *system = (qs_system){.arena = arena,
                          .target = QS_NEW(arena, uint64_t, words),
                          .column = QS_NEW(arena, uint64_t, words),
                          .pivot = QS_NEW(arena, uint32_t, max_equations),
                          .value = QS_NEW(arena, bool, max_equations + 1),
                          .reduced = QS_NEW(arena, struct qs_reduced, max_equations + 2)};
    return qs_arena_status(arena, error);
}

/* Cancels the vector's highest bits while they have pivots, logging the unknowns used past the
 * end of the history. Returns the highest bit left, or QS_NONE. */
static inline uint32_t reduce(qs_system *system, uint64_t *vector, uint32_t *history_end) {
    for (size_t word = qs_words_for(system->equations); word-- > 0;) {
        while (vector[word]) {
            uint32_t lead = 64 * (uint32_t)word + qs_highest_bit(vector[word]);
            uint32_t unknown = system->pivot[lead];
            if (unknown == QS_NONE)
                return lead;
            const struct qs_reduced *reduced = &system->reduced[unknown];
            for (uint32_t i = reduced[0].words; i < reduced[1].words; i++)
                vector[system->words[i].at] ^= system->words[i].bits;
            system->history[(*history_end)++] = unknown;
        }
    }
    return QS_NONE;
}

/* Makes room for one more reduction and its result. */
static bool make_room(qs_system *system) {
    struct qs_reduced end = system->reduced[system->unknowns];
    return QS_RESERVE(system->arena, system->history, system->history_capacity,
                      (size_t)end.history + system->unknowns) &&
           QS_RESERVE(system->arena, system->words, system->word_capacity,
                      end.words + qs_words_for(system->equations));
}

bool qs_system_add_unknown(qs_system *system) {
    if (!make_room(system))
        return false;
    struct qs_reduced end = system->reduced[system->unknowns];
    uint32_t lead = reduce(system, system->column, &end.history);
    if (lead == QS_NONE)
        return false;
    for (uint32_t word = 0; word <= lead / 64; word++) {
        if (system->column[word])
            system->words[end.words++] = (struct qs_column_word){system->column[word], word};
        system->column[word] = 0;
    }
    system->pivot[lead] = system->unknowns;
    system->value[system->unknowns] = false;
    system->reduced[++system->unknowns] = end;
    return true;
}

static void toggle_history(qs_system *system, uint32_t from, uint32_t end) {
    for (uint32_t i = from; i < end; i++)
        system->value[system->history[i]] ^= true;
}

bool qs_system_solve(qs_system *system) {
    uint32_t from = system->reduced[system->unknowns].history, end = from;
    if (!make_room(system) || reduce(system, system->target, &end) != QS_NONE)
        return false;
    /* The target is a sum of reduced columns. Expand those, newest first, into the originals. */
    toggle_history(system, from, end);
    for (uint32_t unknown = system->unknowns; unknown-- > 0;)
        if (system->value[unknown])
            toggle_history(system, system->reduced[unknown].history,
                           system->reduced[unknown + 1].history);
    return true;
}
