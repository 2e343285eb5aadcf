<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/inkbench/gui">
    <file alias="icons/scalable/apps/org.inkbench.Inkbench.svg">../../data/desktop/org.inkbench.Inkbench.svg</file>
    <file>style.css</file>
    <file>files/import-dialog.ui</file>
    <file>frame/notice.ui</file>
    <file>frame/status-bar.ui</file>
    <file>frame/title.ui</file>
    <file>frame/welcome.ui</file>
    <file>jig/editor.ui</file>
    <file>jig/log.ui</file>
    <file>jig/page.ui</file>
    <file>jig/run.ui</file>
    <file>jig/tile.ui</file>
    <file>otp/map.ui</file>
    <file>otp/page.ui</file>
    <file>panel/page.ui</file>
    <file>temperatures/page.ui</file>
    <file>temperatures/ruler.ui</file>
    <file>tune/page.ui</file>
    <file>waveform/band-list.ui</file>
    <file>waveform/cell-bar.ui</file>
    <file>waveform/estimate-pane.ui</file>
    <file>waveform/figures.ui</file>
    <file>waveform/group-table.ui</file>
    <file>waveform/page.ui</file>
    <file>waveform/plot-pane.ui</file>
    <file>waveform/settings-pane.ui</file>
    <file>window.ui</file>
  </gresource>
</gresources>
