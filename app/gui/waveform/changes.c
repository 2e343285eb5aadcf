/* How the band differs from the waveform that it is being compared with. */
#include "app/gui/waveform/panes.h"
#include "core/edit/diff.h"

struct _InkChanges {
    InkView parent;
    GtkTextView *text;
};

G_DEFINE_FINAL_TYPE(InkChanges, ink_changes, ink_view_get_type())

static void show_project(InkView *view)
{
    InkDocument *document = ink_view_document(view);
    const char *name = NULL;
    const InkWaveform *other = ink_document_overlay(document, &name);
    g_autoptr(GPtrArray) lines =
        other ? ink_diff_waveforms(other, ink_document_waveform(document)) : NULL;
    g_autoptr(GString) text = g_string_new("Choose Compare in the main menu to see how this band "
                                           "differs from another band or a file.");

    if (lines)
        g_string_printf(text, "From \"%s\" to this band:%s", name,
                        lines->len == 0 ? " no difference" : "");
    for (guint i = 0; lines && i < lines->len; i++)
        g_string_append_printf(text, "\n%s", (const char *)lines->pdata[i]);

    g_autofree char *valid = g_utf8_make_valid(text->str, -1);
    gtk_text_buffer_set_text(gtk_text_view_get_buffer(INK_CHANGES(view)->text), valid, -1);
}

static void ink_changes_class_init(InkChangesClass *class)
{
    INK_VIEW_CLASS(class)->show_project = show_project;
}

static void ink_changes_init(InkChanges *self)
{
    self->text = ink_text_pane_new(self, "Changes");
}
