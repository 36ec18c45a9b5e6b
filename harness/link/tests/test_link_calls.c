#include "harness/link/tests/target.h"

#include <string.h>

static void the_target_and_panel_introduce_themselves(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    assert_string_equal(link_target(link)->board, "test?");
    assert_string_equal(link_target(link)->build, "1.2");
    assert_true(link_target(link)->simulated);

    LinkPanel panel;
    LinkIdentity identity;
    LinkBytes status;
    assert_call(link_select(link, "ws-2in66b", &panel, &error));
    assert_int_equal(panel.width, 152);
    assert_int_equal(panel.height, 296);
    assert_string_equal(panel.controller, "ssd1680");
    assert_call(link_identify(link, &identity, &error));
    assert_true(identity.confirmed && (identity.capabilities & RPC_CAN_RED_PLANE));
    assert_call(link_read(link, RPC_REGISTER_STATUS, &status, &error));
    assert_int_equal(status.count, 1);
    assert_int_equal(status.bytes[0], 0x01);
    assert_call_fails(link_select(link, "ws-0in1", NULL, &error), "ws-0in1");
    assert_int_equal(link_status(link), RPC_ERROR_UNKNOWN_PANEL);
}

static void the_timing_reaches_the_pins(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    LinkSettings settings = link_default_settings();
    settings.write = (LinkFrameTiming){6000000, 71, 72, 173, 0};
    LinkClocks clocks;
    assert_call(link_configure(link, &settings, &clocks, &error));
    assert_int_equal(clocks.write_hz, 1000000000 / 167);
    assert_int_equal(clocks.read_hz, 2000000);
    assert_call(link_init(link, &error));
    assert_int_equal(fake_shortest(target->fake, "write.cs_setup"), 71);
    assert_int_equal(fake_shortest(target->fake, "write.cs_hold"), 72);
    assert_int_equal(fake_shortest(target->fake, "write.cs_high"), 173);

    uint32_t plane_hz = 0;
    assert_call(link_set_plane_timing(link, &(LinkFrameTiming){25000000, 71, 72, 173, 0}, 0,
                                      &plane_hz, &error));
    assert_int_equal(plane_hz, 25000000);
    assert_call(link_begin_plane(link, RPC_PLANE_IMAGE, &(struct rpc_window){0, 0, 8, 2}, &error));
    assert_int_equal(fake_shortest(target->fake, "write.clock"), 167);
    assert_call(link_fill(link, 0x55, 2, &error));
    assert_int_equal(fake_shortest(target->fake, "write.clock"), 40);
    assert_call(link_set_plane_timing(link, NULL, 0, &plane_hz, &error));
    assert_int_equal(plane_hz, clocks.write_hz);

    settings.write.clock_hz = 1;
    assert_call_fails(link_configure(link, &settings, NULL, &error), "out of range");
}

static void a_plane_reads_back(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    const struct rpc_window window = {16, 3, 104, 100};
    uint8_t sent[13 * 100];
    uint8_t read[sizeof sent];
    for (size_t i = 0; i < sizeof sent; i++) {
        sent[i] = i > 200 && i < 1000 ? 0xF0 : i * 7;
    }
    uint64_t calls = link_counts(link).calls;
    assert_call(link_upload_plane(link, RPC_PLANE_IMAGE, &window, sent, sizeof sent, &error));
    assert_int_equal(link_counts(link).calls - calls, 4); /* the run takes 14 bytes */
    assert_call(link_read_ram(link, RPC_PLANE_IMAGE, &window, read, sizeof read, &error));
    assert_memory_equal(read, sent, sizeof sent);

    fake_log(target->fake);
    assert_call_fails(link_upload_plane(link, RPC_PLANE_IMAGE, &window, sent, 9, &error), "lacks");
    assert_call_fails(link_read_ram(link, RPC_PLANE_IMAGE, &window, read, 9, &error), "range");
    assert_call_fails(link_command(link, 0x24, sent, RPC_MAX_REQUEST, &error), "range");
    assert_call_fails(link_set_option(link, RPC_OPTION_BORDER, 0x10001, &error), "range");
    assert_string_equal(fake_log(target->fake), "");
}

static void a_waveform_crosses_whole(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    uint8_t table[153];
    g_autoptr(GString) expected = g_string_new("C32");
    for (size_t i = 0; i < sizeof table; i++) {
        table[i] = i * 7;
        g_string_append_printf(expected, " D%02X", table[i]);
    }
    fake_log(target->fake);
    assert_call_fails(link_upload_waveform(link, 0, table, sizeof table - 1, &error), "range");
    assert_call(link_upload_waveform(link, 0, table, sizeof table, &error));
    assert_string_equal(fake_log(target->fake), expected->str);
}

