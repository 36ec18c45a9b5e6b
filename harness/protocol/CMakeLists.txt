file(GLOB sources CONFIGURE_DEPENDS *.c)
epdhil_library(protocol
    SOURCES ${sources}
    LIBRARIES epdhil_controllers epdhil_png epdhil_profile epdhil_result)

if(NOT EPDHIL_TESTS)
    return()
endif()
epdhil_library(script SOURCES tests/script.c LIBRARIES epdhil_protocol epdhil_testing)

file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/tests tests/test_*.c)
foreach(test ${tests})
    string(REGEX REPLACE "^test_(.*)\\.c$" "\\1" name ${test})
    epdhil_test(${name} LIBRARIES epdhil_script)
endforeach()
