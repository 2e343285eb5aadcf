<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/inkbench/data">
    <file>examples/ssd1680.ink.json</file>
    <file>examples/uc8159.ink.json</file>
    <file>examples/uc8253.ink.json</file>
    <file>panels/gdem029c90.json</file>
    <file>panels/gdew0583z21.json</file>
    <file>panels/gdey0213b74.json</file>
    <file>panels/gdey0213z98.json</file>
    <file>panels/gdey0266t90.json</file>
    <file>panels/gdey0266z90.json</file>
    <file>panels/gdey027t91.json</file>
    <file>panels/gdey029t94.json</file>
    <file>panels/mdeo0213b1s.json</file>
    <file>panels/se0352n14.json</file>
    <file>panels/waveshare-2in7b-v2.json</file>
    <file>panels/waveshare-3in52.json</file>
    <file>panels/waveshare-5in83b.json</file>
    <file>panels/waveshare-7in5b.json</file>
  </gresource>
</gresources>
