file(GLOB sources CONFIGURE_DEPENDS *.c)
epdhil_library(analysis SOURCES ${sources} 
    LIBRARIES epdhil_digitiser epdhil_protocol epdhil_result PkgConfig::gsl)

file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/tests tests/test_*.c)
foreach(test ${tests})
    string(REGEX REPLACE "^test_(.*)\\.c$" "\\1" name ${test})
    epdhil_test(${name} SOURCES tests/master.c LIBRARIES epdhil_analysis)
endforeach()
