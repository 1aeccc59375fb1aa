#include "harness/runner/journal_file.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/runner/place.h"
#include "harness/util/alloc.h"
#include "harness/util/problem.h"

#define JOURNAL "journal"

static bool was_absent; /* the file of -j, before this program opened anything */

static unsigned long highest_run(const struct place *place)
{
	int fd = openat(place->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *listing = fd < 0 ? NULL : fdopendir(fd);
	unsigned long highest = 0;

	if (!listing)
		place_failed(place, "");
	for (const struct dirent *entry; (entry = readdir(listing));) {
		size_t digits = strspn(entry->d_name, "0123456789");
		unsigned long number = digits < 10 ? strtoul(entry->d_name, NULL, 10) : 0;

		if (digits > 0 && number > highest)
			highest = number;
	}
	closedir(listing);
	return highest;
}

/* mkdir decides between two runs that start at once. */
static void enter_new_run_folder(struct place *place)
{
	unsigned long number = highest_run(place);
	char name[32];

	do
		snprintf(name, sizeof(name), "%04lue", ++number);
	while (!place_enter_new(place, name));
}

static void enter_home(struct place *place, const char *home)
{
	struct stat here, there;

	if (stat(".", &here) != 0 || stat(home, &there) != 0 || here.st_dev != there.st_dev ||
	    here.st_ino != there.st_ino)
		place_walk(place, home, strlen(home), false);
}

void look_for_journal(const struct request *request)
{
	struct stat entry;

	was_absent = request->journal_file && stat(request->journal_file, &entry) != 0;
}

/* Such as /dev/stdout or /dev/fd/3, whose number has since gone to a plug or a pipe of ours. */
static bool names_closed_descriptor(const char *file)
{
	struct stat entry;

	return was_absent && stat(file, &entry) == 0 && !S_ISREG(entry.st_mode);
}

int open_journal(const struct request *request, char **path)
{
	struct place place = current_place();
	const char *file = request->journal_file, *name = JOURNAL;

	if (file && strcmp(file, "-") == 0) {
		*path = duplicate_text(file);
		return STDOUT_FILENO;
	}
	if (file) {
		name = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
		if (!*name)
			fatal("cannot write the journal: %s: -j names a file; -i names a folder",
			      file);
		place_walk(&place, file, (size_t)(name - file), false);
		if (names_closed_descriptor(file))
			fatal("cannot write the journal: %s: that descriptor is closed", file);
	} else if (request->journal_folder) {
		place_walk(&place, request->journal_folder, strlen(request->journal_folder), true);
	} else {
		if (request->home)
			enter_home(&place, request->home);
		place_walk(&place, RESULTS, strlen(RESULTS), true);
		enter_new_run_folder(&place);
	}

	int fd = place_create(&place, name, file != NULL);

	place_close(&place);
	buffer_printf(&place.path, "%s", name);
	*path = place.path.data;
	return fd;
}
