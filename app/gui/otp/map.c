#include "app/gui/otp/map.h"

#include <math.h>

#include "app/gui/widgets/controls.h"

#define LEFT 64.0
#define BAR_HEIGHT 30.0
#define BAR_GAP 6.0
#define LINE_BYTES 16

enum { WANTED, PANEL, N_SIDES };

struct _InkOtpMap {
    AdwBin parent;
    GtkDrawingArea *bars;
    GtkListBox *list;
    AdwBin *dump;
    GtkTextBuffer *text;
    InkImage *images[N_SIDES];
    GArray *regions[N_SIDES]; /* alike but for their values */
    guint selected;
};

G_DEFINE_FINAL_TYPE(InkOtpMap, ink_otp_map, ADW_TYPE_BIN)

static const GArray *outline(InkOtpMap *self)
{
    return self->regions[self->images[WANTED] ? WANTED : PANEL];
}

static const InkRegion *region_at(const GArray *regions, guint index)
{
    return &g_array_index(regions, InkRegion, index);
}

static gboolean differs(InkOtpMap *self, guint offset, guint length)
{
    return self->images[WANTED] && self->images[PANEL] &&
           memcmp(self->images[WANTED]->bytes + offset, self->images[PANEL]->bytes + offset,
                  length) != 0;
}

/* To scale, a check code would not be a pixel wide. */
static double edge_x(InkOtpMap *self, guint index)
{
    double before = 0;
    double all = 0;

    for (guint i = 0; i < outline(self)->len; i++) {
        all += cbrt(region_at(outline(self), i)->length);
        before = i + 1 == index ? all : before;
    }
    return round(LEFT + (gtk_widget_get_width(GTK_WIDGET(self->bars)) - LEFT) * before / all);
}

static void put_text(InkOtpMap *self, cairo_t *cr, const char *text, graphene_rect_t box)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self->bars), NULL);
    g_autoptr(PangoAttrList) small = pango_attr_list_new();
    int width = 0;
    int height = 0;

    pango_attr_list_insert(small, pango_attr_scale_new(PANGO_SCALE_SMALL));
    pango_layout_set_attributes(layout, small);
    pango_layout_set_text(layout, text, -1);
    pango_layout_get_pixel_size(layout, &width, &height);
    if (width + 2 > (int)box.size.width)
        return;
    cairo_move_to(cr, box.origin.x + (box.size.width - (float)width) / 2,
                  box.origin.y + (box.size.height - (float)height) / 2);
    pango_cairo_show_layout(cr, layout);
}

/* A word in capitals if the name has one, so that "bank 0 TR3" is "TR3"; or else all of it. */
static char *short_name(const char *name)
{
    g_auto(GStrv) words = g_strsplit(name, " ", -1);

    for (char **word = words; *word; word++)
        if (g_ascii_isupper(**word))
            return g_strdup(*word);
    return g_strdup(name);
}

