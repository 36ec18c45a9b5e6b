/* Every format, whole, in its variants, and damaged. */
#include <string.h>
#include <zlib.h>

#include "harness/capture/archive.h"
#include "harness/capture/sr_writer.h"
#include "harness/capture/tests/reading.h"
#include "harness/capture/text_stream.h"
#include "harness/capture/zip_writer.h"

#define VCD_LINES "$var wire 1 ! sck $end $var wire 1 \" mosi $end "
#define VCD_HEAD "$timescale 10 ns $end " VCD_LINES "$enddefinitions $end\n"

static Wave *brief_wave(uint64_t rate_hz)
{
    Traffic traffic = traffic_small(rate_hz);
    traffic.refresh_s = 1e-3;
    return wave_of(&traffic);
}

static GString *only_text(const GPtrArray *parts)
{
    return ((const Part *)g_ptr_array_index(parts, 0))->content;
}

static void one_waveform_reads_the_same_in_every_format(void **state G_GNUC_UNUSED)
{
    static const uint64_t rates[] = {24000000, 100000000};
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        g_autoptr(Wave) wave = brief_wave(rates[i]);
        for (FormId form = 0; form < FORM_COUNT; form++) {
            g_autoptr(Readback) back =
                read_wave(wave, form, (CaptureOptions){.map = form_map(form)});
            assert_string_equal(capture_info(back->capture)->format, forms[form].format);
            assert_same_changes(back->wave, wave);
            assert_int_equal(back->sampling.lines, 0x3F);
            assert_int_equal(back->sampling.skew_ps, 0);
            assert_near(back->sampling.origin_s, 0, 1e-9);
        }
    }
}

static void negative_times_are_kept(void **state G_GNUC_UNUSED)
{
    static const FormId timed[] = {FORM_BINARY_0, FORM_LOGIC_2, FORM_LOGIC_1, FORM_DSVIEW_CSV};
    g_autoptr(Wave) wave = brief_wave(24000000);
    wave->origin_s = -0.0091234;
    for (size_t i = 0; i < G_N_ELEMENTS(timed); i++) {
        g_autoptr(Readback) back =
            read_wave(wave, timed[i], (CaptureOptions){.map = form_map(timed[i])});
        assert_same_changes(back->wave, wave);
        assert_near(back->sampling.origin_s, wave->origin_s, 1e-9);
    }
}

static void assert_reads_as(const Wave *wave, const char *bytes, gssize size)
{
    g_autofree char *path = testing_write("variant", bytes, size);
    g_autoptr(Readback) back = read_file(path, NO_OPTIONS);
    assert_same_changes(back->wave, wave);
}

static void a_table_reads_the_same_however_it_was_saved(void **state G_GNUC_UNUSED)
{
    static const char *const edits[][4] = {
        {"Time", "\ufeffTime"},
        {"\n", "\r\n"},
        {"\n", "\r"},
        {",", ";", ".", ","},
        {",", "\t"},
        {"\n", "\n,,,,,,\n\n"},
        {"Time [s],SCK,MOSI", "Panel 7, second try\n\nTIME [S],sck,Mosi"},
        {",1", ",\"1\""},
    };
    g_autoptr(Wave) wave = brief_wave(24000000);
    g_autoptr(GPtrArray) parts = form_parts(FORM_LOGIC_2, wave);
    for (size_t i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_autoptr(GString) text = g_string_new(only_text(parts)->str);
        for (int edit = 0; edit < 4 && edits[i][edit]; edit += 2) {
            g_string_replace(text, edits[i][edit], edits[i][edit + 1], 0);
        }
        assert_reads_as(wave, text->str, -1);
    }
    gsize size = 0;
    g_autofree char *wide =
        g_convert(only_text(parts)->str, -1, "UTF-16", "UTF-8", NULL, &size, NULL);
    assert_reads_as(wave, wide, (gssize)size);
}

static void cut_in_half(const char *path)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    assert_true(g_file_set_contents(path, bytes, (gssize)size / 2, NULL));
}

static void text_may_be_gzipped_and_must_then_be_whole(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = brief_wave(24000000);
    for (FormId form = FORM_SIMULATOR_VCD; form <= FORM_LOGIC_2; form++) {
        g_autoptr(GPtrArray) parts = form_parts(form, wave);
        g_autofree char *path = testing_path("packed");
        gzFile file = gzopen(path, "wb");
        gzputs(file, only_text(parts)->str);
        gzclose(file);
        g_autoptr(Readback) back = read_file(path, NO_OPTIONS);
        assert_same_changes(back->wave, wave);
        cut_in_half(path);
        assert_file_refused(path, NO_OPTIONS, "cut short");
    }
}

