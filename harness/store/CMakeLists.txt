epdhil_library(store
    SOURCES baseline.c fields.c find.c json_skim.c json_text.c legacy.c load.c
            remnant.c run_folder.c save.c schema.c stored_file.c
    LIBRARIES epdhil_result PkgConfig::jansson)

if(EPDHIL_TESTS)
    epdhil_library(sample SOURCES tests/sample.c LIBRARIES epdhil_result)
endif()
epdhil_test(store LIBRARIES epdhil_store epdhil_sample)
epdhil_test(run_folder LIBRARIES epdhil_store)
