epdhil_library(rig
    SOURCES chamber.c current.c display.c frames.c lab.c planes.c live.c own_driver.c registers.c rig_file.c rig_lock.c
            session.c steps.c virtual_bench.c watch.c waveform_file.c cross_check.c
    LIBRARIES epdhil_analysis epdhil_capture epdhil_instruments epdhil_link)

epdhil_test(rig_file LIBRARIES epdhil_rig)
epdhil_test(cross_check LIBRARIES epdhil_rig)
