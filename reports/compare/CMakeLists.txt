epdhil_library(compare_pages
    SOURCES html.c json.c junit.c markdown.c phrases.c save.c terminal.c
    LIBRARIES epdhil_compare epdhil_reports)

epdhil_test(compare_pages LIBRARIES epdhil_compare_pages epdhil_markup epdhil_moves epdhil_sample)
