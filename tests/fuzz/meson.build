# Each name is a file here, and a function in seeds.py.
fuzz_targets = ['source', 'follow', 'hex', 'csv', 'listing', 'capture', 'project', 'job', 'image', 'engine', 'link']

# Compiled in every build, so that a change to the library cannot break them unseen.
fuzz_shared = static_library('fuzz', 'fuzz.c', dependencies: virtual_dep)
fuzzers = []
foreach name : fuzz_targets
  target = static_library('fuzz-' + name, name + '.c', dependencies: virtual_dep)
  if get_option('fuzz')
    fuzzers += executable(
      'fuzz-' + name,
      link_whole: target,
      link_with: fuzz_shared,
      link_args: '-fsanitize=fuzzer',
      dependencies: virtual_dep,
    )
  endif
endforeach
alias_target('fuzzers', inkbench, fuzzers)
