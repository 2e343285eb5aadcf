sim_dep = declare_dependency(
  link_with: static_library('sim', 'board.c', 'rig.c', dependencies: [virtual_dep, simavr_deps]),
  dependencies: [support_dep, simavr_deps],
)
sim_pty = executable('sim-pty', 'pty.c', 'baud.c', dependencies: sim_dep)
shim = shared_module(
  'shim',
  'shim.c',
  c_args: ['-D_GNU_SOURCE', '-U_FORTIFY_SOURCE', '-U_FILE_OFFSET_BITS'],
  dependencies: cc.find_library('dl'),
  override_options: ['b_sanitize=none'],
)

sim_programs = [sim_pty, shim, firmware_elf['uno'], firmware_elf['pro-mini-8mhz']]
test_env.set('SIM_PTY', sim_pty.full_path())
test_env.set('SHIM', shim.full_path())
test_env.set('FIRMWARE_16', firmware_elf['uno'].full_path())
test_env.set('FIRMWARE_8', firmware_elf['pro-mini-8mhz'].full_path())
test_env.set('FIRMWARE_1', meson.project_source_root() / 'tests/samples/firmware-1/inkbench-adapter-uno.hex')

if find_program('arduino-builder', required: false).found()
  sketch = custom_target(
    'sketch.elf',
    input: arduino_library[0],
    output: 'sketch.elf',
    depends: arduino_library,
    command: [files('build-sketch'), '@INPUT@', '@OUTPUT@'],
  )
  sim_programs += sketch
  test_env.set('SKETCH', sketch.full_path())
endif

foreach name : ['firmware', 'burn', 'bridges']
  test(
    'sim-' + name,
    executable('test-sim-' + name, name + '.c', dependencies: sim_dep),
    depends: sim_programs,
    env: test_env,
    suite: 'sim',
    timeout: 600,
  )
endforeach
benchmark(
  'adapter',
  executable('bench-adapter', '../bench/adapter.c', dependencies: sim_dep),
  depends: sim_programs,
  env: test_env,
  timeout: 600,
  verbose: true,
)
