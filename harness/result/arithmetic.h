/* Arithmetic on measurements. The result keeps every doubt of its parts, and its uncertainty covers
 * the worst case of theirs, since nothing says that their errors are independent. */
#pragma once

#include "harness/result/measurement.h"

typedef enum { OPERATION_ADD, OPERATION_SUBTRACT, OPERATION_MULTIPLY, OPERATION_DIVIDE } Operation;

/* NULL if the two do not go together, or give a unit that quantity.h lacks. */
const char *arithmetic_unit(Operation operation, const char *left, const char *right);

double arithmetic_of_numbers(Operation operation, double left, double right);
Measurement arithmetic_of_measurements(Operation operation, const Measurement *left,
                                       const Measurement *right);
