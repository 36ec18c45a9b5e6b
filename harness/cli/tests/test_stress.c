#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "harness/cli/tests/command.h"
#include "harness/store/json_text.h"

#define BENCH                                                                                      \
    "--rig virtual --set bench.supply=yes --set bench.refresh_time=0.5s --set meter.readings=8 "   \
    "--serial A1 "
#define STRESS "stress " BENCH "--no-report --suite smoke --panel ws-2in66b "

static double number_in(const Outcome *outcome, const char *key)
{
    g_autofree char *text = outcome_file(outcome, "stress.json");
    g_autoptr(json_t) root = json_loads(text, 0, NULL);
    assert_true(json_is_number(json_object_get(root, key)));
    return json_number_value(json_object_get(root, key));
}

static void await_in_log(const Outcome *outcome, const char *part)
{
    g_autofree char *path = g_build_filename(outcome->folder, "stress.csv", NULL);
    for (int i = 0; i < 20000; i++) {
        g_autofree char *text = NULL;
        if (g_file_get_contents(path, &text, NULL, NULL) && strstr(text, part)) {
            return;
        }
        g_usleep(5000);
    }
    fail_msg("the log never held '%s'", part);
}

static void append_to_log(const Outcome *outcome, const char *bytes, size_t count)
{
    g_autofree char *path = g_build_filename(outcome->folder, "stress.csv", NULL);
    FILE *file = fopen(path, "ab");
    assert_int_equal(fwrite(bytes, 1, count, file), count);
    assert_int_equal(fclose(file), 0);
}

/* The options of a chamber that logs its orders, and whose readings come from a shell `script`. In
 * that, $n counts them and $t is the last temperature set. */
static char *scripted_chamber(const char *orders, const char *script)
{
    g_autofree char *text = g_strdup_printf("echo >>%s.n; n=$(wc -l <%s.n); touch %s; t=$(tail -n "
                                            "1 %s); t=${t%%%% *}; t=${t:-23}\n%s\n",
                                            orders, orders, orders, orders, script);
    g_autofree char *path = testing_write("read.sh", text, -1);
    return g_strdup_printf("--set 'chamber.command=echo {temperature} {humidity} >>%s' "
                           "--set 'chamber.read=sh %s'",
                           orders, path);
}

static void a_killed_row_resumes_and_passes_with_its_whole_time(void **state G_GNUC_UNUSED)
{
    g_autofree char *profile =
        testing_write("mine.ini",
                      "[panel]\nid = mine\nname = <Mine>\ndatasheet = Ours\ncontroller = "
                      "ssd1680\nwidth = 152\nheight = 296\n"
                      "colours = 2\n[temperature.operating]\nmin = 0\nmax = 40\nsection = 1\n"
                      "[reliability.damp]\nkind = storage\ntemperature = 60\nhumidity = 80 "
                      "%\nduration = 10 h\nsection = 2\n",
                      -1);
    g_autoptr(Outcome) first =
        command_start("stress damp " BENCH "--suite smoke --panel %s --out OUT", profile);
    await_in_log(first, "held");
    kill(first->pid, SIGKILL);
    command_finish(first);
    static const char torn[] = "2030-01-01T00:00:00Z,600,60000,0,60,80,60,80,he\0\0\0";
    append_to_log(first, torn, sizeof torn);

    g_autofree char *bench = testing_path("state");
    g_autoptr(Outcome) second = command_expect(
        0, "stress damp " BENCH "--suite smoke --panel %s --out %s --set bench.state_file=%s",
        profile, first->folder, bench);
    assert_contains(second->output, "Resuming after");
    assert_null(strstr(second->output, "Resuming after 0.00"));
    assert_null(strstr(second->output, "Measured before"));
    assert_contains(second->output, "The glass was not seen");
    assert_near(number_in(first, "counted"), 10 * 3600, 1e-6);
    g_autofree char *left = testing_read(bench);
    assert_contains(left, "state = unpowered");
    assert_contains(left, "powered_between = 25 and 25 degC");
    g_autofree char *html = outcome_file(first, "report.html");
    const char *const parts[] = {"<svg", "&lt;Mine&gt;", "\"before/report.html",
                                 "\"after/report.html", "\"compare.html"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        assert_contains(html, parts[i]);
    }
}

