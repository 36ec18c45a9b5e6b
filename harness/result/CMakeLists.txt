epdhil_library(result
    SOURCES cycle.c decision.c doubt.c explain.c judge.c measurement.c result.c ruling.c shmoo.c
    LIBRARIES epdhil_profile)

epdhil_test(result LIBRARIES epdhil_result)
epdhil_test(judge LIBRARIES epdhil_result)
