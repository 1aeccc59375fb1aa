#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "harness/actor/describe.h"
#include "harness/repro/draft.h"

enum { LONGEST_LIST = 8 }; /* a longer array is filled in by a loop */

#define BAD "(void *)16"

PRINTF_LIKE(1, 2) static struct c_name c_text(const char *format, ...)
{
	struct c_name name;
	va_list args;

	va_start(args, format);
	vsnprintf(name.text, sizeof(name.text), format, args);
	va_end(args);
	return name;
}

struct c_name c_number(long long number)
{
	if (number == INT_MIN || number == INT_MAX)
		return c_text("%s", number < 0 ? "INT_MIN" : "INT_MAX");
	return c_text("%lld", number);
}

struct c_name c_owner(const struct stage *stage, unsigned long id, bool is_group)
{
	for (size_t i = 0; stage->audience != ROOT_ONLY && i < stage->part_count; i++) {
		const struct actor *actor = stage->parts[i].actor;

		if (id == (is_group ? actor->gid : actor->uid))
			return c_text("%s", is_group ? "getegid()" : "geteuid()");
	}
	for (size_t i = 0; stage->audience == ROOT_ONLY && i < stage->part_count; i++) {
		const struct part *part = &stage->parts[i];

		if (id != 0 && id == (is_group ? part->role->gid : part->role->uid))
			return c_text("%s.%s", part->identity.text, is_group ? "gid" : "uid");
	}
	return c_text(id > INT_MAX ? "%luU" : "%lu", id);
}

struct c_name c_id(const struct stage *stage, const struct move *move)
{
	if (!move->set)
		return c_number(move->step->call.id);

	struct c_name set =
		set_variable(stage, takes_index(&move->step->call) ? "slot" : "set", move->set);

	if (move->flipped == INT_MIN)
		return c_text("INT_MIN + %s", set.text);
	return move->flipped ? c_text("%s ^ %#x", set.text, (unsigned)move->flipped) : set;
}

static void write_flags(struct buffer *text, int flags, int first, const char *first_name,
			int second, const char *second_name)
{
	unsigned rest = (unsigned)(flags & ~first & ~second);
	const char *bar = "";

	if (flags & first) {
		buffer_printf(text, "%s", first_name);
		bar = " | ";
	}
	if (flags & second) {
		buffer_printf(text, "%s%s", bar, second_name);
		bar = " | ";
	}
	if (rest > 0777) {
		buffer_printf(text, "%s%#x", bar, rest & ~0777U);
		bar = " | ";
	}
	if ((rest & 0777) || !*bar)
		buffer_printf(text, rest & 0777 ? "%s%04o" : "%s%o", bar, rest & 0777);
}

static void write_op_flags(struct buffer *text, short flags)
{
	write_flags(text, flags & USHRT_MAX, IPC_NOWAIT, "IPC_NOWAIT", SEM_UNDO, "SEM_UNDO");
}

void write_ops(struct buffer *text, const struct sembuf *ops, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		buffer_printf(text, "%s{%u, %s%d, ", i ? ", " : "", ops[i].sem_num,
			      ops[i].sem_op > 0 ? "+" : "", ops[i].sem_op);
		write_op_flags(text, ops[i].sem_flg);
		buffer_printf(text, "}");
	}
}

/* The element `i` of a series that starts with these two. */
static struct c_name c_series(int first, int second)
{
	if (first == second)
		return c_text("%d", first);
	if (second - first == 1)
		return first ? c_text("%d + i", first) : c_text("i");
	return c_text("%d + i * %d", first, second - first);
}

static struct buffer *begin_table(struct draft *draft, struct buffer *text, const char *type,
				  size_t count)
{
	buffer_printf(text, "array_%d()", ++draft->table_count);
	buffer_printf(&draft->tables,
		      "static %s *array_%d(void)\n{\n\tstatic %s array[%zu];\n\n"
		      "\tfor (int i = 0; i < %zu; i++)\n\t\tarray[i] = ",
		      type, draft->table_count, type, count, count);
	return &draft->tables;
}

/* A loop for the pattern that the first two begin, and a line for each that departs from it. */
static void write_many_ops(struct draft *draft, struct buffer *text, const struct sembuf *ops,
			   size_t count)
{
	struct buffer *table = begin_table(draft, text, "struct sembuf", count);
	int stride = ops[1].sem_num - ops[0].sem_num;

	buffer_printf(table, "(struct sembuf){%s, ", c_series(ops[0].sem_num, ops[1].sem_num).text);
	if (ops[0].sem_op != ops[1].sem_op)
		buffer_printf(table, "i %% 2 ? %+d : ", ops[1].sem_op);
	buffer_printf(table, "%+d, ", ops[0].sem_op);
	write_op_flags(table, ops[0].sem_flg);
	buffer_printf(table, "};\n");
	for (size_t i = 0; i < count; i++) {
		if (ops[i].sem_num == ops[0].sem_num + (long long)i * stride &&
		    ops[i].sem_op == ops[i % 2].sem_op && ops[i].sem_flg == ops[0].sem_flg)
			continue;
		buffer_printf(table, "\tarray[%zu] = (struct sembuf)", i);
		write_ops(table, &ops[i], 1);
		buffer_printf(table, ";\n");
	}
	buffer_printf(table, "\treturn array;\n}\n\n");
}

