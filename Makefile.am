# The lists of files come from the tree: after adding or removing one, run ./configure again.
include $(srcdir)/build-aux/sources.am

AM_CPPFLAGS = -I$(srcdir)/include -I$(srcdir)/src -D_POSIX_C_SOURCE=200809L -D_DEFAULT_SOURCE
AM_CFLAGS = -std=c11 $(OPTIMIZE) -pipe -fPIC -pthread -fno-math-errno -fvisibility=hidden
AM_LDFLAGS = -Wl,--as-needed
-include $(srcdir)/src/optimization.mk
# The compiler's own lists of dependencies: automake's would add ten seconds to a first build.
AM_CPPFLAGS += -MMD -MP
dependencies = $(wildcard $(addsuffix /*.d,src/* src/*/* src/*/*/* tests/*))
-include $(dependencies)
clean-local:
	rm -rf $(dependencies) .libs sealed.o
if !CHECKS
AM_CPPFLAGS += -DNDEBUG
endif
if WERROR
AM_CFLAGS += -Werror -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
endif

# The library's objects are compiled once. The programs link them directly: they start sooner, and
# can call more than the public functions.
noinst_LIBRARIES = libinternal.a
libinternal_a_SOURCES = $(library_sources)

include_HEADERS = include/sigtau.h

# The shared library. The first number rises only if programs that were linked with it would break.
soname = libsigtau.so.0
shared_file = $(soname).1.0
.libs/libsigtau.so: libinternal.a
	$(AM_V_at)$(MKDIR_P) .libs
	$(AM_V_CCLD)$(CCLD) $(AM_CFLAGS) $(CFLAGS) $(AM_LDFLAGS) $(LDFLAGS) -shared \
	  -Wl,-soname,$(soname) -o .libs/$(shared_file) \
	  -Wl,--whole-archive libinternal.a -Wl,--no-whole-archive $(DEPENDENCY_LIBS)
	$(AM_V_at)ln -sf $(shared_file) .libs/$(soname)
	$(AM_V_at)ln -sf $(shared_file) $@
if SHARED
all-local: .libs/libsigtau.so
install-exec-local: .libs/libsigtau.so
	$(MKDIR_P) '$(DESTDIR)$(libdir)'
	$(INSTALL_PROGRAM) .libs/$(shared_file) '$(DESTDIR)$(libdir)'
	ln -sf $(shared_file) '$(DESTDIR)$(libdir)/$(soname)'
	ln -sf $(shared_file) '$(DESTDIR)$(libdir)/libsigtau.so'
endif

# The static library is one object in which only sigtau_* is global, so that no internal name can
# clash with one of the host's.
if SEALED_ARCHIVE
lib_LIBRARIES = libsigtau.a
libsigtau_a_SOURCES =
libsigtau_a_LIBADD = sealed.o
sealed.o: libinternal.a
	$(AM_V_GEN)$(LD) -r -o $@.tmp --whole-archive libinternal.a
	$(AM_V_at)$(OBJCOPY) --wildcard --keep-global-symbol='sigtau_*' $@.tmp $@
	$(AM_V_at)rm $@.tmp
endif

bin_PROGRAMS = sigtau
sigtau_SOURCES = src/cli/main.c $(command_sources)
sigtau_LDADD = libinternal.a $(PROGRAM_LIBS)

if MPI
bin_PROGRAMS += sigtau-mpi
sigtau_mpi_SOURCES = $(cluster_sources) $(command_sources)
sigtau_mpi_LDADD = libinternal.a $(MPI_LIBS) $(DEPENDENCY_LIBS)
endif
src/mpi/%.o: AM_CPPFLAGS += $(MPI_CFLAGS)

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = sigtau.pc
dist_man_MANS = doc/sigtau.1

# Bash loads a completion by the name of its command.
completiondir = $(datadir)/bash-completion/completions
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/scripts/sigtau.bash '$(DESTDIR)$(completiondir)/sigtau'
uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/sigtau' '$(DESTDIR)$(libdir)'/libsigtau.so*

TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON) -B $(srcdir)/tests/cli/run.py
AM_TESTS_ENVIRONMENT = export SIGTAU='$(abs_builddir)/sigtau';
if CAN_TEST
check_PROGRAMS = sigtau-tests
sigtau_tests_SOURCES = $(unit_test_sources)
sigtau_tests_LDADD = libinternal.a -lcunit $(DEPENDENCY_LIBS)
TESTS = sigtau-tests $(command_tests)
else
check-local:
	@echo 'The tests need CUnit and Python 3 (libcunit1-dev, python3); then run ./configure again.'
	@false
endif
tests/%.o: AM_CPPFLAGS += -I$(srcdir)/tests
tests/%.o: OPTIMIZE = -Og

installcheck-local:
	CC='$(CC)' $(srcdir)/tests/cli/install/check '$(DESTDIR)$(bindir)' '$(DESTDIR)$(libdir)'

EXTRA_DIST = $(other_files) build-aux/configure README.md MANIFEST.in pyproject.toml setup.py \
  .clang-format .clang-tidy mypy.ini ruff.toml

dist-hook:
	touch $(distdir)/build-aux/release
