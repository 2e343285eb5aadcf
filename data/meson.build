data_resources = gnome.compile_resources(
  'ink-data',
  'data.gresource.xml',
  c_name: 'ink_data',
)
