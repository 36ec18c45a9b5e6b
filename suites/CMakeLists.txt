file(GLOB sources CONFIGURE_DEPENDS *.c)
epdhil_library(suites SOURCES ${sources} LIBRARIES epdhil_rig)

epdhil_test(stimulus LIBRARIES epdhil_suites)
