#include "harness/explore/faults.h"

#define FUNCTION_TRAITS (TRAIT(WITH_SEMCTL) | TRAIT(WITH_SEMOP))
#define COMMAND_TRAITS (TRAIT_RANGE(WITH_SETVAL, WITH_IPC_RMID) | READING_TRAITS)

static bool is_superficial(enum symptom symptom)
{
	return symptom >= WRONG_FIRST_VALUES;
}

static bool includes(trait_set traits, trait_set part)
{
	return (traits & part) == part;
}

/* A rare trait that survived shrinking is the cause, and the call that showed it is incidental. */
struct fault fault_of(enum symptom symptom, trait_set traits)
{
	if (is_superficial(symptom))
		traits &= LASTING_TRAITS;
	else if (traits & ODD_TRAITS)
		traits &= ODD_TRAITS | FUNCTION_TRAITS;
	else if (symptom == WRONG_PERMISSION && (traits & STANDING_TRAITS))
		traits &= STANDING_TRAITS;
	else if (traits & TRAIT(WITH_UNDO))
		traits &= ~TRAIT(WITH_EXIT); /* which is only the way to see a semadj */
	return (struct fault){symptom, traits, BREACH};
}

bool learn_fault(struct faults *faults, struct fault fault)
{
	for (struct fault *old = faults->known; old < faults->known + faults->count; old++) {
		if (old->symptom == fault.symptom && old->gravity == fault.gravity &&
		    fault.gravity != DEPARTURE &&
		    (includes(old->traits, fault.traits) || includes(fault.traits, old->traits))) {
			old->traits &= fault.traits;
			return false;
		}
	}
	faults->known[faults->count++] = fault;
	return true;
}

unsigned known_symptoms(const struct faults *faults, trait_set traits)
{
	unsigned symptoms = 0;

	for (size_t i = 0; i < faults->count; i++)
		if (faults->known[i].gravity == BREACH && includes(traits, faults->known[i].traits))
			symptoms |= 1U << faults->known[i].symptom;
	return symptoms;
}

bool leads_to_known_fault(const struct faults *faults, trait_set traits)
{
	for (size_t i = 0; i < faults->count; i++)
		if (faults->known[i].gravity == AGAINST_MANUALS &&
		    includes(traits, faults->known[i].traits))
			return true;
	return known_symptoms(faults, traits) & ((1U << WRONG_FIRST_VALUES) - 1);
}

void describe_fault(struct buffer *text, struct fault fault)
{
	static const char *const symptoms[] = {
		[WRONG_RESULT] = "Wrong result",
		[WRONG_PERMISSION] = "Wrong permission",
		[WRONG_VALUES] = "Wrong value",
		[WRONG_COUNT] = "Wrong count of waiters",
		[WRONG_FIRST_VALUES] = "Wrong value in a new set",
		[WRONG_SEMPID] = "Wrong sempid",
		[WRONG_IDS] = "Wrong owner or creator",
		[WRONG_MODE] = "Wrong mode",
		[WRONG_NSEMS] = "Wrong sem_nsems",
		[WRONG_OTIME] = "Wrong sem_otime",
		[WRONG_CTIME] = "Wrong sem_ctime",
		[WRONG_MEMORY] = "Wrong write to the caller's memory",
	};
	trait_set rest = fault.traits;
	const char *joint = " with ";

	if (rest & COMMAND_TRAITS)
		rest &= ~TRAIT(WITH_SEMCTL);
	buffer_printf(text, "%s", symptoms[fault.symptom]);
	if (!rest && !is_superficial(fault.symptom))
		buffer_printf(text,
			      " with semget"); /* which every sequence has, so it is no trait */
	for (enum trait trait = 0; rest; trait++) {
		if (!(rest & TRAIT(trait)))
			continue;
		buffer_printf(text, "%s%s", joint, trait_words(trait));
		rest &= ~TRAIT(trait);
		joint = rest & (rest - 1) ? ", " : " and ";
	}
}
