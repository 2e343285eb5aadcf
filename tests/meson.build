test_env = environment({'G_DEBUG': 'fatal-warnings', 'G_SLICE': 'always-malloc'})

support_dep = declare_dependency(
  link_with: static_library(
    'support',
    'support/bench.c',
    'support/support.c',
    dependencies: [virtual_dep, cmocka_dep],
  ),
  dependencies: [virtual_dep, cmocka_dep],
)

foreach name : ['analysis', 'check', 'chips', 'edit', 'estimate', 'project', 'link', 'upload']
  program = executable('test-' + name, 'library' / name + '.c', dependencies: support_dep)
  test(name, program, env: test_env, suite: 'library', timeout: 300)
endforeach

simavr_deps = [
  dependency('simavr', required: false, include_type: 'system'),
  dependency('libelf', required: false),
]
sim_programs = []
if simavr_deps[0].found() and simavr_deps[1].found() and firmware_elf.keys().length() > 0
  subdir('sim')
endif
