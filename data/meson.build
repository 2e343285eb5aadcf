data_resources = gnome.compile_resources(
  'ink-data',
  'data.gresource.xml',
  c_name: 'ink_data',
)

data_dir = get_option('datadir')
foreach folder : ['examples', 'panels', 'schemas']
  install_subdir(folder, install_dir: data_dir / 'inkbench')
endforeach
install_data('completion/inkbench', install_dir: data_dir / 'bash-completion' / 'completions')
install_data('udev/70-inkbench.rules', install_dir: 'lib' / 'udev' / 'rules.d')

if adwaita_dep.found()
  install_man('desktop/inkbench-gui.1')
  foreach suffix, folder : {
    '.desktop': 'applications',
    '.metainfo.xml': 'metainfo',
    '.svg': 'icons/hicolor/scalable/apps',
    '.xml': 'mime/packages',
  }
    install_data('desktop' / application_id + suffix, install_dir: data_dir / folder)
  endforeach
endif
