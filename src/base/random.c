#include "base/random.h"

#include <Random123/philox.h>
#include <string.h>

void qs_random_refill(qs_random *random) {
    philox4x64_key_t key = {{random->key[0], random->key[1]}};
    philox4x64_ctr_t counter;
    memcpy(counter.v, random->counter, sizeof counter.v);
    counter = philox4x64(counter, key);
    memcpy(random->buffer, counter.v, sizeof counter.v);
    random->counter[0]++;
    random->left = QS_COUNT(random->buffer);
}

void qs_random_shuffle(qs_random *random, uint32_t *items, uint32_t count) {
    for (uint32_t i = count; i > 1; i--) {
        uint32_t j = qs_random_below(random, i), item = items[j];
        items[j] = items[i - 1];
        items[i - 1] = item;
    }
}
