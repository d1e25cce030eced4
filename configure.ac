AC_PREREQ([2.69])
AC_INIT([iccmatch], [1.1.0])
AC_CONFIG_SRCDIR([daemon/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AC_PROG_SED
: "${AR_FLAGS=cr}"
AM_PROG_AR
LT_INIT([disable-static])
AM_ICONV
dnl The tests use the distribution's Python modules, which only its own interpreter sees.
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])

PKG_CHECK_MODULES([SYSTEMD], [libsystemd >= 246])
PKG_CHECK_MODULES([SQLITE], [sqlite3 >= 3.35])
PKG_CHECK_MODULES([JANSSON], [jansson])
PKG_CHECK_MODULES([COMMON_DEPENDENCY], [libmd zlib])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_WARN([make check needs cmocka])])

dnl ICCMATCH_OPTIONAL(NAME, option, pkg-config modules, purpose): used if found; --with-option insists.
AC_DEFUN([ICCMATCH_OPTIONAL], [
  AC_ARG_WITH([$2], [AS_HELP_STRING([--without-$2], [leave out $4])])
  have_$2=0
  AS_IF([test "$with_$2" != no], [
    PKG_CHECK_MODULES([$1], [$3], [have_$2=1],
      [AS_IF([test "$with_$2" = yes], [AC_MSG_ERROR([--with-$2 needs $3])])])])
  AC_DEFINE_UNQUOTED([HAVE_$1], [$have_$2], [1 to build $4])
  AM_CONDITIONAL([HAVE_$1], [test "$have_$2" = 1])])

ICCMATCH_OPTIONAL([JPEG], [jpeg], [libjpeg], [JPEG files])
ICCMATCH_OPTIONAL([PNG], [png], [libpng >= 1.6], [PNG files])
ICCMATCH_OPTIONAL([TIFF], [tiff], [libtiff-4 >= 4.5], [TIFF files])
ICCMATCH_OPTIONAL([WEBP], [webp], [libwebpdemux], [WebP files])
ICCMATCH_OPTIONAL([HEIF], [heif], [libheif >= 1.12], [AVIF and HEIC files])
ICCMATCH_OPTIONAL([JXL], [jxl], [libjxl >= 0.7 libjxl_threads], [JPEG XL files])
ICCMATCH_OPTIONAL([QPDF], [qpdf], [libqpdf >= 11], [PDF files])
ICCMATCH_OPTIONAL([EXPAT], [expat], [expat >= 2.4], [PPML files])
ICCMATCH_OPTIONAL([ARCHIVE], [archive], [libarchive >= 3.4], [installing from archives])
ICCMATCH_OPTIONAL([LCMS], [lcms], [lcms2], [gamuts, and with them all that prints])
ICCMATCH_OPTIONAL([GTK], [gtk], [gtk+-3.0], [the example dialog])

