<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/inkbench/data">
    <file>examples/ssd1680.ink.json</file>
    <file>examples/uc8159.ink.json</file>
    <file>examples/uc8253.ink.json</file>
    <file>panels/gdew0583z21.json</file>
    <file>panels/mdeo0213b1s.json</file>
    <file>panels/se0352n14.json</file>
    <file>panels/waveshare-5in83b.json</file>
    <file>panels/waveshare-7in5b.json</file>
  </gresource>
</gresources>
