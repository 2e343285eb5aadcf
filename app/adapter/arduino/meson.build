# The library takes the engine's own files, under the paths by which they include each other.
members = {
  'library.properties': configure_file(
    input: 'library.properties',
    output: 'library.properties',
    configuration: {'VERSION': meson.project_version()},
  ),
  'LICENSE': files('../../../LICENSE'),
}
foreach name : ['src/Inkbench.h', 'src/Inkbench.cpp', 'examples/Adapter/Adapter.ino']
  members += {name: files(name)}
endforeach
foreach name : [
  'app/adapter/board.h',
  'app/adapter/engine.c',
  'app/adapter/engine.h',
  'core/base/crc.h',
  'core/link/frame.c',
  'core/link/frame.h',
  'core/link/protocol.h',
]
  members += {'src' / name: files('../../..' / name)}
endforeach

inputs = []
arguments = []
foreach name, file : members
  arguments += name + '=@INPUT' + arguments.length().to_string() + '@'
  inputs += file
endforeach

arduino_library = custom_target(
  'arduino-library',
  input: inputs,
  output: ['Inkbench', 'Inkbench.zip'],
  command: [files('../../../scripts/arduino-library.py'), '@OUTPUT0@', '@OUTPUT1@', arguments],
  install: true,
  install_dir: get_option('datadir') / 'inkbench' / 'arduino',
)
