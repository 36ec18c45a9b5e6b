epdhil_library(characterize
    SOURCES cycle_table.c record.c shmoo_report.c soak_log.c soak_report.c
            stress_log.c stress_report.c temperature_report.c
    LIBRARIES epdhil_compare epdhil_csv epdhil_reports PkgConfig::gsl)

epdhil_test(characterize LIBRARIES epdhil_characterize epdhil_markup)
