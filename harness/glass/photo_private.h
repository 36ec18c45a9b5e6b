/* What the readers of the two formats share. Their errors do not name the file. */
#pragma once

#include "harness/glass/photo.h"

/* Gives a blank photograph its pixels, in rows from the top left, unless they are too many. */
bool photo_allocate(Photo *photo, uint32_t width, uint32_t height, GError **error);

/* Turns it as the TIFF structure of an EXIF block says, if that says anything. */
void photo_orient(Photo *photo, const uint8_t *tiff, size_t size);

bool photo_decode_jpeg(Photo *photo, const uint8_t *bytes, size_t size, GError **error);
