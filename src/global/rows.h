/* The state of one growth: a sparse matrix of rows against faults, of which only the part that a
 * shot has touched is in memory. An untouched detector is its own row, and the model knows its cut.
 *
 * On several parts, each keeps its own faults, and so its own share of every cut. */
#ifndef QS_GLOBAL_ROWS_H
#define QS_GLOBAL_ROWS_H

#include "base/isa.h"
#include "base/map.h"
#include "global/contributions.h"
#include "global/growth.h"
#include "global/pool.h"

#include <setjmp.h>

enum { QS_FEW_ROWS = 4 };

/* A certain fault starts with this length, and never loses half of it. */
enum { QS_ENDLESS = 1 << 30 };

/* A row's class is the number of binary digits in the size of its cut. */
enum { QS_CLASSES = 33, QS_NO_CLASS = QS_CLASSES };

typedef struct qs_fault {
    int32_t length;  /* what is left of it */
    uint32_t number; /* as this part names it; QS_NONE for a stand-in for another part's fault */
    uint32_t row_count;
    uint8_t order; /* 0 while the rows are `few`; then `many` has room for 2^order */
    bool chosen;
    union { /* the names of the rows whose cuts hold it, ascending */
        uint32_t few[QS_FEW_ROWS];
        uint32_t *many;
    };
} qs_fault;

typedef struct qs_growth_row {
    /* Positions in `faults`. A fault is listed each time that it enters or leaves the cut, so until
     * qs_tidy_cut the cut is those that are listed an odd number of times. */
    uint32_t *cut;
    uint32_t listed, size; /* `size` counts this part's faults that are truly in the cut */

    /* At least the size of the whole cut, over all parts. Adding a pivot adds the pivot's bound,
     * and the end of each step makes it exact again. */
    uint64_t size_bound;
    /* Its first detector, as an overall number and as a local one. Rows that are compared all have
     * a `key`, or all have 0 there. A row without a local number has a name past them all. */
    uint64_t key;
    uint32_t name;
    uint32_t place;  /* in its class's list, while it has a class */
    uint32_t parent; /* in a step's union-find of the touched rows that are connected */
    /* Of a shared row: a count, and that many parts. NULL while they are its detector's holders. */
    uint32_t *holders;
    uint8_t order; /* `cut` has room for 2^order */
    uint8_t size_class;
    bool odd, retired;
    bool touched;     /* a tight fault of this step is in its cut */
    bool contributed; /* its key is in one of this part's contributions, which have not been handled
                         yet */
    bool shared;      /* other parts have a copy of it, since they may own faults of its cut */
} qs_growth_row;

/* A row that retired, and the fault that it was the pivot for. */
typedef struct qs_pivot {
    uint32_t fault, row;
} qs_pivot;

/* A tight fault of a step that several parts handle alike. */
typedef struct qs_shared_fault {
    int32_t length;
    uint32_t fault;
    uint64_t key; /* its overall number */
} qs_shared_fault;

struct qs_growth {
    qs_arena *arena;
    qs_team *team;
    qs_growth_problem problem;

    qs_fault *faults;
    qs_growth_row *rows;
    size_t fault_count, fault_capacity, row_count, row_capacity;
    uint32_t *fault_at, *row_at; /* by layered number: 1 + the position in those two, or 0 */
    size_t lengths_read; /* later faults have been opened, but their lengths are not set yet */
    uint32_t first_foreign_name;
    qs_pool pool;

    qs_list odd_rows[QS_CLASSES];
    uint64_t classes_in_use; /* a bit for each list that is not empty */
    unsigned least_class;    /* over the whole team */
    uint8_t steps;           /* how many the next one stands for */
    qs_list touched;         /* rows, in this step */
    qs_list tight;           /* positions in `faults`, in this step */
    qs_word_list sort_keys;  /* work space for ordering those */
    qs_pivot *pivots;
    size_t pivot_count, pivot_capacity;
    uint32_t *work_space;
    size_t work_capacity;
    bool *is_in_cut; /* by position in `faults`; all false except within qs_tidy_cut */
    size_t in_cut_capacity;

    /* This part's counts. `effort` is in entries of faults' lists, which is what takes time. */
    uint64_t updates, effort;
    uint64_t most_updates, most_effort; /* over the whole team */
    jmp_buf escape;                     /* taken when memory or the allowed effort runs out */

    /* Between parts; see shared_rows.c. */
    qs_contributions contributions;
    qs_map shared_rows; /* from keys to positions in `rows` */
    qs_word_list
        own_shared; /* pairs of a group and a fault, in the order of this part's contributions */
    qs_word_list contributed_rows; /* pairs of a row and a contribution that has it */
    qs_word_list new_holders;      /* pairs of such a row and a part */
    qs_shared_fault *shared_faults;
    size_t shared_count, shared_capacity;
    qs_list
        shared_steps; /* for each step with contributions: its first shared pivot, and the end */
};

