#include "harness/rig/rig_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"

static const char SIGNATURE[] = "process ";

struct RigLock {
    int descriptor;
};

/* Named after the port and not the rig file, of which every CI checkout has its own copy. The
 * port's link is not followed: a board that is being flashed has none. A rig with no
 * port is known by its analyser. */
static char *default_path(const RigFile *file)
{
    const InstrumentAddress *analyser = &file->analyser.address;
    g_autofree char *name = file->target.port
                                ? g_canonicalize_filename(file->target.port, NULL)
                                : g_strjoin(":", analyser->driver, analyser->conn, NULL);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, name, -1);
    /* Not TMPDIR, which differs from one CI job to the next. */
    return g_strdup_printf("%s/epdhil-%.16s.lock",
                           access("/run/lock", W_OK) == 0 ? "/run/lock" : "/tmp", digest);
}

static int open_for_all_users(const char *path)
{
    const int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW;
    int descriptor = open(path, flags | O_CREAT | O_EXCL, 0666);
    if (descriptor >= 0) {
        fchmod(descriptor, 0666);
        return descriptor;
    }
    /* In a sticky folder Linux refuses O_CREAT on another user's file. */
    return errno == EEXIST ? open(path, flags) : -1;
}

static char *read_holder(int descriptor)
{
    char text[256] = "";
    if (pread(descriptor, text, sizeof text - 1, 0) <= 0) {
        return g_strdup("");
    }
    return g_strchomp(g_utf8_make_valid(text, -1));
}

/* Only the message to those who wait depends on it. */
static bool write_holder(int descriptor)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *since = g_date_time_format(now, "%F %T");
    return ftruncate(descriptor, 0) == 0 &&
           dprintf(descriptor, "%s%d (`%s` of %s) since %s\n", SIGNATURE, getpid(),
                   g_get_prgname() ? g_get_prgname() : "epdhil", g_get_user_name(), since) > 0;
}

static bool wait_for(int descriptor, const RigFile *file, const char *path, GError **error)
{
    gint64 until = g_get_monotonic_time() + (gint64)(file->lock_timeout_s * G_USEC_PER_SEC);
    QuantityText timeout = quantity_format(file->lock_timeout_s, "s");
    for (bool first = true; flock(descriptor, LOCK_EX | LOCK_NB) != 0; first = false) {
        if (errno != EWOULDBLOCK) {
            return error_set(error, ERROR_RIG, "%s: cannot lock it: %s", path, g_strerror(errno));
        }
        g_autofree char *written = read_holder(descriptor);
        const char *holder = *written ? written : "another process";
        if (g_get_monotonic_time() >= until) {
            return error_set(error, ERROR_RIG,
                             "rig %s is held by %s; waited %s (rig.lock_timeout) for %s",
                             file->name, holder, timeout.text, path);
        }
        if (first) {
            fprintf(stderr, "Waiting up to %s for rig %s, held by %s\n", timeout.text, file->name,
                    holder);
        }
        if (!interrupt_sleep(0.05, error)) {
            return false;
        }
    }
    return true;
}

RigLock *rig_lock_take(const RigFile *file, GError **error)
{
    g_autofree char *path = file->lock ? g_strdup(file->lock) : default_path(file);
    int descriptor = open_for_all_users(path);
    if (descriptor < 0) {
        error_set(error, ERROR_RIG, "%s: %s; name another lock file with rig.lock", path,
                  g_strerror(errno));
        return NULL;
    }
    g_autoptr(RigLock) lock = g_new(RigLock, 1);
    lock->descriptor = descriptor;
    if (!wait_for(descriptor, file, path, error)) {
        return NULL;
    }
    /* A lock file that the lab shares with other tools keeps what it holds. */
    g_autofree char *before = read_holder(descriptor);
    if (!*before || g_str_has_prefix(before, SIGNATURE)) {
        write_holder(descriptor);
    }
    return g_steal_pointer(&lock);
}

void rig_lock_release(RigLock *lock)
{
    if (lock) {
        close(lock->descriptor);
        g_free(lock);
    }
}
