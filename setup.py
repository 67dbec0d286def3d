"""Builds the library and its Python module with CMake; CMAKE_ARGS may hold further options."""

import importlib.util
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = pathlib.Path(__file__).resolve().parent
ADVICE = """Ieti could not be configured, for the reason above. On Debian, install what it needs:

    sudo apt install g++ cmake pkg-config trilinos-all-dev libopenmpi-dev libopenblas-dev \\
        libpugixml-dev libmuparser-dev nlohmann-json3-dev libmetis-dev libpng-dev libyaml-cpp-dev \\
        zlib1g-dev python3-dev pybind11-dev

For a Trilinos of your own, set CMAKE_ARGS=-DCMAKE_PREFIX_PATH=ITS_PREFIX."""
# Tpetra's headers need this much for each compiler.
BYTES_PER_JOB = 1.5e9


def jobs() -> str:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    most = max(1, min(os.cpu_count() or 1, int(memory / BYTES_PER_JOB)))
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(most))


def options_for_pybind11() -> list[str]:
    """An isolated build has its own, which may be newer than the system's."""
    if importlib.util.find_spec("pybind11") is None:
        return []
    return [f"-Dpybind11_ROOT={importlib.import_module('pybind11').get_cmake_dir()}"]


class BuildWithCMake(build_ext):  # type: ignore[misc]  # setuptools has no stubs
    def build_extension(self, ext: Extension) -> None:
        folder = pathlib.Path(self.build_temp).resolve()
        options = [f"-DIeti_BUILD_{part}=OFF" for part in ("DRIVERS", "TESTS", "PACKAGE")]
        options += ["-DIeti_REQUIRE_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}",
                    "-DCMAKE_BUILD_WITH_INSTALL_RPATH=ON", *options_for_pybind11(),
                    *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
        if not shutil.which("cmake") or subprocess.call(["cmake", "-S", ROOT, "-B", folder,
                                                         *options]):
            sys.exit(ADVICE)
        subprocess.check_call(["cmake", "--build", folder, "--parallel", jobs()])
        package = pathlib.Path(self.get_ext_fullpath(ext.name)).resolve().parent
        subprocess.check_call(["cmake", "--install", folder, "--component", "python",
                               "--prefix", package])


def version() -> str:
    cmake = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    return str(re.findall(r"project\(Ieti VERSION (\S+)", cmake)[0])


setup(version=version(), ext_modules=[Extension("ieti._core", [])],
      cmdclass={"build_ext": BuildWithCMake}, options={"build": {"build_base": "build-wheel"}})
