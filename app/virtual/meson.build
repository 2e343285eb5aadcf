virtual_sources = files(
  'adapter.c',
  'flash.c',
  'memory.c',
  'panel-file.c',
  'panel.c',
  'port.c',
  'shown.c',
  'ssd1680.c',
  'uc8159.c',
  'uc8253.c',
  'ultrachip.c',
)

virtual_dep = declare_dependency(
  link_with: static_library('virtual', virtual_sources, engine_sources, dependencies: inkbench_dep),
  dependencies: inkbench_dep,
)
