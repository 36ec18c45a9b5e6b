#include "core.h"

bool epd_same_text(const char *a, const char *b)
{
    for (; *a && *a == *b; a++, b++) {
    }
    return *a == *b;
}

const struct epd_panel *epd_builtin_panel(const char *id)
{
    for (size_t index = 0; id && epd_panel_at(index); index++) {
        if (epd_same_text(epd_panel_at(index)->id, id)) {
            return epd_panel_at(index);
        }
    }
    return NULL;
}
