epdhil_library(rig
    SOURCES chamber.c clock_map.c cross_check.c display.c frames.c lab.c lab_power.c live.c
        metering.c metering_polled.c metering_recorded.c own_driver.c planes.c registers.c repeat.c
        rig_file.c rig_instruments.c rig_lock.c session.c steps.c virtual_bench.c watch.c
        waveform_file.c
    LIBRARIES epdhil_analysis epdhil_capture epdhil_current epdhil_instruments epdhil_link)

foreach(name clock_map cross_check rig_file)
    epdhil_test(${name} LIBRARIES epdhil_rig)
endforeach()
