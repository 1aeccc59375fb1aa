#include "harness/tet/result_codes.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

#include "harness/util/words.h"

void default_result_codes(struct result_code codes[VERDICTS])
{
	for (enum verdict verdict = 0; verdict < VERDICTS; verdict++)
		codes[verdict] = (struct result_code){.code = verdict_code(verdict),
						      .name = verdict_name(verdict)};
}

static bool parse_action(const char *text, bool *aborts, struct problem *problem)
{
	static const char *const actions[] = {"Continue", "Abort"};
	size_t unused;

	*aborts = strcasecmp(text, "Abort") == 0;
	return *aborts || !*text || strcasecmp(text, "Continue") == 0 ||
	       parse_choice(text, actions, COUNT_OF(actions), &unused, problem);
}

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	struct result_code *codes = context;
	char *text = without_comment(line->text);
	char *open = strchr(text, '"'), *close = open ? strchr(open + 1, '"') : NULL;
	bool aborts;
	long code;

	if (!*text)
		return true;
	if (!close || close == open + 1)
		return complain(problem, "expected a code and a name in double quotes, not " TYPED,
				text);
	*open = *close = '\0';
	if (!parse_number(trim(text), 0, INT_MAX, &code, problem) ||
	    !parse_action(skip_blanks(close + 1), &aborts, problem))
		return false;

	const char *name = trim(open + 1);

	/* Reports go by the name and other readers by the number, so the two must stay paired. */
	for (struct result_code *ours = codes; ours < codes + VERDICTS; ours++) {
		bool same_name = strcmp(ours->name, name) == 0;

		/* The file may serve another suite too, and TET lets each use the high codes. */
		if (ours == &codes[WARNING] && (ours->code == code) != same_name &&
		    code > verdict_code(NORESULT)) {
			warn_user("%s:%lu: code %ld " TYPED " is ignored: in this suite, %d is %s",
				  line->file, line->number, code, name, ours->code, ours->name);
			continue;
		}
		if (ours->code == code && !same_name)
			return complain(problem, "code %ld is %s and cannot be renamed " TYPED,
					code, ours->name, name);
		if (ours->code != code && same_name)
			return complain(problem, "%s is code %d and cannot be renumbered %ld", name,
					ours->code, code);
		if (same_name)
			ours->aborts = aborts;
	}
	return true;
}

bool read_result_codes(struct input input, struct result_code codes[VERDICTS],
		       struct problem *problem)
{
	return read_input(input, read_line, codes, problem);
}
