desktop = find_program('desktop')
test_env.set('INKBENCH_GUI', inkbench_gui.full_path())

# One display at a time: xvfb-run races with itself for a free number.
test(
  'window',
  desktop,
  args: [python.full_path(), pytest, meson.current_source_dir(), fewer.get('window', [])],
  depends: [inkbench, inkbench_gui],
  env: test_env,
  suite: 'gui',
  timeout: 900,
  priority: 1,
)
benchmark(
  'window',
  desktop,
  args: executable('bench-window', '../bench/window.c', dependencies: gui_dep),
  env: test_env,
  timeout: 300,
  verbose: true,
)
