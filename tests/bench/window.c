/* Times the real window: from start to first frame, and from an edit to its frame. */
#include <stdio.h>
#include <time.h>

#include "app/gui/window.h"
#include "core/model/starter.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/import.h"
#include "lutformats/project/profiles.h"

#define N_EDITS 200
#define N_BANDS 13

typedef struct {
    gint64 began_us;
    gint64 spent_us;
    gboolean painted;
} Frame;

/* Of the window's thread, so that other programs on the machine count for little. */
static gint64 processor_us(void)
{
    struct timespec now;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

static void on_before_paint(Frame *frame)
{
    frame->began_us = processor_us();
}

static void on_after_paint(Frame *frame)
{
    frame->spent_us = processor_us() - frame->began_us;
    frame->painted = TRUE;
}

/* The work of the next frame, without the wait for the display's beat. */
static double next_frame_ms(Frame *frame)
{
    for (frame->painted = FALSE; !frame->painted;)
        g_main_context_iteration(NULL, TRUE);
    return (double)frame->spent_us / 1000;
}

static InkProject *largest_table(const InkChip *chip)
{
    InkProject *project = ink_starter_project(ink_profile_default(chip), chip->layouts[0].mode);
    InkWaveform *waveform = ink_project_band(project, 0)->waveform;
    const InkLayout *layout = ink_waveform_layout(waveform);

    for (InkCell cell = {0}; cell.lut < layout->n_luts; cell.lut++) {
        for (cell.group = 0; cell.group < layout->luts[cell.lut].n_groups; cell.group++) {
            for (cell.field = 0; cell.field < INK_FIELD_RATE; cell.field++) {
                guint count = ink_chip_field_count(chip, cell.lut, cell.field);
                for (cell.index = 0; cell.index < count; cell.index++)
                    ink_waveform_set_cell(waveform, cell,
                                          cell.field == INK_FIELD_LEVEL
                                              ? 1 + (cell.index + cell.lut) % 2
                                              : ink_bits_max(ink_chip_locate(chip, cell)),
                                          NULL);
            }
        }
    }
    return project;
}

/* Fuller than a factory's family: every band is the largest table. */
static InkProject *family(const InkChip *chip)
{
    g_autoptr(InkProject) one = largest_table(chip);
    InkProject *project = ink_project_new(ink_profile_default(chip));

    for (int i = 0; i < N_BANDS; i++) {
        g_autofree char *name = g_strdup_printf("band %d", i);
        ink_project_add_band(project, name, (InkRange){3.0 * i, 3.0 * i + 3},
                             ink_project_band(one, 0)->waveform, NULL);
    }
    return project;
}

static InkProject *factory_family(void)
{
    InkProject *project = family(ink_chip_find("uc8159", NULL));

    for (guint i = 0; i < N_BANDS; i++) {
        g_autofree char *path = g_strdup_printf("%s/corpus/uc8159/label-7in5-yellow-band%02u.regs",
                                                g_getenv("INKBENCH_REFERENCE"), i);
        g_autoptr(GError) error = NULL;
        g_autoptr(InkProject) band = ink_import_file(
            path, &(InkImportOptions){.chip = ink_project_chip(project)}, NULL, &error);
        g_assert_no_error(error);
        ink_project_set_band_waveform(project, i, ink_project_band(band, 0)->waveform);
    }
    return project;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void time_edits(InkWindow *window, Frame *frame, InkProject *project, const char *title)
{
    InkDocument *document = ink_shell_document(INK_SHELL(window));
    double ms[N_EDITS];

    ink_document_replace(document, project, NULL, FALSE);
    next_frame_ms(frame);
    for (guint i = 0; i < N_EDITS; i++) {
        gint64 began_us = processor_us();
        if (!ink_document_edit(document, (InkEdit){.kind = INK_EDIT_CELL,
                                                   .cell = ink_document_cell(document),
                                                   .value = 10 + i % 40}))
            g_error("the edit was refused");
        ms[i] = (double)(processor_us() - began_us) / 1000;
        ms[i] += next_frame_ms(frame);
    }
    qsort(ms, N_EDITS, sizeof *ms, by_value);
    printf("%-44s median %5.1f ms, 95%% within %5.1f ms\n", title, ms[N_EDITS / 2],
           ms[N_EDITS * 95 / 100]);
}

int main(void)
{
    gint64 began_us = g_get_monotonic_time();
    g_autoptr(AdwApplication) application = adw_application_new(NULL, G_APPLICATION_NON_UNIQUE);
    Frame frame = {0};

    g_application_set_resource_base_path(G_APPLICATION(application), "/org/inkbench/gui");
    g_application_register(G_APPLICATION(application), NULL, NULL);

    InkWindow *window = ink_window_new(GTK_APPLICATION(application));
    ink_document_replace(ink_shell_document(INK_SHELL(window)), family(ink_chip_at(0)), NULL,
                         FALSE);
    gtk_window_present(GTK_WINDOW(window));

    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
    g_signal_connect_swapped(clock, "before-paint", G_CALLBACK(on_before_paint), &frame);
    g_signal_connect_data(clock, "after-paint", G_CALLBACK(on_after_paint), &frame, NULL,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    next_frame_ms(&frame);
    printf("window up in %.0f ms\n", (double)(g_get_monotonic_time() - began_us) / 1000);

    for (guint i = 0; ink_chip_at(i); i++) {
        g_autofree char *title = g_strdup_printf("%s, the largest table", ink_chip_at(i)->name);
        time_edits(window, &frame, largest_table(ink_chip_at(i)), title);
    }
    time_edits(window, &frame, family(ink_chip_at(0)), "13 bands, each the largest table");
    if (g_getenv("INKBENCH_REFERENCE"))
        time_edits(window, &frame, factory_family(), "a factory's 13 bands");
    gtk_window_destroy(GTK_WINDOW(window));
    return 0;
}
