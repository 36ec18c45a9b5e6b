#include <glib/gstdio.h>
#include <stdio.h>

#include "harness/base/quantity.h"
#include "harness/capture/archive.h"
#include "harness/capture/sr_writer.h"
#include "harness/capture/vcd_writer.h"
#include "harness/cli/capture_options.h"
#include "harness/cli/cli.h"

/* A sigrok session holds every sample, so a short list of times can ask for an endless file. */
static const int64_t MOST_SR_SAMPLES = (int64_t)ARCHIVE_MAX_MEMBERS * SR_WRITER_CHUNK_SAMPLES / 4;

typedef struct {
    ChangeSink sink;
    int64_t first; /* -1 until there is one */
} Limiter;

static void take_within_limit(void *context, const Change *changes, size_t count)
{
    Limiter *limiter = context;
    limiter->first = limiter->first < 0 ? changes[0].sample : limiter->first;
    if (changes[count - 1].sample - limiter->first <= MOST_SR_SAMPLES) {
        limiter->sink.take(limiter->sink.context, changes, count);
    }
}

static bool write_sr(Capture *capture, const char *path, int64_t *end, GError **error)
{
    const CaptureInfo *info = capture_info(capture);
    const Sampling *sampling = capture_sampling(capture);
    g_autoptr(SrWriter) writer =
        sr_writer_new_named(path, sampling, info->simulated, info->names, error);
    if (!writer) {
        return false;
    }
    Limiter limiter = {sr_writer_sink(writer), -1};
    if (!capture_read(capture, (ChangeSink){take_within_limit, &limiter}, end, error)) {
        return false;
    }
    if (*end - limiter.first > MOST_SR_SAMPLES) {
        return error_set(error, ERROR_INPUT,
                         "%s would hold more than the %.2g samples allowed, at %s; write a .vcd, "
                         "or a part with --from and --to",
                         path, (double)MOST_SR_SAMPLES,
                         quantity_format((double)sampling->samplerate_hz, "S/s").text);
    }
    return sr_writer_finish(writer, *end, error);
}

static bool write_vcd(Capture *capture, const char *path, int64_t *end, GError **error)
{
    const CaptureInfo *info = capture_info(capture);
    g_autoptr(VcdWriter) writer =
        vcd_writer_new(path, capture_sampling(capture), info->simulated, info->names, error);
    return writer && capture_read(capture, vcd_writer_sink(writer), end, error) &&
           vcd_writer_finish(writer, *end, error);
}

static bool may_write(const char *from, const char *to, bool force, GError **error)
{
    GStatBuf source, target;
    if (g_stat(to, &target) != 0) {
        return true;
    }
    if (g_stat(from, &source) == 0 && source.st_dev == target.st_dev &&
        source.st_ino == target.st_ino) {
        return error_set(error, ERROR_INPUT, "%s is the capture itself; choose another name", to);
    }
    return force || target.st_size == 0 ||
           error_set(error, ERROR_INPUT, "%s is there already; give --force to replace it", to);
}

ExitStatus command_convert(int argc, char **argv, GError **error)
{
    gboolean force = FALSE;
    g_auto(CaptureFlags) reading = {.is_for_copying = true};
    const GOptionEntry entries[] = {
        {"force", 0, 0, G_OPTION_ARG_NONE, &force, "Replace a file that is there already", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context =
        cli_context("CAPTURE OUTPUT.sr|OUTPUT.vcd",
                    "Writes a recording as a sigrok session or a VCD: all its channels or, with "
                    "--map, the panel's lines.");
    g_option_context_add_main_entries(context, entries, NULL);
    capture_flags_add(&reading, context);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 2, 2, error);
    if (!paths) {
        return STATUS_ERROR;
    }
    g_autofree char *name = g_ascii_strdown(paths[1], -1);
    bool is_sr = g_str_has_suffix(name, ".sr");
    if (!is_sr && !g_str_has_suffix(name, ".vcd")) {
        error_set(error, ERROR_INPUT, "%s: the name must end in .sr or .vcd", paths[1]);
        return STATUS_ERROR;
    }
    g_autoptr(Capture) capture = may_write(paths[0], paths[1], force, error)
                                     ? capture_flags_open(&reading, paths[0], error)
                                     : NULL;
    int64_t end = 0;
    if (!capture || !(is_sr ? write_sr : write_vcd)(capture, paths[1], &end, error)) {
        return STATUS_ERROR;
    }
    for (const char *const *note = capture_notes(capture); *note; note++) {
        fprintf(stderr, "%s\n", *note);
    }
    if (capture_info(capture)->suspicion) {
        fprintf(stderr, "%s\n", capture_info(capture)->suspicion);
    }
    const Sampling *sampling = capture_sampling(capture);
    printf("Wrote %s: %d channels, up to %.9g s, at %s from %s.\n", paths[1],
           __builtin_popcount(sampling->lines), sampling_time(sampling, end),
           quantity_format((double)sampling->samplerate_hz, "S/s").text,
           capture_info(capture)->rate_source);
    return STATUS_PASS;
}
