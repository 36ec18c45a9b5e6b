#include "harness/protocol/tests/script.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/controllers/controller.h"

typedef struct {
    const Controller *controller;
    const Sampling *sampling;
    BusEventSink sink;
    int64_t now;
    bool reading, burst, holds_busy;
    uint32_t frame_words;
} Player;

static void pass_time(Player *player, double seconds)
{
    player->now += llround(seconds * (double)player->sampling->samplerate_hz);
}

static double seconds_of(const char *text)
{
    double seconds = 0;
    assert_true(quantity_parse(text, "s", &seconds, NULL));
    return seconds;
}

static void emit(Player *player, Line line, BusEvent event)
{
    event.sample = player->now;
    if (player->sampling->lines & LINE_BIT(line)) {
        player->sink.take(player->sink.context, &event, 1);
    }
}

static void set_busy(Player *player, bool active, uint8_t flags)
{
    emit(player, LINE_BUSY,
         (BusEvent){
             .type = BUS_BUSY, .value = active == player->controller->busy_level, .flags = flags});
}

static void set_reset(Player *player, bool high, uint8_t flags)
{
    emit(player, LINE_RST, (BusEvent){.type = BUS_RST, .value = high, .flags = flags});
    if (!high && player->holds_busy) {
        player->holds_busy = false;
        set_busy(player, false, 0);
    }
}

static void end_frame(Player *player, uint8_t loose_bits)
{
    pass_time(player, 1e-6);
    emit(player, LINE_CS,
         (BusEvent){.type = BUS_FRAME_END, .words = player->frame_words, .value = loose_bits});
    player->frame_words = 0;
}

static void send_word(Player *player, uint8_t value, uint8_t flags)
{
    if (!(flags & BUS_DATA)) {
        player->reading = controller_is_read(player->controller, value);
    } else if (player->reading) {
        flags |= BUS_READ;
    }
    if (player->sampling->wires == 4 && !(player->sampling->lines & LINE_BIT(LINE_DC))) {
        flags = BUS_NO_DC;
    }
    pass_time(player, 2e-6);
    emit(player, LINE_SCL, (BusEvent){.type = BUS_WORD, .value = value, .flags = flags});
    player->frame_words++;
    if (!player->burst) {
        end_frame(player, 0);
    }
}

static void send_words(Player *player, char **words, uint8_t first_flags)
{
    for (char **word = words; *word; word++) {
        char *end = NULL;
        uint8_t value = strtoul(*word, &end, 16);
        assert_true(end == *word + 2);
        for (long left = *end == '*' ? strtol(end + 1, NULL, 10) : 1; left > 0; left--) {
            send_word(player, value, word == words ? first_flags : BUS_DATA);
        }
    }
}

static void play_busy(Player *player, const char *argument)
{
    pass_time(player, 200e-6);
    set_busy(player, !g_str_equal(argument, "off"), 0);
    if (*argument != 'o') {
        pass_time(player, seconds_of(argument));
        set_busy(player, false, 0);
    }
}

static void play_supply(Player *player, const char *state)
{
    bool is_on = !g_str_equal(state, "off");
    emit(player, LINE_SCL, (BusEvent){.type = BUS_SUPPLY, .value = is_on});
    player->holds_busy = false;
    if (is_on) {
        set_reset(player, true, BUS_INITIAL);
        set_busy(player, false, BUS_INITIAL);
    }
    pass_time(player, g_str_equal(state, "just") ? 0 : 0.0101);
}

static void play(Player *player, char **words)
{
    const char *verb = words[0];
    if (g_str_equal(verb, "wait")) {
        pass_time(player, seconds_of(words[1]));
    } else if (g_str_equal(verb, "busy")) {
        play_busy(player, words[1]);
    } else if (g_str_equal(verb, "reset")) {
        set_reset(player, false, 0);
        pass_time(player, seconds_of(words[1]));
        set_reset(player, true, 0);
        pass_time(player, 0.01);
    } else if (g_str_equal(verb, "rst")) {
        set_reset(player, *words[1] == '1', 0);
    } else if (g_str_equal(verb, "supply")) {
        play_supply(player, words[1]);
    } else if (g_str_equal(verb, "drive")) {
        emit(player, LINE_SCL, (BusEvent){.type = BUS_UNPOWERED_DRIVE});
    } else if (g_str_equal(verb, "bits")) {
        end_frame(player, *words[1] - '0');
    } else if (g_str_equal(verb, "data")) {
        send_words(player, words + 1, BUS_DATA);
    } else if (g_str_equal(verb, "slip")) {
        send_words(player, words + 1, BUS_DC_MOVED);
    } else if (g_str_equal(verb, "burst")) {
        player->burst = true;
        send_words(player, words + 1, 0);
        player->burst = false;
        end_frame(player, 0);
    } else if (!g_str_equal(verb, "start") && !g_str_equal(verb, "cut")) {
        send_words(player, words, 0);
    }
}

