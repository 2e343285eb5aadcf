subdir('adapter')
subdir('virtual')
subdir('cli')
