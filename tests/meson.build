test_env = environment({
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'INKBENCH': inkbench.full_path(),
  'INKBENCH_BUILD_ROOT': meson.project_build_root(),
  'INKBENCH_EXAMPLES': meson.project_source_root() / 'data' / 'examples',
  'PYTHONDONTWRITEBYTECODE': '1',
  'XDG_STATE_HOME': meson.current_build_dir() / 'state',
  'ASAN_OPTIONS': 'verify_asan_link_order=0:exitcode=99',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1:exitcode=99',
})

support_dep = declare_dependency(
  link_with: static_library(
    'support',
    'support/bench.c',
    'support/jig.c',
    'support/support.c',
    dependencies: [virtual_dep, cmocka_dep],
  ),
  dependencies: [virtual_dep, cmocka_dep],
)

foreach name : [
  'analysis',
  'burn',
  'check',
  'chips',
  'edit',
  'estimate',
  'habits',
  'jig',
  'json',
  'link',
  'selection',
  'upload',
]
  program = executable('test-' + name, 'library' / name + '.c', dependencies: support_dep)
  test(name, program, env: test_env, suite: 'library', timeout: 900)
  if name == 'jig'
    test('jig-faults', program, args: 'a_fault_*', env: test_env, suite: 'library', timeout: 900)
  endif
endforeach

foreach name : ['project', 'public']
  program = executable(
    'test-' + name,
    'library' / name + '.c',
    link_with: libinkbench,
    dependencies: support_dep,
  )
  test(name, program, env: test_env, suite: 'library', timeout: 900)
endforeach

simavr_deps = [
  dependency('simavr', required: false, include_type: 'system'),
  dependency('libelf', required: false),
]
sim_programs = []
if simavr_deps[0].found() and simavr_deps[1].found() and firmware_elf.keys().length() > 0
  subdir('sim')
endif

# The system's Python, which is the one that has the distribution's modules.
python = find_program('/usr/bin/python3', 'python3')
pytest = ['-m', 'pytest', '-q', '-rs', '-p', 'no:cacheprovider', '--tb=short']

# A sanitized process is four times as slow, so the suites then leave out most of their repeats.
is_sanitized = get_option('b_sanitize') != 'none'
test_env.set('INKBENCH_TEST_EVERY', is_sanitized ? '4' : '1')
fewer = not is_sanitized ? {} : {
  'import_limits': ['-k', 'not over_a_limit'],
  'window': ['-k', 'export or keyboard or dragging or chooser or production'],
}

foreach name : [
  'chip_names',
  'carriers',
  'commands',
  'convert',
  'corpus',
  'derive',
  'displayio',
  'export',
  'hardening',
  'header',
  'import',
  'import_capture',
  'import_data',
  'import_field',
  'import_follow',
  'import_readings',
  'import_limits',
  'import_source',
  'jig',
  'jig_guards',
  'jig_identity',
  'ledger',
  'manual',
  'measure',
  'otp',
  'otp_safety',
  'panels',
  'releases',
  'selftest',
  'serial',
  'siblings',
  'sketch',
]
  test(
    name,
    python,
    args: [pytest, files('cli' / 'test_' + name + '.py'), fewer.get(name, [])],
    depends: [inkbench, sim_programs, firmware_hex],
    env: test_env,
    suite: 'cli',
    timeout: 900,
  )
endforeach

test(
  'package',
  python,
  args: [pytest, files('package/test_install.py')],
  env: test_env,
  suite: 'package',
  timeout: 1200,
  priority: 2,
)

subdir('fuzz')

benchmark('jig', python, args: [files('bench/jig.py'), inkbench], timeout: 1800, verbose: true)
benchmark(
  'ledger',
  python,
  args: [
    '-B',
    files('bench/ledger.py'),
    inkbench,
    executable('bench-ledger', 'bench/ledger.c', dependencies: inkbench_dep),
  ],
  timeout: 1800,
  verbose: true,
)
benchmark('prediction', python, args: [files('bench/prediction.py'), inkbench], verbose: true)
benchmark('capture', python, args: ['-B', files('bench/capture.py'), inkbench], timeout: 600, verbose: true)
benchmark('import', python, args: ['-B', files('bench/import.py'), inkbench], timeout: 300, verbose: true)

if adwaita_dep.found()
  subdir('gui')
endif
benchmark(
  'tune',
  executable('bench-tune', 'bench/tune.c', dependencies: virtual_dep),
  timeout: 3600,
  verbose: true,
)