static void a_cut_file_is_refused_in_every_format(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = brief_wave(24000000);
    for (FormId form = 0; form < FORM_COUNT; form++) {
        g_autoptr(GPtrArray) parts = form_parts(form, wave);
        GString *text = only_text(parts);
        if (forms[form].packing == PACKED_TEXT) {
            const char *line =
                strstr(text->str + text->len / 2, form <= FORM_SIMULATOR_VCD ? "\n#" : "\n");
            g_string_truncate(text, line + 4 - text->str);
        } else if (forms[form].packing == PACKED_FOLDER) {
            g_string_truncate(text, text->len - 8);
        }
        g_autofree char *path = save_parts(parts, form);
        if (forms[form].packing == PACKED_ZIP) {
            cut_in_half(path);
        }
        assert_file_refused(path, NO_OPTIONS, "cut short");
    }
    assert_text_refused(VCD_HEAD "#0 0! 0\"\n#5 1!", "seems cut short");
}

static void a_changed_byte_in_an_archive_is_found(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = brief_wave(100000000);
    static const char *const members[] = {"logic-1", "logic-1-7", "digital-0.bin", "digital-1.bin",
                                          "L-0/2"};
    for (FormId form = FORM_SR_1; form <= FORM_DSL; form++) {
        g_autofree char *path = save_wave(wave, form);
        g_autofree char *bytes = NULL;
        gsize size = 0;
        assert_true(g_file_get_contents(path, &bytes, &size, NULL));
        const char *name = members[form];
        char *content = memmem(bytes + 100, size - 100, name, strlen(name));
        /* The first of the packed bytes: some later bits are padding. */
        content[strlen(name) + 2] ^= 0xFF;
        assert_true(g_file_set_contents(path, bytes, (gssize)size, NULL));
        assert_file_refused(path, NO_OPTIONS, "damaged");
    }
}

typedef struct {
    FormId form;
    const char *part;
    const char *text, *replacement; /* with no text, the replacement goes at `offset` */
    size_t offset;
    const char *cause;
} Damage;

static void unknown_versions_and_impossible_contents_are_refused(void **state G_GNUC_UNUSED)
{
    static const Damage damages[] = {
        {FORM_SR_2, "version", "2", "3", 0, "version 3 are not known"},
        {FORM_SR_2, "metadata", "unitsize=2", "unitsize=8", 0, "32 channels or fewer"},
        {FORM_SR_2, "metadata", "samplerate=", "speed=", 0, "give --samplerate"},
        {FORM_SR_2, "metadata", "24 MHz", "fast", 0, "'fast' is not a sample rate"},
        {FORM_SAL_2, "digital-0.bin", NULL, "\3", 8, "Export Raw Data"},
        {FORM_SAL_2, "digital-1.bin", NULL, "\1", 41, "flags set"},
        {FORM_SAL_2, "digital-1.bin", NULL, "\x7e", 77, "do not add up"},
        {FORM_SAL_2, "meta.json", "data", "else", 0, "not known"},
        {FORM_DSL, "header", "version = 2", "version = 9", 0, "version 9 are not known"},
        {FORM_DSL, "header", "mode = 0", "mode = 1", 0, "oscilloscope"},
        {FORM_DSL, "header", "samples = ", "samples = 9", 0, "missing"},
        {FORM_BINARY_0, "digital_2.bin", NULL, "\2", 8, "version 2 are not known"},
        {FORM_BINARY_0, "digital_2.bin", NULL, "\1", 12, "not the export of a digital"},
        {FORM_BINARY_0, "digital_2.bin", NULL, "\1", 59, "out of order"},
    };
    g_autoptr(Wave) wave = brief_wave(24000000);
    for (const Damage *damage = damages; damage < damages + G_N_ELEMENTS(damages); damage++) {
        g_autoptr(GPtrArray) parts = form_parts(damage->form, wave);
        GString *part = parts_find(parts, damage->part);
        if (damage->text) {
            assert_int_equal(g_string_replace(part, damage->text, damage->replacement, 1), 1);
        } else {
            part->str[damage->offset] = damage->replacement[0];
        }
        g_autofree char *path = save_parts(parts, damage->form);
        assert_file_refused(path, NO_OPTIONS, damage->cause);
    }
    g_autoptr(GPtrArray) parts = form_parts(FORM_SR_2, wave);
    g_ptr_array_remove_index(parts, 5);
    g_autofree char *path = save_parts(parts, FORM_SR_2);
    assert_file_refused(path, NO_OPTIONS, "'logic-1-4': it is missing");
}

