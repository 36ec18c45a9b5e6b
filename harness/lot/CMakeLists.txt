epdhil_library(lot
    SOURCES attempt.c defects.c flags.c gather.c judge.c listing.c lot.c plan.c reading_cell.c
            readings.c serial.c serial_list.c serial_table.c statistics.c terms.c
    LIBRARIES epdhil_csv epdhil_rejudge epdhil_store PkgConfig::gsl)

if(EPDHIL_TESTS)
    epdhil_library(made_lot SOURCES tests/made_lot.c LIBRARIES epdhil_lot)
    add_executable(make_lot tests/make_lot.c)
    set_target_properties(make_lot PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(make_lot PRIVATE epdhil_made_lot)
endif()
epdhil_test(lot LIBRARIES epdhil_made_lot)
epdhil_test(lot_statistics LIBRARIES epdhil_lot)
epdhil_test(readings LIBRARIES epdhil_made_lot)
epdhil_test(serial_list LIBRARIES epdhil_lot)
