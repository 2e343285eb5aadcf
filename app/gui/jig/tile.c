#include "app/gui/jig/tile.h"

#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/wording.h"

struct _InkJigTile {
    AdwBin parent;
    GtkLabel *title;
    GtkWidget *start;
    GtkLabel *word;
    GtkLabel *reason;
    guint fixture;
};

G_DEFINE_FINAL_TYPE(InkJigTile, ink_jig_tile, ADW_TYPE_BIN)

InkJigTile *ink_jig_tile_new(guint fixture, const char *port, guint rows, guint columns)
{
    InkJigTile *self =
        g_object_new(ink_jig_tile_get_type(), "hexpand", TRUE, "vexpand", TRUE, NULL);
    g_autofree char *title = g_strdup_printf("%u  %s", fixture + 1, port);

    self->fixture = fixture;
    gtk_label_set_text(self->title, title);
    ink_set_css_class(self, "roomy", rows * columns <= 2);
    ink_set_css_class(self, "crowded", rows > 1);
    if (rows > 1)
        gtk_label_set_lines(self->reason, rows > 2 ? 1 : 4);
    return self;
}

enum { STOPPED = INK_FIXTURE_SCANNING + 1 };

static const struct {
    const char *word;
    const char *css_class;
} looks[] = {
    [INK_FIXTURE_READY] = {"READY", "ready"},    [INK_FIXTURE_WORKING] = {"WAIT", "working"},
    [INK_FIXTURE_PASS] = {"PASS", "pass"},       [INK_FIXTURE_FAIL] = {"FAIL", "fail"},
    [INK_FIXTURE_REPEAT] = {"REPEAT", "repeat"}, [INK_FIXTURE_SCANNING] = {"SCAN", "scanning"},
    [STOPPED] = {"STOPPED", "stopped"},
};

static void show(InkJigTile *self, guint look, const char *reason, gboolean can_start)
{
    g_autofree char *sentence = reason ? ink_text_sentence(reason) : g_strdup("");
    g_autofree char *text = ink_window_words(sentence);

    for (guint each = 0; each < G_N_ELEMENTS(looks); each++)
        ink_set_css_class(self, looks[each].css_class, each == look);
    ink_label_update(self->word, looks[look].word);
    if (!g_str_equal(gtk_label_get_text(self->reason), text))
        g_object_set(self->reason, "label", text, "tooltip-text", text, NULL);
    gtk_widget_set_visible(self->start, can_start);
    gtk_widget_set_sensitive(self->start, look != INK_FIXTURE_WORKING);
}

void ink_jig_tile_show(InkJigTile *self, InkFixtureState state, const char *reason,
                       gboolean can_start)
{
    show(self, state, state == INK_FIXTURE_WORKING ? "leave the panel in place" : reason,
         can_start);
}

void ink_jig_tile_show_stopped(InkJigTile *self, InkFixtureState last, const char *reason)
{
    gboolean had_unit = last != INK_FIXTURE_READY && last != INK_FIXTURE_SCANNING;
    g_autofree char *text =
        had_unit ? g_strdup_printf("the last was a %s: %s", looks[last].word, reason) : NULL;

    show(self, STOPPED, text, FALSE);
}

static void on_start(InkJigTile *self)
{
    g_signal_emit_by_name(self, "start", self->fixture);
}

static void ink_jig_tile_class_init(InkJigTileClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    g_signal_new("start", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_UINT);
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("jig/tile"));
    gtk_widget_class_bind_template_child(widget_class, InkJigTile, title);
    gtk_widget_class_bind_template_child(widget_class, InkJigTile, start);
    gtk_widget_class_bind_template_child(widget_class, InkJigTile, word);
    gtk_widget_class_bind_template_child(widget_class, InkJigTile, reason);
    gtk_widget_class_bind_template_callback(widget_class, on_start);
}

static void ink_jig_tile_init(InkJigTile *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_widget_add_css_class(GTK_WIDGET(self), "tile");
    /* Enter must go on meaning the same, whatever was last clicked. */
    gtk_widget_set_focus_on_click(self->start, FALSE);
}
