/* The example sketch and edited copies of it, built as the Arduino IDE does. */
#include <glib/gstdio.h>

#include "harness/cli/tests/watching.h"

/* `edits` are pairs of what to replace and by what, and end with NULL. Returns the path of the
 * firmware, without its ending. */
static char *build_sketch(const char *const *edits)
{
    static char *folder;
    folder = folder ? folder : testing_path("stripes");
    g_autofree char *build = g_strconcat(folder, "-build", NULL);
    g_autofree char *sketch = g_build_filename(folder, "stripes.ino", NULL);
    g_autofree char *example =
        testing_read(EPDHIL_SOURCE_DIR "/examples/watch/stripes/stripes.ino");
    g_autoptr(GString) text = g_string_new(example);
    for (; *edits; edits += 2) {
        assert_true(g_string_replace(text, edits[0], edits[1], 0) > 0);
    }
    g_mkdir(folder, 0700);
    g_mkdir(build, 0700);
    assert_true(g_file_set_contents(sketch, text->str, -1, NULL));
    /* Debian's core needs DECIMAL_DIG, which its compiler does not give. */
    g_autofree char *command =
        g_strdup_printf("arduino-builder -quiet -hardware /usr/share/arduino/hardware -hardware "
                        "/usr/share/arduino-builder -tools /usr/bin -fqbn arduino:avr:uno -prefs "
                        "compiler.cpp.extra_flags=-DDECIMAL_DIG=9 -build-path '%s' '%s'",
                        build, sketch);
    int status = -1;
    assert_true(g_spawn_command_line_sync(command, NULL, NULL, &status, NULL));
    assert_int_equal(status, 0);
    return g_build_filename(build, "stripes.ino", NULL);
}

static void assert_shows_stripes(const Outcome *run)
{
    assert_int_equal(run->result->pictures->len, 1);
    assert_int_equal(g_array_index(run->result->pictures, Shown, 0).pixels[COLOUR_RED], 76 * 152);
}

static void the_example_passes_as_elf_and_as_hex(void **state G_GNUC_UNUSED)
{
    g_autofree char *firmware = build_sketch((const char *[]){NULL});
    g_autoptr(Outcome) elf = command_expect(0, WATCH "--sketch %s.elf --updates 1", firmware);
    assert_shows_stripes(elf);
    assert_verdict(elf, "power.deep_sleep", "pass");
    assert_verdict(elf, "write.clock", "skipped");
    assert_contains(elf->messages, "Asleep.\n");

    g_autoptr(Outcome) hex = command_expect(
        0, WATCH "--set bench.target=uno --set bench.firmware=%s.hex --idle 1s", firmware);
    assert_shows_stripes(hex);
    assert_contains(outcome_fact(hex, "ended_by"), "still bus");

    g_autoptr(Outcome) miswired =
        command_expect(3, WATCH "--sketch %s.elf --for 1s --set bench.pins=gxepd2", firmware);
    assert_verdict(miswired, "recording.complete", "inconclusive");
}

static void one_on_other_pins_that_sleeps_for_good_ends_by_itself(void **state G_GNUC_UNUSED)
{
    g_autofree char *firmware = build_sketch((const char *[]){
        "PIN_BUSY = 7", "PIN_BUSY = A2", "SPI.transfer(value)", "shiftOut(A0, 3, MSBFIRST, value)",
        "SPI.begin();", "pinMode(A0, OUTPUT); pinMode(3, OUTPUT);", "delay(180000)",
        "cli(); SMCR = 5; asm(\"sleep\")", NULL});
    g_autoptr(Outcome) run = command_expect(
        0, WATCH "--sketch %s.elf --set bench.pins='sda=A0, SCL=D3, busy=a2'", firmware);
    assert_shows_stripes(run);
    assert_contains(outcome_fact(run, "ended_by"), "30 s of a still bus");
}

static void one_that_raises_cs_before_its_byte_is_out_fails(void **state G_GNUC_UNUSED)
{
    g_autofree char *firmware =
        build_sketch((const char *[]){"SPI.transfer(value);",
                                      "if (value != 0x4E) { SPI.transfer(value); } else { SPDR = "
                                      "value; _delay_us(1); PORTB |= 4; delay(1); }",
                                      NULL});
    g_autoptr(Outcome) run = command_expect(1, WATCH "--sketch %s.elf --updates 1", firmware);
    assert_verdict(run, "protocol.whole_words", "fail");
}

static void one_that_crashes_is_no_pass(void **state G_GNUC_UNUSED)
{
    g_autofree char *firmware =
        build_sketch((const char *[]){"delay(180000)", "*(volatile char *)0x2000 = 1", NULL});
    g_autoptr(Outcome) run = command_expect(2, WATCH "--sketch %s.elf --for 5s", firmware);
    assert_contains(run->messages, "it crashed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_passes_as_elf_and_as_hex),
        cmocka_unit_test(one_on_other_pins_that_sleeps_for_good_ends_by_itself),
        cmocka_unit_test(one_that_raises_cs_before_its_byte_is_out_fails),
        cmocka_unit_test(one_that_crashes_is_no_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
