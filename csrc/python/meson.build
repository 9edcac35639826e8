python_sources = files(
  'bridge.c',
  'channels.c',
  'convolvers.c',
  'filters.c',
  'framers.c',
  'handles.c',
  'keys.c',
  'results.c',
  'roll.c',
  'servers.c',
  'tasks.c',
  'transforms.c',
)
