/* Keys made from files. */
#include <string.h>

#include "tests/common/sets.h"

static const struct step *key_of(const char *name, int project)
{
	return as(INVOKER, FTOK(scratch_path(name), project));
}

static long long some_key(const char *name, int project)
{
	const struct step *step = key_of(name, project);

	expect_success(step);
	return field_of(step, FIELD_RETURN);
}

ASSERTION(semget, 214, POSIX2017, "ftok gives one key for all names of a file",
	  .rule = "ftok(), DESCRIPTION", .needs = NEEDS_HOST)
{
	static const char *const names[] = {"file", "./file", "hard", "soft"};
	long long key = some_key("file", 'v');

	for (size_t i = 0; i < COUNT_OF(names); i++)
		expect_return(key_of(names[i], 'v'), key);
	expect_return(key_of("shut", 'v'), some_key("./shut", 'v'));
}

ASSERTION(semget, 215, POSIX2017, "ftok heeds only the low eight bits of its id",
	  .rule = "ftok(), DESCRIPTION", .needs = NEEDS_HOST)
{
	expect_return(key_of("file", 0x100 + 'v'), some_key("file", 'v'));
	expect_return(key_of("file", 0x7fffff81), some_key("file", 0x81));
	expect_return(key_of("file", -2), some_key("file", 0xfe));
}

ASSERTION(semget, 216, POSIX2017, "ftok should give other keys for other files and ids",
	  .rule = "ftok(), DESCRIPTION", .needs = NEEDS_HOST, .lenient = true)
{
	long long key = some_key("file", 3);

	expect_other_than(key_of("other", 3), key);
	for (int bit = 0; bit < 8; bit++)
		expect_other_than(key_of("file", 3 ^ 1 << bit), key);
}

ASSERTION(semget, 217, POSIX2017,
	  "ftok gives ENOENT, ENOTDIR, ELOOP or ENAMETOOLONG for a bad path",
	  .rule = "ftok(), ERRORS", .needs = NEEDS_HOST)
{
	char long_name[301] = "";

	memset(long_name, 'n', 300);
	expect_works(key_of("file", 'v'));
	expect_error(key_of("missing", 'v'), ENOENT);
	expect_error(key_of("missing/file", 'v'), ENOENT);
	expect_error(as(INVOKER, FTOK("", 'v')), ENOENT);
	expect_error(key_of("file/file", 'v'), ENOTDIR);
	expect_error(key_of("file/", 'v'), ENOTDIR);
	expect_error(key_of("loop", 'v'), ELOOP);
	if (scratch_name_limit() < 300)
		expect_error(key_of(long_name, 'v'), ENAMETOOLONG);
}

ASSERTION(semget, 218, POSIX2017, "ftok gives EACCES for a directory that may not be searched",
	  .rule = "ftok(), ERRORS, EACCES", .needs = NEEDS_HOST | NEEDS_UNPRIVILEGED)
{
	const char *open = scratch_path("file"), *shut = scratch_path("shut/file");

	begin_control("a file needs no permission of its own to give a key");
	expect_success(call(FTOK(open, 'v')));
	end_control();
	expect_error(call(FTOK(shut, 'v')), EACCES);
}

ASSERTION(semget, 219, POSIX2017, "A key from ftok makes and opens a set",
	  .rule = "ftok(), DESCRIPTION")
{
	for (int project = 0x81; project < 0xff; project++) {
		key_t key = (key_t)some_key("file", project);

		if (!try_key(key))
			continue; /* another program's file has the same */

		int set = expect_success(call(SEMGET(key, 1, IPC_CREAT | IPC_EXCL | 0600)));

		expect_return(call(SEMGET(key, 1, 0)), set);
		return;
	}
	conclude(UNRESOLVED, "semget says that every key tried already has a set");
}
