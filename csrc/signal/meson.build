sources += files(
  'analysis.c',
  'channels.c',
  'convolve.c',
  'cyclic_block.c',
  'direct_buffers.c',
  'direct_sum.c',
  'filter.c',
  'frame_groups.c',
  'frames.c',
  'frames_plan.c',
  'linear_plan.c',
  'overlap_save.c',
  'synthesis.c',
  'terms.c',
  'workspace.c',
)
kernel_sources += files(
  '../kernels/frames/outcomes.c',
  '../kernels/frames/windows.c',
  '../kernels/signal/channels.c',
  '../kernels/signal/sums.c',
  '../kernels/signal/weighting.c',
)
