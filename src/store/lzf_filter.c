#include "store/lzf_filter.h"

#ifdef QS_HAVE_LZF
#include <errno.h>
#include <limits.h>
#include <lzf.h>

/* h5py's number for the filter, and which of its settings holds the bytes of a whole chunk. */
enum { LZF_FILTER = 32000, CHUNK_BYTES = 2 };

/* Returns the bytes that it made, or 0 on failure. An earlier filter may have grown the chunk, so
 * the size in the settings is only a first guess. */
static size_t inflate(unsigned flags, size_t count, const unsigned settings[], size_t bytes,
                      size_t *capacity, void **buffer) {
    if (!(flags & H5Z_FLAG_REVERSE) || bytes == 0 || bytes > UINT_MAX)
        return 0;
    size_t room = count > CHUNK_BYTES && settings[CHUNK_BYTES] ? settings[CHUNK_BYTES] : bytes;
    for (; room <= UINT_MAX; room *= 2) {
        void *whole = H5allocate_memory(room, false);
        if (!whole)
            return 0;
        unsigned made = lzf_decompress(*buffer, (unsigned)bytes, whole, (unsigned)room);
        bool needs_room = made == 0 && errno == E2BIG;
        H5free_memory(made ? *buffer : whole);
        if (made) {
            *buffer = whole;
            *capacity = room;
        }
        if (!needs_room)
            return made;
    }
    return 0;
}
#endif

bool qs_filter_is_ready(H5Z_filter_t filter) {
    if (H5Zfilter_avail(filter) > 0)
        return true;
#ifdef QS_HAVE_LZF
    const H5Z_class2_t lzf = {H5Z_CLASS_T_VERS, LZF_FILTER, .decoder_present = true, .name = "lzf",
                              .filter = inflate};
    return filter == LZF_FILTER && H5Zregister(&lzf) >= 0;
#else
    return false;
#endif
}
