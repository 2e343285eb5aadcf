subdir('adapter')
subdir('virtual')
subdir('cli')

adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', required: get_option('gui'), include_type: 'system')
if adwaita_dep.found()
  subdir('gui')
endif
