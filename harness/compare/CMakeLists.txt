epdhil_library(compare
    SOURCES comparison.c drive_changes.c movement.c stress.c tolerances.c wire_changes.c
    LIBRARIES epdhil_png epdhil_result)

if(EPDHIL_TESTS)
    epdhil_library(moves SOURCES tests/moves.c LIBRARIES epdhil_compare)
endif()
epdhil_test(comparison LIBRARIES epdhil_moves)
epdhil_test(drive_changes LIBRARIES epdhil_compare epdhil_script epdhil_store)
epdhil_test(sensitivity SOURCES ${PROJECT_SOURCE_DIR}/harness/analysis/tests/master.c
    LIBRARIES epdhil_analysis epdhil_compare)
epdhil_test(stress_verdict LIBRARIES epdhil_compare)
