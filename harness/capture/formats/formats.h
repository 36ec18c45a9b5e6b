/* The readers. Each fills in a Recording that has its path and nothing else. */
#pragma once

#include "harness/capture/archive.h"
#include "harness/capture/formats/scope_table.h"
#include "harness/capture/recording.h"

/* Chooses the reader by the file's content. */
bool formats_open(Recording *recording, GError **error);

/* These take the archive over, even if they fail. */
bool sr_open(Recording *recording, Archive *archive, GError **error);
bool sal_open(Recording *recording, Archive *archive, GError **error);
bool dsl_open(Recording *recording, Archive *archive, GError **error);

/* The path is one file of the export, or its folder. */
bool saleae_binary_open(Recording *recording, GError **error);
bool vcd_open(Recording *recording, GError **error);
bool logic_table_open(Recording *recording, GError **error);
/* It takes the table over. */
void scope_open(Recording *recording, ScopeTable *table);

#define SALEAE_MAGIC "<SALEAE>"
#define SALEAE_HOW_TO_EXPORT                                                                       \
    "in Logic 2, choose File > Export Raw Data, with the digital channels, as CSV or binary"
#define FORMATS_READ "sigrok .sr, VCD, CSV, Saleae .sal or binary, or DSView .dsl"
