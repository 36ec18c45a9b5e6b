file(GLOB sources CONFIGURE_DEPENDS *.c script/*.c selftest/*.c)
epdhil_library(suites SOURCES ${sources} LIBRARIES epdhil_png epdhil_rig)

add_executable(epdhil-script script/program/main.c script/program/rig_table.c
    script/program/values.c script/frame.c)
target_link_libraries(epdhil-script PRIVATE epdhil_base PkgConfig::lua)
add_dependencies(epdhil_suites epdhil-script)

epdhil_test(interpreter LIBRARIES epdhil_suites)
epdhil_test(stimulus LIBRARIES epdhil_suites)
epdhil_test(touch_targets LIBRARIES epdhil_suites)
