AC_PREREQ([2.69])
AC_INIT([sigtau], [0.2.0])
AC_CONFIG_SRCDIR([src/term/table.h])
AC_CONFIG_AUX_DIR([build-aux])
dnl Makefile.am includes the lists of files, so a plain autoreconf needs them too.
m4_syscmd([scripts/list-sources])
AM_INIT_AUTOMAKE([1.15 foreign no-dependencies subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
dnl Automake's own rules would overwrite ./configure; scripts/bootstrap does their job.
AM_MAINTAINER_MODE([disable])

dnl The optimization levels are in src/optimization.mk. The user's CFLAGS override them.
: "${CFLAGS=}"
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_CHECK_TOOL([LD], [ld])
AC_CHECK_TOOL([OBJCOPY], [objcopy])
AC_ARG_ENABLE([shared], [AS_HELP_STRING([--disable-shared], [build the programs, and no library])])
AM_CONDITIONAL([SHARED], [test "$enable_shared" != no])
AM_CONDITIONAL([SEALED_ARCHIVE], [test "$enable_shared" != no && test -n "$OBJCOPY"])

AC_ARG_ENABLE([checks],
  [AS_HELP_STRING([--enable-checks], [keep assertions and self-checks, which are slow])])
AM_CONDITIONAL([CHECKS], [test "$enable_checks" = yes])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [turn on the compiler's warnings, as errors])])
AM_CONDITIONAL([WERROR], [test "$enable_werror" = yes])

dnl SIGTAU_NEED(HEADER, LIBRARY, FUNCTION, DEBIAN-PACKAGE)
AC_DEFUN([SIGTAU_NEED], [
  AC_CHECK_HEADER([$1], [], [AC_MSG_ERROR([$1 is missing (Debian package $4)])])
  m4_ifval([$2], [AC_SEARCH_LIBS([$3], [$2], [],
    [AC_MSG_ERROR([lib$2 is missing (Debian package $4)])])])])

user_LIBS=$LIBS
SIGTAU_NEED([math.h], [m], [log10], [libc6-dev])
SIGTAU_NEED([gmp.h], [gmp], [__gmpz_init], [libgmp-dev])
SIGTAU_NEED([zlib.h], [z], [inflate], [zlib1g-dev])
SIGTAU_NEED([lzma.h], [lzma], [lzma_code], [liblzma-dev])
SIGTAU_NEED([bzlib.h], [bz2], [BZ2_bzDecompress], [libbz2-dev])
SIGTAU_NEED([glpk.h], [glpk], [glp_config], [libglpk-dev])
SIGTAU_NEED([nauty/nauty.h], [nauty], [sparsenauty], [libnauty-dev or libnauty2-dev])
SIGTAU_NEED([uthash.h], [], [], [uthash-dev])
AC_SUBST([DEPENDENCY_LIBS], [$LIBS])

dnl As Debian builds it, GLPK's archive needs SuiteSparse and libltdl. sigtau.pc must name them.
static_libraries="nauty glpk amd colamd suitesparseconfig ltdl bz2 lzma z gmp"
AC_MSG_CHECKING([whether the dependencies link statically])
LIBS="$(printf -- '-l:lib%s.a ' $static_libraries)-lm -pthread $user_LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([[char sparsenauty(void), glp_simplex(void), __gmpz_mul(void);]],
    [[return sparsenauty() + glp_simplex() + __gmpz_mul();]])],
  [have_archives=yes], [have_archives=no])
AC_MSG_RESULT([$have_archives])
AC_SUBST([PRIVATE_LIBS], [$DEPENDENCY_LIBS])
AS_IF([test "$have_archives" = yes],
  [PRIVATE_LIBS="$(printf -- '-l%s ' $static_libraries)-lm $user_LIBS"])

dnl Loading a dozen shared libraries takes longer than solving a small problem, so the program links
dnl their archives where it can.
AC_ARG_ENABLE([static-dependencies],
  [AS_HELP_STRING([--disable-static-dependencies],
    [link sigtau with shared libraries only, though it then starts more slowly])])
AC_SUBST([PROGRAM_LIBS], [$DEPENDENCY_LIBS])
AS_IF([test "$enable_static_dependencies" != no && test "$have_archives" = yes],
  [PROGRAM_LIBS=$LIBS])
LIBS=$user_LIBS

dnl Only `make check` needs these, and it says so if they are missing.
AC_CHECK_HEADER([CUnit/Basic.h], [have_cunit=yes], [have_cunit=no])
AC_PATH_PROG([PYTHON], [python3])
AM_CONDITIONAL([CAN_TEST], [test "$have_cunit" = yes && test -n "$PYTHON"])

AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--without-mpi], [do not build sigtau-mpi @<:@default: where MPI is found@:>@])])
AC_ARG_VAR([MPI_CFLAGS], [compiler flags for MPI, by default those of Open MPI's mpicc])
AC_ARG_VAR([MPI_LIBS], [linker flags for MPI, by default those of Open MPI's mpicc])
have_mpi=no
AS_IF([test "$with_mpi" != no], [
  AC_MSG_CHECKING([for MPI])
  : "${MPI_CFLAGS:=$(mpicc --showme:compile 2>/dev/null)}"
  : "${MPI_LIBS:=$(mpicc --showme:link 2>/dev/null)}"
  plain_CPPFLAGS=$CPPFLAGS
  plain_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $MPI_CFLAGS"
  LIBS="$MPI_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>]], [[return MPI_Finalize();]])],
    [have_mpi=yes])
  CPPFLAGS=$plain_CPPFLAGS
  LIBS=$plain_LIBS
  AC_MSG_RESULT([$have_mpi])])
AS_IF([test "$with_mpi" = yes && test "$have_mpi" = no],
  [AC_MSG_ERROR([MPI is missing (Debian package libopenmpi-dev)])])
AM_CONDITIONAL([MPI], [test "$have_mpi" = yes])

AC_CONFIG_FILES([Makefile sigtau.pc])
AC_OUTPUT
