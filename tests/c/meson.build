# faults.c takes the names of these functions, to make each call fail in turn.
renames = []
foreach name : ['allocate', 'free', 'map', 'unmap', 'start_thread']
  renames += f'-Dos_@name@=real_@name@'
endforeach
harness = files(
  'arrays.c',
  'channels.c',
  'choices.c',
  'columns.c',
  'convolutions.c',
  'convolve.c',
  'definition.c',
  'direct_sum.c',
  'faults.c',
  'filter.c',
  'frames.c',
  'linear_plan.c',
  'pages.c',
  'prefetches.c',
  'prepared.c',
  'rows.c',
  'threads.c',
  'trial.c',
)

# Each program, with its own flags for the linker.
foreach name, link_flags : {'driver': [], 'fuzz': ['-fsanitize=fuzzer']}
  executable(
    name,
    [name + '.c', harness],
    c_args: flags,
    link_args: link_flags,
    link_with: static_library(
      name + '_os',
      os_sources,
      c_args: [flags, renames],
      include_directories: includes,
      build_by_default: false,
    ),
    dependencies: sangi_without_os,
    build_by_default: false,
  )
endforeach
