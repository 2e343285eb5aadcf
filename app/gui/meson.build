gui_sources = files(
  'actions/bands.c',
  'actions/compare.c',
  'actions/edits.c',
  'actions/export.c',
  'actions/files.c',
  'actions/live.c',
  'actions/panel.c',
  'connection.c',
  'dialogs.c',
  'document.c',
  'import-dialog.c',
  'panel-page.c',
  'port-chooser.c',
  'recovery.c',
  'shortcuts.c',
  'status-bar.c',
  'temperatures/page.c',
  'temperatures/ruler.c',
  'view.c',
  'views.c',
  'waveform/band-list.c',
  'waveform/byte-view.c',
  'waveform/cell-bar.c',
  'waveform/changes.c',
  'waveform/estimate-pane.c',
  'waveform/figures.c',
  'waveform/finding-list.c',
  'waveform/group-table.c',
  'waveform/plot-pane.c',
  'waveform/settings-pane.c',
  'welcome.c',
  'window.c',
  'wire-log.c',
)

gui_resources = gnome.compile_resources('gui-resources', 'gui.gresource.xml', c_name: 'ink_gui')

# The oldest versions supported are Debian 12's.
gui_args = [
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
]
gui_dep = declare_dependency(
  link_whole: static_library('gui', gui_sources, gui_resources, c_args: gui_args, dependencies: [virtual_dep, adwaita_dep]),
  compile_args: gui_args,
  dependencies: [virtual_dep, adwaita_dep],
)
