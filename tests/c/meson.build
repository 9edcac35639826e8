# faults.c stands in for these functions, to make each call fail in turn.
wrapped = '-Wl,--wrap=posix_memalign,--wrap=mmap,--wrap=munmap,--wrap=pthread_create'
wrapped += ',--wrap=mmap64,--defsym=__wrap_mmap64=__wrap_mmap' # glibc's name under Meson's flags
harness = files('choices.c', 'definition.c', 'faults.c', 'trial.c')

# Each program, with its own flags for the linker.
foreach name, link_flags : {'driver': [], 'fuzz': ['-fsanitize=fuzzer']}
  executable(
    name,
    [name + '.c', harness],
    c_args: flags,
    link_args: [wrapped, link_flags],
    dependencies: sangi,
    build_by_default: false,
  )
endforeach
