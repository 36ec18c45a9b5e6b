epdhil_library(reports
    SOURCES axis.c csv.c gnuplot.c junit.c junit_report.c page.c plot.c plot_limits.c plot_svg.c
            save.c terminal.c text.c wording.c
            run/checks.c run/evidence.c run/html.c run/margins.c run/panel_evidence.c
            run/timeline.c run/touch.c run/voltage.c
    LIBRARIES epdhil_store)
epdhil_embed(epdhil_reports page_style page.css)

if(EPDHIL_TESTS)
    epdhil_library(markup SOURCES tests/markup.c LIBRARIES epdhil_testing)
endif()
epdhil_test(reports LIBRARIES epdhil_reports epdhil_sample epdhil_markup)

add_subdirectory(lot)
add_subdirectory(compare)
add_subdirectory(history)
add_subdirectory(characterize)
