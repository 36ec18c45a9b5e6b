epdhil_library(serial SOURCES pty_shim.c serial.c LIBRARIES epdhil_base PkgConfig::serialport)
epdhil_library(link SOURCES baud.c calls.c edges.c exchange.c messages.c session.c touch.c
        upload.c
    LIBRARIES epdhil_serial epd_rpc)

foreach(name link_calls link_faults)
    epdhil_test(${name} SOURCES tests/target.c LIBRARIES epdhil_link epd_stub epdhil_fake_panel)
endforeach()
