"""Compiles the C library into the Python package, which loads it with ctypes."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools.errors import SetupError

VERSION = re.findall(r"AC_INIT\(\[sigtau\], \[(.*?)\]", Path("configure.ac").read_text())[0]
SOURCES = sorted(
    str(path) for path in Path("src").glob("*/**/*.c") if path.parts[1] not in ("cli", "mpi")
)
COMPILER = shlex.split(os.environ.get("CC", "cc"))
COMPILE_FLAGS = [
    *("-std=c11", "-O3", "-fPIC", "-pthread", "-fno-math-errno", "-fvisibility=hidden"),
    *("-DNDEBUG", "-D_POSIX_C_SOURCE=200809L", "-D_DEFAULT_SOURCE", "-Iinclude", "-Isrc"),
    f'-DPACKAGE_VERSION="{VERSION}"',
    *shlex.split(os.environ.get("CPPFLAGS", "")),
    *shlex.split(os.environ.get("CFLAGS", "")),
]
LINK_FLAGS = shlex.split(os.environ.get("LDFLAGS", ""))


class Dependency(NamedTuple):
    package: str  # Debian's name for it.
    header: str
    libraries: tuple[str, ...]
    without: str = ""  # The macro that leaves it out, if it can be done without.

    def is_present(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text(
                f"#include <stdio.h>\n#include <{self.header}>\nint main(void) {{ return 0; }}\n"
            )
            command = [*COMPILER, *COMPILE_FLAGS, str(source), "-o", str(Path(folder, "probe"))]
            command += [*LINK_FLAGS, *self.libraries]
            return subprocess.run(command, capture_output=True, check=False).returncode == 0


DEPENDENCIES = [
    Dependency("libc6-dev", "math.h", ("-lm",)),
    Dependency("libgmp-dev", "gmp.h", ("-lgmp",)),
    Dependency("libglpk-dev", "glpk.h", ("-lglpk",)),
    Dependency("uthash-dev", "uthash.h", ()),
    Dependency("zlib1g-dev", "zlib.h", ("-lz",), "SIGTAU_WITHOUT_ZLIB"),
    Dependency("liblzma-dev", "lzma.h", ("-llzma",), "SIGTAU_WITHOUT_LZMA"),
    Dependency("libbz2-dev", "bzlib.h", ("-lbz2",), "SIGTAU_WITHOUT_BZIP2"),
    Dependency("libnauty-dev", "nauty/nauty.h", ("-lnauty",), "SIGTAU_WITHOUT_NAUTY"),
    Dependency("liblapack-dev", "math.h", ("-llapack", "-lblas"), "SIGTAU_WITHOUT_LAPACK"),
]


class BuildLibrary(build_ext):  # type: ignore[misc]
    """The library uses nothing of Python's, so it needs neither Python's headers nor its flags."""

    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + ".so"

    def build_extension(self, extension: Extension) -> None:
        present = [dependency for dependency in DEPENDENCIES if dependency.is_present()]
        absent = [dependency for dependency in DEPENDENCIES if dependency not in present]
        needed = [dependency.package for dependency in absent if not dependency.without]
        if needed:
            raise SetupError(f"sigtau needs these, or their equivalents: {' '.join(needed)}")
        for dependency in absent:
            self.warn(f"building without {dependency.package}")
        flags = [*COMPILE_FLAGS, *(f"-D{dependency.without}" for dependency in absent)]

        def compile_source(source: str) -> str:
            target = Path(self.build_temp, source).with_suffix(".o")
            target.parent.mkdir(parents=True, exist_ok=True)
            subprocess.run([*COMPILER, *flags, "-c", source, "-o", target], check=True)
            return str(target)

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compile_source, extension.sources))
        library = Path(self.get_ext_fullpath(extension.name))
        library.parent.mkdir(parents=True, exist_ok=True)
        link = [*COMPILER, "-shared", "-pthread", "-o", str(library), *objects, *LINK_FLAGS]
        link += [flag for dependency in present for flag in dependency.libraries]
        subprocess.run(link, check=True)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=VERSION,
    ext_modules=[Extension("sigtau.libsigtau", SOURCES)],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": "build/python"}},
)
