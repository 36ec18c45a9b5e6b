file(GLOB sources CONFIGURE_DEPENDS *.c watch/*.c)
epdhil_library(rig SOURCES ${sources}
    LIBRARIES epdhil_analysis epdhil_capture epdhil_current epdhil_glass epdhil_instruments epdhil_link)

foreach(name clock_map cross_check lag rig_file)
    epdhil_test(${name} LIBRARIES epdhil_rig)
endforeach()
