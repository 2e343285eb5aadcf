/* The parts of the Waveform page, each in a file of its own. */
#pragma once

#include "app/gui/widgets/view-base.h"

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
