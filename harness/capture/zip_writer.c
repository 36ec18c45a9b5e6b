/* The records are those of PKWARE's APPNOTE.TXT, section 4.3. */
#include "harness/capture/zip_writer.h"

#include <errno.h>
#include <libdeflate.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { FASTEST_LEVEL = 1, VERSION_DEFLATE = 20, VERSION_ZIP64 = 45, METHOD_DEFLATE = 8 };
enum { FIRST_OF_JANUARY_1980 = 0x21, DIRECTORY_HELD_BYTES = 64 << 10 };

struct ZipWriter {
    OutputFile *file;
    struct libdeflate_compressor *compressor;
    GByteArray *directory;
    /* The directory grows with the capture's length, so all but its end waits here. */
    FILE *spilled;
    uint64_t spilled_bytes;
    uint64_t members;
};

ZipWriter *zip_writer_new(const char *path, GError **error)
{
    OutputFile *file = output_file_new(path, error);
    if (!file) {
        return NULL;
    }
    ZipWriter *writer = g_new(ZipWriter, 1);
    *writer = (ZipWriter){.file = file,
                          .compressor = libdeflate_alloc_compressor(FASTEST_LEVEL),
                          .directory = g_byte_array_new()};
    return writer;
}

void zip_writer_free(ZipWriter *writer)
{
    if (writer) {
        output_file_free(writer->file);
        libdeflate_free_compressor(writer->compressor);
        g_byte_array_unref(writer->directory);
        g_clear_pointer(&writer->spilled, fclose);
        g_free(writer);
    }
}

ZipContent *zip_writer_compress(ZipWriter *writer, const void *bytes, uint32_t size)
{
    size_t room = libdeflate_deflate_compress_bound(writer->compressor, size);
    ZipContent *content = g_malloc(sizeof *content + room);
    size_t used = libdeflate_deflate_compress(writer->compressor, bytes, size, content + 1, room);
    content = g_realloc(content, sizeof *content + used);
    *content = (ZipContent){(uint8_t *)(content + 1), used, size, libdeflate_crc32(0, bytes, size)};
    return content;
}

static void put(GByteArray *record, uint64_t value, guint bytes)
{
    uint64_t little_endian = GUINT64_TO_LE(value);
    g_byte_array_append(record, (const guint8 *)&little_endian, bytes);
}

static void put_text(GByteArray *record, const char *text)
{
    g_byte_array_append(record, (const guint8 *)text, strlen(text));
}

static void put_description(GByteArray *record, const char *name, const ZipContent *content)
{
    put(record, VERSION_DEFLATE, 2);
    put(record, 0, 2); /* flags */
    put(record, METHOD_DEFLATE, 2);
    put(record, 0, 2); /* time of day */
    put(record, FIRST_OF_JANUARY_1980, 2);
    put(record, content->crc, 4);
    put(record, content->deflated_size, 4);
    put(record, content->size, 4);
    put(record, strlen(name), 2);
}

static void list_member(GByteArray *directory, const char *name, const ZipContent *content,
                        uint64_t offset)
{
    bool is_far = offset >= UINT32_MAX;
    put_text(directory, "PK\1\2");
    put(directory, VERSION_ZIP64, 2);
    put_description(directory, name, content);
    put(directory, is_far ? 12 : 0, 2); /* length of the extra field */
    put(directory, 0, 6);               /* comment length, disk, internal attributes */
    put(directory, 0, 4);               /* external attributes */
    put(directory, MIN(offset, UINT32_MAX), 4);
    put_text(directory, name);
    if (is_far) {
        put(directory, 1, 2); /* the Zip64 field */
        put(directory, 8, 2);
        put(directory, offset, 8);
    }
}

/* If there is no room for it on the disk, it stays in memory. */
static void spill_directory(ZipWriter *writer)
{
    GByteArray *directory = writer->directory;
    writer->spilled = writer->spilled ? writer->spilled : tmpfile();
    ssize_t count = writer->spilled ? pwrite(fileno(writer->spilled), directory->data,
                                             directory->len, (off_t)writer->spilled_bytes)
                                    : 0;
    if (count > 0) {
        writer->spilled_bytes += (uint64_t)count;
        g_byte_array_remove_range(directory, 0, (guint)count);
    }
}

static bool copy_spilled(const ZipWriter *writer, GError **error)
{
    uint8_t bytes[4096];
    for (uint64_t left = writer->spilled_bytes; left > 0;) {
        size_t count = fread(bytes, 1, MIN(left, sizeof bytes), writer->spilled);
        if (count == 0) {
            return error_set(error, ERROR_OUTPUT,
                             "cannot read the capture's index back from its temporary file: %s",
                             g_strerror(errno));
        }
        output_file_write(writer->file, bytes, count);
        left -= count;
    }
    return true;
}

void zip_writer_add_content(ZipWriter *writer, const char *name, const ZipContent *content)
{
    list_member(writer->directory, name, content, output_file_size(writer->file));
    writer->members++;
    if (writer->directory->len > DIRECTORY_HELD_BYTES) {
        spill_directory(writer);
    }
    g_autoptr(GByteArray) header = g_byte_array_sized_new(64);
    put_text(header, "PK\3\4");
    put_description(header, name, content);
    put(header, 0, 2); /* length of the extra field */
    put_text(header, name);
    output_file_write(writer->file, header->data, header->len);
    output_file_write(writer->file, content->deflated, content->deflated_size);
}

void zip_writer_add(ZipWriter *writer, const char *name, const void *bytes, uint32_t size)
{
    g_autofree ZipContent *content = zip_writer_compress(writer, bytes, size);
    zip_writer_add_content(writer, name, content);
}

static void put_zip64_end(GByteArray *record, uint64_t members, uint64_t size, uint64_t offset)
{
    put_text(record, "PK\6\6");
    put(record, 44, 8); /* bytes that follow in this record */
    put(record, VERSION_ZIP64, 2);
    put(record, VERSION_ZIP64, 2);
    put(record, 0, 8); /* disk numbers */
    put(record, members, 8);
    put(record, members, 8);
    put(record, size, 8);
    put(record, offset, 8);
    put_text(record, "PK\6\7");
    put(record, 0, 4); /* disk */
    put(record, offset + size, 8);
    put(record, 1, 4); /* number of disks */
}

bool zip_writer_finish(ZipWriter *writer, GError **error)
{
    GByteArray *record = writer->directory;
    uint64_t offset = output_file_size(writer->file);
    uint64_t size = writer->spilled_bytes + record->len;
    if (!copy_spilled(writer, error)) {
        return false;
    }
    if (writer->members >= UINT16_MAX || offset >= UINT32_MAX) {
        put_zip64_end(record, writer->members, size, offset);
    }
    put_text(record, "PK\5\6");
    put(record, 0, 4); /* disk numbers */
    put(record, MIN(writer->members, UINT16_MAX), 2);
    put(record, MIN(writer->members, UINT16_MAX), 2);
    put(record, size, 4);
    put(record, MIN(offset, UINT32_MAX), 4);
    put(record, 0, 2); /* comment length */
    output_file_write(writer->file, record->data, record->len);
    return output_file_finish(writer->file, error);
}
