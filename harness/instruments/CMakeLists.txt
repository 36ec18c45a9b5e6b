epdhil_library(instruments SOURCES analyser.c child.c meter.c recorder.c scope.c supply.c
    triggered.c LIBRARIES epdhil_base)
epdhil_library(ppk2 SOURCES program/ppk2_calibration.c program/ppk2_stream.c LIBRARIES epdhil_base)

# Only this program links libsigrok.
add_executable(epdhil-instrument
    program/device.c program/logic.c program/main.c program/meter_models.c program/options.c
    program/outbox.c program/parent.c program/scpi.c program/serve_bursts.c program/serve_scope.c
    program/serve_changes.c program/serve_ppk2.c
    program/serve_readings.c program/serve_scpi_meter.c program/serve_supply.c
    program/usb_choice.c)
target_link_libraries(epdhil-instrument PRIVATE
    epdhil_capture epdhil_ppk2 epdhil_serial PkgConfig::sigrok PkgConfig::usb ${EPDHIL_LXI}
    PkgConfig::tirpc)

if(EPDHIL_TESTS)
    epdhil_library(fake_instrument SOURCES tests/fake.c
        LIBRARIES epdhil_bench epdhil_instruments epdhil_testing)
    add_dependencies(epdhil_fake_instrument epdhil-instrument)
endif()
epdhil_test(analyser LIBRARIES epdhil_fake_instrument)
epdhil_test(meter LIBRARIES epdhil_fake_instrument)
epdhil_test(ppk2_stream LIBRARIES epdhil_ppk2)
epdhil_test(scpi_meter LIBRARIES epdhil_fake_instrument)
epdhil_test(supply LIBRARIES epdhil_fake_instrument)
