<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-psca-project">
    <comment>PSCA Planner project</comment>
    <icon name="psca-planner"/>
    <glob pattern="*.psca"/>
  </mime-type>
</mime-info>
