pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3>=3.24)

epdhil_library(history
    SOURCES database.c history.c index.c run_search.c
    LIBRARIES epdhil_store PkgConfig::sqlite)

if(EPDHIL_TESTS)
    epdhil_library(past SOURCES tests/past.c LIBRARIES epdhil_history epdhil_sample epdhil_testing)
endif()
epdhil_test(history LIBRARIES epdhil_past)
