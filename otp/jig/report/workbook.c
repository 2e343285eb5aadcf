#include <glib/gstdio.h>
#include <xlsxwriter.h>

#include "core/base/error.h"
#include "otp/jig/report/log.h"

#define COLUMN_WIDTH 14
#define WIDE_COLUMN_WIDTH 25
#define LONGEST_CELL_LETTERS 32000

typedef struct {
    lxw_worksheet *sheet;
    lxw_format *text; /* keeps a cell text when it is edited, too */
    const char *const *keys;
    lxw_row_t rows;
    lxw_error fault;
} Sheet;

static gboolean add_row(json_object *record, gpointer data)
{
    Sheet *sheet = data;

    for (lxw_col_t column = 0; sheet->keys[column] && !sheet->fault; column++) {
        json_object *value = json_object_object_get(record, sheet->keys[column]);
        if (json_object_is_type(value, json_type_string)) {
            g_autofree char *text =
                g_utf8_make_valid(json_object_get_string(value),
                                  MIN(json_object_get_string_len(value), LONGEST_CELL_LETTERS));
            sheet->fault =
                worksheet_write_string(sheet->sheet, sheet->rows, column, text, sheet->text);
        } else if (value) {
            sheet->fault = worksheet_write_number(sheet->sheet, sheet->rows, column,
                                                  json_object_get_double(value), NULL);
        }
    }
    sheet->rows++;
    return !sheet->fault;
}

static gboolean fill(lxw_workbook *book, InkLedger *ledger, const InkFilter *filter, GError **error)
{
    static const char *const wide[] = {"user_id", "reason", "started", "finished", "time", NULL};
    Sheet sheet = {workbook_add_worksheet(book, filter->events ? "Events" : "Units"),
                   workbook_add_format(book), ink_ledger_keys(filter->events), 1, LXW_NO_ERROR};
    lxw_format *heading = workbook_add_format(book);
    lxw_col_t columns = 0;

    if (!sheet.sheet)
        return ink_fail(error, INK_ERROR_FILE, "cannot write in %s", g_get_tmp_dir());
    format_set_num_format(sheet.text, "@");
    format_set_bold(heading);
    for (; sheet.keys[columns]; columns++) {
        worksheet_set_column(
            sheet.sheet, columns, columns,
            g_strv_contains(wide, sheet.keys[columns]) ? WIDE_COLUMN_WIDTH : COLUMN_WIDTH, NULL);
        worksheet_write_string(sheet.sheet, 0, columns, sheet.keys[columns], heading);
    }
    worksheet_freeze_panes(sheet.sheet, 1, 0);
    if (!ink_ledger_each(ledger, filter, add_row, &sheet, error))
        return FALSE;
    if (sheet.fault)
        return ink_fail(error, INK_ERROR_INPUT, "row %u does not fit in a workbook: %s; list fewer",
                        sheet.rows, lxw_strerror(sheet.fault));
    worksheet_autofilter(sheet.sheet, 0, 0, sheet.rows - 1, (lxw_col_t)(columns - 1));
    return TRUE;
}

/* The library writes only to a file that has a name. */
GBytes *ink_log_workbook(InkLedger *ledger, const InkFilter *filter, GError **error)
{
    g_autofree char *path = NULL;
    int fd = g_file_open_tmp("inkbench-XXXXXX.xlsx", &path, error);

    if (fd < 0)
        return NULL;
    g_close(fd, NULL);

    lxw_workbook_options options = {.constant_memory = LXW_TRUE, .tmpdir = (char *)g_get_tmp_dir()};
    lxw_workbook *book = workbook_new_opt(path, &options);
    gboolean is_full = fill(book, ledger, filter, error);
    lxw_error fault = workbook_close(book);
    char *contents = NULL;
    gsize length = 0;
    if (is_full && fault)
        ink_fail(error, INK_ERROR_FILE, "cannot write %s: %s", path, lxw_strerror(fault));
    else if (is_full)
        g_file_get_contents(path, &contents, &length, error);
    g_remove(path);
    return contents ? g_bytes_new_take(contents, length) : NULL;
}
