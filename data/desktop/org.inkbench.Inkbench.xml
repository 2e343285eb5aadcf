<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-inkbench-project">
    <comment>Inkbench project</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.inkbench.Inkbench"/>
    <glob pattern="*.ink.json" weight="60"/>
  </mime-type>
  <mime-type type="application/x-inkbench-job">
    <comment>Inkbench job</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.inkbench.Inkbench"/>
    <glob pattern="*.job.json" weight="60"/>
  </mime-type>
</mime-info>
