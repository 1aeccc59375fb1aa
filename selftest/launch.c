#include "selftest/launch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/tet/journal_reader.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"

static _Noreturn void become_driver(const char *driver, const char *const *arguments,
				    const char *words)
{
	char **argv = NULL, *rest;
	size_t count = 0;

	argv = grow(argv, count, sizeof(*argv));
	argv[count++] = (char *)driver;
	while (*arguments) {
		argv = grow(argv, count, sizeof(*argv));
		argv[count++] = (char *)*arguments++;
	}
	for (char *word = strtok_r(duplicate_text(words), " ", &rest);;
	     word = strtok_r(NULL, " ", &rest)) {
		argv = grow(argv, count, sizeof(*argv));
		argv[count++] = word;
		if (!word)
			break;
	}
	execv(driver, argv);
	fatal("cannot run %s: %s", driver, strerror(errno));
}

struct launch launch_driver(const char *driver, const char *defect, const char *const *arguments,
			    const char *words)
{
	struct launch launch = {.output = tmpfile()};

	fflush(stdout);
	if (!launch.output || (launch.pid = fork()) < 0)
		fatal("cannot start %s: %s", driver, strerror(errno));
	if (launch.pid > 0)
		return launch;
	if (defect)
		setenv("DEFECT", defect, 1);
	dup2(fileno(launch.output), STDOUT_FILENO);
	become_driver(driver, arguments, words);
}

struct journal journal_of(struct launch *launch)
{
	struct buffer text = {0};
	struct journal journal;
	struct problem problem;
	char bytes[4096];

	rewind(launch->output);
	for (size_t got; (got = fread(bytes, 1, sizeof(bytes), launch->output)) > 0;)
		buffer_append(&text, bytes, got);
	fclose(launch->output);
	if (!journal_read_memory("the driver's output", buffer_text(&text), text.length, &journal,
				 &problem))
		fatal("%s", problem.text);
	buffer_free(&text);
	return journal;
}

const struct journal_result *result_for(const struct journal *journal,
					const struct assertion *assertion)
{
	for (size_t i = 0; i < journal->result_count; i++)
		if (journal->results[i].ic == assertion->number &&
		    strcmp(test_case_name(journal->results[i].path), assertion->interface) == 0)
			return &journal->results[i];
	return NULL;
}

const char *name_of(const struct assertion *assertion)
{
	return duplicate_text(id_of_assertion(assertion).text);
}

static bool allows(const char *variable, const char *name)
{
	const char *only = getenv(variable);

	return !only || !name || strcmp(only, name) == 0;
}

bool is_wanted(const char *suite, const char *test_case)
{
	return allows("CK_RUN_SUITE", suite) && allows("CK_RUN_CASE", test_case);
}
