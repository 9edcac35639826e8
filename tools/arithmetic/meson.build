# Keeps the user's flags from changing results: each is undone, or the build is refused.

# A target's own flags come after the user's, so these win. Fusing is left to the source, so that
# every compiler and every code path rounds alike.
if compiler.get_id() == 'clang-cl'
  arithmetic_flags = ['/fp:precise', '/clang:-ffp-contract=off']
elif is_like_msvc
  arithmetic_flags = ['/fp:precise'] # and a pragma in system/compiler.h
else
  arithmetic_flags = ['-fno-fast-math', '-ffp-contract=off', '-fno-math-errno']
endif

where = 'from CC, CFLAGS, CPPFLAGS and LDFLAGS.'
if not compiler.compiles(files('probe.c')[0], args: arithmetic_flags, name: 'IEEE arithmetic')
  error(
    'sangi needs IEEE arithmetic, and would give wrong results with these flags. Remove',
    '-mfpmath=387, -fsingle-precision-constant, -mlong-double-64 and the like', where,
    'On 32-bit x86, add -msse2 -mfpmath=sse.',
  )
endif

# No later flag reliably keeps these start-up files out, so ask the compiler what it would link.
link = [compiler.cmd_array(), get_option('c_args'), get_option('c_link_args')]
steps = is_like_msvc ? '' : run_command(link, '-###', files('probe.c'), check: false).stderr()
if steps.contains('crtfastmath') or steps.contains('crtprec')
  error(
    'sangi needs IEEE arithmetic, and these flags would change the floating-point mode of every',
    'process that loads it. Remove -Ofast, -ffast-math, -funsafe-math-optimizations, -mdaz-ftz,',
    '-mpc32, -mpc64 and -mpc80', where,
  )
endif
