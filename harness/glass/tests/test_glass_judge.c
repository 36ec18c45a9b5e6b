/* The judge, on photographs from the bench's lens in seeded poses, light and noise. */
#include <png.h>
#include <string.h>

#include "fixtures/bench/lens.h"
#include "harness/base/tests/testing.h"
#include "harness/glass/glass.h"
#include "suites/patterns.h"

enum { WIDTH = 104, HEIGHT = 160 };
static const Profile panel = {.width = WIDTH, .height = HEIGHT, .colours = 4};

typedef enum { GOOD, BLANK, ROW, EDGE_ROW, COLUMN, SPOT, COLOUR, MIRRORED, PREVIOUS, FLAWS } Flaw;

static Picture *glass_with(Flaw flaw)
{
    static const int patches[FLAWS][5] = {
        [BLANK] = {0, 0, WIDTH, HEIGHT, COLOUR_WHITE},
        [ROW] = {0, 130, WIDTH, 1, COLOUR_BLACK},
        [EDGE_ROW] = {0, 0, WIDTH, 1, COLOUR_WHITE},
        [COLUMN] = {16, 0, 1, HEIGHT, COLOUR_WHITE},
        [SPOT] = {50, 140, 4, 4, COLOUR_BLACK},
        [COLOUR] = {WIDTH / 8, HEIGHT / 2 + HEIGHT / 14, WIDTH / 2, HEIGHT / 16, COLOUR_BLACK}};
    g_autoptr(Picture) card = pattern_test_card(&panel);
    Picture *glass = flaw == PREVIOUS ? pattern_checker(&panel) : picture_copy(card);
    const int *patch = patches[flaw];
    picture_fill(glass, patch[0], patch[1], patch[2], patch[3], (Colour)patch[4]);
    for (int i = 0; flaw == MIRRORED && i < WIDTH * HEIGHT; i++) {
        glass->pixels[i] = card->pixels[i + WIDTH - 1 - 2 * (i % WIDTH)];
    }
    return glass;
}

static Lens lens_of(const Picture *glass, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    return lens_choose(glass, g_rand_double_range(random, 2.3, 3.5), random);
}

static void expect(const Lens *lens, const Picture *glass, const Picture *sent, Verdict verdict,
                   const char *text)
{
    g_autoptr(GBytes) file = lens_jpeg(lens, glass, lens->seed % 2);
    g_autoptr(Photo) photo = photo_decode(file, "photograph", NULL);
    g_autoptr(Target) target = target_new(sent, NULL);
    g_autoptr(GlassAnswer) answer =
        glass_judge(photo, &(GlassQuestion){target, .spots = spot_rule_of(NULL)});
    if (answer->verdict != verdict || !strstr(answer->text, text)) {
        fail_msg("wanted %s, '%s'; got %s: %s", verdict_name(verdict), text,
                 verdict_name(answer->verdict), answer->text);
    }
}

static void good_glass_passes_at_any_angle(void **state G_GNUC_UNUSED)
{
    for (guint32 seed = 0; seed < 12; seed++) {
        g_autoptr(Picture) glass = seed % 4 ? glass_with(GOOD) : pattern_checker(&panel);
        Lens lens = lens_of(glass, seed);
        expect(&lens, glass, glass, VERDICT_PASS, "shows the picture");
    }
}

static void each_flaw_fails_and_is_named(void **state G_GNUC_UNUSED)
{
    static const char *const names[FLAWS] = {"",           "blank",          "dead row 130",
                                             "dead row 0", "dead column 16", "spot",
                                             "red",        "mirrored",       "another picture"};
    g_autoptr(Picture) card = glass_with(GOOD);
    for (Flaw flaw = BLANK; flaw < FLAWS; flaw++) {
        g_autoptr(Picture) glass = glass_with(flaw);
        Lens lens = lens_of(glass, 100 + flaw);
        expect(&lens, glass, card, VERDICT_FAIL, names[flaw]);
    }
}

static void a_spoiled_photograph_neither_passes_nor_fails(void **state G_GNUC_UNUSED)
{
    enum { BLUR, GLARE, CUT_OFF, FAR, LENS_CAP, NO_PANEL, WAYS };
    static const Flaw flaws[] = {GOOD, BLANK, ROW};
    g_autoptr(Picture) card = glass_with(GOOD);
    for (guint32 i = 0; i < WAYS * G_N_ELEMENTS(flaws); i++) {
        g_autoptr(Picture) glass = glass_with(flaws[i / WAYS]);
        Lens lens = lens_of(glass, 200 + i);
        lens.blur = i % WAYS == BLUR ? 1.5 * lens.scale : lens.blur;
        lens.glare = i % WAYS == GLARE ? 2 : 0;
        lens.shift[0] += lens.width * (i % WAYS == CUT_OFF ? 0.3 : i % WAYS == NO_PANEL ? 2 : 0);
        lens.scale = i % WAYS == FAR ? 1.1 : lens.scale;
        lens.exposure = i % WAYS == LENS_CAP ? 0 : lens.exposure;
        expect(&lens, glass, card, VERDICT_INCONCLUSIVE, "");
    }
}

