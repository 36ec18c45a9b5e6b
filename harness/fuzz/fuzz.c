#include "harness/fuzz/fuzz.h"

#include <glib/gstdio.h>
#include <string.h>

enum { MOST_PARTS = 40, LONGEST_NAME = 40 };

const FuzzTarget *const fuzz_targets[] = {
    &fuzz_vcd, &fuzz_table,  &fuzz_saleae, &fuzz_session,    &fuzz_current,
    &fuzz_ini, &fuzz_record, &fuzz_rpc,    &fuzz_photograph, NULL};

static char *scratch, *input_path;

void fuzz_add_seed(GPtrArray *seeds, const char *text)
{
    g_string_assign(parts_add(seeds, "seed-%u", seeds->len), text);
}

void fuzz_add_parts(GPtrArray *seeds, const GPtrArray *parts)
{
    GString *seed = parts_add(seeds, "seed-%u", seeds->len);
    for (guint i = 0; i < parts->len; i++) {
        const Part *part = g_ptr_array_index(parts, i);
        g_string_append_printf(seed, FUZZ_PART_MARK "%s\n", part->name);
        g_string_append_len(seed, part->content->str, (gssize)part->content->len);
    }
}

static void remove_input(void)
{
    g_autoptr(GDir) folder = g_dir_open(input_path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_build_filename(input_path, name, NULL);
        g_remove(path);
    }
    g_remove(input_path);
}

static void remove_scratch(void)
{
    remove_input();
    g_remove(scratch);
}

static void split(const char *at, const char *end, GPtrArray *parts)
{
    const size_t mark = strlen(FUZZ_PART_MARK);
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    while (at < end && parts->len < MOST_PARTS) {
        const char *name = at + mark;
        at = memmem(name, end - name, FUZZ_PART_MARK, mark);
        at = at ? at : end;
        const char *name_end = memchr(name, '\n', MIN(at - name, LONGEST_NAME));
        if (!name_end || !g_ascii_isalpha(*name)) {
            continue;
        }
        char *plain = g_strcanon(g_strndup(name, name_end - name),
                                 G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_./", '_');
        if (g_hash_table_add(names, plain)) {
            g_string_append_len(parts_add(parts, "%s", plain), name_end + 1, at - name_end - 1);
        }
    }
}

const char *fuzz_save(const uint8_t *data, size_t size, Packing packing)
{
    if (!scratch) {
        g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
        scratch = g_dir_make_tmp("epdhil-fuzz-XXXXXX", NULL);
        input_path = g_build_filename(scratch, "input", NULL);
        atexit(remove_scratch);
    }
    remove_input();
    g_autoptr(GPtrArray) parts = parts_new();
    const char *text = (const char *)data;
    if (packing != PACKED_TEXT && size > strlen(FUZZ_PART_MARK) &&
        memcmp(text, FUZZ_PART_MARK, strlen(FUZZ_PART_MARK)) == 0) {
        split(text, text + size, parts);
    }
    for (guint i = 0; packing == PACKED_FOLDER && i < parts->len; i++) {
        if (strchr(((const Part *)g_ptr_array_index(parts, i))->name, '/')) {
            g_ptr_array_set_size(parts, 0); /* it could lead out of the folder */
        }
    }
    if (parts->len == 0) {
        packing = PACKED_TEXT;
        g_string_append_len(parts_add(parts, "input"), text, (gssize)size);
    }
    parts_save(parts, packing, input_path);
    return input_path;
}

bool fuzz_outcome(bool succeeded, GError **error)
{
    g_assert(succeeded == (*error == NULL));
    g_clear_error(error);
    return succeeded;
}
