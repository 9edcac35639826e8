sources += files(
  'analysis.c',
  'boxes.c',
  'convolve.c',
  'direct_sum.c',
  'direct_sum_plan.c',
  'filter.c',
  'frames.c',
  'frames_plan.c',
  'linear_plan.c',
  'overlap_save.c',
  'overlap_save_plan.c',
  'partitions.c',
  'synthesis.c',
  'workspace.c',
)
kernel_sources += files(
  '../kernels/frames/outcomes.c',
  '../kernels/frames/windows.c',
  '../kernels/signal/sums.c',
  '../kernels/signal/twist.c',
)
