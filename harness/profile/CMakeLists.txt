epdhil_library(profile
    SOURCES builtin_derived.c builtin_limits.c builtin_ratings.c builtin_rules.c catalogue.c conditions.c derived.c descriptor.c
            figure.c figure_file.c house_limits.c profile.c
    LIBRARIES epdhil_base epdhil_controllers)

file(GLOB profiles CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/fixtures/panels/*.ini)
epdhil_embed(epdhil_profile profile_files ${profiles})

epdhil_test(profile LIBRARIES epdhil_profile)