static void an_operating_row_works_the_panel_and_finds_what_got_worse(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench = testing_path("state");
    g_autoptr(Outcome) run =
        command_expect(1,
                       STRESS "cold-operation --out OUT --duration 20min --set "
                              "bench.fault=degrades --set bench.state_file=%s",
                       bench);
    assert_contains(run->output, "Worse than before the stress: refresh.full");
    assert_near(number_in(run, "refreshes"), 8, 0);
    assert_unharmed(bench);
    /* Two measurements, and the white before the stress. */
    assert_true(bench_state_has(bench, "refreshes = 11"));
    assert_true(bench_state_has(bench, "powered_between = 0 and 23 degC"));

    const char *const others[][2] = {
        {"cold-operation --duration 20min --serial B2", "whose serial is 'A1', not 'B2'"},
        {"hot-operation --duration 20min", "whose row is 'cold-operation', not 'hot-operation'"},
        {"cold-operation", "whose duration is"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autoptr(Outcome) other =
            command_expect(2, STRESS "%s --out %s", others[i][0], run->folder);
        assert_contains(other->messages, others[i][1]);
    }
}

static void a_refresh_that_goes_wrong_is_repeated_on_record(void **state G_GNUC_UNUSED)
{
    /* The fault comes among the refreshes that are not recorded. */
    g_autoptr(Outcome) run = command_expect(
        1,
        STRESS "hot-operation --out OUT --set bench.fault=no-refresh --set bench.fault_at=2200s");
    assert_contains(run->output, "Cycle 3, 0.2");
    assert_contains(run->output, "In the chamber, after 0.2");
    assert_true(number_in(run, "counted") < 3600);
}

static void time_out_of_tolerance_does_not_count(void **state G_GNUC_UNUSED)
{
    g_autofree char *orders = testing_path("door");
    /* Readings 1 to 4 come before the first hold. The door opens, and later a reading fails. */
    g_autofree char *chamber = scripted_chamber(
        orders, "case $n in 6) echo 5;; 9) exit 1;; *) echo \"$t,0 °C; 50 %RH\";; esac");
    g_autoptr(Outcome) run =
        command_expect(3, STRESS "cycling --beyond-rating --out OUT --duration 1s %s", chamber);
    assert_contains(run->output, "A shortened run cannot pass");
    assert_near(number_in(run, "counted"), 3600, 1e-6);
    g_autofree char *log = outcome_file(run, "stress.csv");
    assert_contains(log, ",600,0,0,-25,,5,,waiting");
    assert_contains(log, ",600,0,0,-25,,,,waiting");
    g_autofree char *ordered = testing_read(orders);
    assert_contains(ordered, "-25 off\n-25 off\n-25 off\n60 off\n23 50\n");
}

static void a_chamber_that_fails_is_no_fault_of_the_panel(void **state G_GNUC_UNUSED)
{
    g_autofree char *orders = testing_path("dry");
    g_autofree char *dry = scripted_chamber(orders, "echo $t 20");
    g_autoptr(Outcome) run = command_expect(2, STRESS "damp-operation --out OUT %s", dry);
    assert_contains(run->messages, "it reads 20 %RH, not 80");
    assert_near(number_in(run, "counted"), 0, 0);
    g_autofree char *ordered = testing_read(orders);
    assert_true(g_str_has_suffix(ordered, "40 80\n23 50\n"));

    g_autofree char *wild = scripted_chamber(orders, "echo 55 80");
    g_autoptr(Outcome) again =
        command_expect(2, STRESS "damp-operation --out %s %s", run->folder, wild);
    assert_contains(again->messages, "went to 55 °C, far beyond the row");
}

static void an_overshoot_that_only_the_panel_sees_is_recorded(void **state G_GNUC_UNUSED)
{
    g_autofree char *private = testing_path("tmp");
    assert_int_equal(g_mkdir_with_parents(private, 0700), 0);
    g_autofree char *overshoots = testing_write(
        "set.sh",
        "for rig in \"$TMPDIR\"/epdhil-bench-*/virtual.ini; do\n"
        "    echo $(($1 > 30 ? 55 : $1)) >\"$rig.new\" && mv \"$rig.new\" \"$rig.chamber\"\n"
        "done\n",
        -1);
    g_autoptr(Outcome) run = command_expect(
        2,
        "TMPDIR=%s " STRESS "hot-operation --out OUT --set chamber.read= "
        "--set chamber.settle_timeout=5min --set 'chamber.command=sh %s {temperature}'",
        private, overshoots);
    assert_contains(run->messages, "went to 55 °C, far beyond the row");
}

static void a_restless_chamber_ends_the_test_after_the_sheets_dwell(void **state G_GNUC_UNUSED)
{
    g_autofree char *orders = testing_path("restless");
    g_autofree char *chamber = scripted_chamber(orders, "echo $((t < 0 && n % 2 ? 0 : t))");
    g_autoptr(Outcome) run =
        command_expect(2, STRESS "cold-storage --panel gdew027w3 --out OUT %s", chamber);
    assert_contains(run->messages, "Take the protective film off");
    assert_contains(run->messages, "never stayed");
    g_autofree char *log = outcome_file(run, "stress.csv");
    assert_contains(log, "Z,900,0,0,,,,,begun");
}

static void a_signal_leaves_the_chamber_at_the_room(void **state G_GNUC_UNUSED)
{
    g_autofree char *orders = testing_path("signal");
    g_autoptr(Outcome) run = command_start(STRESS "cold-storage --out OUT --set chamber.read= "
                                                  "--set 'chamber.command=echo {temperature} >>%s'",
                                           orders);
    await_in_log(run, "held");
    kill(run->pid, SIGINT);
    command_finish(run);
    assert_int_equal(run->status, 2);
    assert_contains(run->output, "Nothing showed the chamber's temperature");
    assert_contains(run->output, "The same command resumes it");
    g_autofree char *ordered = testing_read(orders);
    assert_true(g_str_has_suffix(ordered, "-25\n23\n"));

    static const char damage[] = "lost\n2030-01-01T00:00:00Z,1,1,0,,,,,held\n";
    append_to_log(run, damage, strlen(damage));
    g_autoptr(Outcome) damaged = command_expect(2, STRESS "cold-storage --out %s", run->folder);
    assert_contains(damaged->messages, "'lost' is no time");
}

static void a_unit_that_fails_first_is_not_stressed(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(1, STRESS "cold-storage --out OUT --set bench.fault=stuck-busy");
    assert_contains(run->output, "The unit was not stressed");
    assert_near(number_in(run, "counted"), 0, 0);
}

static void the_operator_may_come_back_later(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) first = command_expect(3, STRESS "uv --out OUT </dev/null");
    assert_contains(first->messages, "765 W/m²");
    assert_contains(first->output, "with --done");
    g_autoptr(Outcome) early = command_expect(2, STRESS "uv --done --out %s", first->folder);
    assert_contains(early->messages, "the stress takes 168 h");

    static const char long_ago[] = "2020-01-01T00:00:00Z,0,0,0,,,,,begun\n";
    append_to_log(first, long_ago, strlen(long_ago));
    g_autoptr(Outcome) loose =
        command_expect(2, STRESS "uv --done --out %s --set bench.fault=dead", first->folder);
    assert_contains(loose->messages, "after the stress: ");
    g_autoptr(Outcome) last = command_expect(0, STRESS "uv --out %s", first->folder);
    assert_contains(last->output, "Only the operator's word");
    g_free(outcome_file(first, "after-unfinished-1/result.json"));
}

