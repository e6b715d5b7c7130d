"""Compiles the C library, which the Python package loads with ctypes, and the command.

With SIGTAU_BUILD set to a folder in which `make` has built both, it takes them from there.
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools.errors import SetupError

VERSION = re.findall(r"AC_INIT\(\[sigtau\], \[(.*?)\]", Path("configure.ac").read_text())[0]
SOURCES = sorted(path for path in Path("src").glob("*/**/*.c") if path.parts[1] != "mpi")
COMPILER = shlex.split(os.environ.get("CC", "cc"))
COMPILE_FLAGS = [
    *("-std=c11", "-pipe", "-fPIC", "-pthread", "-fno-math-errno", "-fvisibility=hidden"),
    *("-DNDEBUG", "-D_POSIX_C_SOURCE=200809L", "-D_DEFAULT_SOURCE", "-Iinclude", "-Isrc"),
    f'-DPACKAGE_VERSION="{VERSION}"',
    *shlex.split(os.environ.get("CPPFLAGS", "")),
    *shlex.split(os.environ.get("CFLAGS", "")),
]
LINK_FLAGS = shlex.split(os.environ.get("LDFLAGS", ""))


class Dependency(NamedTuple):
    packages: str  # As Debian names them.
    headers: str
    libraries: str
    without: str = ""  # The macro that leaves it out, if it can be done without.

    def is_present(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            includes = "".join(f"#include <{header}>\n" for header in self.headers.split())
            source.write_text(includes + "int main(void) { return 0; }\n")
            command = [*COMPILER, *COMPILE_FLAGS, str(source), "-o", str(Path(folder, "probe"))]
            command += [*LINK_FLAGS, *self.libraries.split()]
            return subprocess.run(command, capture_output=True, check=False).returncode == 0


DEPENDENCIES = [
    Dependency("libc6-dev", "math.h", "-lm"),
    Dependency("libgmp-dev", "gmp.h", "-lgmp"),
    Dependency("libglpk-dev", "glpk.h", "-lglpk"),
    Dependency("uthash-dev", "uthash.h", ""),
    Dependency("libnauty-dev", "nauty/nausparse.h", "-lnauty", "SIGTAU_WITHOUT_NAUTY"),
    Dependency(
        "zlib1g-dev liblzma-dev libbz2-dev",
        "zlib.h lzma.h bzlib.h",
        "-lz -llzma -lbz2",
        "SIGTAU_WITHOUT_COMPRESSION",
    ),
]


def optimization(source: Path) -> list[str]:
    """The flags that src/optimization.mk gives it. As in make, the shortest stem wins."""
    target = source.with_suffix(".o").as_posix()
    matches: list[tuple[int, int, list[str]]] = []
    for line in Path("src/optimization.mk").read_text().replace("\\\n", " ").splitlines():
        patterns, _, flags = line.partition("#")[0].partition(": OPTIMIZE =")
        for start, _, end in (pattern.partition("%") for pattern in patterns.split()):
            if target.startswith(start) and target.endswith(end):
                matches.append((len(start + end), len(matches), flags.split()))
    return max(matches)[2]


class BuildLibrary(build_ext):  # type: ignore[misc]
    """Builds the command too, from the same objects. Neither needs Python's headers or flags."""

    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + ".so"

    def build_extension(self, extension: Extension) -> None:
        library = Path(self.get_ext_fullpath(extension.name))
        program = library.with_name("bin") / "sigtau"
        program.parent.mkdir(parents=True, exist_ok=True)
        if built := os.environ.get("SIGTAU_BUILD"):
            shutil.copy(Path(built, ".libs/libsigtau.so"), library)
            shutil.copy(Path(built, "sigtau"), program)
            return
        definitions, libraries = self.find_dependencies()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(partial(self.compile, definitions), SOURCES))
        shared = [made for source, made in zip(SOURCES, objects) if source.parts[1] != "cli"]
        for target, inputs in (library, ["-shared", *shared]), (program, objects):
            link = [*COMPILER, "-pthread", "-o", str(target), *inputs, *LINK_FLAGS, *libraries]
            subprocess.run(link, check=True)

    def copy_extensions_to_source(self) -> None:
        """For an editable installation."""
        super().copy_extensions_to_source()
        shutil.copytree(Path(self.build_lib, "sigtau/bin"), "python/sigtau/bin", dirs_exist_ok=True)

    def find_dependencies(self) -> tuple[list[str], list[str]]:
        """The flags for compiling and for linking."""
        if not shutil.which(COMPILER[0]):
            raise SetupError(f"sigtau needs a C compiler, but there is no {COMPILER[0]}")
        present = [dependency for dependency in DEPENDENCIES if dependency.is_present()]
        absent = [dependency for dependency in DEPENDENCIES if dependency not in present]
        needed = [dependency.packages for dependency in absent if not dependency.without]
        if needed:
            raise SetupError(f"sigtau needs these, or their equivalents: {' '.join(needed)}")
        for dependency in absent:
            self.warn(f"building without {dependency.packages}")
        libraries = [flag for dependency in present for flag in dependency.libraries.split()]
        return [f"-D{dependency.without}" for dependency in absent], libraries

    def compile(self, definitions: list[str], source: Path) -> str:
        target = Path(self.build_temp, source).with_suffix(".o")
        target.parent.mkdir(parents=True, exist_ok=True)
        flags = [*optimization(source), *COMPILE_FLAGS, *definitions]
        subprocess.run([*COMPILER, *flags, "-c", source, "-o", target], check=True)
        return str(target)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=VERSION,
    ext_modules=[Extension("sigtau.libsigtau", list(map(str, SOURCES)))],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": "build/python"}},
)
