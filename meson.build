project(
  'inkbench',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.62',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized', 'b_pch=false'],
)

cc = meson.get_compiler('c')
gnome = import('gnome')

add_project_arguments(
  '-D_DEFAULT_SOURCE',
  '-D_XOPEN_SOURCE=700',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_72',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_72',
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
  ),
  language: 'c',
)

application_id = 'org.inkbench.Inkbench'
configure_file(
  output: 'config.h',
  configuration: {
    'INK_VERSION': '"@0@"'.format(meson.project_version()),
    'INK_APPLICATION_ID': '"@0@"'.format(application_id),
  },
)
root = include_directories('.')

library_deps = [
  dependency('gio-2.0', version: '>= 2.72', include_type: 'system'),
  dependency('json-c', version: '>= 0.15', include_type: 'system'),
  dependency('libserialport', include_type: 'system'),
  dependency('sqlite3', version: '>= 3.35', include_type: 'system'),
  # Only its header: otp/jig/job/libpq.c loads it.
  dependency('libpq', version: '>= 12', include_type: 'system').partial_dependency(compile_args: true),
  dependency('dl'),
  dependency('xlsxwriter', include_type: 'system'),
  dependency('gdk-pixbuf-2.0', include_type: 'system'),
  dependency('pangocairo', include_type: 'system'),
  dependency('threads'),
  cc.find_library('m'),
]
adwaita_dep = dependency(
  'libadwaita-1',
  version: '>= 1.2',
  required: get_option('gui'),
  include_type: 'system',
)

subdir('data')
subdir('core')
subdir('lutformats')
subdir('otp')

# All that the programs and libinkbench are made of. None of its headers is installed.
internals = static_library(
  'internals',
  core_sources,
  lutformats_sources,
  otp_sources,
  data_resources,
  c_pch: 'core/pch/glib-headers.h',
  include_directories: root,
  dependencies: library_deps,
)
inkbench_dep = declare_dependency(
  link_with: internals,
  include_directories: root,
  dependencies: library_deps,
)

subdir('app')

# Declared here so that the programs are built as build/inkbench and build/inkbench-gui.
inkbench = executable(
  'inkbench',
  cli_sources,
  c_pch: 'core/pch/glib-headers.h',
  dependencies: virtual_dep,
  install: true,
)
if adwaita_dep.found()
  inkbench_gui = executable('inkbench-gui', 'app/gui/main.c', dependencies: gui_dep, install: true)
endif

subdir('docs')

cmocka_dep = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if cmocka_dep.found()
  subdir('tests')
endif
