#include "harness/runner/journal_file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/runner/place.h"
#include "harness/tet/results_folder.h"
#include "harness/util/alloc.h"
#include "harness/util/io.h"
#include "harness/util/problem.h"

static bool was_absent; /* the file of -j, before this program opened anything */

/* mkdir decides between two runs that start at once. */
static void enter_new_run_folder(struct place *place)
{
	int fd = openat(place->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *listing = fd < 0 ? NULL : fdopendir(fd);

	if (!listing)
		place_failed(place, "");

	unsigned long number = highest_run(listing);
	char name[32];

	do
		snprintf(name, sizeof(name), "%04lue", ++number);
	while (!place_enter_new(place, name));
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
	const char *file = request->journal_file, *name = JOURNAL_NAME;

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
		if (request->home && !is_current_folder(request->home))
			place_walk(&place, request->home, strlen(request->home), false);
		place_walk(&place, RESULTS, strlen(RESULTS), true);
		enter_new_run_folder(&place);
	}

	int fd = place_create(&place, name, file != NULL);

	place_close(&place);
	buffer_printf(&place.path, "%s", name);
	*path = place.path.data;
	return fd;
}
