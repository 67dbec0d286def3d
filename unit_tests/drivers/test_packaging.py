"""Uses Ieti from outside the checkout: installed and moved, fetched, from its .deb, and by pip."""

import os
import shutil
import sys
import unittest

from support import BUILD, SOURCE, DriverTest

FETCHING = """cmake_minimum_required(VERSION 3.22)
project(App LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
include(FetchContent)
FetchContent_Declare(Ieti GIT_REPOSITORY "{url}" GIT_TAG main)
FetchContent_MakeAvailable(Ieti)
add_executable(app ${{ieti_SOURCE_DIR}}/examples/simulation.cpp)
target_link_libraries(app PRIVATE Ieti::Ieti)
"""
TRILINOS = os.environ.get("IETI_TRILINOS_DIR", "")
QUICK_BUILD = "-DCMAKE_CXX_FLAGS_RELEASE=-O0 -DIeti_ENABLE_MUELU=OFF"
PIP_WHEEL = ("-m", "pip", "wheel", "--no-index", "--no-deps", "--no-build-isolation")


class Packaging(DriverTest):
    def build(self, source, target, *options):
        self.execute("cmake", "-S", source, "-B", "b", *options)
        self.execute("cmake", "--build", "b", "--target", target, "-j", "2", timeout=800)
        self.assertIn("u(1.2, 0.7) = 0.71286", self.execute(self.folder / "b" / target).stdout)

    def check_prefix(self, prefix):
        solver = prefix / "bin/ieti-solve"
        self.assertIn(str(prefix), self.execute("ldd", solver).stdout)
        options = []
        if any(prefix.glob("lib*/**/libieti_muelu.so")):
            options = ["--set", "Solver/Coarse Solver/Type=MueLu"]
        done = self.execute(solver, prefix / "share/ieti/xml_inputs/annulus.xml", *options)
        self.assertIn("energy 56.5486", done.stdout)

    def copy_in_git(self):
        """Returns its URL."""
        shutil.copytree(SOURCE, self.folder / "origin",
                        ignore=shutil.ignore_patterns(".*", "build", "build-*"))
        git = ["git", "-C", "origin", "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy"]):
            self.execute(*git, *command)
        return (self.folder / "origin").as_uri()

    def fresh_python(self):
        self.execute(sys.executable, "-m", "venv", "--system-site-packages", "venv")
        return self.folder / "venv/bin/python"

    def test_installed_prefix_can_be_moved(self):
        self.execute("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        self.assertEqual(any(prefix.glob("lib*/**/libieti_muelu.so")),
                         (BUILD / "lib/libieti_muelu.so").exists())
        self.check_prefix(prefix)
        self.build(prefix / "share/ieti/examples", "example-simulation",
                   f"-DCMAKE_PREFIX_PATH={prefix}")
        if (BUILD / "bin/example-elasticity").exists():
            self.execute("cmake", "--build", "b", "--target", "example-elasticity", timeout=800)
            done = self.execute(self.folder / "b/example-elasticity",
                                prefix / "share/ieti/examples/tpetra/solver.xml")
            self.assertIn("Ieti: work", done.stdout)

    def test_a_static_trilinos_is_refused(self):
        self.write("static/TrilinosConfig.cmake",
                   'set(Trilinos_PACKAGE_LIST "Tpetra;Belos;Amesos2")\n'
                   'set(Trilinos_BUILD_SHARED_LIBS "OFF")\n')
        done = self.execute("cmake", "-S", SOURCE, "-B", "b",
                            f"-DTrilinos_DIR={self.folder / 'static'}", status=1)
        self.assertIn("BUILD_SHARED_LIBS=ON", done.stderr)

    def test_a_native_build_is_not_packaged(self):
        self.execute("cmake", "-S", SOURCE, "-B", "b", f"-DTrilinos_DIR={TRILINOS}",
                     "-DIeti_BUILD_TESTS=OFF")
        done = self.execute("cpack", "--config", "b/CPackConfig.cmake", "-B", "out", status=1)
        self.assertIn("Ieti_NATIVE=OFF", done.stderr)
        self.assertEqual(list(self.folder.rglob("*.deb")), [])

    def test_fetch_content_from_git_as_cpp20_and_package_that_portable_build(self):
        self.write("app/CMakeLists.txt", FETCHING.format(url=self.copy_in_git()))
        self.build("app", "app", f"-DTrilinos_DIR={TRILINOS}", "-DIeti_NATIVE=OFF",
                   "-DIeti_ENABLE_MUELU=OFF", "-DIeti_BUILD_DRIVERS=ON", "-DIeti_BUILD_PACKAGE=ON")
        if shutil.which("dpkg-shlibdeps") and TRILINOS.startswith("/usr/lib"):
            self.check_debian_package()  # which needs Debian's own Trilinos

    def test_pip_builds_a_wheel_from_git_that_works_elsewhere(self):
        python = self.fresh_python()
        self.execute("env", f"CMAKE_ARGS=-DTrilinos_DIR={TRILINOS} {QUICK_BUILD}", python,
                     *PIP_WHEEL, f"git+{self.copy_in_git()}", timeout=800)
        shutil.rmtree(self.folder / "origin")
        self.execute(python, "-m", "pip", "install", "--no-index", *self.folder.glob("ieti-*.whl"))
        done = self.execute("env", "MPLBACKEND=Agg", python,
                            SOURCE / "examples/python/quarter_ring.py")
        self.assertIn("1 patch in 2D", done.stdout)
        [package] = self.folder.glob("venv/lib/*/site-packages/ieti")
        self.assertIn(str(package / "libieti.so"),
                      self.execute("ldd", *package.glob("_core*.so")).stdout)
        self.assertTrue((package / "_core.pyi").exists() and (package / "py.typed").exists())

    def test_pip_without_trilinos_names_the_packages(self):
        self.write("none/TrilinosConfig.cmake", "set(Trilinos_FOUND OFF)\n")
        done = self.execute("env", f"CMAKE_ARGS=-DTrilinos_DIR={self.folder / 'none'}",
                            self.fresh_python(), *PIP_WHEEL, f"git+{self.copy_in_git()}", status=1)
        self.assertIn("trilinos-all-dev", done.stderr)

    def check_debian_package(self):
        self.execute("cmake", "--build", "b", "-j", "2", timeout=800)
        self.execute("cpack", "--config", "b/CPackConfig.cmake", "-B", self.folder)
        package = next(self.folder.glob("ieti_*.deb"))
        depends = self.execute("dpkg-deb", "--field", package, "Depends").stdout
        for name in ("libtrilinos-amesos2", "libopenmpi", "libmuparser", "libpugixml", "libmetis"):
            self.assertIn(name, depends)
        self.execute("dpkg-deb", "--extract", package, "root")
        self.check_prefix(self.folder / "root/usr")


if __name__ == "__main__":
    unittest.main()
