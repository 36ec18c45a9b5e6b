epdhil_library(controllers
    SOURCES commands_ssd.c commands_uc.c controller.c describe.c glass.c model.c
            model_jd79661.c model_ssd.c model_uc.c model_uc_two_plane.c ram.c ssd_drive.c
    LIBRARIES epdhil_base)
epdhil_test(controllers LIBRARIES epdhil_controllers)
