#include "harness/capture/formats/formats.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#include "harness/capture/text_stream.h"

enum { START_BYTES = 32, LINES_TO_SNIFF = 20 };

static bool open_archive(Recording *recording, GError **error)
{
    g_autoptr(Archive) archive = archive_open(recording->path, error);
    if (!archive) {
        return false;
    }
    if (archive_has(archive, "metadata")) {
        return sr_open(recording, g_steal_pointer(&archive), error);
    }
    if (archive_has(archive, "meta.json")) {
        return sal_open(recording, g_steal_pointer(&archive), error);
    }
    if (archive_has(archive, "header")) {
        return dsl_open(recording, g_steal_pointer(&archive), error);
    }
    if (archive_has(archive, "session.raw")) {
        return recording_refuse(recording, error,
                                "this is a Power Profiler's recording of current; give it to "
                                "--current, beside a logic analyser's capture");
    }
    return recording_refuse(recording, error,
                            "this archive is not a capture; if it holds one, unpack it. A capture "
                            "is " FORMATS_READ);
}

static bool starts_vcd(const char *line)
{
    static const char *const keywords[] = {"$date",  "$version", "$timescale",
                                           "$scope", "$comment", "$var"};
    line += strspn(line, " \t");
    for (size_t i = 0; i < G_N_ELEMENTS(keywords); i++) {
        if (g_str_has_prefix(line, keywords[i])) {
            return true;
        }
    }
    return false;
}

static bool open_text(Recording *recording, bool is_gzipped, GError **error)
{
    g_autoptr(TextStream) stream = text_stream_open(recording->path, error);
    if (!stream) {
        return false;
    }
    g_autoptr(GError) cause = NULL;
    TextStatus status = TEXT_READY;
    for (int i = 0; i < LINES_TO_SNIFF && status == TEXT_READY; i++) {
        char *line = NULL;
        status = text_stream_line(stream, &line, &cause);
        if (status == TEXT_READY && starts_vcd(line)) {
            return vcd_open(recording, error);
        }
    }
    if (cause) {
        return error_set(error, ERROR_INPUT, "%s. A capture is " FORMATS_READ "%s", cause->message,
                         is_gzipped ? ", and only text may be gzipped" : "");
    }
    ScopeTable *voltages = scope_table_find(recording->path);
    if (!voltages) {
        return logic_table_open(recording, error);
    }
    scope_open(recording, voltages);
    return true;
}

static bool read_start(Recording *recording, char start[START_BYTES], GError **error)
{
    FILE *file = fopen(recording->path, "rbe");
    if (!file) {
        return recording_refuse(recording, error, "%s", g_strerror(errno));
    }
    size_t size = fread(start, 1, START_BYTES, file);
    fclose(file);
    return size > 0 || recording_refuse(recording, error, "the file is empty");
}

bool formats_open(Recording *recording, GError **error)
{
    GStatBuf status;
    if (g_stat(recording->path, &status) != 0) {
        return recording_refuse(recording, error, "%s", g_strerror(errno));
    }
    if (S_ISDIR(status.st_mode)) {
        return saleae_binary_open(recording, error);
    }
    if (!S_ISREG(status.st_mode)) {
        return recording_refuse(recording, error,
                                "a capture is read more than once, so save it as a file first");
    }
    char start[START_BYTES] = {0};
    if (!read_start(recording, start, error)) {
        return false;
    }
    if (memcmp(start, "PK\3\4", 4) == 0) {
        return open_archive(recording, error);
    }
    if (memcmp(start, SALEAE_MAGIC, strlen(SALEAE_MAGIC)) == 0) {
        return saleae_binary_open(recording, error);
    }
    if (start[0] == '\x7f' && memmem(start, sizeof start, "Data save", 9)) {
        return recording_refuse(recording, error,
                                "this is a Saleae Logic 1 session, whose layout is not published; "
                                "in Logic, choose Options > Export Data, as CSV with one column a "
                                "channel, or as VCD");
    }
    return open_text(recording, memcmp(start, "\x1f\x8b", 2) == 0, error);
}
