/* With 64-bit offsets on a 32-bit system, the header would rename lstat to lstat64. */
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE

#include "harness/link/pty_shim.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <linux/major.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

/* The shared library must find these in the program. */
#define EXPORTED __attribute__((visibility("default")))

bool pty_shim_is_pty(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISCHR(status.st_mode) &&
           major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool is_pty_entry(const char *path)
{
    return g_str_has_prefix(path, "/sys/class/tty/pts/");
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names
EXPORTED int lstat(const char *path, struct stat *status)
{
    if (is_pty_entry(path)) {
        *status = (struct stat){.st_mode = S_IFLNK};
        return 0;
    }
    return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

EXPORTED int lstat64(const char *path, struct stat64 *status)
{
    if (is_pty_entry(path)) {
        *status = (struct stat64){.st_mode = S_IFLNK};
        return 0;
    }
    return fstatat64(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

/* What a library built against glibc before 2.33 calls, as Debian 12's is. */
int __lxstat(int version, const char *path, struct stat *status);
EXPORTED int __lxstat(int version G_GNUC_UNUSED, const char *path, struct stat *status)
{
    return lstat(path, status);
}

int __lxstat64(int version, const char *path, struct stat64 *status);
EXPORTED int __lxstat64(int version G_GNUC_UNUSED, const char *path, struct stat64 *status)
{
    return lstat64(path, status);
}

EXPORTED ssize_t readlink(const char *path, char *target, size_t size)
{
    if (is_pty_entry(path) && size > 0) {
        /* Anything will do that does not say "usb" or "bluetooth". */
        target[0] = '.';
        return 1;
    }
    return readlinkat(AT_FDCWD, path, target, size);
}

EXPORTED int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);

    int result = (int)syscall(SYS_ioctl, fd, request, argument);
    bool modem_lines =
        request == TIOCMGET || request == TIOCMSET || request == TIOCMBIS || request == TIOCMBIC;
    if (result < 0 && errno == ENOTTY && modem_lines && pty_shim_is_pty(fd)) {
        if (request == TIOCMGET) {
            *(int *)argument = 0;
        }
        return 0;
    }
    return result;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