_Noreturn void qs_growth_run_out_of_memory(qs_growth *growth);

/* Makes an array of the growth hold `count` items, or escapes. */
#define QS_ENSURE(growth, array, capacity, count)                                                  \
    (QS_RESERVE((growth)->arena, array, capacity, count) ? (void)0                                 \
                                                         : qs_growth_run_out_of_memory(growth))

static inline void qs_growth_list(qs_growth *growth, qs_list *list, uint32_t item) {
    QS_ENSURE(growth, list->items, list->capacity, list->count + 1);
    list->items[list->count++] = item;
}

static inline uint32_t *qs_rows_of(qs_fault *fault) {
    return fault->order ? fault->many : fault->few;
}

static inline bool qs_is_over_limits(const qs_growth *growth, uint64_t effort, uint64_t updates) {
    return effort > growth->most_effort || updates > growth->most_updates;
}

/* Sorts a name into a fault's list, which has room. A model lists them nearly in order. */
static inline void qs_add_row_name(qs_fault *fault, uint32_t name) {
    uint32_t *names = qs_rows_of(fault), at = fault->row_count++;
    for (; at > 0 && names[at - 1] > name; at--)
        names[at] = names[at - 1];
    names[at] = name;
}

/* A list with room for 2^order items, from the growth's pool. */
static inline uint32_t *qs_take_list(qs_growth *growth, unsigned order) {
    uint32_t *list = qs_pool_take(&growth->pool, order);
    if (!list)
        qs_growth_run_out_of_memory(growth);
    return list;
}

/* A row with an empty cut, which has room for that many faults. */
QS_ALWAYS_INLINE qs_growth_row *qs_new_row(qs_growth *growth, uint32_t name, size_t room) {
    QS_ENSURE(growth, growth->rows, growth->row_capacity, growth->row_count + 1);
    unsigned order = qs_pool_order(room);
    uint32_t *cut = qs_take_list(growth, order);
    qs_growth_row *row = &growth->rows[growth->row_count++];
    *row = (qs_growth_row){
        .cut = cut, .name = name, .order = (uint8_t)order, .size_class = QS_NO_CLASS};
    return row;
}

/* Brings an untouched detector into memory as a row, with the faults of its cut. */
uint32_t qs_open_row(qs_growth *growth, uint32_t detector);

/* Sets the lengths of the faults that have been opened since the last call. */
void qs_read_lengths(qs_growth *growth);

/* A row that holds none of this part's detectors, with an empty cut. */
uint32_t qs_open_foreign_row(qs_growth *growth);

/* The position in `rows` of the row with a name, which is opened if need be. That moves the arrays
 * of rows and faults. */
static inline uint32_t qs_row_named(qs_growth *growth, uint32_t name) {
    if (name >= growth->first_foreign_name)
        return name - growth->first_foreign_name;
    return growth->row_at[name] ? growth->row_at[name] - 1 : qs_open_row(growth, name);
}

/* A stand-in for another part's fault, in the cuts of the rows with these names. */
uint32_t qs_open_foreign_fault(qs_growth *growth, const uint32_t *names, uint32_t count);

/* Gives a row's list room for `more` faults, and a fault's for `count` rows in all. */
void qs_widen_cut(qs_growth *growth, qs_growth_row *row, size_t more);
void qs_widen_rows(qs_growth *growth, qs_fault *fault, size_t count);

/* Leaves exactly the cut in the row's list. */
void qs_tidy_cut(qs_growth *growth, qs_growth_row *row);

/* Takes a row out of its class for the rest of the step. */
static inline void qs_touch_row(qs_growth *growth, uint32_t position) {
    qs_growth_row *row = &growth->rows[position];
    QS_ENSURE(growth, growth->touched.items, growth->touched.capacity, growth->touched.count + 1);
    growth->touched.items[growth->touched.count] = position;
    growth->touched.count += !row->touched;
    row->touched = true;
    if (row->size_class != QS_NO_CLASS) {
        qs_list *list = &growth->odd_rows[row->size_class];
        uint32_t last = list->items[--list->count];
        list->items[row->place] = last;
        growth->rows[last].place = row->place;
        growth->classes_in_use &= ~((uint64_t)(list->count == 0) << row->size_class);
        row->size_class = QS_NO_CLASS;
    }
    row->parent = position;
}

/* Puts each touched row that is odd in the class of its size. */
void qs_classify_touched_rows(qs_growth *growth);

/* Forgets the shot, all but `fault_at`, in a time that follows what it touched. */
void qs_forget_rows(qs_growth *growth);

#endif
