#include "harness/rig/supply_facts.h"

#include <math.h>

#include "harness/base/quantity.h"

void supply_facts_add_source(const Lab *lab, Result *result)
{
    const RigFile *file = lab_file(lab);
    if (lab_supply_description(lab)) {
        double limit_a = file->supply.address.driver ? file->supply.current_limit_a
                                                     : file->meter.recorder.current_limit_a;
        result_add_fact(result, "supply", "Supply", "%s, limited to %s",
                        lab_supply_description(lab), quantity_format(limit_a, "A").text);
    }
}

void supply_facts_add_voltage(const Lab *lab, Result *result)
{
    if (!isnan(lab_supply_voltage(lab))) {
        result_add_fact(result, "supply_voltage", "Supply voltage", "%s",
                        quantity_format(lab_supply_voltage(lab), "V").text);
    }
}