static void other_files_are_told_what_to_export(void **state G_GNUC_UNUSED)
{
    assert_text_refused("name,type,start_time,duration,\"mosi\"\nSPI,result,0.1,0.0,0x12\n",
                        "decoded SPI");
    assert_text_refused("Time [s],Packet ID,MOSI,MISO\n0.1,0,0x12,0x00\n", "Export Raw Data");
    assert_text_refused("\x7f\x01\x0a\x01\x0a"
                        "Data save2",
                        "Options > Export Data");
    assert_text_refused("Time (s),Current (A)\n0,0.004\n1,0.005\n", "--current");
    assert_text_refused("Dear reader,\nthis is a letter.\n", "A capture is sigrok .sr");
    assert_text_refused("", "empty");
}

static void bad_rows_are_named_by_their_line(void **state G_GNUC_UNUSED)
{
    assert_text_refused("Time,SCK,MOSI\n0.0,0,0\n0.2,1,0\n0.1,0,0\n",
                        "line 4: the time 0.1 is before");
    assert_text_refused("Time,SCK,MOSI\n0.0,0,0\n0.2,2,0\n", "line 3: '2' is not a level");
    assert_text_refused("Time,SCK,MOSI\n0.0,0,0\n0.2,1,0\n0.2,0,0\n", "by a spreadsheet");
    assert_text_refused(VCD_HEAD "#0 0! 0\"\n#5 1?\n", "line 3: '1?' names no declared signal");
    assert_text_refused(VCD_LINES "$enddefinitions $end\n#0\n", "no $timescale");
}

