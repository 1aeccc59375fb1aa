/* Reports, all made from journals. */
#pragma once

#include <stdio.h>

#include "harness/tet/known_failures.h"

enum report_format {
	FORMAT_TEXT,
	FORMAT_TAP,
	FORMAT_JUNIT,
	FORMAT_JSON,
	FORMAT_HTML,
	FORMAT_KNOWN_FAILURES,
	FORMATS
};

extern const char *const format_names[FORMATS];

struct report_options {
	enum report_format format;
	bool strict;  /* UNTESTED and WARNING are unexpected too */
	bool verbose; /* show the transcripts of all results */
	bool colour;
	const char *program;		    /* how the user starts this one, as a shell takes it */
	const struct known_failures *known; /* in place of what the journals recorded; or NULL */
};

/* Whether a stream is a terminal whose user has not turned colour off. */
bool wants_colour(FILE *stream);

/*
 * What a run shows when it ends, from the text of its journal. `path` is where that journal went.
 * All three return the exit status, and tell the user of any trouble themselves.
 */
enum exit_status report_run(const char *journal, size_t size, const char *path,
			    const struct report_options *options, FILE *out /* NULL: only judge */);
enum exit_status report_files(char *const *paths, size_t count,
			      const struct report_options *options, FILE *out);
enum exit_status report_diff(const char *old_path, const char *new_path,
			     const struct report_options *options, FILE *out);
