python_sources = files(
  'bridge.c',
  'channels.c',
  'compiled.c',
  'convolvers.c',
  'filters.c',
  'framers.c',
  'handles.c',
  'keys.c',
  'results.c',
  'servers.c',
  'tasks.c',
  'transforms.c',
)
