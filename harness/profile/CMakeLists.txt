file(GLOB sources CONFIGURE_DEPENDS *.c)
epdhil_library(profile SOURCES ${sources} LIBRARIES epdhil_base epdhil_controllers)

file(GLOB controllers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/fixtures/controllers/*.ini)
epdhil_embed(epdhil_profile controller_files ${controllers})
file(GLOB profiles CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/fixtures/panels/*.ini)
epdhil_embed(epdhil_profile profile_files ${profiles})

epdhil_test(profile LIBRARIES epdhil_profile)
epdhil_test(reliability LIBRARIES epdhil_profile)
