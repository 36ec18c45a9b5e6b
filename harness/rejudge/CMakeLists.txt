epdhil_library(rejudge SOURCES rejudge.c LIBRARIES epdhil_result)

epdhil_test(rejudge SOURCES ../analysis/tests/master.c
    LIBRARIES epdhil_analysis epdhil_rejudge epdhil_store)
