pkg_check_modules(zlib REQUIRED IMPORTED_TARGET zlib)

epdhil_library(csv SOURCES csv.c text_stream.c LIBRARIES epdhil_base PkgConfig::zlib)
epdhil_library(scanner SOURCES change_search.c scanner.c LIBRARIES epdhil_base)
epdhil_library(digitiser SOURCES digitiser.c LIBRARIES epdhil_base)
epdhil_library(capture
    SOURCES archive.c capture.c channel_names.c glitches.c grid.c line_guess.c line_habits.c
            line_likeness.c line_map.c line_swaps.c output_file.c recording.c sr_writer.c supply_gate.c
            unpowered_drive.c vcd_writer.c window.c zip_writer.c
            formats/byte_reader.c formats/dsl.c formats/formats.c formats/sal.c
            formats/saleae_binary.c formats/sr.c formats/sr_samples.c formats/table.c
            formats/table_cells.c formats/table_header.c formats/table_preamble.c
            formats/scope.c formats/scope_layout.c formats/scope_rows.c formats/scope_survey.c
            formats/time_heading.c
            formats/timestamp.c formats/tracks.c formats/vcd.c formats/vcd_header.c
    LIBRARIES epdhil_csv epdhil_digitiser epdhil_scanner
              PkgConfig::jansson PkgConfig::zip PkgConfig::deflate)

if(EPDHIL_TESTS)
    epdhil_library(forms SOURCES tests/forms.c tests/traffic.c tests/wave.c
        LIBRARIES epdhil_capture)
    epdhil_library(reading SOURCES tests/reading.c LIBRARIES epdhil_forms epdhil_testing)
    add_executable(make_capture tests/make_capture.c)
    set_target_properties(make_capture PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(make_capture PRIVATE epdhil_forms)
endif()
foreach(name formats grid line_guess scope_tables supply_gate tables)
    epdhil_test(${name} LIBRARIES epdhil_reading)
endforeach()
epdhil_test(csv LIBRARIES epdhil_csv)
epdhil_test(scanner LIBRARIES epdhil_scanner)
