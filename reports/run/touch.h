#pragma once

#include "reports/page.h"

/* The section on the touch screen, if it was touched. */
void touch_add_section(Page *page, const Result *result);
