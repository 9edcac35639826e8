# Compiled once.
sources = files(
  'api/blocks.c',
  'api/cache.c',
  'api/describe.c',
  'api/execute.c',
  'api/fast_lengths.c',
  'api/plan.c',
  'api/prepared.c',
  'api/pool.c',

  'arrays/digit_reversal.c',
  'arrays/hermitian_fill.c',
  'arrays/lanes.c',
  'arrays/plan.c',
  'arrays/planes.c',
  'arrays/request.c',
  'arrays/step.c',

  'transforms/algorithms.c',
  'transforms/bluestein.c',
  'transforms/codelet.c',
  'transforms/cooley_tukey.c',
  'transforms/cyclic.c',
  'transforms/extension.c',
  'transforms/fixed_taps.c',
  'transforms/four_step.c',
  'transforms/half_cosine.c',
  'transforms/half_length.c',
  'transforms/hartley.c',
  'transforms/makhoul.c',
  'transforms/hermitian_row.c',
  'transforms/packing.c',
  'transforms/prime_factor.c',
  'transforms/quarter_wave.c',
  'transforms/rader.c',
  'transforms/real_butterflies.c',
  'transforms/separation.c',
  'transforms/three_phases.c',
  'transforms/two_sweeps.c',
  'transforms/widening.c',

  'sweeps/buffered_rows.c',
  'sweeps/direct_rows.c',
  'sweeps/fused_tiles.c',
  'sweeps/in_place_columns.c',
  'sweeps/lookahead.c',
  'sweeps/plain_tiles.c',
  'sweeps/stacked_tiles.c',
  'sweeps/sweep.c',
  'sweeps/strategies.c',

  'passes/convolution.c',
  'passes/orders.c',
  'passes/passes.c',
  'passes/pointwise.c',
  'passes/transform.c',
  'passes/twiddles.c',

  'planner/integers.c',
  'planner/loops.c',
  'planner/moves.c',
  'planner/phases.c',
  'planner/radices.c',
  'planner/search.c',
  'planner/text.c',

  'system/lock.c',
  'system/machine.c',
  'system/memory.c',
  'system/threads.c',
)
on_windows = host_machine.system() == 'windows'
os_sources = on_windows ? files('system/windows.c') : files('system/posix.c', 'system/quota.c', 'system/sysfs.c')

# Compiled once for each instruction set and precision.
kernel_sources = files(
  'kernels/butterflies/last_pass.c',
  'kernels/butterflies/fused_passes.c',
  'kernels/butterflies/first_pass.c',
  'kernels/butterflies/passes.c',
  'kernels/butterflies/real_passes.c',
  'kernels/butterflies/codelets.c',
  'kernels/moves/copy.c',
  'kernels/moves/gather.c',
  'kernels/moves/load.c',
  'kernels/moves/store.c',
  'kernels/pointwise/cosines.c',
  'kernels/pointwise/product.c',
  'kernels/pointwise/separate.c',
  'kernels/pointwise/postprocess.c',
  'kernels/pointwise/map.c',
  'kernels/roots.c',
  'kernels/table.c',
)

subdir('signal')
subdir('python')

# For `make platform-avx512`, which runs those kernels on a processor that only has AVX2.
avx512_flags = ['-mavx512f', '-mfma']
avx512_macro = '__AVX512F__'
simulates_avx512 = compiler.get_define('SANGI_SIMULATED_AVX512') != ''
if simulates_avx512
  simulation = meson.project_source_root() / 'tests/c/simulated'
  avx512_flags = ['-mavx2', '-mfma', '-Wno-psabi', '-isystem' + simulation]
  avx512_macro = '__AVX2__'
endif

# Widest first: the name of the header in simd/, its architecture, its flags for GCC and MSVC,
# and the macro that tells of it, unless every processor of that architecture has it.
instruction_sets = [
  ['avx512', 'X86_64', avx512_flags, ['/arch:AVX512'], avx512_macro],
  ['avx2', 'X86_64', ['-mavx2', '-mfma'], ['/arch:AVX2'], '__AVX2__'],
  ['sse2', 'X86_64', [], [], ''],
  ['neon', 'AARCH64', [], [], ''],
  ['portable', '', [], [], ''],
]

# The compiler is asked, and not Meson, since the user's flags may choose another architecture.
architecture = ''
foreach name : ['X86_64', 'AARCH64']
  if compiler.has_header_symbol('system/compiler.h', 'ON_' + name, include_directories: include_directories('.'))
    architecture = name
  endif
endforeach

if is_like_msvc
  # MSVC has no mode for C99. The warnings left out are about constant conditions, arrays at the end
  # of structures, and padding.
  language_flags = ['/std:c11', '/utf-8', '-D_CRT_SECURE_NO_WARNINGS']
  flags = ['/bigobj', '/wd4127', '/wd4200', '/wd4324']
else
  language_flags = ['-D_DEFAULT_SOURCE', '-D_DARWIN_C_SOURCE']
  flags = ['-Wshadow', '-Wvla']
