epdhil_library(history_pages
    SOURCES dots.c html.c tables.c trend.c
    LIBRARIES epdhil_history epdhil_reports)

epdhil_test(history_pages LIBRARIES epdhil_history_pages epdhil_markup epdhil_past)
