/* Who makes each call. Only the ids that can matter are switched. */
#include "harness/diagnose/program_parts.h"

static bool is_in_play(const struct writer *writer, unsigned long id)
{
	for (const struct identity *const *one = identities; *one; one++) {
		bool is_there = index_find(&writer->owners, (*one)->name) < writer->owners.count;

		for (size_t i = 0; i < writer->process_count; i++)
			is_there |= writer->processes[i].identity == *one;
		if (is_there && ((*one)->uid == id || (*one)->gid == id))
			return true;
	}
	return false;
}

static bool groups_matter(const struct writer *writer)
{
	for (size_t i = 0; i < writer->process_count; i++) {
		const struct identity *identity = writer->processes[i].identity;

		for (size_t n = 0; n < identity->group_count; n++)
			if (is_in_play(writer, identity->groups[n]))
				return true;
	}
	return false;
}

/*
 * If one identity makes all the steps, its real ids are what sets it apart from `user`. And after
 * an exec with a real uid of 0 and another effective one, the loader would ignore LD_PRELOAD.
 */
static bool real_ids_matter(const struct writer *writer)
{
	const struct identity *first = writer->processes[0].identity;
	bool is_alone = first->real_uid != first->uid;

	for (size_t i = 0; i < writer->process_count; i++) {
		const struct identity *one = writer->processes[i].identity;

		if (one == OWNER_REAL_IDS || one == CREATOR_REAL_IDS || one == ROOT_REAL_IDS)
			return true;
		is_alone &= one == first;
	}
	return is_alone || writer->execs;
}

static bool has_chosen_capabilities(const struct identity *identity)
{
	return identity != INVOKER && (identity->uid == 0 || identity->privileges);
}

/* In a user namespace, which anybody may make, a process has every privilege and no ids. */
bool needs_root(const struct writer *writer)
{
	return writer->switches_ids ||
	       (writer->needs_namespace && (writer->permission_matters || writer->owners.count));
}

/* The fault may be that an object's maker cannot remove it. */
bool may_lose_control(const struct writer *writer)
{
	bool is_in_doubt = does(&writer->last->step->call, REMOVES) &&
			   !expects_only_errors(writer->last->step);

	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++)
		is_in_doubt |= does(&entry->step->call, SETS_OWNER) &&
			       writer->last->process->identity == writer->processes[0].identity;
	return is_in_doubt && writer->permission_matters && !writer->execs;
}

void give_up_root(struct writer *writer)
{
	const char *set = may_lose_control(writer) ? "sete" : "set";

	if (!writer->permission_matters || writer->switches_ids)
		return;
	add_line(writer->running,
		 "if (geteuid() == 0) { /* root would pass every check */\n"
		 "\tCHECK(%sgid(%lu));\n\tCHECK(%suid(%lu));\n}",
		 set, (unsigned long)USER->gid, set, (unsigned long)USER->uid);
	add_gap(writer->running);
}

static void write_groups(struct writer *writer, const struct identity *identity)
{
	const char *list = text_of(writer, "%lu", (unsigned long)identity->gid);

	for (size_t i = 0; i < identity->group_count; i++)
		list = text_of(writer, "%s, %lu", list, (unsigned long)identity->groups[i]);
	add_line(writer->running, "set_groups(%zu, (gid_t[]){%s});", identity->group_count + 1,
		 list);
}

static void write_become(struct block *block, const struct identity *identity)
{
	add_line(block, "become(%lu, %lu); /* %s */", (unsigned long)identity->uid,
		 (unsigned long)identity->gid, identity == INVOKER ? "root" : identity->name);
}

void take_identity(struct writer *writer, const struct identity *identity)
{
	static const char *const capabilities[] = {"0", "1 << 15 /* CAP_IPC_OWNER */",
						   "1 << 21 /* CAP_SYS_ADMIN */"};
	struct block *block = writer->running;
	const struct identity *before = block->identity;

	if (!writer->switches_ids || before == identity)
		return;
	block->identity = identity;
	add_gap(block);
	if (has_chosen_capabilities(before) && before->uid == 0)
		add_line(block, "use_capabilities(~0U);");
	if (groups_matter(writer) && (identity->group_count || before->group_count))
		write_groups(writer, identity);
	if (real_ids_matter(writer))
		add_line(block, "set_real_ids(%lu, %lu);", (unsigned long)identity->real_uid,
			 (unsigned long)identity->real_gid);
	write_become(block, identity);
	if (has_chosen_capabilities(identity))
		add_line(block, "use_capabilities(%s);", capabilities[identity->privileges]);
	block->heading_end = block->code.length;
	/* Elsewhere root has every privilege, and nobody else has any. */
	writer->needs_linux |=
		has_chosen_capabilities(identity) && (identity->uid != 0 || !identity->privileges ||
						      expects(writer->last->step, EXPECT_ERROR));
}

/* Processes with the same real uid have it anyway. */
void take_right_to_signal(struct writer *writer)
{
	if (real_ids_matter(writer))
		take_identity(writer, INVOKER);
}

/* In a container, root often lacks the right to remove another user's object. */
void become_maker(struct writer *writer, const struct object *object)
{
	for (size_t i = 0; i < writer->process_count; i++) {
		const struct identity *identity = writer->processes[i].identity;

		if (has_chosen_capabilities(identity) && identity->uid == 0) {
			add_line(writer->running, "use_capabilities(~0U);");
			break;
		}
	}
	write_become(writer->running, object->made->process->identity);
}