void write_values(struct draft *draft, struct buffer *text, const unsigned short *values,
		  size_t count)
{
	if (count <= LONGEST_LIST) {
		buffer_printf(text, "VALUES(%u", count ? values[0] : 0);
		for (size_t i = 1; i < count; i++)
			buffer_printf(text, ", %u", values[i]);
		buffer_printf(text, ")");
		return;
	}

	struct buffer *table = begin_table(draft, text, "unsigned short", count);

	buffer_printf(table, "%s;\n", c_series(values[0], values[1]).text);
	for (size_t i = 0; i < count; i++)
		if (values[i] != values[0] + (long long)i * (values[1] - values[0]))
			buffer_printf(table, "\tarray[%zu] = %u;\n", i, values[i]);
	buffer_printf(table, "\treturn array;\n}\n\n");
}

/* The last move, or the one that begins the call which the last one ends. */
static bool is_judged(const struct script *script, const struct move *move)
{
	const struct move *last = last_move(script);

	for (const struct move *later = move + 1; later < last; later++)
		if (later->step->actor == move->step->actor && is_call(later->step))
			return false;
	return move == last ||
	       (last->step->kind == STEP_FINISH && last->step->actor == move->step->actor);
}

static void write_semop(struct draft *draft, struct buffer *text, const struct move *move)
{
	const struct script *script = draft->stage->script;
	const struct call *call = &move->step->call;
	bool watched = allows(script, EXPECT_INPUT_KEPT) && is_judged(script, move);

	buffer_printf(text, "%s(%s, ", call->function == CALL_SEMOP ? "semop" : "semtimedop",
		      c_id(draft->stage, move).text);
	if (call->twist == BAD_POINTER || watched) {
		buffer_printf(text, "%s", watched ? "ops" : BAD);
	} else if (call->count > LONGEST_LIST) {
		write_many_ops(draft, text, call->data, call->count);
	} else {
		buffer_printf(text, "OPS(%s", call->count ? "" : "{0, 0, 0}");
		write_ops(text, call->data, call->count);
		buffer_printf(text, ")");
	}
	buffer_printf(text, ", %zu", call->count);
	if (call->function == CALL_SEMOP)
		return;
	if (call->twist == NULL_TIMEOUT || call->twist == BAD_TIMEOUT_POINTER)
		buffer_printf(text, ", %s", call->twist == NULL_TIMEOUT ? "NULL" : BAD);
	else if (watched)
		buffer_printf(text, ", &timeout");
	else
		buffer_printf(text, ", TIMEOUT(%lld, %ld)", (long long)call->timeout.tv_sec,
			      (long)call->timeout.tv_nsec);
}

static void write_fourth_argument(struct draft *draft, struct buffer *text, const struct move *move)
{
	const struct stage *stage = draft->stage;
	const struct call *call = &move->step->call;
	int command = call->command;
	const char *other_bytes = call->twist == WITH_JUNK_BYTES ? "0xa5" : "0";

	if (call->twist == THREE_ARGUMENTS) {
		buffer_printf(text, ", NO_ARGUMENT");
	} else if (call->twist == BAD_POINTER) {
		buffer_printf(text, ", POINTER(" BAD ")");
	} else if (move == last_move(stage->script) && allows(stage->script, EXPECT_NO_OVERRUN)) {
		buffer_printf(text, ", POINTER(room)");
	} else if (command == SETVAL) {
		buffer_printf(text, ", value(%s, %s)", c_number(call->value).text, other_bytes);
	} else if (command == SETALL) {
		buffer_printf(text, ", POINTER(");
		write_values(draft, text, call->data, call->count);
		buffer_printf(text, ")");
	} else if (command == IPC_SET) {
		buffer_printf(text, ", permissions(%s, %s, %04o, %s)",
			      c_owner(stage, call->uid, false).text,
			      c_owner(stage, call->gid, true).text, call->mode & USHRT_MAX,
			      other_bytes);
	} else if (command == GETALL) {
		buffer_printf(text, ", POINTER(values)");
	} else if (fills_info(call)) {
		buffer_printf(text, ", POINTER(&info)");
	} else if (fills_status(call) || !command_name(command)) {
		buffer_printf(text, ", POINTER(&ds)");
	}
}

void write_call(struct draft *draft, struct buffer *text, const struct move *move)
{
	const struct call *call = &move->step->call;

	if (call->function == CALL_SEMGET) {
		buffer_printf(text, "semget(%s, %s, ", key_variable(draft->stage, call->key).text,
			      c_number(call->nsems).text);
		write_flags(text, call->flags, IPC_CREAT, "IPC_CREAT", IPC_EXCL, "IPC_EXCL");
	} else if (call->function == CALL_SEMCTL) {
		const char *command = command_name(call->command);
		struct c_name number = c_number(call->command);

		buffer_printf(text, "semctl(%s, %s, %s", c_id(draft->stage, move).text,
			      c_number(call->semnum).text, command ? command : number.text);
		write_fourth_argument(draft, text, move);
	} else {
		write_semop(draft, text, move);
	}
	buffer_printf(text, ")");
}
