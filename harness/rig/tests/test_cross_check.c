#include "harness/base/tests/testing.h"
#include "harness/rig/cross_check.h"

enum { MS = 1000, INTERVAL = 250 * MS }; /* samples, at 1 MS/s */

/* A target and an analyser that agree until a test says otherwise. */
typedef struct {
    CrossCheck *cross_check;
    Change now;
    LinkMark mark;
} Pair;

static void toggle(Pair *pair, Line line, int64_t after)
{
    pair->now.sample += after;
    pair->now.levels ^= LINE_BIT(line);
    cross_check_see_changes(pair->cross_check, &pair->now, 1);
}

static void mark(Pair *pair, MarkInterval before, int64_t seen_samples)
{
    pair->mark.time_us += INTERVAL;
    cross_check_hear_mark(pair->cross_check, &pair->mark, before);
    toggle(pair, LINE_MARK, seen_samples);
}

static Pair begin(int64_t samples_an_interval)
{
    Pair pair = {.cross_check = cross_check_new(&(Sampling){.samplerate_hz = 1000000})};
    cross_check_see_changes(pair.cross_check, &pair.now, 1);
    for (int i = 0; i < 9; i++) {
        mark(&pair, INTERVAL_REST, samples_an_interval);
    }
    return pair;
}

/* With NULL the two must agree. */
static void end(Pair *pair, LinkTally sent, const char *complaint)
{
    GError *error = NULL;
    assert_int_equal(cross_check_end(pair->cross_check, &sent, &error), !complaint);
    if (complaint) {
        assert_error_says(&error, complaint);
    }
    cross_check_free(pair->cross_check);
}

static void a_steady_clock_error_is_no_gap(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL + INTERVAL / 100);
    assert_true(cross_check_caught_up(pair.cross_check));
    end(&pair, (LinkTally){0}, NULL);
}

static void a_wrong_sample_rate_is_a_fault(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL / 2);
    end(&pair, (LinkTally){0}, "250 ms on the target's clock shows as 125 ms");
}

static void one_lost_millisecond_is_a_gap(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL);
    mark(&pair, INTERVAL_REST, INTERVAL - MS);
    end(&pair, (LinkTally){0}, "has a gap");
}

static void an_edge_on_one_side_only_is_a_fault(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL);
    cross_check_hear_mark(pair.cross_check, &pair.mark, INTERVAL_REST);
    assert_false(cross_check_caught_up(pair.cross_check));
    end(&pair, (LinkTally){0}, "shows 9 edges on MARK, but the target made 10");
}

static void a_line_that_moves_at_rest_is_noise(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL);
    toggle(&pair, LINE_SDA, MS);
    mark(&pair, INTERVAL_TRAFFIC, INTERVAL - MS);
    assert_true(cross_check_marks(pair.cross_check, NULL));
    toggle(&pair, LINE_CS, MS);
    mark(&pair, INTERVAL_REST, INTERVAL - MS);
    end(&pair, (LinkTally){0}, "CS is noisy");
}

static void a_glitch_on_busy_cannot_end_a_refresh(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL);
    toggle(&pair, LINE_BUSY, MS);
    toggle(&pair, LINE_BUSY, 1);
    mark(&pair, INTERVAL_REFRESH, INTERVAL - MS - 1);
    end(&pair, (LinkTally){0}, "BUSY is noisy");
}

static void both_must_see_the_same_busy(void **state G_GNUC_UNUSED)
{
    Pair pair = begin(INTERVAL);
    pair.mark.busy_high = true;
    mark(&pair, INTERVAL_REFRESH, INTERVAL);
    end(&pair, (LinkTally){0}, "the target read BUSY high and the analyser low");

    pair = begin(INTERVAL);
    pair.mark.busy_high = true;
    mark(&pair, INTERVAL_REFRESH, INTERVAL);
    toggle(&pair, LINE_BUSY, 10);
    end(&pair, (LinkTally){0}, NULL);
}

static void words_and_resets_must_match(void **state G_GNUC_UNUSED)
{
    const BusEvent events[] = {{.type = BUS_RST}, {.type = BUS_WORD, .value = 0x12}};
    const struct {
        bool is_data;
        uint32_t more_words, resets;
        const char *complaint;
    } cases[] = {
        {false, 0, 1, NULL},
        {true, 0, 1, "words differ"},
        {false, 1, 1, "holds 1 words, but the target counted 2"},
        {false, 0, 2, "pulses on RST"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Pair pair = begin(INTERVAL);
        BusEventSink sink = cross_check_word_sink(pair.cross_check);
        sink.take(sink.context, events, G_N_ELEMENTS(events));
        LinkTally sent = {.resets = cases[i].resets};
        link_tally_add(&sent, cases[i].is_data, 0x12);
        sent.words += cases[i].more_words;
        end(&pair, sent, cases[i].complaint);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_clock_error_is_no_gap),
        cmocka_unit_test(a_wrong_sample_rate_is_a_fault),
        cmocka_unit_test(one_lost_millisecond_is_a_gap),
        cmocka_unit_test(an_edge_on_one_side_only_is_a_fault),
        cmocka_unit_test(a_line_that_moves_at_rest_is_noise),
        cmocka_unit_test(a_glitch_on_busy_cannot_end_a_refresh),
        cmocka_unit_test(both_must_see_the_same_busy),
        cmocka_unit_test(words_and_resets_must_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
