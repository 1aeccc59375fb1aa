AC_PREREQ([2.69])
AC_INIT([vsx-ipc], [1.0.0])
AC_CONFIG_SRCDIR([harness/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall -Wno-override])
AM_SILENT_RULES([yes])
AC_CANONICAL_HOST

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_AWK

AC_CHECK_HEADER([sys/sem.h], [], [AC_MSG_ERROR([there is no <sys/sem.h>, so nothing to test])])
AC_SEARCH_LIBS([clock_gettime], [rt])
AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads are needed])])
AC_CHECK_FUNCS([ppoll semtimedop setresuid unshare])

dnl With lazy binding, each of a run's 600 children would look up the same symbols again.
AC_MSG_CHECKING([whether the linker takes -z now])
saved_LDFLAGS=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,-z,now"
AC_LINK_IFELSE([AC_LANG_PROGRAM([], [])], [BIND_NOW=-Wl,-z,now], [BIND_NOW=])
LDFLAGS=$saved_LDFLAGS
AC_MSG_RESULT([${BIND_NOW:-no}])
AC_SUBST([BIND_NOW])

dnl The optional parts are found by linking, not by pkg-config, which answers for the build
dnl machine's C library even when CC is a cross compiler or musl-gcc.
AC_ARG_WITH([libcap],
	[AS_HELP_STRING([--without-libcap], [on Linux, call capget and capset directly])])
have_libcap=no
AS_IF([test "x$with_libcap" != xno],
	[AC_CHECK_HEADER([sys/capability.h],
		[AC_SEARCH_LIBS([cap_set_proc], [cap], [have_libcap=yes])])])
AS_IF([test $have_libcap = yes],
	[AC_DEFINE([HAVE_LIBCAP], [1], [Define if libcap can be linked.])],
	[test "x$with_libcap" = xyes], [AC_MSG_ERROR([--with-libcap: libcap cannot be linked])])

AC_MSG_CHECKING([for libcheck])
have_libcheck=no
saved_LIBS=$LIBS
for CHECK_LIBS in "-lcheck -lm" "-lcheck_pic -lsubunit -lm" "-lcheck -lsubunit -lm"; do
	LIBS="$CHECK_LIBS $saved_LIBS"
	AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <check.h>]],
			[[srunner_run_all(srunner_create(suite_create("")), CK_SILENT);]])],
		[have_libcheck=yes; break])
done
LIBS=$saved_LIBS
AC_MSG_RESULT([$have_libcheck])
AC_SUBST([CHECK_LIBS])
AM_CONDITIONAL([HAVE_LIBCHECK], [test $have_libcheck = yes])

AC_MSG_CHECKING([whether a library for LD_PRELOAD can be built])
have_preload=no
saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -fPIC -shared"
AS_CASE([" $CC $CFLAGS $LDFLAGS $host_os"], [*" -static"* | *" darwin"*], [],
	[AC_LINK_IFELSE([AC_LANG_PROGRAM([], [])], [have_preload=yes])])
CFLAGS=$saved_CFLAGS
AC_MSG_RESULT([$have_preload])
AM_CONDITIONAL([HAVE_PRELOAD], [test $have_preload = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AS_IF([test $have_libcap = no],
	[AS_CASE([$host_os],
		[linux*], [AC_MSG_NOTICE([left out: libcap. Nothing is lost: capget and capset are called directly.])],
		[AC_MSG_NOTICE([left out: libcap. Privilege means uid 0.])])])
AS_IF([test $have_libcheck = no],
	[AC_MSG_NOTICE([left out: libcheck. The driver is complete, but 'make check' cannot run.])])
AS_IF([test $have_preload = no],
	[AC_MSG_NOTICE([left out: the library for 'with-reference', which needs dynamic linking.])])
