/* A picture in the form that the target takes. */
#pragma once

#include "fixtures/stub/rpc.h"
#include "harness/base/picture.h"

/* One plane of a window of the picture, for a panel of 2, 3 or 4 colours. A row that ends
 * within a byte is filled up with white. */
GBytes *planes_pack(const Picture *picture, int colours, enum rpc_plane plane,
                    const struct rpc_window *window);