static void answer_deep_sleep(Player *player, char **words, const char *next_statement)
{
    bool is_solomon = player->controller->family == FAMILY_SOLOMON;
    bool sleeps =
        g_str_equal(words[0], is_solomon ? "10" : "07") && words[1] && !g_str_equal(words[1], "00");
    bool is_scripted = next_statement && strstr(next_statement, "busy");
    if (sleeps && !is_scripted && !player->holds_busy &&
        (player->controller->traits & TRAIT_BUSY_IN_SLEEP)) {
        player->holds_busy = true;
        set_busy(player, true, 0);
    }
}

int64_t script_play(const Profile *profile, const Sampling *sampling, const char *script,
                    BusEventSink sink)
{
    Player player = {
        .controller = controller_find(profile->controller), .sampling = sampling, .sink = sink};
    set_reset(&player, !g_str_has_prefix(script, "start low"), BUS_INITIAL);
    set_busy(&player, g_str_has_prefix(script, "start busy"), BUS_INITIAL);
    pass_time(&player, 0.01);
    g_auto(GStrv) statements = g_strsplit(script, ";", -1);
    for (char **statement = statements; *statement; statement++) {
        g_auto(GStrv) words = g_strsplit(g_strstrip(*statement), " ", -1);
        if (words[0]) {
            play(&player, words);
            answer_deep_sleep(&player, words, statement[1]);
        }
    }
    pass_time(&player, g_str_has_suffix(script, "cut") ? 1e-6 : 1);
    return player.now;
}

Profile *script_profile(const char *panel)
{
    g_autoptr(GError) error = NULL;
    Profile *profile = profile_load(panel, &error);
    assert_no_error(error);
    assert_non_null(profile);
    return profile;
}

Result *script_judge_with(const Profile *profile, Sampling sampling, const char *script)
{
    Result *result = result_new("check", profile->id, profile->name);
    g_autoptr(Protocol) protocol = protocol_new(profile, &sampling, result);
    protocol_finish(protocol, script_play(profile, &sampling, script, protocol_sink(protocol)),
                    false);
    return result;
}

Result *script_judge(const char *panel, const char *script)
{
    g_autoptr(Profile) profile = script_profile(panel);
    return script_judge_with(profile, SCRIPT_SAMPLING, script);
}

static const char *short_id(const Check *check)
{
    const char *id = check->figure.id;
    return g_str_has_prefix(id, "protocol.") ? id + strlen("protocol.") : id;
}

char *script_checks(const Result *result, Verdict verdict)
{
    GString *ids = g_string_new(NULL);
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        if (check->verdict == verdict) {
            g_string_append_printf(ids, "%s%s", ids->len ? " " : "", short_id(check));
        }
    }
    return g_string_free(ids, FALSE);
}

const Check *script_check(const Result *result, const char *id)
{
    g_autofree char *full_id = g_strconcat(strchr(id, '.') ? "" : "protocol.", id, NULL);
    const Check *check = result_check(result, full_id);
    assert_non_null(check);
    return check;
}

void script_expect(const Result *result, const char *failed, const char *warned)
{
    g_autofree char *failures = script_checks(result, VERDICT_FAIL);
    g_autofree char *warnings = script_checks(result, VERDICT_WARN);
    assert_string_equal(failures, failed);
    assert_string_equal(warnings, warned);
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        bool concerns = check->verdict >= VERDICT_WARN;
        assert_int_equal(check->remedy != NULL, concerns);
        assert_int_equal(check->findings->len > 0, concerns);
        assert_true(check->verdict != VERDICT_SKIPPED || check->note);
    }
}

Result *script_expecting(const char *panel, const char *script, const char *failed,
                         const char *warned)
{
    Result *result = script_judge(panel, script);
    script_expect(result, failed, warned);
    return result;
}

const Finding *script_finding(const Result *result, const char *id, guint index)
{
    const Check *check = script_check(result, id);
    assert_true(index < check->findings->len);
    return &g_array_index(check->findings, Finding, index);
}

static void it_is_judged(void **state)
{
    const ScriptCase *known = *state;
    g_autoptr(Result) result =
        script_expecting(known->panel, known->script, known->failed, known->warned);
    assert_string_equal(verdict_name(script_check(result, known->rule)->verdict),
                        verdict_name(known->verdict));
}

int script_run_cases(const ScriptCase *cases, size_t count)
{
    g_autofree struct CMUnitTest *tests = g_new0(struct CMUnitTest, count);
    for (size_t i = 0; i < count; i++) {
        tests[i] =
            (struct CMUnitTest){cases[i].name, it_is_judged, .initial_state = (void *)&cases[i]};
    }
    return _cmocka_run_group_tests("cases", tests, count, NULL, NULL);
}
