/* An adapter for a panel that has no row, and whose width is no whole number of bytes. */
#include "drivers/tests/fake.h"
#include "epd/own.h"

static uint8_t frame[EPD_FRAME_BYTES(122, 250, 2)];
static int displays;

static void init(void)
{
}

static void display(uint8_t *image, uint8_t *red)
{
    displays += image[sizeof frame - 1] == 0x5A && !red;
    image[0] = 0;
}

const struct epd_own_driver epd_own_driver = {.panel = "ws-2in13-v4",
                                              .controller = &epd_ssd1680,
                                              .width = 122,
                                              .height = 250,
                                              .colours = 2,
                                              .init = init,
                                              .frame = frame,
                                              .frame_bytes = sizeof frame,
                                              .display = display};

static void it_gets_padded_rows_and_is_parked_by_libepd(void **state G_GNUC_UNUSED)
{
    g_autoptr(Fake) fake = fake_ready("ws-2in13-v4", 4);
    assert_int_equal(sizeof frame, 16 * 250);
    assert_ok(epd_begin_plane(&fake->epd, EPD_PLANE_IMAGE, NULL));
    assert_ok(epd_fill(&fake->epd, 0x5A, sizeof frame));
    assert_ok(epd_refresh(&fake->epd, EPD_REFRESH_FULL));
    assert_int_equal(displays, 1);
    assert_ok(epd_park(&fake->epd, 0));
    assert_int_equal(model_sleep_mode(fake->model), 1);
}

static void no_other_panel_is_offered(void **state G_GNUC_UNUSED)
{
    struct epd_panel other = {.width = 128, .height = 296, .colours = 2};
    assert_null(epd_panel_find("ws-2in66b"));
    assert_int_equal(epd_panel_describe(&other, "ssd1680"), EPD_ERROR_UNSUPPORTED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_gets_padded_rows_and_is_parked_by_libepd),
        cmocka_unit_test(no_other_panel_is_offered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
