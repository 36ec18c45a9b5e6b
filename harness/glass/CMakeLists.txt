file(GLOB sources CONFIGURE_DEPENDS *.c)
epdhil_library(glass SOURCES ${sources}
    LIBRARIES epdhil_png epdhil_result PkgConfig::gsl PkgConfig::jpeg)

epdhil_test(glass_judge LIBRARIES epdhil_glass epdhil_lens epdhil_suites)

if(EPDHIL_TESTS)
    add_executable(make_photograph tests/make_photograph.c)
    set_target_properties(make_photograph PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(make_photograph PRIVATE epdhil_lens epdhil_suites)
endif()
