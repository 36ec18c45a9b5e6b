epdhil_library(base SOURCES changes.c debug_log.c error.c ini.c interrupt.c picture.c printable.c process.c
    program.c quantity.c
    ratio.c scope_trace.c text.c)
epdhil_library(png SOURCES picture_png.c LIBRARIES epdhil_base PkgConfig::png)

if(EPDHIL_TESTS)
    epdhil_library(testing SOURCES tests/testing.c LIBRARIES epdhil_base PkgConfig::cmocka)
    target_compile_definitions(epdhil_testing PUBLIC
        EPDHIL_SOURCE_DIR="${PROJECT_SOURCE_DIR}" EPDHIL_BINARY_DIR="${PROJECT_BINARY_DIR}")
endif()

foreach(name debug_log ini process quantity ratio)
    epdhil_test(${name})
endforeach()
