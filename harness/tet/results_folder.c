#include "harness/tet/results_folder.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/util/alloc.h"
#include "harness/util/buffer.h"

unsigned long highest_run(DIR *listing)
{
	unsigned long highest = 0;

	for (const struct dirent *entry; (entry = readdir(listing));) {
		size_t digits = strspn(entry->d_name, "0123456789");
		unsigned long number = digits < 10 ? strtoul(entry->d_name, NULL, 10) : 0;

		if (digits > 0 && number > highest)
			highest = number;
	}
	closedir(listing);
	return highest;
}

char *journal_in(const char *path)
{
	DIR *listing = strcmp(path, "-") == 0 ? NULL : opendir(path);
	struct buffer file = {0};

	if (!listing)
		return duplicate_text(path);

	const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
	unsigned long latest = highest_run(listing);

	buffer_printf(&file, "%s%s" JOURNAL_NAME, path, slash);
	if (access(file.data, F_OK) == 0)
		return file.data;
	buffer_clear(&file);
	if (latest)
		buffer_printf(&file, "%s%s%04lue/" JOURNAL_NAME, path, slash, latest);
	else
		buffer_printf(&file, "%s", path); /* whose reader will say that it is a folder */
	return file.data;
}
