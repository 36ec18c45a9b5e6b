# Only the tests of the example driver are built here: the examples are projects of their own.
if(NOT EPDHIL_TESTS)
    return()
endif()

epdhil_test(own_driver LIBRARIES epdhil_command PROGRAMS epdhil-instrument)
target_compile_definitions(test_own_driver PRIVATE BENCHES="${CMAKE_CURRENT_BINARY_DIR}")

# bench_with_copy(NAME [FROM TO]...) builds NAME/epdhil-bench around a copy of the example driver,
# edited as given.
function(bench_with_copy name)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name})
    foreach(file adapter.c shelf_label.c shelf_label.h)
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS own-driver/${file})
        file(READ own-driver/${file} text)
        set(edits ${ARGN})
        while(edits)
            list(POP_FRONT edits from to)
            string(REPLACE "${from}" "${to}" text "${text}")
        endwhile()
        file(CONFIGURE OUTPUT ${folder}/${file} CONTENT "${text}" @ONLY)
    endforeach()
    file(CREATE_LINK ${PROJECT_BINARY_DIR}/epdhil-instrument ${folder}/epdhil-instrument SYMBOLIC)

    epd_own_driver(driver_${name} ${folder})
    add_executable(bench_${name} ${PROJECT_SOURCE_DIR}/fixtures/bench/main.c)
    target_link_libraries(bench_${name} PRIVATE driver_${name} epdhil_bench)
    set_target_properties(bench_${name} PROPERTIES
        OUTPUT_NAME epdhil-bench RUNTIME_OUTPUT_DIRECTORY ${folder})
    add_dependencies(test_own_driver bench_${name})
endfunction()

bench_with_copy(sound)
bench_with_copy(prompt "DEV_Delay_ms(5)" "(void)0")
bench_with_copy(impatient "command_and_wait(REFRESH)" "command(REFRESH), DEV_Delay_ms(1000)")
bench_with_copy(hasty "command_and_wait(REFRESH)" "command(REFRESH)"
    "command_and_wait(POWER_OFF)" "(void)0"
    ".zero_is_red = true" ".zero_is_red = true, .power_off = label_init")
bench_with_copy(crashing "command_and_wait(REFRESH)" "__builtin_trap()")
bench_with_copy(left_on "command_and_wait(POWER_OFF)" "(void)0")
bench_with_copy(inverted ".zero_is_red = true" ".zero_is_red = false")
bench_with_copy(programming "DATA_INTERVAL = 0x50" "DATA_INTERVAL = 0xA0")
bench_with_copy(busy_high "!DEV_Digital_Read" "DEV_Digital_Read")
bench_with_copy(waiting_in_vain "Read(EPD_BUSY_PIN)" "Read(EPD_RST_PIN)")
bench_with_copy(sleepless ".sleep = label_sleep" ".sleep = NULL")
bench_with_copy(sleepy
    "command_and_wait(POWER_OFF)" "command_and_wait(POWER_OFF), label_sleep()"
    "label_begin(plane" "plane == EPD_PLANE_IMAGE ? label_init() : (void)0, label_begin(plane"
    ".sleep = label_sleep" ".sleeps_after_refresh = true")

# For lint, which has no other way to learn how these files are compiled.
epd_own_driver(example_driver ${CMAKE_CURRENT_SOURCE_DIR}/own-driver)
add_executable(example_stripes EXCLUDE_FROM_ALL libepd/stripes.c)
target_link_libraries(example_stripes PRIVATE epd)
set_target_properties(example_driver PROPERTIES EXCLUDE_FROM_ALL ON)

add_executable(example_watched watch/stripes.c)
set_target_properties(example_watched PROPERTIES
    C_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
epdhil_test(watched LIBRARIES epdhil_command PROGRAMS example_watched)

find_program(EPDHIL_ARDUINO_BUILDER arduino-builder)
if(TARGET epdhil-simavr AND EPDHIL_ARDUINO_BUILDER)
    epdhil_test(sketch LIBRARIES epdhil_command PROGRAMS epdhil-simavr)
elseif(EPDHIL_BOARDS STREQUAL ON)
    message(FATAL_ERROR "The tests of sketches need Debian's arduino-builder and arduino-core-avr")
endif()
