# libepd. Builds as a part of epdhil, inside another project, or alone; it needs only a C compiler.
cmake_minimum_required(VERSION 3.20)
project(epd VERSION 0.1.0 LANGUAGES C)

file(GLOB sources CONFIGURE_DEPENDS src/*.c)
list(FILTER sources EXCLUDE REGEX "/panel_find\\.c$")
add_library(epd STATIC ${sources})
add_library(epd::epd ALIAS epd)
target_include_directories(epd PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(epd PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)

include(cmake/OwnDriver.cmake)
set(EPDHIL_DRIVER "" CACHE PATH "The folder of an outside driver to use in place of libepd's own")
if(EPDHIL_DRIVER)
    epd_own_driver(epd_outside "${EPDHIL_DRIVER}")
    target_sources(epd PRIVATE $<TARGET_OBJECTS:epd_outside>)
else()
    target_sources(epd PRIVATE src/panel_find.c)
endif()

# A project that fetches libepd does not want it among its own installed files.
if(CMAKE_PROJECT_NAME MATCHES "^(epd|epdhil)$" AND NOT EPDHIL_DRIVER)
    include(cmake/Install.cmake)
endif()

if(COMMAND epdhil_test AND EPDHIL_TESTS)
    epdhil_library(fake_panel SOURCES tests/fake.c
        LIBRARIES epd epdhil_controllers epdhil_profile epdhil_testing)
    foreach(name epd_bus epd_guard epd_panels epd_states)
        epdhil_test(${name} LIBRARIES epdhil_fake_panel)
    endforeach()

    foreach(name own_adapter own_controller own_incomplete)
        epdhil_test(${name} SOURCES own/adapter.c own/call.c LIBRARIES epdhil_fake_panel)
    endforeach()
    target_include_directories(test_own_adapter PRIVATE own/waveshare)

    # They need nothing of the sanitizers, whose libepd would not link into a plain program.
    if(NOT EPDHIL_SANITIZE)
        set(script ${CMAKE_CURRENT_SOURCE_DIR}/tests/package.sh)
        add_test(NAME libepd_fetched COMMAND ${script} fetched)
        add_test(NAME libepd_installed COMMAND ${script} installed ${CMAKE_CURRENT_BINARY_DIR})
    endif()
endif()
