/* A picture made of pixels. */
#ifndef QS_PICTURE_IMAGE_H
#define QS_PICTURE_IMAGE_H

#include <stdint.h>

typedef struct qs_image {
    uint32_t width, height;
    uint8_t *pixels; /* red, green and blue, row by row from the top left */
} qs_image;

#endif
