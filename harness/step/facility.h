/*
 * What a facility, such as semaphores, must provide. The rest of the harness knows it only by this
 * table. Message queues and shared memory are meant to fit it too.
 */
#pragma once

#include "harness/os/limits.h"
#include "harness/step/standard.h"
#include "harness/step/step.h"
#include "harness/util/random.h"
#include "reference/model/model.h"

struct target;

/* Something that a step involves. Features tell faults apart, and say what may be tried here. */
struct feature {
	const char *words;
	enum {
		LASTS = 1 << 0,	 /* once a step has had it, so have all that follow */
		IS_ODD = 1 << 1, /* it is so rare that, if a fault needs it, it is the cause */
		IS_FUNCTION = 1 << 2,
		IS_COMMAND = 1 << 3,
		HAS_COMMANDS = 1 << 4, /* a function that goes without saying beside one */
		SHOWS_AT_EXIT = 1 << 5,
	} flags;
	enum source source;	 /* that says what comes of it */
	unsigned limits_needed;	 /* a bit for each that must be known, to judge it */
	unsigned limits_used_up; /* a bit for each that other programs may have reached */
};

/* A facility's own features have the low bits, and those of harness/diagnose the rest. */
typedef uint64_t feature_set;
enum { FACILITY_FEATURES = 32 };
#define FEATURE(number) ((feature_set)1 << (number))

static inline feature_set feature_if(bool condition, int number)
{
	return condition ? FEATURE(number) : 0;
}

/* What a standard makes of a system that takes another option than the first at a latitude. */
enum allowance {
	OPEN,	   /* it may */
	WARNED_OF, /* the assertions give a WARNING */
	CLOSED,	   /* it may not */
	UNBOUNDED, /* it may do anything at all, so a step that leads there is not made */
};

struct latitude_rule {
	enum allowance under[STANDARDS];
	bool last_covers_all; /* the last option allows whatever the others do */
	bool shows_in_a_timestamp;
};

/* What one generated sequence dwells on. Leaving much out lets it get deep into the rest. */
struct theme {
	bool identities, keys, lists, exits, waits, extremes, mistakes;
};

/* What the next generated call may depend on. */
struct situation {
	struct random random;
	struct theme theme;
	struct ipc_system *model; /* as the steps so far have left it */
	struct value id, size;	  /* of the object that the call is for */
};

struct generator {
	long limits[LIMITS]; /* the model's, while it steers */
	struct value (*size)(struct situation *situation, bool to_create);
	struct call (*use)(struct situation *situation);
	struct call (*release)(struct situation *situation, const struct call *wait);
	void (*spoil)(struct situation *situation, struct call *call); /* adds a mistake */
};

/* How a facility learns the host's limits. */
struct limit_probe {
	struct limit *limits;
	bool is_alone;	  /* in a private namespace */
	bool may_exhaust; /* what other programs share */
	const struct step *(*call)(struct call what);
	int (*must)(const struct step *step); /* ends the probe unless the call succeeded */
	void (*report)(void);		      /* keeps what is known, should the next call hang */
};

/* A call in C. A % is its next argument but the list, @ its memory, # its length, $ its extra. */
struct call_code {
	const char *text;	 /* NULL if it may mean something else on another system */
	const char *type, *name; /* of its buffer, or of the items of its list */
	const char *extra_type;	 /* a structure that it reads, such as a timeout */
	const char *extra_name;
	const char *extra_members; /* with a % for each argument that the text leaves */
	bool linux_only;
};

/* A piece of C that a program gets if it has the cue. */
struct snippet {
	const char *cue; /* NULL ends a table */
	const char *text;
};

/* What reproducers are written with. */
struct facility_code {
	const char *header;
	const struct snippet *snippets; /* each may use those before it */
	struct call_code (*of_call)(const struct call *call);
	struct {
		const char *function, *other_arguments; /* than the id, which is the first */
	} removal;
	const char *members[MOST_FIELDS]; /* of the status, for each field */

	const char *ask_limits; /* on Linux: it ends in an `if` that holds once they are known */
	struct {
		const char *member; /* that then has it; NULL if none tells the truth */
		long fixed;	    /* its value on every Linux, or 0 */
	} limits[LIMITS];
	/* A bit for each limit that decides whether a call gives this error, or with 0, succeeds.
	 */
	unsigned (*limits_behind)(const struct call *call, int error);
};

enum { MOST_READINGS = 32 };

struct facility {
	const char *noun, *symbol; /* for an object: "set", "s" */
	const char *get_name;	   /* "semget" */
	const struct form *forms;  /* the plainest first */

	/* The one place where the target is called. */
	struct result (*perform)(const struct target *target, const struct call *call);

	/* Limits. */
	unsigned limit_for[KINDS]; /* the one that a value of each kind may be near, plus 1 */
	enum ipc_limit object_limit, total_size_limit;
	long largest_shared_size; /* beyond it, a system may not free all of an object */
	void (*find_limits)(const struct limit_probe *probe);

	/* Calls that only read. Each gives at most MOST_READINGS. */
	size_t (*count_waiters)(const struct call *wait, struct call *calls); /* they add up */
	size_t (*read_state)(int id, long size, struct call *calls);	      /* waiters first */
	size_t (*read_in_parts)(int id, long size, struct call *calls);	      /* for a GIVES_LIST */
	bool (*is_futile)(const struct call *call); /* it changes nothing, whatever its id names */

	/* The model, in which the object goes by `id`. Where it cannot say, the ending is unknown.
	 */
	struct result (*predict)(struct ipc_system *model, const struct ipc_caller *caller,
				 const struct call *call, int id, time_t now);
	const struct latitude_rule *latitudes;	 /* by enum ipc_latitude */
	struct call (*clear)(int id, long size); /* for a new object, whose contents may be junk */

	/* Faults. */
	const char *aspect_names[ASPECTS];
	const struct feature *features; /* FACILITY_FEATURES of them */
	feature_set (*features_of)(const struct call *call, long size, bool waits);
	/* Calls of other forms that may do instead, counted from 0. False after the last. */
	bool (*plainer_call)(const struct call *call, size_t which, struct call *plainer);

	const struct generator *generator;
	const struct facility_code *code; /* NULL if its calls cannot be written as C */
};

struct call get_call(const struct facility *facility, key_t key, long size, int flags);
struct call call_that(const struct facility *facility, enum effect effect, int id);
bool asks_to_create(const struct call *call);
bool could_change_object(const struct call *call); /* that its id names */
