#include "app/gui/frame/notice.h"

#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/wording.h"

#define LEAST_SECONDS 5
#define CHARS_A_SECOND 20

struct _InkNotice {
    AdwBin parent;
    GtkLabel *text;
    GtkEventControllerMotion *pointer;
    guint timer;
};

G_DEFINE_FINAL_TYPE(InkNotice, ink_notice, ADW_TYPE_BIN)

void ink_notice_hide(InkNotice *self)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

static gboolean on_read(gpointer data)
{
    InkNotice *self = data;

    if (!gtk_event_controller_motion_contains_pointer(self->pointer))
        ink_notice_hide(self);
    return G_SOURCE_CONTINUE;
}

void ink_notice_show(InkNotice *self, const char *message)
{
    g_autofree char *sentence = ink_text_sentence(message);

    ink_label_say(self->text, sentence);
    gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
    g_clear_handle_id(&self->timer, g_source_remove);
    self->timer = g_timeout_add_seconds(LEAST_SECONDS + (guint)strlen(sentence) / CHARS_A_SECOND,
                                        on_read, self);
}

static void ink_notice_dispose(GObject *object)
{
    g_clear_handle_id(&INK_NOTICE(object)->timer, g_source_remove);
    G_OBJECT_CLASS(ink_notice_parent_class)->dispose(object);
}

static void ink_notice_class_init(InkNoticeClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ink_notice_dispose;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_ALERT);
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("frame/notice"));
    gtk_widget_class_bind_template_child(widget_class, InkNotice, text);
    gtk_widget_class_bind_template_child(widget_class, InkNotice, pointer);
    gtk_widget_class_bind_template_callback(widget_class, ink_notice_hide);
}

static void ink_notice_init(InkNotice *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
