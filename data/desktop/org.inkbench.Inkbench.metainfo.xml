<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.inkbench.Inkbench</id>
  <name>Inkbench</name>
  <summary>Edit, check, upload and burn e-paper waveforms</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Inkbench is a workbench for the waveforms of the UC8159, UC8253 and SSD1680 e-paper
      controllers. It imports vendor drivers, checks timing and DC balance, exports C headers,
      uploads to a panel through a serial adapter, and programs OTP on a production jig.
    </p>
    <p>All panel work is tested in emulation, and has not been tried on silicon.</p>
  </description>
  <launchable type="desktop-id">org.inkbench.Inkbench.desktop</launchable>
  <provides>
    <binary>inkbench</binary>
    <binary>inkbench-gui</binary>
    <mediatype>application/x-inkbench-project</mediatype>
    <mediatype>application/x-inkbench-job</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.1.0" date="2026-12-20"/>
  </releases>
</component>
