#include "harness/rig/supply_facts.h"

#include <math.h>

#include "harness/base/quantity.h"

void supply_facts_add(const Lab *lab, Result *result)
{
    const RigFile *file = lab_file(lab);
    if (lab_supply_description(lab)) {
        double limit_a = file->supply.address.driver ? file->supply.current_limit_a
                                                     : file->meter.recorder.current_limit_a;
        result_add_fact(result, "supply", "Supply", "%s, limited to %s",
                        lab_supply_description(lab), quantity_format(limit_a, "A").text);
    }
    if (!isnan(file->supply_v)) {
        result_add_fact(result, "supply_voltage", "Supply voltage", "%s",
                        quantity_format(file->supply_v, "V").text);
    }
}
