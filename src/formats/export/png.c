/* zlib does the compression and the checksums, which leaves three chunks to frame. */
#include "formats/export/png.h"

#include "store/output.h"

#include <arpa/inet.h>
#include <string.h>
#include <zlib.h>

static void write_chunk(FILE *stream, const char type[4], const void *data, uint32_t size) {
    uLong checksum = crc32(crc32(0, (const Bytef *)type, 4), data, size);
    uint32_t before = htonl(size), after = htonl((uint32_t)checksum);
    fwrite(&before, sizeof before, 1, stream);
    fwrite(type, 1, 4, stream);
    fwrite(data, 1, size, stream);
    fwrite(&after, sizeof after, 1, stream);
}

qseam_status qs_export_png(const qs_image *image, const char *path, qseam_error *error) {
    QS_SCRATCH(scratch);
    /* Each row starts with a byte that names its filter, and 0 is none. */
    size_t row_size = 3 * (size_t)image->width, size = (1 + row_size) * image->height;
    uLongf packed_size = compressBound(size);
    uint8_t *rows = QS_NEW(&scratch, uint8_t, size);
    uint8_t *packed = QS_NEW(&scratch, uint8_t, packed_size);
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t row = 0; row < image->height; row++)
        memcpy(rows + row * (1 + row_size) + 1, image->pixels + row * row_size, row_size);
    if (compress2(packed, &packed_size, rows, size, Z_BEST_COMPRESSION) != Z_OK)
        return QS_FAILED(error, "out of memory: could not compress %s", path);

    const uint32_t sizes[2] = {htonl(image->width), htonl(image->height)};
    uint8_t header[13] = {[8] = 8, [9] = 2}; /* 8 bits each of red, green and blue */
    memcpy(header, sizes, sizeof sizes);
    qs_output *output = NULL;
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    fputs("\x89PNG\r\n\x1A\n", output->stream);
    write_chunk(output->stream, "IHDR", header, sizeof header);
    write_chunk(output->stream, "IDAT", packed, (uint32_t)packed_size);
    write_chunk(output->stream, "IEND", "", 0);
    return qs_output_commit(output, error);
}