static void times_are_never_guessed(void **state G_GNUC_UNUSED)
{
    static const char *const tables[][2] = {
        {"Time,SCK,MOSI\n10,0,0\n20,1,0\n30,0,0\n", "no stated unit"},
        {"SCK,MOSI,When\n0,0,0.1\n1,0,0.2\n", "the first column is not the time"},
        {"When,SCK,MOSI\n0,0,0\n1,1,0\n1.5,0,0\n", "line 4: '1.5' is not a level"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        g_autofree char *path = testing_write("table", tables[i][0], -1);
        assert_file_refused(path, (CaptureOptions){.samplerate_hz = 1000000}, tables[i][1]);
    }
    g_autoptr(Readback) named = read_text("Time [us],SCK,MOSI\n10,0,0\n20,1,0\n33,0,0\n",
                                          (CaptureOptions){.samplerate_hz = 1000000});
    assert_changes(named, "0:0 10:1 23:0");
    g_autoptr(Readback) rows =
        read_text("; CSV generated by libsigrok 0.5.2\n; Channels (2/8): SCK, MOSI\n"
                  "; Samplerate: 2 MHz\nlogic,logic\n0,0\n0,0\n1,0\n1,0\n1,1\n",
                  NO_OPTIONS);
    assert_changes(rows, "0:0 2:1 4:3");
}

static void idle_chunks_keep_their_lengths(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = wave_new(24000000);
    static const Change changes[] = {
        {0, 1}, {30000000, 2}, {30000001, 1}, {60000001, 2}, {70000000, 1}};
    g_array_append_vals(wave->changes, changes, G_N_ELEMENTS(changes));
    wave->end = 90000007;
    g_autofree char *path = testing_path("idle.sr");
    Sampling sampling = {wave->rate_hz, .lines = 3};
    g_autoptr(SrWriter) writer = sr_writer_new(path, &sampling, false, NULL);
    ChangeSink sink = sr_writer_sink(writer);
    sink.take(sink.context, changes, G_N_ELEMENTS(changes));
    assert_true(sr_writer_finish(writer, wave->end, NULL));
    g_autoptr(Readback) back = read_file(path, NO_OPTIONS);
    assert_same_changes(back->wave, wave);
}

static void a_simulators_x_and_z_are_no_edges(void **state G_GNUC_UNUSED)
{
    g_autoptr(Readback) back =
        read_text(VCD_HEAD "#0 x! z\"\n#2 1!\n#3 0\"\n#4 x!\n#5 0! 1\"\n#6 z\"\n"
                           "#7 0\"\n#8 1!\n#9\n",
                  NO_OPTIONS);
    assert_changes(back, "0:1 5:2 7:0 8:1");
    assert_contains(back->notes, "sck goes to x 1 times, first at 0.000000040 s");
}

static void bits_of_a_vector_can_be_lines(void **state G_GNUC_UNUSED)
{
    g_autoptr(Readback) back =
        read_text("$timescale 1 ns $end $scope module a $end $scope module b $end\n"
                  "$var wire 4 % pins [3:0] $end $upscope $end $upscope $end $enddefinitions $end\n"
                  "#0 b0 %\n#1 b1000 %\n#2 b10 %\n#3 b1011 %\n#4\n",
                  (CaptureOptions){.map = "scl=pins[3],sda=pins[1]"});
    assert_changes(back, "0:0 1:1 2:2 3:3");
}

static void a_gap_must_lie_outside_the_part_that_is_read(void **state G_GNUC_UNUSED)
{
    static const char table[] = "Time [s],SCK,MOSI\n0.000,0,0\n0.001,1,0\n0.002,X,X\n0.005,0,1\n"
                                "0.006,1,1\n0.007,0,1\n";
    assert_text_refused(table, "nothing was recorded from 0.002000000 s to 0.005000000 s");
    g_autoptr(Readback) back =
        read_text(table, (CaptureOptions){.has_from = true, .from_s = 0.005});
    assert_changes(back, "5:2 6:3 7:2");
    assert_text_refused(VCD_HEAD "#0 0! 0\"\n#5 $dumpoff x! $end\n#9 $dumpon 1! $end\n#12\n",
                        "nothing was recorded");
}

static void times_that_would_overflow_are_refused(void **state G_GNUC_UNUSED)
{
    assert_text_refused("$timescale 100 s $end " VCD_LINES "$enddefinitions $end\n#0\n",
                        "1 s at most");
    assert_text_refused(VCD_HEAD "#0 0! 0\"\n#4611686018427386880 1!\n", "is not a time");
    assert_text_refused("Time [s],SCK,MOSI\n0.5,0,0\n3000000.5,1,0\n", "over 26 days");
    g_autoptr(Wave) wave = brief_wave(24000000);
    g_autoptr(GPtrArray) parts = form_parts(FORM_SR_1, wave);
    g_string_assign(parts_add(parts, "epdhil"), "[capture]\norigin_s=nan\n");
    g_autofree char *path = save_parts(parts, FORM_SR_1);
    assert_file_refused(path, NO_OPTIONS, "starting time is damaged");
}

static void files_past_a_limit_are_refused(void **state G_GNUC_UNUSED)
{
    g_autofree char *line = g_strnfill(2 * TEXT_MAX_LINE_BYTES, '1');
    assert_text_refused(line, "longer than the 256 KiB allowed");

    g_autoptr(GString) vcd = g_string_new("$timescale 1 ns $end\n");
    for (int i = 0; i < 1600; i++) {
        g_string_append_printf(vcd, "$var wire 64 c%d bus%d $end\n", i, i);
    }
    assert_text_refused(vcd->str, "more than the 100000 signals");

    g_autofree char *path = testing_path("many.sr");
    g_autoptr(ZipWriter) zip = zip_writer_new(path, NULL);
    g_autofree ZipContent *content = zip_writer_compress(zip, "2", 1);
    g_autofree char *long_name = g_strnfill(60000, 'n');
    for (int i = 0; i < ARCHIVE_MAX_MEMBERS / 500; i++) {
        zip_writer_add_content(zip, long_name, content);
    }
    assert_true(zip_writer_finish(zip, NULL));
    assert_file_refused(path, NO_OPTIONS, "more than the 200000 members");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_waveform_reads_the_same_in_every_format),
        cmocka_unit_test(negative_times_are_kept),
        cmocka_unit_test(a_table_reads_the_same_however_it_was_saved),
        cmocka_unit_test(text_may_be_gzipped_and_must_then_be_whole),
        cmocka_unit_test(a_cut_file_is_refused_in_every_format),
        cmocka_unit_test(a_changed_byte_in_an_archive_is_found),
        cmocka_unit_test(unknown_versions_and_impossible_contents_are_refused),
        cmocka_unit_test(other_files_are_told_what_to_export),
        cmocka_unit_test(bad_rows_are_named_by_their_line),
        cmocka_unit_test(times_are_never_guessed),
        cmocka_unit_test(idle_chunks_keep_their_lengths),
        cmocka_unit_test(a_simulators_x_and_z_are_no_edges),
        cmocka_unit_test(bits_of_a_vector_can_be_lines),
        cmocka_unit_test(a_gap_must_lie_outside_the_part_that_is_read),
        cmocka_unit_test(times_that_would_overflow_are_refused),
        cmocka_unit_test(files_past_a_limit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
