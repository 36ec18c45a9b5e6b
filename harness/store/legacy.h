/* Reads what a result without stored measurements keeps only in summaries and sentences. No other
 * code may parse our own wording. */
#pragma once

#include "harness/result/result.h"

/* Fills the typed fields from the facts and notes. */
void legacy_read_record(Result *result);

/* Gives each check the measurements that its stored figures prove. Where they prove less than the
 * run knew, the measurements carry a doubt, so that another limit is never passed unseen. */
void legacy_recover_measurements(Result *result);
