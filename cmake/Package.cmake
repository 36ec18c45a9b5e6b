# `cmake --install` and the Debian package; docs/install.md lists what they hold. libepd and the
# firmware have install rules of their own. Include this after all programs are defined.
include(GNUInstallDirs)

# The programs find each other by lying in one folder, so none may be forgotten.
add_custom_target(installables)
function(install_programs_under folder)
    get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
    foreach(target ${targets})
        get_target_property(type ${target} TYPE)
        if(type STREQUAL EXECUTABLE AND target MATCHES "^epdhil(-|$)")
            install(TARGETS ${target})
            add_dependencies(installables ${target})
        endif()
    endforeach()
    get_directory_property(children DIRECTORY ${folder} SUBDIRECTORIES)
    foreach(child ${children})
        install_programs_under(${child})
    endforeach()
endfunction()
install_programs_under(${PROJECT_SOURCE_DIR})
foreach(target epd firmware_uno firmware_pico rp2040js)
    if(TARGET ${target})
        add_dependencies(installables ${target})
    endif()
endforeach()
install(PROGRAMS ci/lab TYPE BIN RENAME epdhil-lab)

set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
install(DIRECTORY fixtures/controllers fixtures/panels fixtures/rigs DESTINATION share/epdhil)
install(FILES packaging/completion.bash DESTINATION share/bash-completion/completions RENAME epdhil)

# Laid out as in the checkout, so that the pages' links to profiles, rigs and recipes hold.
file(CREATE_LINK ../../epdhil ${PROJECT_BINARY_DIR}/packaging/fixtures SYMBOLIC)
install(FILES README.md ${PROJECT_BINARY_DIR}/packaging/fixtures
    DESTINATION share/doc/epdhil OPTIONAL)
install(DIRECTORY docs examples DESTINATION share/doc/epdhil)
install(DIRECTORY ci/recipes DESTINATION share/doc/epdhil/ci)
install(FILES ci/packages.txt DESTINATION share/doc/epdhil/ci)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The epdhil project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "hardware-in-the-loop tests for SPI e-paper panels")
set(CPACK_PACKAGE_DESCRIPTION
    "epdhil drives a panel, records its bus and its current with sigrok's
instruments, and judges timing, protocol and power against the datasheet.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "git, nodejs, sigrok-firmware-fx2lafw")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "avrdude, bash-completion, openocd, pulseview")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
