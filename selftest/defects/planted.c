#include "selftest/defects/planted.h"

#include "harness/actor/system.h"
#include "harness/explore/search.h"

static bool has_word(const char *words, const char *word)
{
	size_t length = strlen(word);

	for (const char *at = words; (at = strstr(at, word)); at++)
		if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
			return true;
	return false;
}

bool planted(const char *name)
{
	static const char *chosen, *like = "";

	if (!chosen && (chosen = getenv("DEFECT")))
		for (const struct defect *defect = defects; defect->name; defect++)
			if (*defect->like && has_word(chosen, defect->name))
				like = defect->like;
	return chosen && (has_word(chosen, name) || has_word(like, name));
}

/* The judge is this same code, and must be sound. Only the server is forked before the probes. */
bool planted_in_model(const char *name)
{
	return the_system.abilities == 0 && planted(name);
}

static uint64_t number_in(const char *variable)
{
	const char *text = getenv(variable);

	return text ? strtoull(text, NULL, 10) : 0;
}

static bool has_done_what_was_asked(void)
{
	return search.sequence > number_in("SEQUENCES") &&
	       search.faults.count >= number_in("FINDINGS");
}

/* With SEQUENCES set, explore stops once it has run that many, and made FINDINGS findings. */
__attribute__((constructor)) static void fix_the_amount_of_work(void)
{
	if (getenv("SEQUENCES"))
		searched_enough = has_done_what_was_asked;
}