dnl ICCMATCH_FOLDER(variable, option, default below the prefix, what goes there)
AC_DEFUN([ICCMATCH_FOLDER], [
  AC_ARG_WITH([$2], [AS_HELP_STRING([--with-$2=DIR], [folder for $4 @<:@PREFIX/$3@:>@])],
    [AS_CASE([$withval], [/*], [$1=$withval], [AC_MSG_ERROR([--with-$2 needs an absolute path])])],
    [$1='${prefix}/$3'])
  AC_SUBST([$1])])

dnl Debian's AppArmor profile lets cupsd run programs from this default, for the prefixes /usr, /usr/local and /opt/*.
ICCMATCH_FOLDER([cupsfilterdir], [cupsfilterdir], [lib/cups/filter], [the CUPS filter])
ICCMATCH_FOLDER([cupsmimedir], [cupsmimedir], [share/cups/mime], [the file types that CUPS is to know])
ICCMATCH_FOLDER([systemunitdir], [systemdsystemunitdir], [lib/systemd/system], [systemd's system units])
ICCMATCH_FOLDER([userunitdir], [systemduserunitdir], [lib/systemd/user], [systemd's user units])

dnl The folders reach the code as flags, which make does not follow.
AC_DEFINE_UNQUOTED([CONFIGURED_FOLDERS],
  ["$prefix $exec_prefix $bindir $libexecdir $datarootdir $datadir $localedir $sysconfdir $localstatedir $cupsfilterdir $cupsmimedir"],
  [Changes this file with them, so that all is compiled again])

AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([pthread_create], [pthread])

AC_ARG_WITH([psd], [AS_HELP_STRING([--without-psd], [leave out PSD and PSB files])])
AS_IF([test "$with_psd" = no], [have_psd=0], [have_psd=1])
AC_DEFINE_UNQUOTED([HAVE_PSD], [$have_psd], [1 to build PSD and PSB files])
AM_CONDITIONAL([HAVE_PSD], [test "$have_psd" = 1])

dnl CUPS 2.5 has only a pkg-config file, and earlier ones may have only cups-config.
AC_ARG_WITH([cups], [AS_HELP_STRING([--without-cups], [leave out the CUPS filter and the colord bridge])])
AC_PATH_PROG([CUPS_CONFIG], [cups-config])
have_cups=0
AS_IF([test "$with_cups" != no], [
  PKG_CHECK_MODULES([CUPS], [cups >= 2.2], [have_cups=1], [
    AS_IF([test -x "$CUPS_CONFIG"], [have_cups=1 CUPS_LIBS=-lcups])])])
AS_IF([test "$have_lcms" = 0], [have_cups=0])
AS_IF([test "$with_cups$have_cups" = yes0], [AC_MSG_ERROR([--with-cups needs libcups and lcms2])])
AS_IF([test "$with_cups$have_cups" = 0], [AC_MSG_WARN([printing is left out, because it needs libcups and lcms2])])

dnl ICCMATCH_CUPS_FOLDER(macro, CUPS's name for the folder, description)
dnl Debian 13 has a pkg-config file of its own, which names no folders.
AC_DEFUN([ICCMATCH_CUPS_FOLDER], [
  $1=`$PKG_CONFIG --variable=cups_$2 cups 2>/dev/null`
  AS_IF([test -z "$$1" && test -x "$CUPS_CONFIG"], [$1=`"$CUPS_CONFIG" --$2`])
  AS_IF([test -z "$$1" && test "$have_cups" = 1],
    [AC_MSG_ERROR([neither cups.pc nor cups-config names CUPS's $2; install cups-config, or use --without-cups])])
  AC_SUBST([$1])
  AC_DEFINE_UNQUOTED([$1], ["$$1"], [$3])])

ICCMATCH_CUPS_FOLDER([CUPS_SERVERBIN], [serverbin], [Where CUPS keeps its filters])
ICCMATCH_CUPS_FOLDER([CUPS_DATADIR], [datadir], [Where CUPS keeps its tables of filters])
ICCMATCH_CUPS_FOLDER([CUPS_SERVERROOT], [serverroot], [Where CUPS keeps its queues])
AC_DEFINE_UNQUOTED([HAVE_CUPS], [$have_cups], [1 to build the printing parts])
AM_CONDITIONAL([HAVE_CUPS], [test "$have_cups" = 1])

AS_IF([test "$have_cups" = 0 && test "$with_settings" = yes], [AC_MSG_ERROR([--with-settings needs libcups and lcms2])])
AS_IF([test "$have_cups" = 0], [with_settings=no])
ICCMATCH_OPTIONAL([SETTINGS], [settings], [gtk4 >= 4.8 libadwaita-1 >= 1.2], [the settings window])

AS_IF([test "$have_lcms$have_jpeg$have_png$have_tiff" != 1111], [
  AS_IF([test "$with_vips" = yes], [AC_MSG_ERROR([--with-vips needs lcms2, libjpeg, libpng and libtiff])])
  with_vips=no])
ICCMATCH_OPTIONAL([VIPS], [vips], [vips >= 8.12 gexiv2 >= 0.14], [converting pictures, and printing those that CUPS cannot read])

AC_SUBST([DEPENDENCY_CFLAGS],
  ["$SYSTEMD_CFLAGS $SQLITE_CFLAGS $JANSSON_CFLAGS $COMMON_DEPENDENCY_CFLAGS $JPEG_CFLAGS $PNG_CFLAGS \
$TIFF_CFLAGS $WEBP_CFLAGS $HEIF_CFLAGS $JXL_CFLAGS $QPDF_CFLAGS $EXPAT_CFLAGS $ARCHIVE_CFLAGS $LCMS_CFLAGS \
$CUPS_CFLAGS"])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make every warning an error])])
WARNING_CFLAGS="-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla"
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes], [
  WARNING_CFLAGS="$WARNING_CFLAGS -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
  AC_DEFINE([ICCMATCH_SANITIZED], [1], [Sanitizers cannot run under a limit on address space])
  AC_DEFINE([ARENA_CHUNK_SIZE], [0], [Lets ASan see each allocation in an arena])])
AC_SUBST([WARNING_CFLAGS])

AC_CONFIG_FILES([Makefile client/lib/libiccmatch.pc])
AC_OUTPUT

built= left_out=
for part in cups settings vips archive lcms qpdf expat jpeg png tiff webp heif jxl psd gtk; do
  AS_VAR_IF([have_$part], [1], [built="$built $part"], [left_out="$left_out $part"])
done
AC_MSG_NOTICE([summary
  prefix:        $prefix
  CUPS types:    $cupsmimedir
  CUPS filter:   $cupsfilterdir
  system units:  $systemunitdir
  user units:    $userunitdir
  built with:   ${built:- nothing optional}
  left out:     ${left_out:- nothing}])
