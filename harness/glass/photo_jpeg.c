#include <setjmp.h>
#include <stdio.h>
#include <string.h>

/* After stdio.h, which it needs. */
#include <jerror.h>
#include <jpeglib.h>

#include "harness/glass/photo_private.h"

/* Each scan of a progressive file costs a pass over all of it. Encoders write about ten. */
enum { MOST_SCANS = 64, MOST_PADDING = 16 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    char message[JMSG_LENGTH_MAX];
} Decoder;

static void give_up(j_common_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    jpeg->err->format_message(jpeg, decoder->message);
    longjmp(decoder->escape, 1);
}

/* libjpeg only warns of lost data, and paints it grey. Webcams pad their frames, which is harmless.
 */
static void take_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    bool is_harmless = code == JWRN_JFIF_MAJOR ||
                       (code == JWRN_EXTRANEOUS_DATA && jpeg->err->msg_parm.i[0] <= MOST_PADDING);
    if (level < 0 && !is_harmless) {
        give_up(jpeg);
    }
}

static void count_scans(j_common_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    if (decoder->jpeg.input_scan_number > MOST_SCANS) {
        g_snprintf(decoder->message, sizeof decoder->message, "more than %d scans", MOST_SCANS);
        longjmp(decoder->escape, 1);
    }
}

static void orient(Photo *photo, jpeg_saved_marker_ptr marker)
{
    static const char exif[] = "Exif\0";
    for (; marker; marker = marker->next) {
        if (marker->data_length > sizeof exif && memcmp(marker->data, exif, sizeof exif) == 0) {
            photo_orient(photo, marker->data + sizeof exif, marker->data_length - sizeof exif);
            return;
        }
    }
}

static bool decode(Decoder *decoder, Photo *photo, const uint8_t *bytes, size_t size,
                   GError **error)
{
    struct jpeg_decompress_struct *jpeg = &decoder->jpeg;
    if (setjmp(decoder->escape)) {
        return error_set(error, ERROR_INPUT, "is damaged: %s", decoder->message);
    }
    jpeg_create_decompress(jpeg);
    jpeg->progress = &decoder->progress;
    jpeg_mem_src(jpeg, bytes, size);
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, G_MAXUINT16);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->num_components > PHOTO_CHANNELS) {
        return error_set(error, ERROR_INPUT, "is in CMYK: save it in RGB");
    }
    if (!photo_allocate(photo, jpeg->image_width, jpeg->image_height, error)) {
        return false;
    }
    jpeg->out_color_space = JCS_RGB;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = photo->bytes + (ptrdiff_t)jpeg->output_scanline * photo->step_y;
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    orient(photo, jpeg->marker_list);
    jpeg_finish_decompress(jpeg);
    return true;
}

bool photo_decode_jpeg(Photo *photo, const uint8_t *bytes, size_t size, GError **error)
{
    Decoder decoder = {.progress.progress_monitor = count_scans};
    decoder.jpeg.err = jpeg_std_error(&decoder.errors);
    decoder.jpeg.client_data = &decoder;
    decoder.errors.error_exit = give_up;
    decoder.errors.emit_message = take_message;
    bool is_read = decode(&decoder, photo, bytes, size, error);
    jpeg_destroy_decompress(&decoder.jpeg);
    return is_read;
}
