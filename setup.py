"""What pyproject.toml cannot say: the C is compiled by build_objects.py and wrapped by cffi."""

import re
import runpy
import shutil
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

HEADER = Path("csrc", "sangi.h")


class BuildExtension(build_ext):
    def build_extension(self, extension: Extension) -> None:
        tools = runpy.run_path("build_objects.py")
        try:
            extension.extra_objects = tools["build_objects"]()
        except tools["BuildError"] as error:
            raise CompileError(str(error)) from None
        extension.libraries = tools["LIBRARIES"]
        self.force = True  # the objects may be other, older ones than last time
        super().build_extension(extension)

    def run(self) -> None:
        super().run()
        include = Path(self.get_ext_fullpath(self.extensions[0].name)).with_name("include")
        include.mkdir(exist_ok=True)
        shutil.copy(HEADER, include)


setup(
    version=re.findall(r'SANGI_VERSION "(.+)"', HEADER.read_text())[0],
    cffi_modules=["build_ffi.py:builder"],
    cmdclass={"build_ext": BuildExtension},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
