file(GLOB sources CONFIGURE_DEPENDS *.c)
epdhil_library(glass SOURCES ${sources}
    LIBRARIES epdhil_png epdhil_result PkgConfig::gsl PkgConfig::jpeg)

epdhil_test(glass_judge LIBRARIES epdhil_glass epdhil_lens epdhil_suites)