static void draw_region(InkOtpMap *self, cairo_t *cr, guint side, guint index)
{
    static const GdkRGBA colors[INK_N_REGION_KINDS] = {{0.11F, 0.44F, 0.85F, 1},
                                                       {0.10F, 0.50F, 0.27F, 1},
                                                       {0.78F, 0.27F, 0, 1},
                                                       {0.51F, 0.24F, 0.61F, 1},
                                                       {0.37F, 0.36F, 0.39F, 1}};
    const InkRegion *region = region_at(self->regions[side], index);
    double x = edge_x(self, index);
    graphene_rect_t box = GRAPHENE_RECT_INIT((float)x, (float)(1 + side * (BAR_HEIGHT + BAR_GAP)),
                                             (float)(edge_x(self, index + 1) - x - 1), BAR_HEIGHT);
    gboolean blank = ink_image_is_blank(self->images[side], region->offset, region->length);
    g_autofree char *name = short_name(region->name);
    double ink = ink_is_dark() ? 1 : 0;

    cairo_rectangle(cr, box.origin.x, box.origin.y, box.size.width, box.size.height);
    if (blank)
        cairo_set_source_rgba(cr, ink, ink, ink, 0.1);
    else
        gdk_cairo_set_source_rgba(cr, &colors[region->kind]);
    cairo_fill_preserve(cr);
    cairo_set_source_rgba(cr, ink, ink, ink, index == self->selected ? 1 : 0);
    cairo_stroke(cr);
    cairo_set_source_rgb(cr, blank ? ink : 1, blank ? ink : 1, blank ? ink : 1);
    if (side == PANEL && differs(self, region->offset, region->length))
        put_text(self, cr, "≠", box);
    else
        put_text(self, cr, blank ? "blank" : name, box);
}

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width,
                 int height G_GNUC_UNUSED, gpointer data)
{
    InkOtpMap *self = data;
    double ink = ink_is_dark() ? 1 : 0;

    for (guint side = 0; side < N_SIDES; side++) {
        float y = (float)(1 + side * (BAR_HEIGHT + BAR_GAP));
        cairo_set_source_rgba(cr, ink, ink, ink, 0.7);
        put_text(self, cr, side == WANTED ? "Wanted" : "Panel",
                 GRAPHENE_RECT_INIT(0, y, LEFT - 8, BAR_HEIGHT));
        if (!self->images[side])
            put_text(self, cr, side == WANTED ? "no image" : "not read yet",
                     GRAPHENE_RECT_INIT(LEFT, y, (float)(width - LEFT), BAR_HEIGHT));
        for (guint i = 0; self->images[side] && i < self->regions[side]->len; i++)
            draw_region(self, cr, side, i);
    }
}

static void append(InkOtpMap *self, const char *text, const char *tag)
{
    GtkTextIter end;

    gtk_text_buffer_get_end_iter(self->text, &end);
    gtk_text_buffer_insert_with_tags_by_name(self->text, &end, text, -1, tag, NULL);
}

/* Text is gathered until a byte has to be marked, since each insertion is slow. */
static void show_bytes(InkOtpMap *self, const InkRegion *region)
{
    g_autoptr(GString) plain = g_string_new(NULL);
    guint end = region->offset + region->length;

    g_string_printf(plain, "%-7s%-*s%s", "", self->images[WANTED] ? 3 * LINE_BYTES + 2 : 0,
                    self->images[WANTED] ? "Wanted" : "", self->images[PANEL] ? "Panel" : "");
    for (guint line = region->offset; line < end; line += LINE_BYTES) {
        g_string_append_printf(plain, "\n%05X", line);
        for (guint side = 0; side < N_SIDES; side++) {
            for (guint i = line; self->images[side] && i < line + LINE_BYTES; i++) {
                char hex[3] = "  ";
                g_string_append(plain, i == line ? "  " : " ");
                if (i < end)
                    g_snprintf(hex, sizeof hex, "%02X", self->images[side]->bytes[i]);
                if (side == PANEL && i < end && differs(self, i, 1)) {
                    append(self, plain->str, NULL);
                    append(self, hex, "different");
                    g_string_truncate(plain, 0);
                } else {
                    g_string_append(plain, hex);
                }
            }
            g_string_append(plain, self->images[side] ? " " : "");
        }
    }
    append(self, plain->str, NULL);
}

static void on_row(InkOtpMap *self, GtkListBoxRow *row)
{
    if (!row)
        return;
    self->selected = (guint)gtk_list_box_row_get_index(row);
    gtk_text_buffer_set_text(self->text, "", 0);
    show_bytes(self, region_at(outline(self), self->selected));
    gtk_widget_queue_draw(GTK_WIDGET(self->bars));
}

static void on_click(InkOtpMap *self, int n_presses G_GNUC_UNUSED, double x)
{
    for (guint i = 0; outline(self) && i < outline(self)->len; i++) {
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, (int)i);
        if (x >= edge_x(self, i) && x < edge_x(self, i + 1)) {
            gtk_list_box_select_row(self->list, row);
            gtk_widget_grab_focus(GTK_WIDGET(row));
        }
    }
}

