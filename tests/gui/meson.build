desktop = find_program('desktop')
test_env.set('INKBENCH_GUI', inkbench_gui.full_path())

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

x11_deps = [
  dependency('x11', required: false, include_type: 'system'),
  dependency('gtk4-x11', required: false, include_type: 'system'),
  dependency('xtst', required: false, include_type: 'system'),
]
if x11_deps[1].found() and x11_deps[2].found()
  test(
    'monkey',
    find_program('monkey/run'),
    args: executable(
      'monkey-window',
      files('monkey/antics.c', 'monkey/fence.c', 'monkey/hands.c', 'monkey/main.c'),
      dependencies: [gui_dep, x11_deps],
      link_args: [
        '-Wl,--wrap=ink_child_start',
        '-Wl,--wrap=ink_choose_file',
        '-Wl,--wrap=ink_jig_save',
        '-Wl,--wrap=ink_postgres_open',
        '-Wl,--wrap=ink_virtual_panel_open',
      ],
      export_dynamic: true,
    ),
    env: test_env,
    suite: 'gui',
    timeout: 600,
  )
endif

benchmark(
  'window',
  desktop,
  args: executable('bench-window', '../bench/window.c', dependencies: gui_dep),
  env: test_env,
  timeout: 300,
  verbose: true,
)
