#include "harness/step/standard.h"

const char *const standard_names[] = {"xpg4", "posix2017", "posix2024", "linux"};

static const struct {
	const char *name;
	enum standard first_standard;
} sources[] = {
	[XPG4] = {"xpg4", STANDARD_XPG4},
	[XPG4_LIMIT] = {"xpg4-limit", STANDARD_XPG4},
	[POSIX2017] = {"posix2017", STANDARD_POSIX2017},
	[POSIX2024] = {"posix2024", STANDARD_POSIX2024},
	[MANUALS] = {"manuals", STANDARD_POSIX2017},
	[LINUX] = {"linux", STANDARD_LINUX},
};

const char *source_name(enum source source)
{
	return sources[source].name;
}

bool standard_includes(enum standard standard, enum source source)
{
	return standard >= sources[source].first_standard;
}
