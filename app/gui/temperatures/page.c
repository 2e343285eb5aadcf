/* The Temperatures page: the probe, and one table of all bands. */
#include "app/gui/temperatures/page.h"
#include "app/gui/temperatures/ruler.h"
#include "core/measure/standing.h"
#include "core/model/lookup.h"
#include "core/model/setting.h"

struct _InkTemperaturesPage {
    InkView parent;
    InkRuler *ruler;
    GtkSpinButton *probe;
    GtkLabel *picked;
    GtkGrid *table;
    GtkWidget *tuned;
};

G_DEFINE_FINAL_TYPE(InkTemperaturesPage, ink_temperatures_page, ink_view_get_type())

static void on_probe(InkTemperaturesPage *self)
{
    InkDocument *document = ink_view_document(self);
    if (!document)
        return;

    const InkProject *project = ink_document_project(document);
    const InkChip *chip = ink_project_chip(project);
    double celsius = gtk_spin_button_get_value(self->probe);
    int band = ink_lookup_band(project, ink_document_analysis(document)->mode, celsius, NULL, NULL);
    g_autofree char *name =
        band < 0 ? NULL : ink_text_one_line(ink_project_band(project, (guint)band)->name);
    g_autofree char *text =
        name ? g_strdup_printf("picks \"%s\"", name) : g_strdup("picks no band");
    g_autofree char *rule =
        g_strdup_printf("On the %s, %s.", chip->name, ink_boundary_text(chip->boundary));

    gtk_label_set_text(self->picked, text);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->picked), rule);
    ink_ruler_set_probe(self->ruler, celsius);
}

static void put(InkTemperaturesPage *self, int *column, guint row, const char *text,
                const char *css_class)
{
    GtkWidget *label = ink_label_new(text, row == 0 ? "subtitle" : css_class);

    gtk_widget_set_hexpand(label, TRUE);
    gtk_label_set_ellipsize(GTK_LABEL(label),
                            *column == 0 ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
    gtk_grid_attach(self->table, label, (*column)++, (int)row, 1, 1);
}

static char *rates_text(const InkAnalysis *analysis)
{
    GString *text = g_string_new(NULL);
    gboolean seen[INK_MAX_RATE_CODES] = {FALSE};

    for (guint at = 0; at < analysis->n_luts * INK_MAX_GROUPS; at++) {
        const InkGroupFigures *group =
            &analysis->luts[at / INK_MAX_GROUPS].groups[at % INK_MAX_GROUPS];
        if (group->frames > 0 && !seen[group->rate_code])
            g_string_append_printf(text, "%s%s%s", text->len ? ", " : "",
                                   group->rate.certainty == INK_INFERRED ? "~" : "",
                                   isnan(group->rate.hz) ? "?"
                                                         : ink_text_number(group->rate.hz, 1).text);
        seen[group->rate_code] |= group->frames > 0;
    }
    return g_string_free(g_string_append(text, text->len ? " Hz" : ""), FALSE);
}

/* A code off the datasheet's table is shown by its formula, and marked. */
static void put_volts(InkTemperaturesPage *self, int *column, guint row,
                      const InkWaveform *waveform, const InkSetting *setting)
{
    guint code = ink_waveform_get_bits(waveform, setting->bits);
    double volts =
        isnan(ink_setting_value(setting, code)) ? ink_setting_formula_value(setting, code) : NAN;
    g_autofree char *text = isnan(volts) ? g_strdup(ink_setting_text(setting, code).text)
                                         : g_strdup_printf("~%s V", ink_text_number(volts, 3).text);
    g_autofree char *tip = g_strdup_printf(
        "%02Xh is not in the datasheet's table. This is what its formula gives.", code);
    gboolean given = ink_waveform_has_bits(waveform, setting->bits);

    put(self, column, row,
        !row    ? setting->label
        : given ? text
                : "not given",
        given ? NULL : "dim-label");
    if (row && given && !isnan(volts))
        gtk_widget_set_tooltip_text(gtk_grid_get_child_at(self->table, *column - 1, (int)row), tip);
}

/* Row 0 is the header, which takes its shape from any band. */
static void show_row(InkTemperaturesPage *self, guint row, const InkProject *project,
                     gboolean selected)
{
    guint index = row > 0 ? row - 1 : 0;
    const InkBand *band = ink_project_band(project, index);
    const char *standing = band->measurements->len > 0 ? ink_standing_text(project, index) : "";
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
    g_autofree char *name = ink_text_one_line(band->name);
    g_autofree char *rates = rates_text(analysis);
    g_autofree char *crc = g_strdup_printf("%04X", analysis->crc16);
    g_autofree char *tuned_at =
        isnan(band->tuned_celsius)
            ? g_strdup("")
            : g_strdup_printf("%s °C", ink_text_number(band->tuned_celsius, 2).text);
    int column = 0;

    put(self, &column, row, row ? name : "Band", selected ? "chosen" : NULL);
    put(self, &column, row, row ? ink_range_text(band->range).text : "Range", NULL);
    put(self, &column, row, row ? tuned_at : "Made for", NULL);
    put(self, &column, row, row ? ink_mode_name(analysis->mode) : "Mode", NULL);
    for (const InkSetting *setting = analysis->chip->settings;
         setting < analysis->chip->settings + analysis->chip->n_settings; setting++)
        if (setting->unit == INK_UNIT_VOLTS)
            put_volts(self, &column, row, band->waveform, setting);
    put(self, &column, row, row ? rates : "Rate", NULL);
    put(self, &column, row, row ? ink_text_number((double)analysis->frames, 0).text : "Frames",
        NULL);
    put(self, &column, row, row ? ink_text_duration(analysis->duration_ms).text : "Duration", NULL);
    put(self, &column, row,
        row ? ink_text_number(analysis->imbalance_volt_frames, 1).text : "Imbalance",
        analysis->balanced ? NULL : "warning");
    put(self, &column, row, row ? crc : "CRC-16", "monospace");
    put(self, &column, row, row && band->untuned ? "untuned" : "", "warning");
    put(self, &column, row, row ? standing : "",
        g_str_has_prefix(standing, "qualified") ? "success" : "warning");
}

/* A line under the table for each band that has readings, and one for each of those. */
static void show_readings(InkTemperaturesPage *self, const InkProject *project, guint index,
                          int *row)
{
    const InkBand *band = ink_project_band(project, index);
    InkLimits limits = ink_limits_in_force(project, NULL);
    g_autofree char *name = ink_text_one_line(band->name);
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "\"%s\": %s", name, ink_standing_text(project, index));
    for (guint i = 0; i < band->measurements->len; i++) {
        const InkMeasurement *seen = &g_array_index(band->measurements, InkMeasurement, i);
        InkVerdict verdict = ink_verdict_of(seen, &limits);
        g_autofree char *misses = ink_verdict_misses(&verdict);
        const char *result = verdict.passes ? "pass" : misses;
        g_string_append_printf(
            text,
            "\n    At %s °C by %s: white L* %.1f, black L* %.1f, contrast %.1f, ghosting %.1f; %s",
            isnan(seen->celsius) ? "unknown" : ink_text_number(seen->celsius, 1).text, seen->meter,
            verdict.figure[INK_LIMIT_WHITE], verdict.figure[INK_LIMIT_BLACK],
            verdict.figure[INK_LIMIT_CONTRAST], verdict.figure[INK_LIMIT_GHOSTING],
            ink_measurement_is_stale(seen, project, index) ? "stale" : result);
    }

    GtkWidget *label = ink_label_new(text->str, NULL);
    gtk_label_set_wrap(GTK_LABEL(label), TRUE);
    gtk_grid_attach(self->table, label, 0, (*row)++, 10, 1);
}