static void both_ends_count_words_alike(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    LinkTally tally;
    assert_call(link_tally(link, true, &tally, &error));
    assert_int_equal(tally.resets, target->fake->tally.resets);
    assert_call(link_set_option(link, RPC_OPTION_BORDER, 5, &error));
    assert_call(link_tally(link, false, &tally, &error));
    LinkTally expected = {0};
    link_tally_add(&expected, false, 0x3C);
    link_tally_add(&expected, true, 5);
    assert_memory_equal(&tally, &expected, sizeof tally);
}

static void failures_of_the_panel_are_told_apart(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    assert_call_fails(link_command(link, 0x30, NULL, 0, &error), "guard");
    assert_int_equal(link_failure(link), LINK_FAILURE_REFUSED);

    bool idle = true;
    assert_call(link_refresh(link, RPC_REFRESH_FULL, &error));
    assert_call(link_wait_idle(link, 1000, &idle, &error));
    assert_false(idle);
    assert_int_equal(link_failure(link), LINK_FAILURE_NONE);
    assert_call_fails(link_wait_idle(link, 1000, NULL, &error), "still active");
    assert_int_equal(link_failure(link), LINK_FAILURE_BUSY_STUCK);
    assert_call(link_wait_idle(link, 1100, &idle, &error));
    assert_true(idle);

    target->fake->busy_dead = true;
    assert_call_fails(link_refresh(link, RPC_REFRESH_FULL, &error), "did not go active");
    assert_int_equal(link_failure(link), LINK_FAILURE_BUSY_SILENT);

    LinkIdentity identity;
    target->fake->forced_answer = 0x42;
    assert_call_fails(link_identify(link, &identity, &error), "--panel");
    assert_int_equal(link_failure(link), LINK_FAILURE_IDENTITY);
    assert_int_equal(identity.id.bytes[0], 0x42);
}

static void marks_count_on_past_the_wrap_of_the_clock(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    LinkMark first, second;
    assert_call(link_mark(link, &first, &error));
    for (int i = 0; i < 8; i++) {
        assert_call(link_delay(link, RPC_MAX_WAIT_MS, &error));
    }
    assert_call(link_mark(link, &second, &error));
    assert_true(first.mark_high && !second.mark_high);
    assert_int_equal(second.time_us - first.time_us, 8 * RPC_MAX_WAIT_MS * UINT64_C(1000));
}

static void opening_parks_what_an_earlier_host_left_on(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in13b");
    link_close(target_link(target, 0));
    assert_int_equal(model_booster(target->fake->model), BOOSTER_ON);

    g_autoptr(Link) link = link_open(&(LinkOptions){.port = target->path}, NULL);
    assert_non_null(link);
    assert_true(model_sleep_mode(target->fake->model));
    LinkTally tally;
    assert_call(link_tally(link, false, &tally, &error));
    assert_int_equal(tally.words, 0);
}

static void any_mix_of_runs_arrives_as_it_was(void **state G_GNUC_UNUSED)
{
    enum { ROWS = 64, BYTES = 19 * ROWS };
    const struct rpc_window window = {0, 0, 152, ROWS};
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int longest = 1; longest < 600; longest *= 2) {
        uint8_t sent[BYTES];
        uint8_t found[BYTES];
        for (size_t at = 0, run = 0; at < BYTES; at += run) {
            run = g_rand_int_range(random, 1, longest + 1);
            memset(sent + at, (int)g_rand_int(random), MIN(run, BYTES - at));
        }
        assert_call(link_upload_plane(link, RPC_PLANE_IMAGE, &window, sent, BYTES, &error));
        assert_call(link_read_ram(link, RPC_PLANE_IMAGE, &window, found, BYTES, &error));
        assert_memory_equal(found, sent, BYTES);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_target_and_panel_introduce_themselves),
        cmocka_unit_test(the_timing_reaches_the_pins),
        cmocka_unit_test(a_plane_reads_back),
        cmocka_unit_test(a_waveform_crosses_whole),
        cmocka_unit_test(both_ends_count_words_alike),
        cmocka_unit_test(failures_of_the_panel_are_told_apart),
        cmocka_unit_test(marks_count_on_past_the_wrap_of_the_clock),
        cmocka_unit_test(opening_parks_what_an_earlier_host_left_on),
        cmocka_unit_test(any_mix_of_runs_arrives_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