static void with_no_row_it_lists_them(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, "stress --panel gdew027w3");
    assert_contains(run->output, "damp-storage    60 °C at 80 %RH for 240 h");
}

static void bad_requests_are_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"boiling --out OUT", "no reliability row 'boiling'"},
        {"cold-storage", "--out is missing"},
        {"hot-storage --out OUT", "--beyond-rating"},
        {"cold-storage --out OUT --duration 241h", "can only shorten"},
        {"esd --out OUT --done", "--done is too early"},
        {"cold-storage --out OUT --set bench.supply=no", "has no chamber"},
        {"cold-storage --out OUT --set bench.supply=no --set 'chamber.command=true {temperature}'",
         "cannot switch it off"},
        {"damp-operation --out OUT --set 'chamber.command=true {temperature}'",
         "cannot set a humidity"},
        {"cold-storage --out OUT --set 'chamber.read=echo E42'", "chamber.read printed 'E42'"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, STRESS "%s", cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_killed_row_resumes_and_passes_with_its_whole_time),
        cmocka_unit_test(an_operating_row_works_the_panel_and_finds_what_got_worse),
        cmocka_unit_test(a_refresh_that_goes_wrong_is_repeated_on_record),
        cmocka_unit_test(time_out_of_tolerance_does_not_count),
        cmocka_unit_test(a_chamber_that_fails_is_no_fault_of_the_panel),
        cmocka_unit_test(an_overshoot_that_only_the_panel_sees_is_recorded),
        cmocka_unit_test(a_restless_chamber_ends_the_test_after_the_sheets_dwell),
        cmocka_unit_test(a_signal_leaves_the_chamber_at_the_room),
        cmocka_unit_test(a_unit_that_fails_first_is_not_stressed),
        cmocka_unit_test(the_operator_may_come_back_later),
        cmocka_unit_test(with_no_row_it_lists_them),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
