python_sources = files(
  'bridge.c',
  'convolvers.c',
  'framers.c',
  'handles.c',
  'keys.c',
  'results.c',
  'roll.c',
  'transforms.c',
)
