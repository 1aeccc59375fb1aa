#include "harness/actor/removal.h"

#include <errno.h>

#include "harness/actor/ask.h"
#include "harness/actor/deadline.h"
#include "harness/actor/system.h"
#include "harness/step/text.h"
#include "harness/util/io.h"

enum holder { OURS, NONE, UNKNOWN };
enum { MOST_HANGS = 3 }; /* after which no more of what may be thousands of objects is tried */

static int hangs;
static bool distrusts_success, has_left_one;

static void enter(struct owned_entry entry)
{
	enter_change(&we_own, &entry);
	if (runners_copy >= 0)
		write_whole(runners_copy, &entry, sizeof(entry));
}

void disown_object(const struct facility *facility, int id)
{
	enter((struct owned_entry){GONE, {.facility = facility, .id = id}});
}

static bool says_gone(const struct step *step)
{
	return step->result.error == EINVAL || step->result.error == EIDRM;
}

/* EINVAL is also what a command gives that the system lacks. */
static bool still_answers(const struct owned_object *object)
{
	static const enum effect readings[] = {PEEKS, GIVES_STATUS};
	bool answers = false;

	for (size_t i = 0; i < COUNT_OF(readings) && !answers; i++) {
		struct call reading = call_that(object->facility, readings[i], object->id);
		struct step *step = ask(maker_of(&reading), reading);

		answers = succeeded(step) || step->result.error == EACCES;
		discard(step);
	}
	return answers;
}

/* Whose object an id names now, by its creator and size. */
static enum holder holder_of(const struct owned_object *object)
{
	struct step *stat = ask_keeper(call_that(object->facility, GIVES_STATUS, object->id));
	bool alike = succeeded(stat) &&
		     field_of(stat, FIELD_CUID) == actor_for(object->maker)->uid &&
		     field_of(stat, field_about(stat->call.form, ABOUT_SIZE)) == object->size;
	/* The user who ran the suite may have other programs, and one may have got this id. */
	bool unique = (!the_system.reuses_ids && object->doubt != NOT_DUE) ||
		      (able(NEEDS_IDENTITIES) && object->maker->uid != 0);
	enum holder holder = says_gone(stat) && !still_answers(object) ? NONE
			     : alike && unique			       ? OURS
								       : UNKNOWN;

	discard(stat);
	return holder;
}

static struct step *retry_as(const struct identity *identity, struct step *refused)
{
	struct step *step = ask(actor_for(identity), refused->call);

	discard(refused);
	return step;
}

/* The maker can always remove an object, unless that is this system's fault or it is not ours. */
static struct step *try_to_remove(const struct owned_object *object)
{
	struct step *step =
		ask(actor_for(object->maker), call_that(object->facility, REMOVES, object->id));

	if (step->result.error == EPERM)
		step = retry_as(OWNER, step);
	if (step->result.error != EPERM || (!able(NEEDS_NAMESPACE) && holder_of(object) != OURS))
		return step;
	if (able(NEEDS_CONTROL_PRIVILEGE))
		step = retry_as(ROOT_FOR_CONTROL, step);
	return step->result.error == EPERM ? retry_as(INVOKER, step) : step;
}

/* Puts in `why_not` why the object may still be there. */
static void remove_one(struct owned_object object, struct buffer *why_not)
{
	enum holder holder = object.doubt && !able(NEEDS_NAMESPACE) ? holder_of(&object) : OURS;

	if (holder == UNKNOWN) {
		buffer_printf(why_not, "is left alone, since it may be another program's: ");
		buffer_printf(why_not,
			      object.doubt == NOT_DUE ? "%s gave that id when it should not have"
						      : "our IPC_RMID was cut short",
			      object.facility->get_name);
	}
	if (holder != OURS)
		return;
	if (object.doubt)
		enter((struct owned_entry){KEPT, object});

	struct step *step = try_to_remove(&object);

	hangs = step->result.ending == HUNG ? hangs + 1 : 0;
	if (succeeded(step) ? distrusts_success && still_answers(&object)
			    : !says_gone(step) || still_answers(&object)) {
		buffer_printf(why_not, "could not be removed: ");
		print_action(why_not, step);
	}
	discard(step);
}

void remove_owned_objects(void)
{
	while (we_own.count > 0) {
		struct owned_object object = we_own.objects[we_own.count - 1];
		struct buffer why_not = {0};

		if (hangs < MOST_HANGS)
			remove_one(object, &why_not);
		else
			buffer_printf(&why_not, "is left, since IPC_RMID hangs");
		if (why_not.length > 0 && !able(NEEDS_NAMESPACE)) {
			warn_runner("%s %d %s", object.facility->noun, object.id, why_not.data);
			has_left_one = true;
		}
		if (owned_with_id(object.facility, object.id))
			disown_object(object.facility, object.id);
		buffer_free(&why_not);
	}
}

void check_each_removal(bool checks)
{
	distrusts_success = checks && !able(NEEDS_NAMESPACE) && !the_system.reuses_ids;
}

bool may_have_left_objects(void)
{
	return has_left_one || (!able(NEEDS_NAMESPACE) && we_own.unanswered > 0);
}
