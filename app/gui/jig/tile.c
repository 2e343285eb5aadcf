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

InkJigTile *ink_jig_tile_new(guint fixture, const char *port, gboolean is_roomy)
{
    InkJigTile *self =
        g_object_new(ink_jig_tile_get_type(), "hexpand", TRUE, "vexpand", TRUE, NULL);
    g_autofree char *title = g_strdup_printf("%u  %s", fixture + 1, port);

    self->fixture = fixture;
    gtk_label_set_text(self->title, title);
    ink_set_css_class(self, "roomy", is_roomy);
    return self;
}

void ink_jig_tile_show(InkJigTile *self, InkFixtureState state, const char *reason,
                       gboolean can_start)
{
    static const char *const words[] = {"READY", "WAIT", "PASS", "FAIL", "REPEAT", "SCAN"};
    static const char *const classes[] = {"ready", "working", "pass", "fail", "repeat", "scanning"};
    g_autofree char *text = state == INK_FIXTURE_WORKING ? g_strdup("Leave the panel in place.")
                            : reason                     ? ink_text_sentence(reason)
                                                         : g_strdup("");

    for (InkFixtureState each = 0; each < G_N_ELEMENTS(classes); each++)
        ink_set_css_class(self, classes[each], each == state);
    ink_label_update(self->word, words[state]);
    g_autofree char *said = ink_window_words(text);
    if (!g_str_equal(gtk_label_get_text(self->reason), said))
        g_object_set(self->reason, "label", said, "tooltip-text", said, NULL);
    gtk_widget_set_visible(self->start, can_start);
    gtk_widget_set_sensitive(self->start, state != INK_FIXTURE_WORKING);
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
