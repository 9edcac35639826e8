project(
  'sangi',
  version: run_command(files('tools/version.py'), check: true).stdout().strip(),
  license: 'BSD-3-Clause',
  meson_version: '>=1.5',
  default_options: [
    'buildtype=release',
    'optimization=2',
    'b_lundef=false', # clang leaves its sanitizers out of a shared library
    'c_std=c99',
    'warning_level=3',
  ],
)

if not add_languages('c', native: false, required: false)
  error(
    'sangi needs a C compiler, and none runs with the present CC, CFLAGS and LDFLAGS. Install gcc',
    'or clang (Debian: apt install build-essential; macOS: xcode-select --install), on Windows the',
    'Visual Studio Build Tools, or name yours in the CC variable.',
  )
endif
compiler = meson.get_compiler('c')
is_like_msvc = compiler.get_argument_syntax() == 'msvc'
fs = import('fs')
python = import('python').find_installation(pure: false)
# Meson reads UTF-8, and on Windows Python would print paths in the ANSI code page.
printing_python = [python, '-X', 'utf8']

public_headers = files('csrc/sangi.h', 'csrc/sangi_signal.h')

subdir('tools/arithmetic')
subdir('csrc')
subdir('tests/c')

if get_option('library')
  libsangi = shared_library('sangi', dependencies: sangi, soversion: 0, install: true)
  install_headers(public_headers)
  import('pkgconfig').generate(libsangi, description: 'A SIMD FFT library')
endif

if get_option('extension')
  numpy_include = get_option('numpy_include')
  if numpy_include == ''
    find_headers = 'import numpy; print(numpy.get_include())'
    numpy_include = run_command(printing_python, '-c', find_headers, check: true).stdout().strip()
  endif
  module_source = custom_target(
    input: 'build_ffi.py',
    output: '_native.c',
    command: [python, '@INPUT@', '@OUTPUT@'],
    depend_files: public_headers + files(
      'csrc/kernels/frames/interface.h',
      'csrc/kernels/signal/interface.h',
      'csrc/signal/boundary.h',
      'csrc/signal/frames_plan.h',
      'csrc/signal/linear_plan.h',
      'csrc/planner/loops.h',
      'csrc/planner/optimisations.h',
      'csrc/python/bridge.h',
      'csrc/system/machine.h',
    ),
  )
  # Free-threaded Python has no limited API that NumPy supports, but cffi may ask for one by itself.
  is_free_threaded = python.get_variable('Py_GIL_DISABLED', 0) == 1
  api_flags = is_free_threaded ? ['-D_CFFI_NO_LIMITED_API'] : []
  python.extension_module(
    '_native',
    [module_source, python_sources],
    c_args: ['-I' + numpy_include, language_flags, api_flags],
    dependencies: sangi,
    limited_api: is_free_threaded ? '' : '3.11',
    override_options: ['warning_level=1'], # the C that cffi writes is not pedantic
    subdir: 'sangi_backend',
    install: true,
  )
  python.install_sources('sangi_backend/_commands/_startup/_sangi_numba.py')
  # Only whole paths can be excluded, and a checkout that has been run has byte code in each folder.
  list_caches = 'import os; [print(os.path.relpath(os.path.join(folder, "__pycache__"), "sangi_backend")) for folder, _, _ in os.walk("sangi_backend")]'
  in_source = 'import os, sys; os.chdir(sys.argv[1]); '
  caches = run_command(printing_python, '-c', in_source + list_caches, meson.project_source_root(), check: true)
  install_subdir(
    'sangi_backend',
    install_dir: python.get_install_dir(),
    install_tag: 'python-runtime',
    exclude_directories: ['include'] + caches.stdout().splitlines(),
    exclude_files: '_native.abi3.so',
  )
  python.install_sources(public_headers, subdir: 'sangi_backend/include')
endif
