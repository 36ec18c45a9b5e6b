epdhil_library(current
    SOURCES accuracy.c align.c battery.c current.c heading.c infer.c layout.c moment.c
        outline.c ppk2.c precision.c sketch.c table.c trace.c
    LIBRARIES epdhil_analysis epdhil_capture epdhil_csv PkgConfig::jansson)

if(EPDHIL_TESTS)
    epdhil_library(made_ppk2 SOURCES tests/made_ppk2.c LIBRARIES epdhil_capture epdhil_testing)
endif()
epdhil_test(trace LIBRARIES epdhil_current epdhil_made_ppk2)
