if(NOT EPDHIL_TESTS)
    return()
endif()

epdhil_library(fuzz
    SOURCES captures.c current.c fuzz.c main.c photographs.c records.c rpc.c settings.c
    LIBRARIES epd_stub epdhil_compare epdhil_current epdhil_fake_panel epdhil_forms epdhil_lot
              epdhil_lens epdhil_reports epdhil_rig epdhil_sample)
target_compile_definitions(epdhil_fuzz PRIVATE EPDHIL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
epdhil_test(fuzz LIBRARIES epdhil_fuzz)

if(EPDHIL_FUZZ)
    add_executable(epdhil-fuzz main.c)
    target_link_libraries(epdhil-fuzz PRIVATE epdhil_fuzz)
    target_link_options(epdhil-fuzz PRIVATE -fsanitize=fuzzer)
endif()
