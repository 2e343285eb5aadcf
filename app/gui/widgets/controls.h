/* The views that templates name. Each has a file of its own, and no calls but those here. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkWelcome, ink_welcome, INK, WELCOME, InkView)
G_DECLARE_FINAL_TYPE(InkPortChooser, ink_port_chooser, INK, PORT_CHOOSER, InkView)
G_DECLARE_FINAL_TYPE(InkStatusBar, ink_status_bar, INK, STATUS_BAR, InkView)
G_DECLARE_FINAL_TYPE(InkBandList, ink_band_list, INK, BAND_LIST, InkView)
G_DECLARE_FINAL_TYPE(InkPlotPane, ink_plot_pane, INK, PLOT_PANE, InkView)
G_DECLARE_FINAL_TYPE(InkCellBar, ink_cell_bar, INK, CELL_BAR, InkView)
G_DECLARE_FINAL_TYPE(InkGroupTable, ink_group_table, INK, GROUP_TABLE, InkView)
G_DECLARE_FINAL_TYPE(InkFigures, ink_figures, INK, FIGURES, InkView)
G_DECLARE_FINAL_TYPE(InkSettingsPane, ink_settings_pane, INK, SETTINGS_PANE, InkView)
G_DECLARE_FINAL_TYPE(InkEstimatePane, ink_estimate_pane, INK, ESTIMATE_PANE, InkView)
G_DECLARE_FINAL_TYPE(InkFindingList, ink_finding_list, INK, FINDING_LIST, InkView)
G_DECLARE_FINAL_TYPE(InkByteView, ink_byte_view, INK, BYTE_VIEW, InkView)
G_DECLARE_FINAL_TYPE(InkChanges, ink_changes, INK, CHANGES, InkView)
G_DECLARE_FINAL_TYPE(InkRuler, ink_ruler, INK, RULER, InkView)
G_DECLARE_FINAL_TYPE(InkTemperaturesPage, ink_temperatures_page, INK, TEMPERATURES_PAGE, InkView)
G_DECLARE_FINAL_TYPE(InkPanelPage, ink_panel_page, INK, PANEL_PAGE, InkView)
G_DECLARE_FINAL_TYPE(InkOtpPage, ink_otp_page, INK, OTP_PAGE, InkView)
G_DECLARE_FINAL_TYPE(InkJigPage, ink_jig_page, INK, JIG_PAGE, InkView)
G_DECLARE_FINAL_TYPE(InkWireLog, ink_wire_log, INK, WIRE_LOG, AdwBin)

void ink_views_register(void);

/* Lets clicks reach the controls beside the handle of each GtkPaned within `widget`. */
void ink_mend_panes(GtkWidget *widget);

void ink_ruler_set_probe(InkRuler *self, double celsius);

/* Returns whether the job could be opened, having said why if not. */
gboolean ink_jig_page_open(InkJigPage *self, const char *path);

/* Waits for the units that are running. */
void ink_jig_page_stop(InkJigPage *self);

/* The files last opened or saved, newest first. */
char **ink_recent_files(void);
void ink_recent_add(const char *path);

/* A read-only text view in a scrolled window, made the child of `bin`. */
GtkTextView *ink_text_pane_new(gpointer bin, const char *name);
