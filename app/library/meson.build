libinkbench = shared_library(
  'inkbench',
  'band.c',
  'findings.c',
  'panel.c',
  'project.c',
  dependencies: virtual_dep,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'inkbench.map',
  link_depends: 'inkbench.map',
  version: '0.1.0',
  install: true,
)
install_headers('inkbench.h')

# Named by a flag, since the library itself would bring in everything that it keeps private.
import('pkgconfig').generate(
  name: 'inkbench',
  description: 'E-paper waveforms, panels and OTP',
  version: meson.project_version(),
  libraries: ['-L${libdir}', '-linkbench'],
  requires: 'gio-2.0 >= 2.72',
)
