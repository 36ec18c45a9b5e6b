epdhil_library(analysis
    SOURCES analysis.c bit_tally.c bus.c bus_measures.c clip.c event_queue.c flash_traffic.c plausibility.c intervals.c power.c
            power_trust.c power_window.c series.c
            timing.c 
    LIBRARIES epdhil_protocol epdhil_result PkgConfig::gsl)

foreach(name bus timing timing_property)
    epdhil_test(${name} SOURCES tests/master.c LIBRARIES epdhil_analysis)
endforeach()
epdhil_test(power LIBRARIES epdhil_analysis)
