epdhil_library(lot_pages
    SOURCES charts.c html.c json.c save.c sections.c tables.c terminal.c words.c
    LIBRARIES epdhil_lot epdhil_reports)

epdhil_test(lot_pages LIBRARIES epdhil_lot_pages epdhil_made_lot epdhil_markup epdhil_sample)