endif
flags += arithmetic_flags + language_flags + ['-DSANGI_BUILDING']
# The kernels are straight code that the generator has put in order already. These passes of GCC
# take a fifth of its time on them, and gain under 1%.
kernel_flags = compiler.get_id() != 'gcc' ? [] : compiler.get_supported_arguments(
  '-fno-dse', '-fno-gcse', '-fno-ipa-icf', '-fno-ipa-modref', '-fno-rerun-cse-after-loop',
  '-fno-tree-pta', '-fno-tree-vrp',
  '--param=max-combine-insns=2', '--param=max-cselib-memory-locations=10',
)
# With 32 vector registers, GCC parks addresses in the spare ones. Fetching one back waits behind the
# arithmetic, and so do the loads that need it. That costs a codelet up to a sixth of its time.
avx512_tuning = compiler.get_id() != 'gcc' ? [] : compiler.get_supported_arguments(
  '-mtune-ctrl=^inter_unit_moves_to_vec,^inter_unit_moves_from_vec',
)
# These earn about 3% with vectors. Few calls run with one lane, so those builds go without.
scalar_flags = compiler.get_id() != 'gcc' ? [] : compiler.get_supported_arguments(
  '-fno-code-hoisting', '-fno-thread-jumps', '-fno-tree-dominator-opts', '-fno-tree-pre',
)
# Not on Windows, whose own headers may want all the intrinsics, nor where <immintrin.h> is simulated.
if architecture == 'X86_64' and not on_windows and not simulates_avx512
  few_intrinsics = '-DSANGI_FEW_INTRINSICS'
  if compiler.compiles(fs.read('simd/x86.h'), args: avx512_flags + ['-Werror', few_intrinsics])
    kernel_flags += few_intrinsics
  endif
endif
if compiler.get_id() == 'gcc' and architecture == 'X86_64'
  # GCC's own vectoriser and `rep stos` make the small structures that describe a job slow to fill.
  flags += [
    '-fno-tree-slp-vectorize',
    '-mstringop-strategy=libcall',
    '--param=sra-max-scalarization-size-Ospeed=256',
  ]
  if on_windows # it spills wide vectors as if it had aligned the stack, and has not
    flags += '-Wa,-muse-unaligned-vector-move'
  endif
elif compiler.get_id() == 'gcc'
  flags += '-fno-schedule-insns' # it undoes the generator's order, which is there to spare registers
  kernel_flags += '-fira-loop-pressure' # or the constants of a large butterfly push its data out
endif
read_variable = 'import os; print(os.environ.get("SANGI_WARNINGS_ARE_ERRORS", ""), end="")'
if run_command(python, '-c', read_variable, check: true).stdout() != ''
  flags += is_like_msvc ? '/WX' : '-Werror'
endif

# The headers are written while configuring, so they need no list here, and Ninja recompiles only
# the users of one that changed. Reading the generator's files makes an edit to them reconfigure.
generator = run_command(
  [printing_python, '-B', files('kernels/generator/generate.py'), meson.project_build_root() / 'generated'],
  check: false,
)
if generator.returncode() != 0
  error('The headers could not be generated.\n' + generator.stderr())
endif
foreach path : generator.stdout().splitlines()
  fs.read(path)
endforeach

includes = include_directories('.', '../generated')
common = {'include_directories': includes, 'gnu_symbol_visibility': 'hidden', 'pic': true}

# A build for this processor alone leaves out what it cannot run, and so may a check.
usable_sets = []
with_sets = []
foreach set : instruction_sets
  is_wanted = set[1] in ['', architecture] and compiler.get_define('SANGI_NO_' + set[0].to_upper()) == ''
  if is_wanted and set[4] != '' and get_option('host_only') and compiler.has_argument('-march=native')
    is_wanted = compiler.get_define(set[4], args: '-march=native') != ''
  endif
  if is_wanted
    usable_sets += [set]
    with_sets += '-DWITH_' + set[0].to_upper()
  endif
endforeach

archives = []
foreach index : range(usable_sets.length())
  name = usable_sets[index][0]
  narrower = usable_sets.get(index + 1, usable_sets[index])[0]
  foreach bits : name == 'portable' ? [32, 64, 80] : [32, 64]
    variant_flags = [
      usable_sets[index][is_like_msvc ? 3 : 2],
      f'-DSIMD_HEADER="simd/@name@.h"',
      f'-DISA_NAME="@name@"',
      f'-DNARROWER=@narrower@_@bits@',
      '-DFINER=@0@_@1@'.format(name, bits == 32 ? 64 : bits),
      f'-DPRECISION=@bits@',
      f'-DVARIANT=@name@_@bits@',
      name == 'portable' ? scalar_flags : [],
      name == 'avx512' ? avx512_tuning : [],
    ]
    if compiler.get_id() == 'gcc' and architecture == 'X86_64' and name != 'avx2'
      variant_flags += '-fno-schedule-insns2' # a tenth of the time; it earns 2% only with AVX2
    endif
    archives += static_library(
      f'kernels_@name@_@bits@',
      kernel_sources,
      c_args: [flags, kernel_flags, variant_flags],
      kwargs: common,
    )
  endforeach
endforeach
archives += static_library('common', sources, c_args: flags, kwargs: common)
archives += static_library('selection', 'kernels/selection.c', c_args: [flags, with_sets], kwargs: common)

# The extension, the library and the C tests all link these same objects.
sangi_without_os = declare_dependency(
  link_whole: archives,
  include_directories: includes,
  dependencies: on_windows ? [] : [compiler.find_library('m', required: false), dependency('threads')],
)
sangi = declare_dependency(
  link_whole: static_library('os', os_sources, c_args: flags, kwargs: common),
  dependencies: sangi_without_os,
)
