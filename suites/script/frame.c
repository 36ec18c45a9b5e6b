#include "suites/script/frame.h"

#include <errno.h>
#include <stdint.h>
#include <unistd.h>

enum { MOST_BYTES = 4 << 20 };

typedef struct {
    uint32_t kind, line, bytes;
} Header;

void frame_clear(Frame *frame)
{
    g_clear_pointer(&frame->body, g_variant_unref);
}

static bool transfer(int pipe, void *bytes, size_t count, bool writes)
{
    for (size_t done = 0; done < count;) {
        char *next = (char *)bytes + done;
        ssize_t moved = writes ? write(pipe, next, count - done) : read(pipe, next, count - done);
        if (moved == 0 || (moved < 0 && errno != EINTR)) {
            return false;
        }
        done += MAX(moved, 0);
    }
    return true;
}

bool frame_send(int pipe, Frame frame)
{
    g_autoptr(GVariant) boxed =
        frame.body ? g_variant_ref_sink(g_variant_new_variant(frame.body)) : NULL;
    Header header = {frame.kind, (uint32_t)frame.line,
                     boxed ? (uint32_t)g_variant_get_size(boxed) : 0};
    return transfer(pipe, &header, sizeof header, true) &&
           (!boxed || transfer(pipe, (void *)g_variant_get_data(boxed), header.bytes, true));
}

bool frame_receive(int pipe, Frame *frame)
{
    Header header;
    if (!transfer(pipe, &header, sizeof header, false) || header.bytes > MOST_BYTES) {
        return false;
    }
    *frame = (Frame){header.kind, (int)header.line, NULL};
    if (header.bytes == 0) {
        return true;
    }
    void *bytes = g_malloc(header.bytes);
    g_autoptr(GBytes) owner = g_bytes_new_take(bytes, header.bytes);
    if (!transfer(pipe, bytes, header.bytes, false)) {
        return false;
    }
    g_autoptr(GVariant) boxed =
        g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE_VARIANT, owner, FALSE));
    frame->body = g_variant_get_variant(boxed);
    return true;
}
