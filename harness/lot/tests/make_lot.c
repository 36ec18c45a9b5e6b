/* make_lot RUN FOLDER LOT COUNT: copies of a run under new serials, with 2 % of scatter on what
 * the panel decides. They are marked simulated, and serve to time `lot report`. */
#include <stdio.h>
#include <stdlib.h>

#include "harness/lot/tests/made_lot.h"
#include "harness/store/store.h"

static void scatter(Result *result, GRand *random)
{
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (check->figure.group == GROUP_POWER || check->figure.group == GROUP_REFRESH) {
            double sum = g_rand_double(random) + g_rand_double(random) + g_rand_double(random);
            check->worst = check->mean * (1 + 0.04 * (sum - 1.5));
        }
    }
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Result) result = argc == 5 ? result_load(argv[1], &error) : NULL;
    if (!result) {
        fprintf(stderr, "%s\n", error ? error->message : "Usage: make_lot RUN FOLDER LOT COUNT");
        return 2;
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(argv[3]));
    result->simulated = true;
    g_free(result->lot);
    result->lot = g_strdup(argv[3]);
    for (long unit = 1; unit <= strtol(argv[4], NULL, 10); unit++) {
        g_free(result->serial);
        result->serial = g_strdup_printf("%s-%05ld", argv[3], unit);
        scatter(result, random);
        made_save(argv[2], result);
    }
    return 0;
}