static void white_alone_does_not_show_that_there_is_a_panel(void **state G_GNUC_UNUSED)
{
    g_autoptr(Picture) white = glass_with(BLANK);
    g_autoptr(Picture) card = glass_with(GOOD);
    Lens lens = lens_of(white, 300);
    expect(&lens, white, white, VERDICT_INCONCLUSIVE, "give the corners");
    expect(&lens, card, white, VERDICT_FAIL, "should be white");
}

static void a_damaged_or_huge_file_is_refused_and_exif_turns_a_whole_one(void **state G_GNUC_UNUSED)
{
    static const char exif[] = "\xFF\xE1\0\x1E"
                               "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0";
    GError *error = NULL;
    g_autoptr(Picture) card = glass_with(GOOD);
    Lens lens = lens_of(card, 400);
    g_autoptr(GBytes) file = lens_jpeg(&lens, card, false);
    g_autoptr(GBytes) half = g_bytes_new_from_bytes(file, 0, g_bytes_get_size(file) / 2);
    assert_null(photo_decode(half, "half.jpg", &error));
    assert_error_says(&error, "half.jpg is damaged");

    g_autoptr(GString) bytes =
        g_string_new_len(g_bytes_get_data(file, NULL), (gssize)g_bytes_get_size(file));
    g_string_insert_len(bytes, 2, exif, sizeof exif);
    g_autoptr(GBytes) edited = g_bytes_new_static(bytes->str, bytes->len);
    g_autoptr(Photo) plain = photo_decode(file, "plain.jpg", NULL);
    g_autoptr(Photo) turned = photo_decode(edited, "turned.jpg", NULL);
    assert_int_equal(turned->width, plain->height);
    assert_int_equal(photo_pixel(turned, turned->width - 1, 7) - turned->bytes,
                     photo_pixel(plain, 7, 0) - plain->bytes);

    char *frame = memmem(bytes->str, bytes->len, "\xFF\xC0", 2);
    assert_non_null(frame);
    memset(frame + 5, 0x70, 4);
    assert_null(photo_decode(edited, "huge.jpg", &error));
    assert_error_says(&error, "huge.jpg is too large");
}

static void a_large_panel_is_placed_by_its_thin_lines(void **state G_GNUC_UNUSED)
{
    g_autoptr(Picture) card =
        pattern_test_card(&(Profile){.width = 960, .height = 680, .colours = 2});
    g_autoptr(Picture) glass = picture_copy(card);
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    Lens lens = lens_choose(card, 2.2, random);
    picture_fill(glass, 0, 600, 960, 1, COLOUR_BLACK);
    expect(&lens, glass, card, VERDICT_FAIL, "dead row 600,");
}

static void blank_glass_is_not_taken_for_a_half_black_picture(void **state G_GNUC_UNUSED)
{
    g_autoptr(Picture) half = pattern_horizontal(&panel);
    g_autoptr(Picture) blank = glass_with(BLANK);
    Lens lens = {900, 900, .scale = 2.5, .exposure = 0.6, .blur = 0.7, .noise = 0.005};
    expect(&lens, blank, half, VERDICT_FAIL, "blank");
}

static void corners_tell_a_turned_picture_in_a_grey_png(void **state G_GNUC_UNUSED)
{
    g_autoptr(Picture) card =
        pattern_test_card(&(Profile){.width = WIDTH, .height = HEIGHT, .colours = 2});
    Lens lens = {450, 640, .scale = 3, .exposure = 0.6, .blur = 0.7, .noise = 0.005};
    g_autofree uint8_t *pixels = lens_expose(&lens, card);
    for (int i = 0; i < lens.width * lens.height; i++) {
        pixels[i] = pixels[3 * i + 1];
    }
    g_autofree char *path = testing_path("grey.png");
    png_image image = {.version = PNG_IMAGE_VERSION, .width = lens.width, .height = lens.height};
    assert_true(png_image_write_to_file(&image, path, 0, pixels, 0, NULL));
    g_autoptr(GBytes) file = photo_read_file(path, NULL);
    g_autoptr(Photo) photo = photo_decode(file, path, NULL);
    g_autoptr(Target) target = target_new(card, NULL);
    Quad corners;
    assert_true(quad_parse("55,95 400,70 370,575 80,545", &corners, NULL));
    GlassQuestion question = {target, spot_rule_of(NULL), &corners, NULL};
    g_autoptr(GlassAnswer) upright = glass_judge(photo, &question);
    assert_string_equal(upright->text, "the glass shows the picture");
    corners = quad_turned(&corners, 2);
    g_autoptr(GlassAnswer) turned = glass_judge(photo, &question);
    assert_int_equal(turned->verdict, VERDICT_FAIL);
    assert_contains(turned->text, "turned");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(good_glass_passes_at_any_angle),
        cmocka_unit_test(each_flaw_fails_and_is_named),
        cmocka_unit_test(a_spoiled_photograph_neither_passes_nor_fails),
        cmocka_unit_test(white_alone_does_not_show_that_there_is_a_panel),
        cmocka_unit_test(a_damaged_or_huge_file_is_refused_and_exif_turns_a_whole_one),
        cmocka_unit_test(a_large_panel_is_placed_by_its_thin_lines),
        cmocka_unit_test(blank_glass_is_not_taken_for_a_half_black_picture),
        cmocka_unit_test(corners_tell_a_turned_picture_in_a_grey_png),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
