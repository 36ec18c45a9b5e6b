epdhil_library(result
    SOURCES arithmetic.c cycle.c decision.c doubt.c explain.c judge.c measurement.c own_checks.c
            result.c ruling.c shmoo.c
    LIBRARIES epdhil_profile)

epdhil_test(result LIBRARIES epdhil_result)
epdhil_test(arithmetic LIBRARIES epdhil_result)
epdhil_test(judge LIBRARIES epdhil_result)
