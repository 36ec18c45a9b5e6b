#include "reports/reports.h"

bool report_commit(RunFolder *folder, const char *html, const GError *html_error, GError **error)
{
    g_autoptr(GError) cause = html_error ? g_error_copy(html_error) : NULL;
    if (html) {
        run_folder_write(folder, REPORT_HTML_FILE, html, -1, &cause);
    }
    if (!run_folder_commit(folder, error)) {
        return false;
    }
    return !cause ||
           error_set(error, ERROR_OUTPUT, "%s. All but " REPORT_HTML_FILE " is saved in %s",
                     cause->message, run_folder_path(folder));
}

bool report_save(const Result *result, RunFolder *folder, bool html, GError **error)
{
    g_autofree char *junit = report_junit(result);
    if (!result_save(result, folder, error) ||
        !run_folder_write(folder, RUN_FOLDER_JUNIT, junit, -1, error)) {
        return false;
    }
    g_autoptr(GError) cause = NULL;
    g_autofree char *page = html ? report_html(result, &cause) : NULL;
    return report_commit(folder, page, cause, error);
}
