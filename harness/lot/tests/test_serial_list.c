#include "harness/base/tests/testing.h"
#include "harness/lot/serial_list.h"

static void lists_and_tables_read_alike(void **state G_GNUC_UNUSED)
{
    const char *const files[] = {
        "007\nA2\n",
        "```text\n007\nA2\n```\n",
        "\xEF\xBB\xBF# carton 4, top tray\r\n 007 \r\n\r\n\"A2\"",
        "Carton 4\nNo;Serial Number;Note\n1;007;\n2;A2;bent tab\nTotal;2;\n",
        "serial,lot\n007,l7\nB1,L8\nserial,lot\nA2,\n",
        "Barcode\n007\nA2\n",
        "Serials\n007\nA2\n",
        "Barcode,Serial\n4006381333931,007\n4006381333931,A2\n",
        "Serial,Lot No.\n007,L7\nB1,L8\nA2,L7\n",
        "serial,Film lot\n007,F1\nA2,F2\n",
        "by,serial\nAl,007\nMax,A2\nMin,\n",
        "#,serial\n#1,007\n#2,A2\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = testing_write("serials.csv", files[i], -1);
        g_autoptr(GError) error = NULL;
        g_auto(GStrv) serials = serial_list_load(path, "L7", &error);
        assert_no_error(error);
        g_autofree char *joined = g_strjoinv("|", serials);
        assert_string_equal(joined, "007|A2");
    }
}

static void doubtful_lists_are_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"Carton 4\nA1\n", "line 1: this is more than one word"},
        {"1,A1\n2,A2\n", "line 1: this is more than one word"},
        {"A1\nA2\na1\n", "line 3: a1 is listed twice"},
        {"no,serial,note\n1,,torn label\n", "line 2: it has no serial"},
        {"serial\n1.23457E+11\n", "a spreadsheet has rounded"},
        {"A1\n#0042\n", "line 2: '#0042' may be a panel or a remark"},
        {"serial\nA1\nMax\n", "line 3: 'Max' may be"},
        {"by,serial\nMax,1002\n", "line 2: 'Max,1002' may be"},
        {"Label\nA1\nA2\n", "line 1: 'Label' may be a header"},
        {"serial,Supplier lot\nA1,L7\nB1,L8\n", "line 3: the column 'Supplier lot'"},
        {"serial,S/N\nA1,B1\n", "second column"},
        {"serial,lot\nA1,L8\n", "lists no serial of lot L7"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = testing_write("serials.csv", cases[i][0], -1);
        GError *error = NULL;
        assert_null(serial_list_load(path, "L7", &error));
        assert_error_says(&error, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_and_tables_read_alike),
        cmocka_unit_test(doubtful_lists_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
