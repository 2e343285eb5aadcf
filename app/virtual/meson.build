virtual_sources = files(
  'adapter.c',
  'chips/chips.c',
  'chips/solomon.c',
  'chips/uc8159.c',
  'chips/ultrachip-planes.c',
  'chips/ultrachip-six.c',
  'chips/ultrachip.c',
  'flash.c',
  'ink.c',
  'memory.c',
  'panel-file.c',
  'panel.c',
  'port.c',
  'shown.c',
)

virtual_dep = declare_dependency(
  link_with: static_library('virtual', virtual_sources, engine_sources, dependencies: inkbench_dep),
  dependencies: inkbench_dep,
)
