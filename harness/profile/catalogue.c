#include "harness/profile/catalogue.h"

#include <string.h>

#include "harness/base/text.h"
#include "harness/profile/builtin.h"

typedef struct {
    GPtrArray *in_order;
    GHashTable *by_id;
} Catalogue;

static GRWLock lock;

static void add(Catalogue *catalogue, const Descriptor *descriptor)
{
    g_ptr_array_add(catalogue->in_order, (void *)descriptor);
    g_hash_table_insert(catalogue->by_id, (void *)descriptor->id, (void *)descriptor);
}

static void *fill(void *empty)
{
    static const Descriptor *const lists[] = {builtin_limits, builtin_derived,   builtin_rules,
                                              builtin_touch,  builtin_selftests, builtin_ratings};
    Catalogue *catalogue = empty;
    *catalogue = (Catalogue){g_ptr_array_new(), g_hash_table_new(g_str_hash, g_str_equal)};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        for (const Descriptor *descriptor = lists[i]; descriptor->id; descriptor++) {
            add(catalogue, descriptor);
        }
    }
    return catalogue;
}

static Catalogue *the_catalogue(void)
{
    static GOnce once = G_ONCE_INIT;
    static Catalogue catalogue;
    return g_once(&once, fill, &catalogue);
}

const Descriptor *catalogue_find(const char *id)
{
    g_autoptr(GRWLockReaderLocker) held = g_rw_lock_reader_locker_new(&lock);
    return g_hash_table_lookup(the_catalogue()->by_id, id);
}

const Descriptor *catalogue_at(guint place)
{
    g_autoptr(GRWLockReaderLocker) held = g_rw_lock_reader_locker_new(&lock);
    const GPtrArray *all = the_catalogue()->in_order;
    return place < all->len ? all->pdata[place] : NULL;
}

guint catalogue_place(const Descriptor *descriptor)
{
    g_autoptr(GRWLockReaderLocker) held = g_rw_lock_reader_locker_new(&lock);
    guint place = G_MAXUINT;
    g_ptr_array_find(the_catalogue()->in_order, descriptor, &place);
    return place;
}

static bool means_the_same(const Descriptor *a, const Descriptor *b)
{
    return g_str_equal(a->unit, b->unit) && a->group == b->group && a->use == b->use &&
           a->blame == b->blame && a->severity == b->severity;
}

static const Descriptor *lasting_copy(const Descriptor *descriptor)
{
    Descriptor *copy = g_memdup2(descriptor, sizeof *descriptor);
    copy->id = g_intern_string(copy->id);
    copy->unit = g_intern_string(copy->unit);
    copy->title = g_intern_string(copy->title);
    copy->remedy = g_intern_string(copy->remedy);
    copy->counterpart = g_intern_string(copy->counterpart);
    return copy;
}

/* An id is also a section of an INI file, a pattern of promises and the name of a test case. */
static bool check_id(const char *id, GError **error)
{
    return g_regex_match_simple("^(?=.{1,60}$)[a-z][a-z0-9_]*(\\.[a-z0-9_]+)+$", id,
                                G_REGEX_DOLLAR_ENDONLY, 0) ||
           error_set(error, ERROR_INPUT,
                     "'%s' cannot be a check's id: write up to 60 characters in lower case, as in "
                     "mine.window_time",
                     id);
}

const Descriptor *catalogue_register(const Descriptor *descriptor, GError **error)
{
    if (!check_id(descriptor->id, error)) {
        return NULL;
    }
    g_autoptr(GRWLockWriterLocker) held = g_rw_lock_writer_locker_new(&lock);
    const Descriptor *known = g_hash_table_lookup(the_catalogue()->by_id, descriptor->id);
    if (known && !means_the_same(known, descriptor)) {
        error_set(error, ERROR_INPUT, "the id %s is taken by another check, \"%s\"", known->id,
                  known->title);
        return NULL;
    }
    if (!known) {
        known = lasting_copy(descriptor);
        add(the_catalogue(), known);
    }
    return known;
}

bool catalogue_check_own_id(const char *id, GError **error)
{
    /* The last three are kept free, so that no script breaks when we come to need them. */
    static const char *const reserved[] = {"script", "glass", "selftest", "touch", NULL};
    if (!check_id(id, error)) {
        return false;
    }
    g_autofree char *start = g_strndup(id, strcspn(id, "."));
    bool is_ours = g_strv_contains(group_names, start) || g_strv_contains(reserved, start);
    return !is_ours ||
           error_set(error, ERROR_INPUT, "ids that start with '%s.' are epdhil's own: write mine%s",
                     start, id + strlen(start));
}

const Descriptor *catalogue_register_own(const char *id, const char *unit, Use use, GError **error)
{
    if (!catalogue_check_own_id(id, error)) {
        return NULL;
    }
    /* "Window time" for mine.window_time. */
    g_autofree char *title = g_strdelimit(g_strdup(strchr(id, '.') + 1), "._", ' ');
    *title = g_ascii_toupper(*title);
    const Descriptor *own =
        catalogue_register(&(Descriptor){id, unit, title, GROUP_OWN, .use = use}, NULL);
    if (!own) {
        const Descriptor *known = catalogue_find(id);
        error_set(error, ERROR_INPUT,
                  "%s is already %s%s, by an earlier check, a house limit or a baseline: keep to "
                  "one unit",
                  id,
                  known->use == USE_RULE ? "true or false"
                  : *known->unit         ? "in "
                                         : "a plain number",
                  known->unit);
    }
    return own;
}

const char *catalogue_closest(const char *id)
{
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    const Descriptor *descriptor = NULL;
    for (guint place = 0; (descriptor = catalogue_at(place)); place++) {
        if (descriptor->use != USE_RULE) {
            g_ptr_array_add(ids, (void *)descriptor->id);
        }
    }
    g_ptr_array_add(ids, NULL);
    return text_closest(id, (const char *const *)ids->pdata);
}