static void show_project(InkView *view)
{
    InkTemperaturesPage *self = INK_TEMPERATURES_PAGE(view);
    InkDocument *document = ink_view_document(self);
    const InkProject *project = ink_document_project(document);

    ink_remove_children(self->table);
    show_row(self, 0, project, FALSE);
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        show_row(self, i + 1, project, i == ink_document_band(document));
    int row = (int)ink_project_n_bands(project) + 1;
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        if (ink_project_band(project, i)->measurements->len > 0)
            show_readings(self, project, i, &row);
    gtk_widget_set_sensitive(self->tuned,
                             ink_project_band(project, ink_document_band(document))->untuned);
    on_probe(self);
}

static void on_click(InkTemperaturesPage *self, int n_presses G_GNUC_UNUSED, double x, double y)
{
    GtkWidget *picked = gtk_widget_pick(GTK_WIDGET(self->table), x, y, GTK_PICK_DEFAULT);
    int row = 0;

    if (picked && gtk_widget_get_parent(picked) == GTK_WIDGET(self->table))
        gtk_grid_query_child(self->table, picked, NULL, &row, NULL, NULL);
    if (row > 0 && (guint)row <= ink_project_n_bands(ink_document_project(ink_view_document(self))))
        ink_document_select_band(ink_view_document(self), (guint)row - 1);
}

static void ink_temperatures_page_class_init(InkTemperaturesPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_project = show_project;
    g_type_ensure(ink_ruler_get_type());
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("temperatures/page"));
    gtk_widget_class_bind_template_child(widget_class, InkTemperaturesPage, ruler);
    gtk_widget_class_bind_template_child(widget_class, InkTemperaturesPage, probe);
    gtk_widget_class_bind_template_child(widget_class, InkTemperaturesPage, picked);
    gtk_widget_class_bind_template_child(widget_class, InkTemperaturesPage, table);
    gtk_widget_class_bind_template_child(widget_class, InkTemperaturesPage, tuned);
    gtk_widget_class_bind_template_callback(widget_class, on_probe);
    gtk_widget_class_bind_template_callback(widget_class, on_click);
}

static void ink_temperatures_page_init(InkTemperaturesPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
