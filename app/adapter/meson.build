engine_sources = files('engine.c')

subdir('arduino')

avr_gcc = find_program('avr-gcc', required: get_option('firmware'))
avr_objcopy = find_program('avr-objcopy', required: get_option('firmware'))
firmware_elf = {}
firmware_hex = []

# By name: the board's file, and its compiler flags.
boards = {
  'uno': ['atmega328p.c', '-mmcu=atmega328p', '-DF_CPU=16000000UL'],
  'pro-mini-8mhz': ['atmega328p.c', '-mmcu=atmega328p', '-DF_CPU=8000000UL'],
}

foreach name, board : avr_gcc.found() and avr_objcopy.found() ? boards : {}
  elf = custom_target(
    'inkbench-adapter-' + name + '.elf',
    input: ['boards' / board[0], engine_sources, '../../core/link/frame.c'],
    output: 'inkbench-adapter-' + name + '.elf',
    depend_files: [
      'board.h',
      'engine.h',
      '../../core/base/crc.h',
      '../../core/link/frame.h',
      '../../core/link/protocol.h',
    ],
    command: [
      avr_gcc,
      board[1],
      board[2],
      '-DFIRMWARE_VERSION="@0@"'.format(meson.project_version()),
      ['-std=gnu11', '-O2', '-Wall', '-Wextra', get_option('werror') ? ['-Werror'] : []],
      ['-I', meson.project_source_root(), '@INPUT@', '-o', '@OUTPUT@'],
    ],
  )
  firmware_elf += {name: elf}
  firmware_hex += custom_target(
    'inkbench-adapter-' + name + '.hex',
    input: elf,
    output: '@BASENAME@.hex',
    command: [avr_objcopy, '-O', 'ihex', '-j', '.text', '-j', '.data', '@INPUT@', '@OUTPUT@'],
    install: true,
    install_dir: get_option('datadir') / 'inkbench' / 'firmware',
  )
endforeach
