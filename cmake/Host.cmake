# Libraries and target helpers for everything that runs on the host.

find_package(PkgConfig REQUIRED)
pkg_check_modules(glib REQUIRED IMPORTED_TARGET glib-2.0>=2.68)
pkg_check_modules(sigrok REQUIRED IMPORTED_TARGET libsigrok>=0.5.2)
pkg_check_modules(serialport REQUIRED IMPORTED_TARGET libserialport)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(png REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(jpeg REQUIRED IMPORTED_TARGET libjpeg)
pkg_check_modules(gsl REQUIRED IMPORTED_TARGET gsl)
pkg_check_modules(usb REQUIRED IMPORTED_TARGET libusb-1.0)
pkg_check_modules(lua REQUIRED IMPORTED_TARGET lua5.4)
find_library(EPDHIL_LXI lxi REQUIRED)
# Debian 12's liblxi calls it, but is not linked to it.
pkg_check_modules(tirpc REQUIRED IMPORTED_TARGET libtirpc)
find_package(Threads REQUIRED)

# Host code includes by path from the project's root: "harness/base/error.h".
add_library(epdhil_host INTERFACE)
target_include_directories(epdhil_host INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(epdhil_host INTERFACE _GNU_SOURCE EPDHIL_VERSION="${PROJECT_VERSION}")
# A 32-bit host must open captures of over 2 GB too.
target_compile_definitions(epdhil_host INTERFACE _FILE_OFFSET_BITS=64)
target_link_libraries(epdhil_host INTERFACE PkgConfig::glib Threads::Threads m)

# epdhil_library(NAME SOURCES file... LIBRARIES target...) defines epdhil_NAME.
function(epdhil_library name)
    cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
    add_library(epdhil_${name} STATIC ${ARG_SOURCES})
    target_link_libraries(epdhil_${name} PUBLIC epdhil_host ${ARG_LIBRARIES})
endfunction()

# epdhil_embed(TARGET SYMBOL file...) compiles the files into the target as
# `const EmbeddedFile SYMBOL[]`, so that a program needs nothing beside it.
function(epdhil_embed target symbol)
    set(output ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
    set(script ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
    add_custom_command(OUTPUT ${output}
        COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DOUTPUT=${output} "-DFILES=${ARGN}" -P ${script}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} DEPENDS ${ARGN} ${script} VERBATIM)
    target_sources(${target} PRIVATE ${output})
endfunction()

if(EPDHIL_TESTS)
    enable_testing()
    pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
endif()

# epdhil_test(NAME [SOURCES file...] [LIBRARIES target...] [PROGRAMS target...]) builds
# tests/test_NAME.c. PROGRAMS are those that the test starts; it finds them in EPDHIL_PROGRAMS.
function(epdhil_test name)
    if(NOT EPDHIL_TESTS)
        return()
    endif()
    cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES;PROGRAMS" ${ARGN})
    add_executable(test_${name} tests/test_${name}.c ${ARG_SOURCES})
    set_target_properties(test_${name} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(test_${name} PRIVATE epdhil_testing ${ARG_LIBRARIES})
    if(ARG_PROGRAMS)
        add_dependencies(test_${name} ${ARG_PROGRAMS})
    endif()
    add_test(NAME ${name} COMMAND test_${name})
    # GLib's slice allocator would hide leaks from the sanitizer.
    set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT G_SLICE=always-malloc)
endfunction()
