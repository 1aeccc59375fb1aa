#include "harness/tet/test_cases.h"

#include <string.h>

#include "harness/util/common.h"

static const struct {
	const char *name, *path;
} ours[] = {
	{"semget", "/tset/XPG4.os/ipc/semget/T.semget"},
	{"semctl", "/tset/XPG4.os/ipc/semctl/T.semctl"},
	{"semop", "/tset/XPG4.os/ipc/semop/T.semop"},
	{"replay", "/tset/vsx-ipc/replay/T.replay"},
	{"explore", "/tset/vsx-ipc/explore/T.explore"},
};

const char *test_case_of(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(ours); i++)
		if (strcmp(name, ours[i].name) == 0)
			return ours[i].path;
	return name;
}

const char *test_case_name(const char *path)
{
	for (size_t i = 0; i < COUNT_OF(ours); i++)
		if (strcmp(path, ours[i].path) == 0)
			return ours[i].name;
	return path;
}

bool is_of_explore(const char *path)
{
	return strcmp(test_case_name(path), "explore") == 0;
}

bool is_of_replay(const char *path)
{
	return strcmp(test_case_name(path), "replay") == 0;
}

bool is_of_an_assertion(const char *path)
{
	return !is_of_explore(path) && !is_of_replay(path);
}
