/* The fuzz targets: each gives one input to the parsers of one kind, and aborts if they break a
 * promise. ci/fuzz runs them under libFuzzer, and the tests run them on seeded mutations. */
#pragma once

#include "harness/base/error.h"
#include "harness/capture/tests/forms.h"

typedef struct {
    const char *name;
    void (*run)(const uint8_t *data, size_t size);
    /* Adds inputs that are valid, as parts with any names. */
    void (*seed)(GPtrArray *seeds);
} FuzzTarget;

extern const FuzzTarget fuzz_vcd, fuzz_table, fuzz_saleae, fuzz_session, fuzz_current, fuzz_ini,
    fuzz_record, fuzz_rpc, fuzz_photograph;

/* NULL-terminated. */
extern const FuzzTarget *const fuzz_targets[];

/* A checksum would refuse nearly every mutation of an archive. So an input may hold several parts,
 * each after this mark and a line with its name, and they are packed after the mutation. */
#define FUZZ_PART_MARK "\n=="

void fuzz_add_seed(GPtrArray *seeds, const char *text);
void fuzz_add_parts(GPtrArray *seeds, const GPtrArray *parts);

/* Saves the input and returns its path, which is valid until the next call. One that does not start
 * with the mark is a file as it stands. */
const char *fuzz_save(const uint8_t *data, size_t size, Packing packing);

/* A failure must be explained, and a success must not be. Clears the error. */
bool fuzz_outcome(bool succeeded, GError **error);
