file(GLOB sources CONFIGURE_DEPENDS *.c chips/*.c)
epdhil_library(controllers SOURCES ${sources} LIBRARIES epdhil_base)
epdhil_test(controllers LIBRARIES epdhil_controllers)
