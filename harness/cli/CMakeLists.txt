file(GLOB commands CONFIGURE_DEPENDS *.c)
add_executable(epdhil ${commands})
target_link_libraries(epdhil PRIVATE
    epdhil_analysis
    epdhil_capture
    epdhil_characterize
    epdhil_compare_pages
    epdhil_current
    epdhil_doctor
    epdhil_history_pages
    epdhil_lot_pages
    epdhil_rejudge
    epdhil_reports
    epdhil_suites)

if(NOT EPDHIL_TESTS)
    return()
endif()
epdhil_library(command SOURCES tests/command.c tests/drawn.c
            ${PROJECT_SOURCE_DIR}/harness/analysis/tests/master.c
    LIBRARIES epdhil_analysis epdhil_capture epdhil_characterize epdhil_made_lot epdhil_made_ppk2
              epdhil_reading epdhil_rig epdhil_store epdhil_testing)
add_dependencies(epdhil_command epdhil epdhil-bench epdhil-instrument)

file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/tests tests/test_*.c)
foreach(test ${tests})
    string(REGEX REPLACE "^test_(.*)\\.c$" "\\1" name ${test})
    epdhil_test(${name} LIBRARIES epdhil_command)
endforeach()

# A program that is watched, as a user would build it.
add_executable(linux_driver tests/programs/linux_driver.c)
set_target_properties(linux_driver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(linux_driver PRIVATE _GNU_SOURCE)
target_link_libraries(linux_driver PRIVATE Threads::Threads)
add_dependencies(epdhil_command linux_driver)
pkg_check_modules(gpiod QUIET IMPORTED_TARGET libgpiod<2)
if(gpiod_FOUND)
    target_link_libraries(linux_driver PRIVATE PkgConfig::gpiod)
    target_compile_definitions(linux_driver PRIVATE HAVE_GPIOD)
    target_compile_definitions(test_watch_linux PRIVATE HAVE_GPIOD)
endif()
