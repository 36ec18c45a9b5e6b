/* What the tests of scripts share. */
#pragma once

#include "harness/base/picture_png.h"
#include "harness/cli/tests/command.h"

#define EXAMPLES EPDHIL_SOURCE_DIR "/examples/scripts/"

#define SCRIPTED_BENCH                                                                             \
    "--rig virtual --panel ws-2in13-v4 --set bench.refresh_time=1s --set meter.readings=8 "
/* The suite follows. */
#define SCRIPTED_RUN "run " SCRIPTED_BENCH "--no-report --out OUT --suite "

/* Returns the path of a my.lua in a folder of its own. */
static inline char *scripted_write(const char *text)
{
    g_autofree char *folder = testing_path("script");
    assert_int_equal(g_mkdir_with_parents(folder, 0700), 0);
    char *path = g_build_filename(folder, "my.lua", NULL);
    assert_true(g_file_set_contents(path, text, -1, NULL));
    return path;
}

static inline void scripted_write_picture(const char *script, const char *name,
                                          const Picture *picture)
{
    g_autofree char *folder = g_path_get_dirname(script);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GBytes) png = picture_to_png(picture);
    assert_true(g_file_set_contents(path, g_bytes_get_data(png, NULL),
                                    (gssize)g_bytes_get_size(png), NULL));
}
