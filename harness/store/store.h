/* A Result as files: result.json, its pictures and readings.csv. docs/results.md has the format. */
#pragma once

#include "harness/result/result.h"
#include "harness/store/run_folder.h"

/* Raised only when an older reader would misread the file. New keys do not raise it. */
enum { RESULT_FORMAT = 1 };

/* Stages the files; the caller commits. A readings.csv that is staged already is kept. */
bool result_save(const Result *result, RunFolder *folder, GError **error);

/* Reads a run folder, given as the folder or as its result.json. The caller frees the Result. */
Result *result_load(const char *path, GError **error);

/* The same without measurements, histograms, waveforms, findings, pictures, spans, steps and
 * readings: several times faster, for reports on many runs. Threads may call it at once. */
Result *result_load_summary(const char *path, GError **error);

/* Whether this is the readings.csv of a run on a rig, just as that run saved it. */
bool result_vouches_for_readings(const char *path);

/* "picture-1.png" for index 0, or "picture-1-difference.png". The caller frees it. */
char *result_picture_name(guint index, bool difference);
