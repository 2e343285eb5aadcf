<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/inkbench/gui">
    <file alias="icons/scalable/apps/org.inkbench.Inkbench.svg">../../data/desktop/org.inkbench.Inkbench.svg</file>
    <file>style.css</file>
    <file>ui/band-list.ui</file>
    <file>ui/cell-bar.ui</file>
    <file>ui/estimate-pane.ui</file>
    <file>ui/figures.ui</file>
    <file>ui/group-table.ui</file>
    <file>ui/import-dialog.ui</file>
    <file>ui/jig-page.ui</file>
    <file>ui/jig-tile.ui</file>
    <file>ui/otp-map.ui</file>
    <file>ui/otp-page.ui</file>
    <file>ui/panel-page.ui</file>
    <file>ui/plot-pane.ui</file>
    <file>ui/ruler.ui</file>
    <file>ui/settings-pane.ui</file>
    <file>ui/status-bar.ui</file>
    <file>ui/temperatures-page.ui</file>
    <file>ui/welcome.ui</file>
    <file>ui/window.ui</file>
  </gresource>
</gresources>
