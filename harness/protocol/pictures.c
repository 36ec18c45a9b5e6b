#include "harness/protocol/pictures.h"

#include <inttypes.h>

#include "harness/base/picture_png.h"

typedef struct {
    char *name;
    Picture *picture; /* NULL lets the refresh go unjudged */
} Expected;

static void expected_free(void *pointer)
{
    Expected *expected = pointer;
    g_free(expected->name);
    picture_free(expected->picture);
    g_free(expected);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Expected, expected_free)

void pictures_clear(Pictures *pictures)
{
    g_queue_clear_full(&pictures->expected, expected_free);
}

void pictures_expect(Pictures *pictures, const char *name, const Picture *picture)
{
    Expected *expected = g_new(Expected, 1);
    *expected = (Expected){g_strdup(name), picture ? picture_copy(picture) : NULL};
    g_queue_push_tail(&pictures->expected, expected);
    if (picture) {
        findings_enable(pictures->findings, RULE_PICTURE_MATCH);
    }
}

static const char *title_of(const Expected *expected)
{
    return expected->name ? expected->name : "unnamed";
}

/* Returns whether there is a difference to draw. */
static bool judge(Pictures *pictures, const Picture *glass, const Expected *expected, Place place,
                  uint64_t *wrong)
{
    const Picture *meant = expected->picture;
    if (meant->width != glass->width || meant->height != glass->height) {
        findings_breach(pictures->findings, RULE_PICTURE_MATCH, place,
                        "the picture \"%s\" has %d x %d pixels, and the glass %d x %d",
                        title_of(expected), meant->width, meant->height, glass->width,
                        glass->height);
        return false;
    }
    int first_wrong = 0;
    int unknown = 0;
    for (int i = glass->width * glass->height; i-- > 0;) {
        if (glass->pixels[i] == COLOUR_UNKNOWN) {
            unknown++;
        } else if (glass->pixels[i] != meant->pixels[i]) {
            ++*wrong;
            first_wrong = i;
        }
    }
    if (*wrong > 0) {
        findings_breach(pictures->findings, RULE_PICTURE_MATCH, place,
                        "%" PRIu64 " pixels differ from the picture \"%s\"; the first, in column "
                        "%d of row %d, is %s and not %s",
                        *wrong, title_of(expected), first_wrong % glass->width,
                        first_wrong / glass->width, colour_name(glass->pixels[first_wrong]),
                        colour_name(meant->pixels[first_wrong]));
    } else if (unknown > 0) {
        g_autofree char *text =
            g_strdup_printf("the capture does not show %d pixels of the picture \"%s\"", unknown,
                            title_of(expected));
        findings_doubt(pictures->findings, RULE_PICTURE_MATCH, DOUBT_NOT_SHOWN, place, text);
    } else {
        findings_pass(pictures->findings, RULE_PICTURE_MATCH);
    }
    return *wrong > 0 || unknown > 0;
}

void pictures_take(Pictures *pictures, const Picture *glass, bool partial, Place place, double at)
{
    g_autoptr(Expected) expected = g_queue_pop_head(&pictures->expected);
    Shown shown = {.at = at, .partial = partial};
    bool differs = expected && expected->picture &&
                   judge(pictures, glass, expected, place, &shown.wrong_pixels);
    if (++pictures->refreshes > RESULT_MAX_PICTURES) {
        return;
    }
    for (int i = 0; i < glass->width * glass->height; i++) {
        shown.pixels[glass->pixels[i]]++;
    }
    shown.name = expected ? g_strdup(expected->name) : NULL;
    shown.png = picture_to_png(glass);
    shown.difference_png = differs ? picture_difference_png(glass, expected->picture) : NULL;
    g_array_append_val(pictures->result->pictures, shown);
}

void pictures_finish(Pictures *pictures, Place end)
{
    for (const GList *link = pictures->expected.head; link; link = link->next) {
        const Expected *expected = link->data;
        if (expected->picture) {
            findings_breach(pictures->findings, RULE_PICTURE_MATCH, end,
                            "no refresh showed the picture \"%s\"", title_of(expected));
        }
    }
    if (pictures->refreshes > RESULT_MAX_PICTURES) {
        result_add_note(pictures->result,
                        "Pictures are kept of the first %d of %" PRIu64 " refreshes.",
                        RESULT_MAX_PICTURES, pictures->refreshes);
    }
}