static GtkWidget *add_column(GtkBox *row, const char *text, int chars, const char *css_class)
{
    GtkWidget *label = ink_label_new(text, css_class);

    g_object_set(label, "width-chars", chars, "max-width-chars", chars, "ellipsize",
                 PANGO_ELLIPSIZE_END, "tooltip-text", text, NULL);
    gtk_box_append(row, label);
    return label;
}

static void add_row(InkOtpMap *self, guint index)
{
    const InkRegion *region = region_at(outline(self), index);
    GtkBox *row =
        g_object_new(GTK_TYPE_BOX, "spacing", 8, "margin-start", 10, "margin-end", 10, NULL);
    g_autofree char *address = g_strdup_printf("%05X", region->offset);

    add_column(row, address, 6, "monospace");
    add_column(row, region->name, 22, NULL);
    gtk_widget_set_hexpand(add_column(row, region->value, 20,
                                      g_str_equal(region->value, "blank") ? "dim-label" : NULL),
                           TRUE);
    if (self->images[WANTED] && self->images[PANEL]) {
        gboolean is_other = differs(self, region->offset, region->length);
        g_autofree char *held = g_strconcat(
            "panel: ", is_other ? region_at(self->regions[PANEL], index)->value : "the same", NULL);
        add_column(row, held, 22, is_other ? "warning" : "dim-label");
    }
    gtk_list_box_append(self->list, GTK_WIDGET(row));
}

static void forget(InkOtpMap *self)
{
    for (guint side = 0; side < N_SIDES; side++) {
        g_clear_pointer(&self->images[side], g_free);
        g_clear_pointer(&self->regions[side], g_array_unref);
    }
}

void ink_otp_map_show(InkOtpMap *self, const InkImage *wanted, const InkImage *panel)
{
    const InkImage *images[N_SIDES] = {wanted, panel};
    g_autoptr(InkImage) either = wanted || panel ? ink_image_copy(wanted ? wanted : panel) : NULL;

    gtk_list_box_unselect_all(self->list);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, 0));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    gtk_text_buffer_set_text(self->text, "", 0);
    gtk_widget_queue_draw(GTK_WIDGET(self->bars));
    forget(self);
    if (!either)
        return;
    for (guint i = 0; panel && i < panel->size; i++)
        if (panel->bytes[i] != panel->memory->blank)
            either->bytes[i] = panel->bytes[i];
    for (guint side = 0; side < N_SIDES; side++) {
        if (images[side]) {
            self->images[side] = ink_image_copy(images[side]);
            self->regions[side] = ink_image_regions(images[side]);
            ink_regions_fold(self->regions[side], either);
        }
    }
    for (guint i = 0; i < outline(self)->len; i++)
        add_row(self, i);
    gtk_list_box_select_row(self->list,
                            gtk_list_box_get_row_at_index(
                                self->list, (int)MIN(self->selected, outline(self)->len - 1)));
}

static void ink_otp_map_finalize(GObject *object)
{
    forget(INK_OTP_MAP(object));
    G_OBJECT_CLASS(ink_otp_map_parent_class)->finalize(object);
}

static void ink_otp_map_class_init(InkOtpMapClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_otp_map_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("otp/map"));
    gtk_widget_class_bind_template_child(widget_class, InkOtpMap, bars);
    gtk_widget_class_bind_template_child(widget_class, InkOtpMap, list);
    gtk_widget_class_bind_template_child(widget_class, InkOtpMap, dump);
    gtk_widget_class_bind_template_callback(widget_class, on_row);
    gtk_widget_class_bind_template_callback(widget_class, on_click);
}

static void ink_otp_map_init(InkOtpMap *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->text = gtk_text_view_get_buffer(ink_text_pane_new(self->dump, "Bytes of the region"));
    gtk_text_buffer_create_tag(self->text, "different", "background", "#f6d32d", "foreground",
                               "black", "underline", PANGO_UNDERLINE_SINGLE, NULL);
    gtk_drawing_area_set_draw_func(self->bars, draw, self, NULL);
}
