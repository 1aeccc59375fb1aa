#include "harness/explore/move.h"

#include <limits.h>

#include "harness/util/alloc.h"

/* The model's time grows with the square of an array's length. */
enum { LONGEST_ARRAY = 1025, LARGEST_SET = 65536, HIGH_BIT_OF_ID = 0x8000 };

struct resolver {
	const struct scene *scene;
	int nsems;
	bool unknown;
};

/* The nearest to the amount that its type can hold. */
static long resolve(struct resolver *resolver, struct amount amount, long least, long most)
{
	const long *limits = resolver->scene->limits;
	const long scales[] = {
		[OF_SET_SIZE] = resolver->nsems,    [OF_SEMMSL] = limits[LIMIT_SEMMSL],
		[OF_SEMOPM] = limits[LIMIT_SEMOPM], [OF_SEMVMX] = limits[LIMIT_SEMVMX],
		[OF_SEMAEM] = limits[LIMIT_SEMAEM],
	};
	long long value = (long long)scales[amount.scale] + amount.offset;

	resolver->unknown |= amount.scale != PLAIN && scales[amount.scale] == 0;
	if (amount.negated)
		value = -value;
	return value < least ? least : value > most ? most : (long)value;
}

static void *room_for(size_t count, size_t size)
{
	static void *room;

	return room = reallocate(room, count + 1, size);
}

int distinct_ops(const struct move *move)
{
	return move->number.scale == PLAIN ? move->number.offset : 2;
}

static struct call semop_for(const struct move *move, struct resolver *resolver, int id)
{
	size_t count = (size_t)resolve(resolver, move->number, 0, LONGEST_ARRAY + 1);
	struct sembuf *ops = room_for(count, sizeof(*ops));

	for (size_t i = 0; i < count; i++) {
		const struct operation *op = &move->ops[i % (size_t)distinct_ops(move)];

		ops[i] = (struct sembuf){
			.sem_num = (unsigned short)resolve(resolver, op->semnum, 0, USHRT_MAX),
			.sem_op = (short)resolve(resolver, op->change, SHRT_MIN, SHRT_MAX),
			.sem_flg =
				(short)((op->nowait ? IPC_NOWAIT : 0) | (op->undo ? SEM_UNDO : 0)),
		};
	}
	resolver->unknown |= count > LONGEST_ARRAY;
	return SEMOP_ARRAY(id, ops, count);
}

static struct call semctl_for(const struct move *move, struct resolver *resolver, int id)
{
	const struct ipc_caller *callers = resolver->scene->callers;
	size_t count = (size_t)resolver->nsems;
	struct call call = SEMCTL(id, 0, move->command);

	if (move->command == SETALL) {
		unsigned short *values = room_for(count, sizeof(*values));

		for (size_t i = 0; i < count; i++)
			values[i] = (unsigned short)resolve(resolver, move->values[i % MOST_SEMS],
							    0, USHRT_MAX);
		call = SET_ARRAY(id, values, count);
	} else if (move->command == SETVAL) {
		call.value = (int)resolve(resolver, move->values[0], INT_MIN, INT_MAX);
	} else if (move->command == IPC_SET) {
		call = SET_OWNER(id, callers[move->owner].uid, callers[move->group].gid,
				 (unsigned)move->flags);
	} else if (move->command == GETALL) {
		call.count = count;
	}
	return with_semnum(call, (int)resolve(resolver, move->number, INT_MIN, INT_MAX));
}

/* An id that should name nothing must not happen to name another of the sets. */
static int id_for(const struct move *move, struct resolver *resolver)
{
	const struct slot *slots = resolver->scene->slots, *own = &slots[move->slot];
	int id = move->naming == BY_ID		  ? own->id
		 : move->naming == BY_NEGATIVE_ID ? -1
						  : own->id ^ HIGH_BIT_OF_ID;

	resolver->unknown |= own->nsems == 0;
	for (const struct slot *slot = slots; slot < slots + SLOTS; slot++)
		resolver->unknown |= slot != own && slot->live && slot->id == id;
	return id;
}

bool call_for(const struct move *move, const struct scene *scene, struct call *call)
{
	struct resolver resolver = {scene, scene->slots[move->slot].nsems, false};

	if (move->kind == MOVE_SEMGET) {
		*call = SEMGET(move->key ? scene->keys[move->key - 1] : IPC_PRIVATE,
			       (int)resolve(&resolver, move->number, INT_MIN, INT_MAX),
			       move->flags);
		return !resolver.unknown && call->nsems <= LARGEST_SET;
	}

	int id = id_for(move, &resolver);

	*call = twisted(move->kind == MOVE_SEMOP ? semop_for(move, &resolver, id)
						 : semctl_for(move, &resolver, id),
			move->twist);
	return !resolver.unknown;
}

struct sem_request request_for(const struct call *call, int id)
{
	return (struct sem_request){
		.function = call->function == CALL_SEMGET   ? SEM_GET
			    : call->function == CALL_SEMCTL ? SEM_CONTROL
							    : SEM_OPERATE,
		.key = call->key,
		.nsems = call->nsems,
		.flags = call->flags,
		.id = id,
		.semnum = call->semnum,
		.command = call->command,
		.value = call->value,
		.status = {.uid = call->uid, .gid = call->gid, .mode = call->mode},
		.values = call->data,
		.ops = call->data,
		.op_count = call->count,
		.bad_pointer = call->twist == BAD_POINTER,
	};
}
