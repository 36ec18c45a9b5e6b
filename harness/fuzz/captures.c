/* Logic captures: each is opened, streamed and analysed. */
#include <math.h>

#include "harness/analysis/analysis.h"
#include "harness/capture/capture.h"
#include "harness/fuzz/fuzz.h"

typedef struct {
    ChangeSink sink;
    int64_t last;
} Order;

static void take_in_order(void *context, const Change *changes, size_t count)
{
    Order *order = context;
    for (size_t i = 0; i < count; i++) {
        g_assert(changes[i].sample > order->last);
        order->last = changes[i].sample;
    }
    order->sink.take(order->sink.context, changes, count);
}

static void analyse(const char *path, size_t size)
{
    static const CaptureOptions choices[] = {
        {0},
        {.map = "scl=Channel 0,sda=Channel 1,vdd=Channel 2"},
        {.samplerate_hz = 24000000, .deglitch_s = 1e-7},
        {.has_from = true, .from_s = 1e-5, .has_to = true, .to_s = 0.01, .wires = 3},
        {0},
    };
    static Profile *profile;
    profile = profile ? profile : profile_load("ws-2in66b", NULL);
    GError *error = NULL;
    g_autoptr(Capture) capture = capture_open(path, &choices[size % G_N_ELEMENTS(choices)], &error);
    if (!fuzz_outcome(capture, &error)) {
        return;
    }
    const Sampling *sampling = capture_sampling(capture);
    g_assert(sampling->samplerate_hz > 0 && isfinite(sampling->origin_s));
    g_autoptr(Result) result = analysis_blank_result("check", profile);
    g_autoptr(Analysis) analysis = analysis_new(profile, sampling, (BusEventSink){0}, result);
    Order order = {analysis_sink(analysis), -1};
    int64_t end = 0;
    if (fuzz_outcome(capture_read(capture, (ChangeSink){take_in_order, &order}, &end, &error),
                     &error)) {
        g_assert(end > order.last);
        analysis_finish(analysis, end);
    }
}

static void run_text(const uint8_t *data, size_t size)
{
    analyse(fuzz_save(data, size, PACKED_TEXT), size);
}

static void run_folder(const uint8_t *data, size_t size)
{
    analyse(fuzz_save(data, size, PACKED_FOLDER), size);
}

static void run_archive(const uint8_t *data, size_t size)
{
    analyse(fuzz_save(data, size, PACKED_ZIP), size);
}

/* Two words and an edge of every line, so that an input is short. */
static Wave *short_wave(void)
{
    Wave *wave = wave_new(24000000);
    wave->end = 160;
    Change idle = {0, LINE_BIT(LINE_CS) | LINE_BIT(LINE_RST) | LINE_BIT(LINE_MARK)};
    g_array_append_val(wave->changes, idle);
    wave->names[wave->channels++] = "VDD";
    wave_invert(wave, LINE_BIT(LINE_RST), 2, 32);
    wave_invert(wave, LINE_BIT(LINE_CS), 35, 140);
    wave_invert(wave, LINE_BIT(LINE_SDA), 55, 73);
    wave_invert(wave, LINE_BIT(LINE_DC), 86, 145);
    wave_invert(wave, LINE_BIT(LINE_BUSY), 142, 150);
    for (int64_t rise = 40; rise < 136; rise += 6) {
        wave_invert(wave, LINE_BIT(LINE_SCL), rise, rise + 3);
    }
    return wave;
}

static void seed_forms(GPtrArray *seeds, FormId first, FormId last)
{
    g_autoptr(Wave) wave = short_wave();
    for (FormId form = first; form <= last; form++) {
        g_autoptr(GPtrArray) parts = form_parts(form, wave);
        if (forms[form].packing == PACKED_TEXT) {
            fuzz_add_seed(seeds, ((const Part *)g_ptr_array_index(parts, 0))->content->str);
        } else {
            fuzz_add_parts(seeds, parts);
        }
    }
}

static void seed_vcd(GPtrArray *seeds)
{
    seed_forms(seeds, FORM_SIGROK_VCD, FORM_SIMULATOR_VCD);
    fuzz_add_seed(seeds, "$comment epdhil: wires=3 skew_ps=5 origin_s=-1 simulated=1 $end\n"
                         "$timescale 10 fs $end $var wire 3 abc bus [0:2] $end $var wire 1 ! sck "
                         "$end $var wire 1 # sda $end $enddefinitions $end\n"
                         "#0 b1z abc 0! 1#\n#7 1!\n$dumpoff x! $end\n$dumpon 0! $end\n#90\n");
}

static void seed_table(GPtrArray *seeds)
{
    seed_forms(seeds, FORM_LOGIC_2, FORM_SIGROK_CSV);
    fuzz_add_seed(seeds,
                  "sep=;\n\"A title\"\nTime (ms);SCK;\"MOSI\"\n-1,5e-3;X;0\n0,25;1;0\n1;0;1\n");
    fuzz_add_seed(seeds,
                  "; Channels (2/8): SCK, MOSI\n; Samplerate: 1 MHz\nlogic,logic\n0,1\n1,1\n");
    fuzz_add_seed(seeds, "X,SCL,SDA,Start,Increment,\nSequence,Volt,Volt,-1e-6,1e-8\n"
                         "0,0.1,3.3,\n1,1.7,3.2,\n2,3.3,0.2,\n3,3.4,9.9e37,\n4,0,0.1,\n");
    fuzz_add_seed(seeds, "Record Length,3\nSample Interval,1e-8\nTIME,SCL,SDA\n"
                         "0,0.1,3.3\n1e-8,3.3,3.2\n2e-8,0.2,0.1\n");
}

static void seed_saleae(GPtrArray *seeds)
{
    seed_forms(seeds, FORM_BINARY_0, FORM_BINARY_1);
}

static void seed_session(GPtrArray *seeds)
{
    seed_forms(seeds, FORM_SR_1, FORM_DSL);
    fuzz_add_seed(seeds, "\n==version\n2\n==metadata\n[device 1]\ncapturefile=l\nunitsize=1\n"
                         "samplerate=1000000\nprobe1=SCL\nprobe2=SDA\n==l-1\n0123\n==epdhil\n"
                         "[capture]\nwires=3\nskew_ps=10\norigin_s=-2.5\nsamples=4\n");
    /* The archive's own records are mutated too. */
    const GString *parts = ((const Part *)g_ptr_array_index(seeds, seeds->len - 1))->content;
    g_autofree char *zip = NULL;
    gsize size = 0;
    g_file_get_contents(fuzz_save((const uint8_t *)parts->str, parts->len, PACKED_ZIP), &zip, &size,
                        NULL);
    g_string_append_len(parts_add(seeds, "zip"), zip, (gssize)size);
}

const FuzzTarget fuzz_vcd = {"vcd", run_text, seed_vcd};
const FuzzTarget fuzz_table = {"table", run_text, seed_table};
const FuzzTarget fuzz_saleae = {"saleae", run_folder, seed_saleae};
const FuzzTarget fuzz_session = {"session", run_archive, seed_session};
