custom_target(
  'inkbench.1',
  output: 'inkbench.1',
  command: [find_program('../scripts/reference.py'), inkbench, 'man'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)

doc_dir = get_option('datadir') / 'doc' / 'inkbench'
install_data('../README.md', '../LICENSE', install_dir: doc_dir)
install_subdir('.', install_dir: doc_dir / 'docs', strip_directory: true, exclude_files: 'meson.build')
