subdir('adapter')
subdir('virtual')
subdir('library')
subdir('cli')

if adwaita_dep.found()
  subdir('gui')
endif
