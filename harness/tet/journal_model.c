#include "harness/tet/journal_model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *test_case_name(const char *path)
{
	static const char *const ours[] = {
		"/tset/XPG4.os/ipc/semget/T.semget",
		"/tset/XPG4.os/ipc/semctl/T.semctl",
		"/tset/XPG4.os/ipc/semop/T.semop",
	};

	for (size_t i = 0; i < COUNT_OF(ours); i++)
		if (strcmp(path, ours[i]) == 0)
			return strrchr(path, '.') + 1;
	return path;
}

struct result_number result_number(int ic, int tp)
{
	struct result_number number;

	if (ic == tp)
		snprintf(number.text, sizeof(number.text), "%d", ic);
	else
		snprintf(number.text, sizeof(number.text), "%d.%d", ic, tp);
	return number;
}

void name_result(struct journal *journal, struct journal_result *result, const char *name)
{
	/* TET's own, at their codes, and then two of VSX's, whose codes other suites reuse. */
	static const struct {
		const char *name;
		enum verdict verdict;
	} known[] = {
		{"PASS", PASS},
		{"FAIL", FAIL},
		{"UNRESOLVED", UNRESOLVED},
		{"NOTINUSE", UNSUPPORTED},
		{"UNSUPPORTED", UNSUPPORTED},
		{"UNTESTED", UNTESTED},
		{"UNINITIATED", UNRESOLVED},
		{"NORESULT", NORESULT},
		{"NOTIMP", UNSUPPORTED},
		{"UNAPPROVE", UNSUPPORTED},
	};
	bool tet_code = result->code >= 0 && result->code <= verdict_code(NORESULT);
	char unnamed[24];

	if (!*name && tet_code) {
		name = known[result->code].name;
	} else if (!*name) {
		snprintf(unnamed, sizeof(unnamed), "CODE %d", result->code);
		name = unnamed;
	}
	result->verdict = tet_code ? known[result->code].verdict : WARNING;
	for (size_t i = 0; i < COUNT_OF(known); i++) {
		if (strcasecmp(name, known[i].name) == 0) {
			result->verdict = known[i].verdict;
			name = known[i].name;
			break;
		}
	}
	result->name_number = index_of(&journal->names, name);
	result->name = journal->names.keys[result->name_number];
}

const char *journal_variable(const struct journal *journal, const char *name)
{
	for (size_t i = 0; i < journal->variable_names.count; i++)
		if (strcmp(journal->variable_names.keys[i], name) == 0)
			return journal->variable_values[i];
	return NULL;
}

void journal_free(struct journal *journal)
{
	for (size_t i = 0; i < journal->result_count; i++)
		free(journal->results[i].storage);
	for (size_t i = 0; i < journal->variable_names.count; i++)
		free(journal->variable_values[i]);
	for (size_t i = 0; i < journal->message_count; i++)
		free(journal->messages[i]);
	index_free(&journal->paths);
	index_free(&journal->names);
	index_free(&journal->variable_names);
	free(journal->results);
	free(journal->variable_values);
	free(journal->messages);
	free(journal->file);
	free(journal->system);
	free(journal->flaw);
	*journal = (struct journal){0};
}
