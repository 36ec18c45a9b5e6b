/* The smallest four-sided figure round a set of pixels. */
#pragma once

#include "harness/glass/pose.h"

typedef struct Hull Hull;

Hull *hull_new(int rows);
void hull_free(Hull *hull);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Hull, hull_free)

void hull_add(Hull *hull, int x, int y);

/* Clockwise. Returns the share of it that the pixels' convex hull fills; 0 if there is none. */
double hull_quad(const Hull *hull, Quad *quad);
