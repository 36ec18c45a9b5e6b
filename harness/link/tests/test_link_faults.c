#include "harness/link/tests/target.h"

#include <glib/gstdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

static Link *open_briefly(const char *path, GError **error)
{
    return link_open(&(LinkOptions){.port = path, .hello_timeout_ms = 400}, error);
}

static void a_bad_line_neither_loses_nor_repeats_a_word(void **state G_GNUC_UNUSED)
{
    uint8_t plane[152 / 8 * 296];
    for (size_t i = 0; i < sizeof plane; i++) {
        plane[i] = i * 13;
    }
    struct epd_tally tallies[2];
    for (int bad = 0; bad < 2; bad++) {
        g_autoptr(Target) target = target_start("ws-2in66b");
        g_autoptr(Link) link = target_link(target, 150);
        target->mishap_percent = bad ? 15 : 0;
        for (int round = 0; round < 3; round++) {
            assert_call(link_upload_plane(link, RPC_PLANE_RED, NULL, plane, sizeof plane, &error));
            assert_call(link_mark(link, NULL, &error));
        }
        tallies[bad] = target->fake->tally;
        assert_int_equal(target->mark_edges, 3);
        assert_true(!bad ||
                    (link_counts(link).retries > 3 && link_counts(link).damaged_frames > 0));
    }
    assert_memory_equal(&tallies[0], &tallies[1], sizeof *tallies);
}

static void a_lost_reply_is_replayed(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 100);
    LinkMark mark;
    target->lost_replies = LINK_ATTEMPTS - 1;
    assert_call(link_mark(link, &mark, &error));
    assert_true(mark.mark_high);
    assert_int_equal(target->mark_edges, 1);
}

static void a_slow_call_is_not_taken_for_silence(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in13b");
    g_autoptr(Link) link = target_link(target, 100);
    target->fake->step_ns = 1300 * MS; /* longer than all attempts together */
    target->waits_for_real = true;
    assert_call(link_power(link, false, &error));
}

static void a_target_that_stops_answering_fails_the_call(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 100);
    for (int babbles = 0; babbles < 2; babbles++) {
        target->mood = babbles ? TARGET_BABBLES : TARGET_IS_DEAF;
        uint64_t retries = link_counts(link).retries;
        /* Without waiting for the ten minutes. */
        assert_call_fails(link_delay(link, RPC_MAX_WAIT_MS, &error), "does not answer");
        assert_int_equal(link_failure(link), LINK_FAILURE_SILENCE);
        assert_int_equal(link_counts(link).retries - retries, babbles ? 0 : LINK_ATTEMPTS - 1);
    }
}

static void a_lost_port_is_not_silence(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autoptr(Link) link = target_link(target, 0);
    target->mood = TARGET_HANGS_UP;
    assert_call_fails(link_mark(link, NULL, &error), "port was lost");
    assert_call_fails(link_park(link, 0, &error), target->path);
    assert_int_equal(link_failure(link), LINK_FAILURE_PORT_LOST);
}

static void a_restart_is_noticed_and_the_panel_still_parked(void **state G_GNUC_UNUSED)
{
    for (int during_park = 0; during_park < 2; during_park++) {
        g_autoptr(Target) target = target_start("ws-2in13b");
        g_autoptr(Link) link = target_link(target, 0);
        target->restart = true;
        if (during_park) {
            assert_call_fails(link_park(link, 1000, &error), "restarted");
        } else {
            assert_call_fails(link_refresh(link, RPC_REFRESH_FULL, &error), "restarted");
            assert_int_equal(link_failure(link), LINK_FAILURE_TARGET_RESET);
            assert_int_equal(model_booster(target->fake->model), BOOSTER_ON);
            assert_call(link_park(link, 1000, &error));
        }
        assert_true(model_sleep_mode(target->fake->model));
    }
}

static void a_boot_loader_is_waited_out(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    target->deaf_requests = 3;
    g_autoptr(Link) link = target_link(target, 0);
    assert_int_equal(link_counts(link).damaged_frames, 0);
}

static void *plug_in_late(void *paths)
{
    g_usleep(200000);
    g_rename(((char **)paths)[0], ((char **)paths)[1]);
    return NULL;
}

static void a_port_that_is_coming_back_is_waited_for(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    g_autofree char *path = testing_path("late");
    assert_call_fails(open_briefly(path, &error), "Plug it in");

    char *paths[] = {target->path, path};
    GThread *thread = g_thread_new("plug", plug_in_late, paths);
    g_autoptr(Link) link = link_open(&(LinkOptions){.port = path}, NULL);
    g_thread_join(thread);
    assert_non_null(link);
}

static void a_port_has_one_user(void **state G_GNUC_UNUSED)
{
    g_autoptr(Target) target = target_start("ws-2in66b");
    Link *first = target_link(target, 0);
    assert_call_fails(open_briefly(target->path, &error), "in use");
    assert_call(link_mark(first, NULL, &error));
    link_close(first);
    link_close(target_link(target, 0));
}

static void what_is_no_target_is_described(void **state G_GNUC_UNUSED)
{
    static const char *const expected[] = {
        [TARGET_IS_DEAF] = "TX and RX",
        [TARGET_ECHOES] = "only echoes",
        [TARGET_BABBLES] = "baud rate",
        [TARGET_HANGS_UP] = "port",
        [TARGET_IS_NEWER] = "protocol 2, and this program 1",
    };
    for (size_t mood = TARGET_IS_DEAF; mood < G_N_ELEMENTS(expected); mood++) {
        g_autoptr(Target) target = target_start("ws-2in66b");
        target->mood = mood;
        assert_call_fails(open_briefly(target->path, &error), expected[mood]);
    }
    g_autofree char *file = testing_write("file", "", 0);
    assert_call_fails(open_briefly(file, &error), "not a serial port");
}

static void the_shim_leaves_other_files_alone(void **state G_GNUC_UNUSED)
{
    struct stat status;
    int ends[2];
    int lines;
    assert_int_equal(lstat("/sys/class/tty/no-such-port", &status), -1);
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(ioctl(ends[0], TIOCMGET, &lines), -1);
    close(ends[0]);
    close(ends[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_line_neither_loses_nor_repeats_a_word),
        cmocka_unit_test(a_lost_reply_is_replayed),
        cmocka_unit_test(a_slow_call_is_not_taken_for_silence),
        cmocka_unit_test(a_target_that_stops_answering_fails_the_call),
        cmocka_unit_test(a_lost_port_is_not_silence),
        cmocka_unit_test(a_restart_is_noticed_and_the_panel_still_parked),
        cmocka_unit_test(a_boot_loader_is_waited_out),
        cmocka_unit_test(a_port_that_is_coming_back_is_waited_for),
        cmocka_unit_test(a_port_has_one_user),
        cmocka_unit_test(what_is_no_target_is_described),
        cmocka_unit_test(the_shim_leaves_other_files_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
